# The basics of jobs: firing, failing, pausing, and calls that take effect at commit.
# This also runs under Valgrind, so nothing here depends on speed.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes open_gate wait_for_status
  let_time_pass stop_job all_fires_accounted);
use Test::More;

my $node = start_job_cluster('main', 'max_prepared_transactions = 1');

# Kathmandu is 5:45 ahead, so its present and next hour are not UTC's.
sql($node, q{
	SELECT qcron.schedule('even', '*/2 * * * * ?', $$SELECT tick('even')$$);
	SELECT format('* * %s,%s * * ?', h, (h + 1) % 24) AS hours
	FROM CAST(extract(hour FROM now() AT TIME ZONE 'Asia/Kathmandu') AS int) h \gset
	SELECT qcron.schedule('utc', :'hours', 'SELECT');
	SELECT qcron.schedule('given zone', :'hours', 'SELECT', zone => 'Asia/Kathmandu');
	SET TimeZone = 'Asia/Kathmandu';
	SELECT qcron.schedule('session zone', :'hours', 'SELECT')});
wait_for_status($node, $_, 'succeeded', 2) for 'even', 'given zone', 'session zone';
sql_is($node, q{SELECT count(*) FROM qcron.runs WHERE name = 'utc'}, 0, 'a job fires in its own zone');
sql($node, q{SELECT qcron.unschedule(name) FROM qcron.jobs WHERE name <> 'even'});

stop_job($node, 'even');
sql_is(
	$node, q{
	SELECT bool_and(extract(epoch FROM scheduled_at) % 2 = 0 AND scheduled_at <= started_at
					AND started_at <= finished_at AND attempt = 1 AND pid > 0
					AND sqlstate IS NULL AND message = 'SELECT 1')
	FROM qcron.runs WHERE name = 'even' AND status = 'succeeded'},
	't', 'a job fires on its seconds, and never early');
all_fires_accounted($node, 'even', '2 s');
is( sql($node, q{SELECT fire FROM tick WHERE job = 'even' ORDER BY id}),
	sql($node, q{SELECT scheduled_at FROM qcron.runs WHERE name = 'even' AND status = 'succeeded' ORDER BY 1}),
	'scheduled_at() is the fire that a run is for');

my $history = sql($node, q{SELECT history('even')});
let_time_pass($node, '2 s');
sql_is($node, q{SELECT history('even'), active, next_fire FROM qcron.jobs WHERE name = 'even'},
	"$history|f|", 'a paused job does not fire');
my $resumed = sql($node, q{SELECT now() FROM qcron.resume('even')});
wait_for_sql($node, qq{SELECT max(fire) > '$resumed' FROM tick WHERE job = 'even'});
sql_is($node,
	qq{SELECT count(*) FROM qcron.runs WHERE name = 'even' AND status <> 'cancelled'
	   AND scheduled_at > timestamptz '$resumed' - interval '2 s' AND scheduled_at < '$resumed'},
	0, 'a resumed job counts from now');

my $ticks = sql($node, q{SELECT ticks('even')});
$node->restart;
eventually($node, qq{SELECT ticks('even') > $ticks + 1}, 't', 'a job survives a restart');
sql($node, q{SELECT qcron.unschedule('even')});

# The notification comes after a later statement of the listening session.
my $heard = sql(
	$node, q{
	LISTEN qcron_failed;
	SELECT qcron.schedule_at(E'bad\n"name"', now(), $$SELECT tick('bad'); SELECT 1 / 0$$) \g /dev/null
	SELECT await($$fires(E'bad\n"name"', 'failed') = 1$$) \g /dev/null
	SELECT qcron.schedule_at('after', now(), 'SELECT') \g /dev/null
	SELECT await($$fires('after', 'succeeded') = 1$$) \g /dev/null
	SELECT});
my ($job_id, $run_id) = split /[|]/x, sql($node, q{SELECT job_id, run_id FROM qcron.runs WHERE status = 'failed'});
sql_is(
	$node, qq{
	SELECT sqlstate, message, ticks('bad'), last_status, failures
	FROM qcron.runs JOIN qcron.jobs USING (job_id) WHERE run_id = $run_id},
	'22012|division by zero|0|failed|1', 'a failure is recorded with its SQLSTATE, and leaves no effect');
like($heard, qr/"qcron_failed" with payload "\{"job_id": $job_id, "run_id": $run_id\}"/,
	'a failure is sent with NOTIFY');
like(slurp_file($node->logfile),
	qr/LOG:  qcron job $job_id \Q("bad\n\"name\"")\E: run $run_id ended as failed: "division by zero"/,
	'a failure is logged, on one line');

run_once($node, 'slow one', q{SELECT pass('seen')});
eventually(
	$node, q{
	SELECT application_name, state, query, usename = current_user, finished_at
	FROM pg_stat_activity JOIN qcron.runs USING (pid) WHERE status = 'running'},
	q{qcron: slow one|active|SELECT pass('seen')|t|}, 'pg_stat_activity shows the name and the statement');
open_gate($node, 'seen');
history_becomes($node, 'slow one', 'succeeded', 'the run then ends');

sql($node, q{SELECT qcron.schedule_every('beat', '500 ms', $$SELECT tick('beat')$$)});
my $two_beats = q{SELECT await(format($$ticks('beat') > %s$$, ticks('beat') + 1));};
sql_is(
	$node, qq{
	BEGIN;
	SELECT qcron.schedule_at('late', now(), 'SELECT tick(''late'')') \\g /dev/null
	$two_beats
	SELECT ticks('late');
	COMMIT;
	SELECT await('ticks(''late'') = 1')},
	0, 'a job starts at commit, and not before');

sql($node, qq{
	BEGIN;
	SELECT qcron.schedule_at('undone', now(), 'SELECT tick(''undone'')'), qcron.run_now('late');
	SELECT qcron.pause('beat'), qcron.cancel('beat'), qcron.unschedule('beat');
	$two_beats
	ROLLBACK;
	BEGIN;
	SELECT qcron.schedule_at('before', now(), 'SELECT tick(''kept'')');
	SAVEPOINT s;
	SELECT qcron.schedule_at('undone', now(), 'SELECT tick(''undone'')'), qcron.run_now('late');
	SELECT qcron.unschedule('beat'), qcron.alter_job('before', command => 'SELECT tick(''undone'')');
	ROLLBACK TO s;
	SELECT qcron.schedule_at('behind', now(), 'SELECT tick(''kept'')');
	COMMIT});
eventually($node, q{SELECT ticks('kept')}, 2, 'calls around a rolled-back savepoint take effect');

run_once($node, 'failing parent', q{SELECT qcron.schedule_at('undone', now(), 'SELECT tick(''undone'')'); SELECT 1 / 0});
run_once($node, 'parent', q{SELECT qcron.schedule_at('child', now(), 'SELECT')});
history_becomes($node, 'child', 'succeeded', 'a job can schedule another');
wait_for_status($node, 'failing parent', 'failed');
sql_is(
	$node, qq{$two_beats
	SELECT ticks('undone'), ticks('late'), count(*), fires('beat', 'cancelled')
	FROM qcron.jobs WHERE name = 'undone'},
	'0|1|0|0', 'nothing takes effect after a rollback, in a session or in a job');

for my $call (q{schedule('new', '@daily', 'SELECT')}, map { "$_('beat')" } qw(alter_job pause resume cancel run_now unschedule))
{
	my (undef, undef, $error) = $node->psql('postgres', "BEGIN; SELECT qcron.$call; PREPARE TRANSACTION 'p'");

	like($error, qr/cannot PREPARE a transaction that has changed qcron's jobs/, "PREPARE is refused after $call");
}
sql_is(
	$node, q{
	BEGIN; SAVEPOINT s; SELECT qcron.pause('beat'); ROLLBACK TO s; PREPARE TRANSACTION 'p';
	COMMIT PREPARED 'p';
	SELECT active FROM qcron.jobs WHERE name = 'beat'},
	't', 'PREPARE works once the call is rolled back');

eventually($node, 'SELECT healthy, problem FROM qcron.status', 't|', 'the scheduler is healthy');
$node->stop;
done_testing();
