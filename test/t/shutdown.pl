# Fast shutdown whatever the jobs are doing, and qcron's processes coming back when terminated.
use strict;
use warnings FATAL => 'all';

use Qcron qw(start_cluster eventually wait_for_sql wait_until worker_pids);
use QcronAdmin qw(answer ticks_on start_gated_run gated_run_pid open_gate count_in_log $TICK_JOB);
use Test::More;

my $node = start_cluster('main', "wal_level = replica\nmax_wal_senders = 2\n");

# Nothing here would end by itself, so a shutdown that ends at all has not waited.
sub shuts_down
{
	my ($mode, $name) = @_;

	ok($node->stop($mode, fail_ok => 1), $name) or BAIL_OUT('the server is still running');
	return $node->start;
}

shuts_down('fast', 'fast shutdown with no jobs');
$node->safe_psql('postgres', $TICK_JOB);
ticks_on($node, 'postgres', 'a job runs');
shuts_down('smart', 'smart shutdown does not wait for jobs that keep coming');

for my $kind (qw(launcher scheduler runner))
{
	my @pids;

	wait_until(sub { @pids = worker_pids($node, $kind) });
	$node->safe_psql('postgres', join q{}, map { "SELECT pg_cancel_backend($_), pg_terminate_backend($_);" } @pids);
	my $ended = join q{,}, @pids;
	eventually($node, "SELECT bool_and(pid NOT IN ($ended)) FROM pg_stat_activity WHERE backend_type = 'qcron $kind'",
		't', "a terminated $kind is replaced");
	ticks_on($node, 'postgres', 'and jobs go on');
}

my $pid = start_gated_run($node, 'postgres');
$node->safe_psql('postgres',
	"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type IN ('qcron launcher', 'qcron scheduler')");
ticks_on($node, 'postgres', 'jobs go on when launcher and scheduler are terminated together');
is(gated_run_pid($node, 'postgres'), $pid, 'which does not disturb a run');

$node->safe_psql(
	'postgres', q{SELECT qcron.schedule_at('trap', now(), $job$
	DO $$ BEGIN LOOP BEGIN PERFORM pg_sleep(3600); EXCEPTION WHEN query_canceled THEN NULL; END; END LOOP; END $$ $job$)});
wait_for_sql($node, "SELECT status = 'running' FROM qcron.runs WHERE name = 'trap'");
shuts_down('fast', 'fast shutdown in mid-run, against a job that traps cancels');
$node->safe_psql('postgres', "SELECT qcron.cancel('trap')");

# A third crash would end the run as interrupted.
for my $round (2 .. 4)
{
	gated_run_pid($node, 'postgres');
	shuts_down('fast', "fast shutdown $round during the same run");
}
open_gate($node);
eventually($node, "SELECT status, (SELECT count(*) FROM effect) FROM qcron.runs WHERE name = 'gated'",
	'succeeded|1', 'the run takes effect once in the end');

$node->safe_psql('postgres', "ALTER SYSTEM SET synchronous_standby_names = 'missing'; SELECT pg_reload_conf()");
wait_for_sql($node, "SELECT count(*) > 0 FROM pg_stat_activity WHERE backend_type LIKE 'qcron%' AND wait_event = 'SyncRep'");
shuts_down('fast', 'fast shutdown while a worker waits for a synchronous standby');
wait_for_sql($node, "SELECT count(*) > 0 FROM pg_stat_activity WHERE backend_type LIKE 'qcron%' AND wait_event = 'SyncRep'");
eventually($node, "SELECT healthy, CASE WHEN problem ~ 'synchronous standby' THEN 'as expected' ELSE problem END
	FROM qcron.status", 'f|as expected', 'the status points at the standby');
$node->safe_psql('postgres', 'ALTER SYSTEM RESET synchronous_standby_names; SELECT pg_reload_conf()');
ticks_on($node, 'postgres', 'jobs go on without it');

is(answer($node, undef, 'SELECT count(*) - count(DISTINCT fire) FROM tick'), 0, 'no fire ran twice');
is(count_in_log($node, qr/terminated by signal|not properly shut down/), 0, 'nothing crashed');

done_testing();
