# Workers that die early or are stuck: no fork storm, others go on, and the status says why.
use strict;
use warnings FATAL => 'all';

use Qcron qw(start_cluster eventually wait_for_sql wait_until);
use QcronAdmin qw(ticks_on count_in_log $TICK_JOB);
use Test::More;

my $node = start_cluster('main', "qcron.max_workers = 2\nqcron.spare_slots = 0\n");
$node->safe_psql('postgres', "CREATE ROLE alice LOGIN; ALTER ROLE ALL SET dynamic_library_path = '\$libdir'; $TICK_JOB");
ticks_on($node, 'postgres', 'a job runs');

sub problem_is
{
	my ($pattern, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return eventually($node, "SELECT CASE WHEN problem ~ '$pattern' THEN 'as expected' ELSE problem END FROM qcron.status",
		'as expected', $name);
}

sub terminate
{
	my ($condition) = @_;

	return $node->safe_psql('postgres', "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE $condition");
}

# The delays before the fifth try come to nearly two seconds, in which hundreds of processes could start.
sub backs_off
{
	my ($kind) = @_;
	my $death = qr/"qcron $kind" .* exited with exit code 1/;

	wait_until(sub { count_in_log($node, $death) >= 5 });
	wait_for_sql($node, "SELECT now() > timestamptz '" . $node->safe_psql('postgres', 'SELECT now()') . "' + '1 s'");
	return cmp_ok(count_in_log($node, $death), '<', 15, "a $kind that dies early is not started again at once");
}

# From here on, a new worker cannot find the library, which it needs before it has a role's settings.
my $before = $node->safe_psql('postgres', "ALTER SYSTEM SET dynamic_library_path = '/nowhere'; SELECT now()");
$node->reload;
wait_for_sql($node, "SELECT pg_conf_load_time() > '$before'");
$node->safe_psql('postgres', "SELECT qcron.schedule_at('hers', now(), 'SELECT 1', run_as => 'alice')");
backs_off('runner');
problem_is('^Runners die as they start', 'the status says so');
ticks_on($node, 'postgres', 'a runner that is already there goes on');

terminate("backend_type = 'qcron scheduler'");
backs_off('scheduler');
problem_is('^The scheduler failed.*its early exit', 'the status says so');

$node->safe_psql('postgres', 'ALTER SYSTEM RESET dynamic_library_path; SELECT pg_reload_conf()');
eventually($node, "SELECT status FROM qcron.runs WHERE name = 'hers'", 'succeeded', 'the run has waited for the cure');
eventually($node, 'SELECT healthy FROM qcron.status', 't', 'the status recovers');

# Nobody can log in to a database whose pg_class is locked. Two such have a use for every scheduler and runner.
my @lockers;
for my $database (qw(first second))
{
	$node->safe_psql('postgres', "CREATE DATABASE $database");
	$node->safe_psql($database, "CREATE EXTENSION qcron; $TICK_JOB");
	push @lockers, $node->background_psql($database);
	$lockers[-1]->query_safe('BEGIN; LOCK pg_class');
}

# A worker that is already there might get by with what it has cached.
terminate("backend_type IN ('qcron scheduler', 'qcron runner')");
$node->safe_psql('postgres',
	"SELECT qcron.schedule_at('away' || n, now(), 'SELECT 1', database => 'first') FROM generate_series(1, 2) n");
problem_is('worker (is|was) stuck', 'the status tells of workers that are stuck at login');
ticks_on($node, 'postgres', "other databases' jobs go on ($_)") for 1 .. 5;

$_->quit for @lockers;
ticks_on($node, $_, "jobs in $_ go on afterwards") for qw(first second);
eventually($node, "SELECT string_agg(status, ' ') FROM qcron.runs WHERE name ~ 'away'",
	'succeeded succeeded', 'and so do the runs that were sent there');

my $locker = $node->background_psql('postgres');
my $pid = $locker->query_safe('BEGIN; LOCK qcron.request IN SHARE MODE; SELECT pg_backend_pid()');
problem_is("overdue.*lock on qcron.s tables.*pg_terminate_backend[(]$pid\[)]", 'a lock is blamed by its holder');
$locker->quit;
eventually($node, 'SELECT healthy FROM qcron.status', 't', 'the status recovers');

done_testing();
