# Backfills: each past fire once, in order, and never at the cost of a regular one.
use strict;
use warnings FATAL => 'all';

use Gate qw(close_gate);
use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is history_becomes open_gate let_time_pass wait_for_status);
use Test::More;

my $node = start_job_cluster('main', "timezone = 'UTC'");

sub settled
{
	return wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim) AND NOT EXISTS (TABLE qcron.backfill_cursor)');
}

sql_is(
	$node, q{
	BEGIN;
	SELECT 0 * qcron.schedule('daily', '30 2 * * *', $$SELECT tick('daily')$$, zone => 'Europe/Berlin', on_overlap => 'allow')
			 * qcron.schedule_after('then', '{daily}', $$SELECT tick('then')$$);
	SELECT qcron.pause('daily');
	SELECT qcron.backfill('daily', '2024-03-29 01:30+00', '2024-04-02 00:30+00');
	COMMIT},
	"0\n4", 'backfill counts the fires from start and before stop');
settled();
sql_is(
	$node, q{SELECT string_agg(job || to_char(fire, ' DD HH24:MI'), ', ' ORDER BY id) FROM tick},
	join(', ', map { ("daily $_", "then $_") } '29 01:30', '30 01:30', '31 01:00', '01 00:30'),
	'and runs them in order, each with its chain, although the job is paused');

sql_is($node, q{BEGIN; SELECT qcron.backfill('daily', '2024-01-01', '2024-01-03'); ROLLBACK; SELECT count(*) FROM qcron.backfill_cursor},
	"2\n0", 'a rollback takes it back');

sql($node, q{SELECT qcron.schedule_every('monthly', '1 month', $$SELECT tick('monthly')$$)});
sql_is($node, q{SELECT qcron.backfill('monthly', now() - interval '25 months 15 days', now() - interval '15 days')},
	25, 'an interval has fires before it was scheduled');
settled();
sql_is($node, q{SELECT count(*), count(DISTINCT date_trunc('month', fire)) FROM tick WHERE job = 'monthly'}, '25|25', 'which all run');

sql($node, q{SELECT qcron.schedule('failing', '@daily', 'SELECT 1 / 0', pause_after => 1, retries => 1, retry_delay => '0'),
	qcron.backfill('failing', '2024-01-01', '2024-01-03'), qcron.backfill('failing', '2023-01-01', '2023-01-02')});
settled();
sql_is(
	$node, q{SELECT string_agg(to_char(scheduled_at, 'YY/DD'), ' ' ORDER BY run_id) FROM qcron.runs WHERE name = 'failing' AND scheduled_at < '2025-01-01'},
	'24/01 24/01 24/02 24/02 23/01 23/01', 'backfills go on after a failure and its retries, one after the other');

sql($node, q{SELECT qcron.schedule('long', '* * * * *', 'CALL wait_at_gate()'), qcron.pause('long')});
sql_is($node, q{SELECT qcron.backfill('long', '2023-01-01', '2024-01-01')}, 365 * 24 * 60, 'a year of minutes');
wait_for_status($node, 'long', 'running');
sql_is($node, 'SELECT count(*) FROM qcron.claim', 1, 'is one claim at a time');
sql_is($node, 'SELECT healthy FROM qcron.status', 't', 'and no backlog');
sql($node, q{SELECT qcron.cancel('long')});
settled();
history_becomes($node, 'long', 'cancelled 57014', 'cancel ends it');

sql($node, q{SELECT qcron.backfill('long', '2023-01-01', '2024-01-01')});
wait_for_status($node, 'long', 'running');
sql($node, q{SELECT qcron.unschedule('long')});
open_gate($node);
settled();
history_becomes($node, 'long', 'cancelled 57014, succeeded', 'so does unscheduling the job');
close_gate($node);

# The scheduler that comes back finds nothing of the backfill's run but a rerun in its chain.
sql($node, q{
	SELECT qcron.schedule('mended', '@daily', $$SELECT tick('mended')$$), qcron.pause('mended'),
		qcron.schedule_after('faulty', '{mended}', 'SELECT 1 / 0'), qcron.schedule_after('slow', '{mended}', $$SELECT pass('slow')$$);
	SELECT qcron.backfill('mended', '2024-01-01', '2024-01-03')});
wait_for_status($node, 'faulty', 'failed');
sql($node, q{
	SELECT qcron.alter_job('faulty', command => $$SELECT pass('faulty')$$), qcron.rerun(run_id) FROM qcron.runs WHERE name = 'faulty'});
wait_for_status($node, 'faulty', 'running');
open_gate($node, 'slow');
wait_for_sql($node, 'SELECT count(*) = 1 FROM qcron.claim');
$node->restart;
open_gate($node, 'faulty');
eventually($node, q{SELECT ticks('mended')}, 2, 'a backfill goes on after a rerun in its chain and a restart');
settled();

# Regular fires pile up behind the backfill's first run. The job ends before the gate opens, so that none overlaps another.
sql($node, q{
	BEGIN;
	SELECT qcron.schedule_every('both', '200 ms', $$SELECT tick('both'), pass('main')$$, ends_at => now() + '1.1 s');
	SELECT qcron.backfill('both', now() - interval '0.7 s', now() - interval '0.1 s');
	COMMIT});
let_time_pass($node, '1.2 s');
open_gate($node);
settled();
sql_is($node, q{SELECT fires('both', 'skipped'), count(*) >= 7 FROM tick WHERE job = 'both'}, '0|t', 'regular fires are not skipped for it');
sql_is(
	$node, q{
	SELECT regexp_replace(string_agg(CASE WHEN fire < anchor THEN 'b' ELSE 'r' END, '' ORDER BY id), 'r+', 'r')
	FROM tick, qcron.job j WHERE tick.job = 'both' AND j.name = 'both'},
	'brbb', 'and go first');

# Fires a wall-clock day apart are counted one by one, and these are millions.
sql_is(
	$node, q{
	SELECT 0 * qcron.schedule_every('ages', '1 day', 'SELECT', zone => 'Europe/Berlin');
	CREATE FUNCTION stops_in_time() RETURNS boolean LANGUAGE plpgsql AS $$
	BEGIN
		PERFORM qcron.backfill('ages', '0400-01-01', '9999-01-01');
		RAISE 'the count has ended';
	EXCEPTION WHEN query_canceled THEN
		RETURN clock_timestamp() < statement_timestamp() + '2 s';
	END $$;
	SET statement_timeout = '200 ms';
	SELECT stops_in_time()},
	"0\nt", 'a long count of fires can be interrupted');

done_testing();
