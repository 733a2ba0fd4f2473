# retries, retry_delay and pause_after.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(eventually);
use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes open_gate wait_for_status
  let_time_pass all_fires_accounted);
use Test::More;

my $node = start_job_cluster('main');
my $failed = 'failed 22012';
my $soon = q{retry_delay => '0'};

sub job_is
{
	my ($job, $expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return eventually($node, "SELECT active, failures, last_status FROM qcron.jobs WHERE name = '$job'", $expected, $name);
}

sql($node, q{
	CREATE SEQUENCE third; CREATE SEQUENCE flaky;
	SELECT qcron.schedule_every('broken', '100 ms', 'SELECT 1 / 0', pause_after => 3);
	SELECT qcron.schedule_every('retrying', '100 ms', 'SELECT 1 / 0', pause_after => 2, retries => 2, retry_delay => '100 ms');
	SELECT qcron.schedule_every('too slow', '100 ms', $$SELECT pass('never')$$, pause_after => 2, timeout => '50 ms');
	SELECT qcron.schedule_every('flaky', '100 ms', $$SELECT 1 / (nextval('flaky') % 2)$$, pause_after => 2)});
run_once($node, 'hopeless', 'SELECT 1 / 0', 'retries => 3', q{retry_delay => '300 ms'});
run_once($node, 'third', q{SELECT tick('third'), 1 / (nextval('third') / 3)}, 'retries => 5', $soon);
run_once($node, 'timeout', q{SELECT pass('never')}, 'retries => 1', $soon, q{timeout => '50 ms'});
run_once($node, 'part', q{SELECT tick('part'); COMMIT; SELECT 1 / 0}, 'retries => 1', $soon);
run_once($node, $_, 'SELECT 1 / 0', 'retries => 1', q{retry_delay => '1 hour'}) for qw(cancel pause unschedule restart);

history_becomes($node, 'hopeless', join(', ', ($failed) x 4), 'a failed run is tried again, as often as retries says');
sql_is(
	$node, q{
	SELECT attempt, scheduled_at = lag(scheduled_at) OVER w,
		started_at - lag(finished_at) OVER w >= interval '300 ms' * 2 ^ (attempt - 2)
	FROM qcron.runs WHERE name = 'hopeless' WINDOW w AS (ORDER BY run_id)},
	"1||\n2|t|t\n3|t|t\n4|t|t", 'each attempt is for the same fire, and the delay doubles');
job_is('hopeless', 't|1|failed', 'all its attempts are one failed fire');
history_becomes($node, 'third', "$failed, $failed, succeeded", 'retries end at a success');
sql_is($node, q{SELECT t.fire = j.at FROM tick t JOIN qcron.jobs j ON name = job WHERE job = 'third'},
	't', 'which alone has an effect, with the fire as scheduled_at()');
job_is('third', 't|0|succeeded', 'and is no failure');
history_becomes($node, 'timeout', 'timed_out 57014, timed_out 57014', 'a timeout is retried');
history_becomes($node, 'part', "$failed, $failed", 'so is an error after a commit');

for my $call (qw(cancel pause unschedule))
{
	history_becomes($node, $call, "$failed, queued", "$call: a retry is queued during its delay");
	sql($node, "SELECT qcron.$call('$call')");
	history_becomes($node, $call, "$failed, cancelled", "$call ends it");
}

job_is('broken', 'f|3|failed', 'pause_after pauses a job');
like(sql($node, q{SELECT pause_reason FROM qcron.jobs WHERE name = 'broken' AND next_fire IS NULL}),
	qr/pause_after/, 'the view says why');
like(slurp_file($node->logfile), qr/qcron paused job \d+ \("broken"\)/, 'so does the log');
job_is('retrying', 'f|2|failed', 'pause_after counts fires');
sql_is($node, q{SELECT fires('retrying', 'failed'), fires('retrying', 'skipped') > 0},
	'6|t', 'not attempts, and fires that come during retries overlap');
all_fires_accounted($node, 'retrying', '100 ms');
job_is('too slow', 'f|2|timed_out', 'timeouts count as failures');
wait_for_status($node, 'flaky', 'failed', 3);
sql_is($node, q{SELECT active FROM qcron.jobs WHERE name = 'flaky'}, 't', 'a success starts the count afresh');

wait_for_status($node, 'restart', 'queued');
$node->restart;
let_time_pass($node, '300 ms');
history_becomes($node, 'restart', "$failed, queued", 'a retry keeps its delay through a restart');
sql_is($node, q{SELECT fires('broken', 'failed')}, 3, 'and a job stays paused');

sql($node, q{SELECT qcron.alter_job('broken', every => '150 ms')});
let_time_pass($node, '300 ms');
sql_is($node, q{SELECT active, fires('broken', 'failed') FROM qcron.jobs WHERE name = 'broken'},
	'f|3', 'also when it is altered');
sql($node, q{SELECT qcron.resume('broken')});
eventually($node, q{SELECT active, fires('broken', 'failed') FROM qcron.jobs WHERE name = 'broken'},
	'f|6', 'resume gives it as many tries again');

run_once($node, 'mended', q{SELECT pass('mended'); SELECT 1 / 0}, 'retries => 1', $soon);
wait_for_status($node, 'mended', 'running');
sql($node, q{SELECT qcron.alter_job('mended', command => 'SELECT')});
open_gate($node, 'mended');
history_becomes($node, 'mended', "$failed, succeeded", 'a retry runs the command as it is by then');

$node->stop;
done_testing();
