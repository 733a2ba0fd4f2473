# Short of workers, runs wait and never fail, and qcron.status says what is wrong and what to do.
use strict;
use warnings FATAL => 'all';

use Qcron qw(start_cluster eventually wait_for_sql wait_until);
use QcronAdmin qw(start_gated_run open_gate count_in_log refusal ticks_on $TICK_JOB);
use Test::More;

my $node = start_cluster('main', "qcron.max_workers = 1\n");
$node->safe_psql('postgres', join q{}, map { "CREATE ROLE role$_ LOGIN;" } 0 .. 9);
$node->safe_psql(
	'postgres', q{
	CREATE TABLE work (job text, who name DEFAULT session_user, during tstzrange);
	GRANT INSERT ON work TO PUBLIC;
});

# Fifty jobs of ten roles, due together, that would be missed if waiting counted against them.
sub schedule_fifty
{
	my ($prefix) = @_;

	return $node->safe_psql(
		'postgres', qq{
		SELECT qcron.schedule_at('$prefix' || n, now() + '1 s',
			format('INSERT INTO work (job, during) VALUES (%L, tstzrange(now(), clock_timestamp()))', '$prefix' || n),
			run_as => ('role' || n % 10)::regrole, on_misfire => 'skip', misfire_after => '3 s')
		FROM generate_series(1, 50) n});
}

sub check_fifty
{
	my ($prefix, $situation) = @_;

	wait_for_sql($node, "SELECT count(finished_at) + count(*) FILTER (WHERE status = 'missed') = 50
		FROM qcron.runs WHERE name LIKE '$prefix%'");
	return is(
		$node->safe_psql(
			'postgres', "SELECT status, count(*), count(DISTINCT name), count(DISTINCT who)
			FROM qcron.runs LEFT JOIN work ON job = name AND who = owner::text
			WHERE name LIKE '$prefix%' GROUP BY status"),
		'succeeded|50|50|10',
		"$situation, fifty jobs run once each, as their owners");
}

sub problem_is
{
	my ($pattern, $name) = @_;

	return eventually($node, "SELECT healthy, CASE WHEN problem ~ '$pattern' THEN 'as expected' ELSE problem END
		FROM qcron.status", 'f|as expected', $name);
}

start_gated_run($node, 'postgres');
schedule_fifty('busy');
problem_is('all workers are busy.*Raise qcron.max_workers', 'the status blames the busy runner');
eventually($node, "SELECT workers, max_workers, runs_waiting, oldest_wait > '3 s' FROM qcron.status",
	'1|1|50|t', 'and counts the runs that wait');
open_gate($node);
check_fifty('busy', 'with one runner');
is($node->safe_psql('postgres', 'SELECT count(*) FROM work a JOIN work b ON a.job < b.job AND a.during && b.during'),
	0, 'and never two at a time');
eventually($node, 'SELECT healthy, problem, runs_waiting, oldest_wait FROM qcron.status',
	't||0|', 'the status recovers');

# These two always have another run ready, so the runner is never idle.
$node->safe_psql(
	'postgres', q{
	SELECT qcron.schedule_every('hog' || n, '100 ms', 'SELECT pg_sleep(0.2)', on_overlap => 'queue', run_as => 'role0')
	FROM generate_series(1, 2) n;
	CREATE DATABASE other;
});
wait_for_sql($node, "SELECT count(*) > 0 FROM qcron.runs WHERE name LIKE 'hog%' AND status = 'succeeded'");
$node->safe_psql('postgres', $TICK_JOB);
$node->safe_psql('other', "CREATE EXTENSION qcron; $TICK_JOB");
ticks_on($node, 'postgres', 'a role that keeps the runner busy does not starve another role');
ticks_on($node, 'other', 'nor another database');
$node->safe_psql($_, 'SELECT qcron.unschedule(name, owner) FROM qcron.jobs') for qw(postgres other);

# The launcher takes one slot, and a parallel query the only other.
$node->append_conf('postgresql.conf',
	"max_worker_processes = 2\nmax_logical_replication_workers = 0\nqcron.max_workers = 4\n");
$node->restart;
$node->safe_psql('postgres', q{SELECT qcron.schedule_at('witness', now(), 'SELECT 1')});
wait_for_sql($node, "SELECT status = 'succeeded' FROM qcron.runs WHERE name = 'witness'");
wait_for_sql($node, "SELECT count(*) = 1 FROM pg_stat_activity WHERE backend_type LIKE 'qcron%'");

my $squatter = $node->background_psql('postgres', on_error_stop => 0);
$squatter->query_until(
	qr/started/, q{
	SELECT set_config(name, 'on', false) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
	\echo started
	SELECT pg_sleep(3600);
});
wait_for_sql($node, "SELECT count(*) = 1 FROM pg_stat_activity WHERE backend_type = 'parallel worker'");

my $log_start = -s $node->logfile;
my $complaint = qr/WARNING:.*no background worker slot is free\n.*HINT:\s+Raise max_worker_processes/;
schedule_fifty('slotless');
problem_is('no background worker slot is free. Raise max_worker_processes', 'the status names the lack of a slot');
wait_for_sql($node, "SELECT max(at) < now() - interval '4 s' FROM qcron.jobs WHERE name LIKE 'slotless%'");
wait_until(sub { count_in_log($node, $complaint, $log_start) });
is(count_in_log($node, $complaint, $log_start), 1, 'seconds of it are logged once, with the fix');
like(
	refusal($node, undef, q{SELECT qcron.schedule('yearly', '@yearly', 'SELECT 1')}),
	qr/WARNING:.*will not run: no background worker slot is free/,
	'scheduling warns of it');

$node->safe_psql('postgres',
	"SELECT pg_cancel_backend(leader_pid) FROM pg_stat_activity WHERE backend_type = 'parallel worker'");
$squatter->quit;
check_fifty('slotless', 'once a single slot is free');
eventually($node, 'SELECT healthy FROM qcron.status', 't', 'the status recovers');

$node->safe_psql('postgres', 'ALTER SYSTEM SET qcron.max_workers = 0; SELECT pg_reload_conf()');
problem_is('qcron.max_workers is 0. Raise it', 'the status names a limit of no runners');
$node->safe_psql('postgres', q{SELECT qcron.run_now('witness')});
$node->safe_psql('postgres', 'ALTER SYSTEM RESET qcron.max_workers; SELECT pg_reload_conf()');
eventually($node, "SELECT string_agg(status, ' ') FROM qcron.runs WHERE name = 'witness'",
	'succeeded succeeded', 'raising it takes only a reload');

$node->append_conf('postgresql.conf', "max_worker_processes = 0\n");
$node->restart;
problem_is('launcher is not running.*max_worker_processes', 'the status names a launcher without a slot');
like(
	refusal($node, undef, q{SELECT qcron.schedule('yearly', '@yearly', 'SELECT 1')}),
	qr/WARNING:.*will not run.*launcher.*\nHINT:.*ALTER SYSTEM SET max_worker_processes = \d+;/,
	'and so does a warning when scheduling');

done_testing();
