# How the work of reading a view grows with the tables. Work is counted, never timed.
use strict;
use warnings FATAL => 'all';

use JSON::PP qw(decode_json);
use List::Util qw(pairs sum0);
use QcronJobs qw(sql);
use QcronRows qw(start_still_cluster);
use Test::More;

my $node = start_still_cluster('view_cost');

sql($node, 'CREATE EXTENSION qcron_compat; GRANT USAGE ON SCHEMA cron TO alice, bob');

sub rows_handled
{
	my ($plan) = @_;
	my $per_loop = sum0(map { $plan->{$_} } grep { /^(?:Actual Rows|Rows Removed)/ } keys %$plan);

	return ($per_loop + 1) * $plan->{'Actual Loops'} + sum0(map { rows_handled($_) } @{ $plan->{Plans} // [] });
}

# The rows and pages that a query handles. The pages include those that qcron's functions read.
sub work
{
	my ($query) = @_;
	my ($before, $statement) = $query =~ /^(.*;)?(.*)$/s;
	my $explain = "EXPLAIN (ANALYZE, BUFFERS, TIMING OFF, FORMAT JSON) $statement";

	# The first execution fills the session's caches.
	my $output = sql($node, ($before // q{}) . "$explain \\g /dev/null\n$explain");
	my $plan = decode_json($output)->[0];

	return rows_handled($plan->{Plan}) + sum0(map { @{$_}{ 'Shared Hit Blocks', 'Shared Read Blocks' } }
		  grep { defined } @{$plan}{qw(Plan Planning)});
}

sub growth_is_below
{
	my ($most, $when, $grow, @queries) = @_;
	my @before = map { work($_) } @queries;

	$grow->();
	for my $query (@queries)
	{
		my ($small, $large) = (shift(@before), work($query));

		cmp_ok($large / $small, '<=', $most, "$when, work $small to $large: $query");
	}
	return;
}

my $empty = 'TRUNCATE qcron.job, qcron.run, qcron.claim, qcron.link, qcron.backfill_cursor;';
my $backlog = q{CALL add_jobs('bob', 300); CALL add_claims('%'); CALL add_runs('%', 'succeeded');};

# Deleted rows that VACUUM has yet to remove leave statistics that promise no row however large the table grows.
my @statistics = (
	'no statistics' => $empty,
	'claims analyzed empty' => "$empty $backlog DELETE FROM qcron.claim; ANALYZE;",
	'all analyzed empty' => "$empty $backlog DELETE FROM qcron.claim; DELETE FROM qcron.run; DELETE FROM qcron.job; ANALYZE;");

# Work that is quadratic would come to a thousand or so for each job.
for my $case (pairs @statistics)
{
	my ($when, $setup) = @$case;

	sql(
		$node, $setup . q{
		CALL add_jobs('alice', 2000); CALL add_claims('alice %'); CALL record_claims('alice %0', 'running');
		CALL add_runs('alice %', 'failed');
		INSERT INTO qcron.link SELECT job_id, job_id - 1 FROM qcron.job;
		INSERT INTO qcron.backfill_cursor SELECT job_id, job_id, owner, now(), now(), now() FROM qcron.job});
	cmp_ok(work($_) / 2000, '<', 60, "$when: $_")
	  for (
		q{SELECT status, count(*) FROM qcron.runs WHERE owner = 'alice'::regrole GROUP BY 1},
		'SET ROLE alice; SELECT status, count(*) FROM qcron.runs GROUP BY 1',
		q{SELECT * FROM qcron.run_details WHERE name LIKE 'alice%' AND attempt = 1},
		q{SELECT status, count(*) FROM cron.job_run_details WHERE username = 'alice' GROUP BY 1},
		'SET ROLE alice; SELECT * FROM cron.job_run_details',
		map { "SELECT * FROM $_" } qw(qcron.jobs qcron.chains qcron.pools qcron.backfills qcron_stat_jobs));
}

sub add_history
{
	my ($jobs) = @_;

	return sql(
		$node, qq{
		CALL add_jobs('alice', $jobs);
		CALL add_runs('alice %', 'succeeded'); CALL add_runs('alice %', 'failed'); CALL add_runs('alice %', 'succeeded');
		ANALYZE});
}

# Bob's runs are the oldest, so a walk from the newest run would find them last.
sql($node, "$empty CALL add_jobs('bob', 1); CALL add_runs('bob %', 'succeeded'); CALL add_claims('bob %');"
	  . q{CALL record_claims('bob %', 'running')});
add_history(1000);

my $bobs_job = sql($node, 'SELECT min(job_id) FROM qcron.job');
my $no_statistics = 'BEGIN; DELETE FROM pg_statistic;';
my @either_way = (
	'SELECT * FROM qcron.jobs ORDER BY job_id LIMIT 20',
	'SELECT * FROM qcron.runs ORDER BY run_id DESC LIMIT 20',
	'SELECT * FROM cron.job_run_details ORDER BY runid DESC LIMIT 20',
	q{SELECT * FROM qcron.runs WHERE status = 'running'},
	"SELECT * FROM qcron.runs WHERE job_id = $bobs_job ORDER BY run_id DESC LIMIT 1",
	'SET ROLE bob; SELECT * FROM qcron.runs',
	'SET ROLE bob; SELECT * FROM qcron_stat_jobs');

growth_is_below(
	1.5, 'ten times the jobs and runs', sub { add_history(9000) },
	(map { ($_, "$no_statistics $_") } @either_way),
	'SELECT * FROM qcron.jobs ORDER BY name LIMIT 20 OFFSET 40',
	'SET ROLE alice; SELECT * FROM qcron.jobs ORDER BY job_id DESC LIMIT 20',
	'SET ROLE alice; SELECT * FROM qcron.runs ORDER BY run_id DESC LIMIT 20',
	q{SELECT * FROM qcron.run_details WHERE run_id > 1000 AND status = 'failed' ORDER BY run_id LIMIT 20},
	'SELECT array(SELECT name FROM qcron.runs ORDER BY run_id DESC LIMIT 20)',
	'WITH page AS MATERIALIZED (SELECT * FROM qcron.runs ORDER BY run_id DESC LIMIT 20) TABLE page',
	'SET plan_cache_mode = force_generic_plan;'
	  . 'PREPARE page(int, int) AS SELECT * FROM qcron.runs ORDER BY run_id DESC LIMIT $1 OFFSET $2; EXECUTE page(20, 20)',
	q{SELECT * FROM qcron.runs WHERE status IN ('queued', 'running')},
	'SELECT * FROM qcron.runs WHERE run_id = 500',
	'SET ROLE bob; SELECT * FROM qcron.runs ORDER BY run_id DESC LIMIT 20',
	'SET ROLE alice; SELECT * FROM cron.job_run_details ORDER BY runid DESC LIMIT 20',
	'SET ROLE bob; SELECT * FROM cron.job_run_details ORDER BY runid DESC LIMIT 20',
	'SELECT * FROM cron.job_run_details WHERE jobid = 5',
	'SET ROLE bob; SELECT * FROM qcron.jobs');

sql($node, q{CALL add_claims('alice %0'); ANALYZE qcron.claim});
growth_is_below(
	1.5, 'ten times the backlog', sub { sql($node, q{CALL add_claims('alice %'); ANALYZE qcron.claim}) },
	'SELECT * FROM qcron.runs WHERE run_id = 500',
	'SELECT * FROM qcron.runs ORDER BY run_id DESC LIMIT 20');

done_testing();
