# When jobs fire: intervals, one-off and start-up jobs, start and end, jitter, run_now and calendars.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql eventually);
use QcronClock qw(start_cluster_at set_clock start_server);
use QcronJobs qw(sql sql_is history_becomes wait_for_status let_time_pass);
use Test::More;

# A Tuesday.
my $node = start_cluster_at('2027-06-01 00:10', 'main');

sub move_to
{
	my ($time, $tick) = @_;

	set_clock("2027-06-$time");
	return let_time_pass($node, $tick // '0');
}

sub fires_are
{
	my ($job, $format, $expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return eventually($node,
		"SELECT string_agg(to_char(scheduled_at, '$format'), ' ' ORDER BY scheduled_at) FROM qcron.runs "
		  . "WHERE name = '$job' AND status = 'succeeded'",
		$expected, $name);
}

sql($node, q{
	SELECT qcron.schedule('window', '* * * * * ?', 'SELECT', on_overlap => 'allow',
						  starts_at => '2027-06-01 01:00:00', ends_at => '2027-06-01 01:00:02');
	SELECT qcron.schedule_every('rate', '333 ms', 'SELECT pg_sleep(0.1)', on_overlap => 'allow',
								starts_at => '2027-06-01 01:00:00.5', ends_at => '2027-06-01 01:00:01.832');
	SELECT qcron.schedule_at('once', '2027-06-01 01:00:01.25', 'SELECT');
	SELECT qcron.schedule_at('past', '2020-01-01', 'SELECT');
	SELECT qcron.schedule_at('moved', '2027-06-01 01:00', 'SELECT');
	SELECT qcron.alter_job('moved', at => '2027-06-01 02:00');
	SELECT qcron.schedule_every('from now', '1 hour', 'SELECT');
	SELECT qcron.schedule('manual', '0 0 2 * * ?', $$SELECT tick('manual')$$);
	SELECT qcron.schedule_at_startup('boot', 'SELECT', on_misfire => 'skip');
	SELECT qcron.schedule_at_startup('paused boot', 'SELECT'), qcron.pause('paused boot')});
fires_are('past', 'YYYY', '2020', 'a one-off job in the past runs at once');
move_to('01 00:59:59', '3 s');
fires_are('window', 'MI:SS', '00:00 00:01 00:02', 'starts_at and ends_at are inclusive');
fires_are('rate', 'SS.MS', '00.500 00.833 01.166 01.499 01.832', 'an interval counts from starts_at, with no drift');
fires_are('once', 'MI:SS.MS', '00:01.250', 'a one-off job fires at its time');
sql_is($node, q{SELECT string_agg(name, ' ' ORDER BY name) FROM qcron.jobs
	WHERE active AND next_fire IS NULL AND name <> 'witness'},
	'boot once past rate window', 'jobs that have ended stay, with no next fire');
sql_is($node, q{SELECT count(*) FROM qcron.runs WHERE name IN ('from now', 'moved', 'boot')}, 0, 'the others have not fired');

my $run_id = sql($node, q{SELECT qcron.run_now('manual')});
eventually($node, "SELECT status, next_fire FROM qcron.runs JOIN qcron.jobs USING (job_id) WHERE run_id = $run_id",
	'succeeded|2027-06-01 02:00:00+00', 'run_now gives the id of one more run, and the next fire stays');
sql($node, q{SELECT qcron.run_now('paused boot'), qcron.run_now('paused boot')});
history_becomes($node, 'paused boot', 'succeeded, succeeded', 'each call makes a run, also of a paused job');

# As a migration that is run twice does.
my $first = sql($node, q{SELECT next_fire FROM qcron.jobs WHERE name = 'from now'});
sql($node, q{
	SELECT qcron.schedule_every('from now', '1 hour', 'SELECT 2');
	SELECT qcron.schedule_at('once', '2027-06-01 01:00:01.25', 'SELECT 2')});
move_to('01 02:00');
eventually($node, q{SELECT scheduled_at FROM qcron.runs WHERE name = 'from now'}, $first,
	'scheduling an interval again does not shift it');
like($first, qr/^2027-06-01 01:1/, 'its first fire is one interval after it was scheduled');
fires_are('moved', 'HH24:MI', '02:00', 'a one-off job can be moved');
eventually($node, q{SELECT ticks('manual')}, 2, 'the fire after run_now comes');

# The lock keeps the scheduler from seeing the job until the clock is before its making.
my $session = $node->background_psql('postgres');
$session->query_safe('BEGIN; LOCK qcron.claim');
set_clock('2027-06-01 02:20');
sql($node, q{SELECT qcron.schedule_every('early', '1 year', 'SELECT')});
set_clock('2027-06-01 02:15');
$session->query_safe('COMMIT');
$session->quit;
wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.request)');
move_to('01 02:25');
sql_is($node, q{SELECT history('early')}, q{}, 'the moment of scheduling is not a fire of an interval');

for my $starts (1 .. 2)
{
	$node->stop($starts == 1 ? 'fast' : 'immediate');
	start_server($node);
	history_becomes($node, 'boot', join(', ', ('succeeded') x $starts), "a start-up job runs at start $starts");
}
sql($node, q{SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type IN ('qcron launcher', 'qcron scheduler');
	SELECT qcron.resume('paused boot'), qcron.alter_job('boot', priority => 1)});
let_time_pass($node, '0');
sql_is($node, q{SELECT history('boot'), history('paused boot'), history('once')},
	'succeeded, succeeded|succeeded, succeeded|succeeded', 'nothing else makes it run, and a one-off job stays done');

sql($node, q{
	SELECT qcron.unschedule(name) FROM qcron.jobs;
	SELECT qcron.schedule('spread ' || n, '0 0 3 * * ?', 'SELECT', jitter => '10 min', misfire_after => '1 hour')
	FROM generate_series(1, 20) n;
	CREATE TABLE due AS SELECT job_id, next_fire AS due FROM qcron.jobs});
sql_is($node, q{SELECT min(due) >= '2027-06-01 03:00', max(due) < '2027-06-01 03:10', count(DISTINCT date_trunc('minute', due)) > 7 FROM due},
	't|t|t', 'jitter spreads jobs over its length');
move_to('01 03:05');
move_to('01 03:10');
eventually(
	$node, q{
	SELECT count(*) FROM due JOIN qcron.runs r USING (job_id) JOIN qcron.jobs j USING (job_id)
	WHERE scheduled_at = '2027-06-01 03:00' AND started_at >= due AND next_fire = due + '1 day'},
	20, 'each waits for its offset, which is the same at every fire');

sql($node, q{
	SELECT qcron.unschedule(name) FROM qcron.jobs;
	SELECT qcron.create_calendar('office'), qcron.add_holiday('office', '2027-06-02');
	SELECT qcron.schedule('working', '0 0 9 * * ?', 'SELECT', calendar => 'office');
	SELECT qcron.schedule('rolled', '0 0 9 3C * ?', 'SELECT', calendar => 'office');
	SELECT qcron.schedule_every('daily', '1 day', 'SELECT', calendar => 'office', starts_at => '2027-06-01 09:00')});
move_to('01 09:00');
wait_for_status($node, $_, 'succeeded') for qw(working daily);
sql($node, q{SELECT qcron.remove_holiday('office', '2027-06-02'), qcron.add_holiday('office', '2027-06-03', '2027-06-04')});
sql_is($node, q{SELECT name, next_fire::date FROM qcron.jobs WHERE calendar = 'office' ORDER BY name},
	"daily|2027-06-02\nrolled|2027-06-07\nworking|2027-06-02", 'a change to a calendar moves next fires');
for my $day (2 .. 7)
{
	move_to("0$day 09:00");
	wait_for_sql($node, q{SELECT count(*) = 0 FROM qcron.runs WHERE status IN ('queued', 'running')});
}
fires_are($_, 'DD', '01 02 07', "$_: and the scheduler follows it") for qw(working daily);
history_becomes($node, 'working', 'succeeded, succeeded, succeeded', 'excluded days are not misfires');
fires_are('rolled', 'DD', '07', 'a rolled day moves with it');

$node->stop;
done_testing();
