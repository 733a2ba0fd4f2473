# No job can keep a server down, and only crashes during its execution count against a run.
use strict;
use warnings;

use Faults qw(signal_process);
use Gate qw(open_gate close_gate $GATE_SQL);
use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster eventually wait_for_sql wait_until);
use Test::More;

# With one runner, the other runs are claimed but never executing.
my $node = start_cluster('crash_limit', "qcron.max_workers = 1\n");

sub times_logged
{
	my ($message) = @_;

	return scalar(() = slurp_file($node->logfile) =~ /LOG: \s+ \Q$message\E $/xmg);
}

$node->safe_psql('postgres', $GATE_SQL . <<'SQL');
CREATE TABLE effect (job text);
CREATE PROCEDURE crash() LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO effect VALUES ('crasher');
    RAISE LOG 'crashing';
    EXECUTE format('COPY (SELECT) TO PROGRAM %L', 'kill -KILL ' || pg_backend_pid());
END $$;
CREATE PROCEDURE work_and_wait(job text) LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO effect VALUES (job);
    RAISE LOG '% waits', job;
    CALL wait_at_gate();
END $$;

SELECT qcron.schedule_at('crasher', now() + '1 s', 'CALL crash()',
                         priority => 1, retries => 5, retry_delay => '10 ms'),
       (SELECT count(qcron.schedule_at('bystander ' || n, now() + '1 s',
                                       $$INSERT INTO effect VALUES ('bystander')$$, on_misfire => 'skip'))
        FROM generate_series(1, 5) AS n);
SQL

eventually(
	$node,
	"SELECT count(*) FROM qcron.runs WHERE name ~ 'bystander' AND status = 'succeeded' AND attempt = 1",
	5,
	'runs that were only claimed at three crashes succeed');
eventually($node, "SELECT status, message FROM qcron.runs WHERE name = 'crasher'",
	'interrupted|the run was cut off 3 times',
	'a run that crashes the server is interrupted, and not retried');
is(times_logged('crashing'), 3, 'after exactly three crashes');
is($node->safe_psql('postgres', 'SELECT job, count(*) FROM effect GROUP BY job'),
	'bystander|5', 'only the others took effect, once each');

my $fate = "SELECT active, pause_reason ~ 'crashed', (SELECT count(*) FROM qcron.runs r WHERE r.job_id = j.job_id
	AND status = 'interrupted') FROM qcron.jobs j WHERE name =";

# The first crash of each of these makes the next fire due.
for my $case (
	[ 'at start-up', "schedule_at_startup('at start-up', 'CALL crash()')", 1, 3 ],
	[ 'after a commit', "schedule_at_startup('after a commit', 'COMMIT; CALL crash()')", 3, 3 ],
	[ 'frequent', "schedule_every('frequent', '100 ms', 'CALL crash()')", 2, 6 ])
{
	my ($job, $call, $runs, $crashes) = @$case;
	my $before = times_logged('crashing');

	$node->psql('postgres', "SELECT qcron.$call" . ($call =~ /startup/x ? ", qcron.run_now('$job')" : q{}));
	eventually($node, "$fate '$job'", "f|t|$runs", "$job: a job that keeps crashing the server is paused");
	is(times_logged('crashing') - $before, $crashes, "$job: after $crashes crashes");
}
is($node->safe_psql('postgres', "SELECT problem ~ '^3 job.*crashes' FROM qcron.status"), 't', 'the status says so');

# Starts a run, and cuts it off once with each of the actions.  Gives its status and its effects.
sub cut_off
{
	my ($job, @actions) = @_;
	my $executions = 0;

	close_gate($node);
	$node->safe_psql('postgres', <<"SQL");
SELECT qcron.schedule_at('$job', now() + '1 s', 'CALL work_and_wait(''$job'')', on_misfire => 'skip');
SQL
	for my $action (@actions)
	{
		wait_until(sub { times_logged("$job waits") > $executions }) or last;
		$executions++;
		$action->();
	}
	open_gate($node);
	wait_for_sql($node, "SELECT finished_at IS NOT NULL FROM qcron.runs WHERE name = '$job'");
	return $node->safe_psql('postgres',
		"SELECT status, (SELECT count(*) FROM effect WHERE job = name) FROM qcron.runs WHERE name = '$job'");
}

my $restart = sub { $node->restart };
my $crash = sub { $node->stop('immediate'); $node->start };
my $terminate = sub { signal_process($node, 'TERM', 'runner') };

is(cut_off('restarted', $crash, ($restart) x 4, $crash),
	'succeeded|1', 'clean restarts do not count as crashes');
is(cut_off('crashed', $crash, $restart, $crash, $crash),
	'interrupted|0', 'nor do they clear the count');
is(cut_off('terminated twice', ($terminate) x 2),
	'succeeded|1', 'a run whose runner is terminated is run again');
is(cut_off('terminated thrice', ($terminate) x 3), 'interrupted|0', 'but only twice');

# Without the clean restart, this job would have been executing at three crashes in a row.
close_gate($node);
$node->safe_psql('postgres', q{SELECT qcron.schedule_at_startup('daemon', 'COMMIT; CALL work_and_wait(''daemon'')')});
$node->restart;
my $starts = 0;
for my $action ($crash, $crash, $restart, $crash)
{
	wait_until(sub { times_logged('daemon waits') > $starts });
	$starts++;
	$action->();
}
eventually($node, "$fate 'daemon'", 't||4', "a run that lasts until a clean shutdown clears its job's count of crashes");
$node->safe_psql('postgres', q{SELECT qcron.cancel('daemon'), qcron.unschedule('daemon')});

# A scheduler can outlive a runner in any shutdown. In a smart one, it does for as long as a session stays.
close_gate($node);
$node->safe_psql('postgres', q{SELECT qcron.schedule_at('shut down', now(), 'CALL work_and_wait(''shut down'')')});
my $session = $node->background_psql('postgres');
$session->query_safe('SELECT');
system_or_bail('pg_ctl', '--pgdata', $node->data_dir, '--mode', 'smart', '--no-wait', 'stop');
wait_until(sub { slurp_file($node->data_dir . '/postmaster.pid') =~ /^stopping/m });
for my $executions (1 .. 3)
{
	wait_until(sub { times_logged('shut down waits') == $executions });
	$session->query_safe("SELECT pg_terminate_backend(pid, 60000) FROM qcron.runs WHERE name = 'shut down'");
}
open_gate($node);
$session->query_safe(q{SELECT await('finished_at IS NOT NULL FROM qcron.runs WHERE name = ''shut down''')});
is($session->query_safe("SELECT status FROM qcron.runs WHERE name = 'shut down'"),
	'succeeded', 'a runner that is ended during a shutdown does not count as a crash');

$node->stop;
$session->quit;
done_testing();
