# A real cluster through a spring and an autumn clock change, and clock jumps both ways.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql eventually);
use QcronClock qw(start_cluster_at set_clock start_server);
use QcronJobs qw(sql sql_is run_once history_becomes open_gate wait_for_status let_time_pass);
use Test::More;

my $node = start_cluster_at('2027-03-14 06:10', 'main');

# Sets the clock to the second before a fire, and lets it tick past that.
sub tick_past
{
	my ($time) = @_;

	set_clock($time);
	let_time_pass($node, '1 s');
	return wait_for_sql($node, q{SELECT count(*) = 0 FROM qcron.runs WHERE status IN ('queued', 'running')});
}

sub fires_are
{
	my ($job, $expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return eventually(
		$node, qq{
		SET TimeZone = 'America/New_York';
		SELECT string_agg(to_char(scheduled_at, 'DD HH24:MI TZ') || coalesce(' ' || nullif(status, 'succeeded'), ''),
						  ', ' ORDER BY scheduled_at)
		FROM qcron.runs WHERE name = '$job'}, $expected, $name);
}

# At 07:00 UTC, New York goes from 02:00 to 03:00.
sql($node, q{
	SET TimeZone = 'America/New_York';
	SELECT qcron.schedule('in the gap', '0 15,45 2 * * ?', 'SELECT');
	SELECT qcron.schedule('half past', '0 30 * * * ?', 'SELECT');
	SELECT qcron.schedule_every('a day', '1 day', 'SELECT', starts_at => '2027-03-13 03:30');
	SELECT qcron.schedule_every('24 hours', '24 hours', 'SELECT', starts_at => '2027-03-13 03:30')});
tick_past("2027-03-14 $_:59") for qw(06:29 06:59 07:29 08:29);
fires_are('in the gap', '14 03:00 EDT', 'fires in skipped time become one, right after it');
fires_are('half past', '14 01:30 EST, 14 03:30 EDT, 14 04:30 EDT', 'an hourly job just goes on');
fires_are('a day', '14 03:30 EDT', 'an interval of a day keeps its wall-clock time');
fires_are('24 hours', '14 04:30 EDT', 'an interval of 24 hours keeps its length');
sql($node, 'SELECT qcron.unschedule(name) FROM qcron.jobs');

# At 06:00 UTC, New York goes from 02:00 back to 01:00.
set_clock('2027-11-07 05:10');
sql($node, q{
	SET TimeZone = 'America/New_York';
	SELECT qcron.schedule('repeated', '0 30 1 * * ?', 'SELECT');
	SELECT qcron.schedule('hourly', '0 30 * * * ?', 'SELECT');
	SELECT qcron.schedule_every('daily', '1 day', 'SELECT', starts_at => '2027-11-06 01:30')});
tick_past("2027-11-07 $_:59") for qw(05:29 05:59 06:29 07:29);
fires_are('repeated', '07 01:30 EDT', 'a fire in repeated time happens in the first pass only');
fires_are('daily', '07 01:30 EDT', 'so does that of an interval');
fires_are('hourly', '07 01:30 EDT, 07 01:30 EST, 07 02:30 EST', 'an hourly job fires in both passes');
sql($node, q{SELECT qcron.unschedule(name) FROM qcron.jobs WHERE name <> 'hourly'});

# With no process but the launcher left, nothing tells it of the jump.
wait_for_sql($node, q{SELECT count(*) = 0 FROM pg_stat_activity WHERE backend_type = 'qcron scheduler'});
set_clock('2027-11-07 12:40');
my $history = 'succeeded, succeeded, succeeded, missed *4, succeeded';
history_becomes($node, 'hourly', $history, 'a jump ahead is noticed, and makes misfires');

tick_past('2027-11-07 07:29:59');
tick_past('2027-11-07 12:29:59');
history_becomes($node, 'hourly', $history, 'a jump back repeats no fire');
$node->stop;
set_clock('2027-11-07 11:29:59');
start_server($node);
let_time_pass($node, '1 s');
history_becomes($node, 'hourly', $history, 'nor does a restart at an earlier time');
sql_is($node, q{SELECT next_fire FROM qcron.jobs WHERE name = 'hourly'},
	'2027-11-07 13:30:00+00', 'next_fire is the first that has not been');
like(sql($node, 'SELECT problem FROM qcron.status WHERE NOT healthy'), qr/clock was set back, and 1 job/,
	'qcron.status reports the job that waits');
like(slurp_file($node->logfile), qr/WARNING:  qcron found the clock set back by 18\d\d\d seconds/, 'so does the log');

tick_past('2027-11-07 13:29:59');
history_becomes($node, 'hourly', "$history, succeeded", 'the job goes on once the clock has caught up');
eventually($node, 'SELECT healthy FROM qcron.status', 't', 'and the report ends');

# A clock that was wrong by years, and the way out that the report names.
sql($node, q{SELECT qcron.schedule_every('stranded', '200 ms', $$SELECT tick('stranded')$$)});
set_clock('2037-01-01 00:00');
wait_for_sql($node, q{SELECT max(fire) > '2037-01-01' FROM tick});
set_clock('2027-11-07 14:00');
eventually($node, q{SELECT problem ~ 'qcron.pause\(\) and then qcron.resume\(\)' FROM qcron.status},
	't', 'jobs left waiting on a far future are reported');
sql($node, 'SELECT qcron.pause(name) FROM qcron.jobs; SELECT qcron.resume(name) FROM qcron.jobs');
eventually($node, q{SELECT count(*) > 1 FROM tick WHERE fire BETWEEN '2027-11-07 14:00' AND '2027-11-08'},
	't', 'pause and resume bring them back');
sql($node, 'SELECT qcron.unschedule(name) FROM qcron.jobs');

run_once($node, 'timed', q{SELECT pass('jumped')}, q{timeout => '1 hour'});
wait_for_status($node, 'timed', 'running');
set_clock('2027-11-08 14:00');
let_time_pass($node, '0');
open_gate($node, 'jumped');
history_becomes($node, 'timed', 'succeeded', 'a jump does not count towards a timeout');

$node->stop;
done_testing();
