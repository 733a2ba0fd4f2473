# Looking at a few jobs or runs among many, and among a tenth as many.
package Bench::Part::Views;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(add_distant_jobs);
use Time::HiRes qw(time);

my $GROWTH = 10;
my $ABOUT_THE_SAME = 1.5;
my $RUNS_EACH = 10;
my $ROUNDS = 10;

# The other commit may take seconds for each look.
my $OTHER_ROUNDS = 2;

# Each has its name, its SQL and the number of rows that it must give.
my @LOOKS = (
	[ '`qcron.jobs`, the first 20', 'SELECT * FROM qcron.jobs ORDER BY job_id LIMIT 20', 20 ],
	[ '`qcron.runs`, the last 20', 'SELECT * FROM qcron.runs ORDER BY run_id DESC LIMIT 20', 20 ],
	[ '`cron.job_run_details`, the last 20', 'SELECT * FROM cron.job_run_details ORDER BY runid DESC LIMIT 20', 20 ],
	[ '`qcron.status`', 'SELECT * FROM qcron.status WHERE healthy', 1 ],
	[ 'the runs that are running', "SELECT * FROM qcron.runs WHERE status = 'running'", 1 ],
	[ 'the runs of a role with one job', 'SET ROLE modest; SELECT * FROM qcron.runs; RESET ROLE', $RUNS_EACH ]);

# A million real runs would take minutes, so the history is copies of one, whatever its columns are.
sub copy_runs
{
	my ($server) = @_;
	my %own_value = (run_id => "nextval('qcron.run_id_seq')", job_id => 'job.job_id');
	my @columns = $server->sql(
		"SELECT attname FROM pg_attribute
		 WHERE attrelid = 'qcron.run'::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''");
	my $run = $server->sql("SELECT qcron.run_now('job 1')");

	$server->wait_for("EXISTS (SELECT FROM qcron.runs WHERE run_id = $run AND status = 'succeeded')");
	return $server->sql(
		sprintf "INSERT INTO qcron.run (%s) SELECT %s FROM qcron.run, generate_series(1, $RUNS_EACH), qcron.job
		         WHERE run.run_id = $run AND job.name LIKE 'job %%'",
		join(', ', @columns), join(', ', map { $own_value{$_} // "run.$_" } @columns));
}

sub load
{
	my ($server, $jobs) = @_;

	$server->sql('CREATE EXTENSION qcron_compat; CREATE ROLE modest LOGIN; GRANT USAGE ON SCHEMA qcron TO modest');
	add_distant_jobs($server, $jobs);
	$server->sql("SELECT qcron.schedule('only', '0 0 0 1 1 ? 2099', 'SELECT 1', run_as => 'modest')");
	$server->sql("SELECT qcron.run_now('only', 'modest') FROM generate_series(1, $RUNS_EACH)");
	$server->wait_for("count(*) = $RUNS_EACH FROM qcron.run");
	copy_runs($server);

	# The scheduler takes such a write for a restore, and waits until its session has ended.
	$server->close_session;
	$server->open_session;
	$server->sql("SELECT qcron.schedule_at('long', now(), 'SELECT pg_sleep(3600)')");
	$server->wait_for("EXISTS (SELECT FROM qcron.runs WHERE name = 'long' AND status = 'running')");
	$server->wait_for('NOT EXISTS (SELECT FROM qcron.request)');
	check('ended runs', $server->sql('SELECT count(finished_at) FROM qcron.run'), ($jobs + 1) * $RUNS_EACH + 1);
	return $server->tidy;
}

# Elapsed time, since parallel workers may share the work.
sub trial
{
	my ($server, $sql, $rows) = @_;

	return sub {
		my $start = time;
		check("the rows of $sql", scalar(() = $server->sql($sql)), $rows);
		return time - $start;
	};
}

sub row
{
	my ($look, $small_server, $large_server, @other_servers) = @_;
	my ($work, @query) = @$look;
	my ($small, $large) = least($ROUNDS, map { trial($_, @query) } $small_server, $large_server);

	return {
		work => $work,
		both(\&duration, $large, least($OTHER_ROUNDS, map { trial($_, @query) } @other_servers)),
		peer => duration($small),
		ratio => ratio($large / $small),
		verdict('at most ' . ratio($ABOUT_THE_SAME), $large / $small <= $ABOUT_THE_SAME)
	};
}

sub measure
{
	my $jobs = scaled(10_000);
	my @servers = (Bench::Server->with_qcron, Bench::Server->for_each_commit);

	Bench::Server::set_up_together(sub { load($_[0], $_[0] == $servers[0] ? $jobs : $GROWTH * $jobs) }, @servers);
	return {
		headings => {
			work => sprintf('among %s jobs and %s runs', map { number($GROWTH * $jobs * $_) } 1, $RUNS_EACH),
			peer => 'among a tenth',
			ratio => 'growth'
		},
		rows => [ map { row($_, @servers) } @LOOKS ]
	};
}

1;
