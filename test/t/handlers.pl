# Jobs that run when another has failed.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql);
use QcronJobs qw(start_job_cluster sql sql_is run_once wait_for_status);
use Test::More;

my $node = start_job_cluster('main');

sub settled
{
	return wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim) AND NOT EXISTS (TABLE qcron.request)');
}

sub alerts_are
{
	my ($expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	settled();
	return sql_is($node, q{WITH gone AS (DELETE FROM alert RETURNING *) SELECT what FROM gone ORDER BY what COLLATE "C"},
		$expected, $name);
}

sql($node, q{
	CREATE ROLE other LOGIN;
	CREATE TABLE alert (what text);
	SELECT qcron.schedule_on_failure('alert', $$
		INSERT INTO alert SELECT concat_ws(' ', name, status, attempt, scheduled_at = qcron.scheduled_at())
		FROM qcron.runs WHERE run_id = ANY (qcron.parent_runs())$$)});

run_once($node, 'retried', 'SELECT 1 / 0', 'retries => 2', q{retry_delay => '0'});
run_once($node, 'slow', 'CALL wait_at_gate()', q{timeout => '50 ms'});
run_once($node, 'fine', 'SELECT 1');
run_once($node, 'foreign', 'SELECT 1 / 0', q{run_as => 'other'});
run_once($node, 'cancelled', 'CALL wait_at_gate()');
wait_for_status($node, $_->[0], $_->[1])
  for [qw(retried failed)], [qw(slow timed_out)], [qw(fine succeeded)], [qw(foreign failed)], [qw(cancelled running)];
sql($node, q{SELECT qcron.cancel('cancelled')});
alerts_are("retried failed 3 t\nslow timed_out 1 t", q{a handler runs once for each failed fire of its owner's jobs});

sql($node, q{SELECT qcron.run_later('SELECT 1 / 0') FROM generate_series(1, 3)});
alerts_are(join("\n", ('(run_later) failed 1 t') x 3), 'and of run_later');

sql($node, q{
	SELECT qcron.schedule_on_failure('fails', 'SELECT 1 / 0'),
		qcron.schedule_on_failure('delegates', $$SELECT qcron.run_later('SELECT 2 / 0'), qcron.run_now('retried')$$),
		qcron.schedule_after('follows', '{delegates}', 'SELECT 3 / 0');
	SELECT qcron.run_now('slow')});
alerts_are('slow timed_out 1 t', q{but never for a handler's own failure, nor for what that asked for});
sql_is($node, q{SELECT history('fails'), history('follows')}, 'failed 22012|failed 22012', 'although those did fail');
sql($node, q{SELECT qcron.run_now('fails')});
alerts_are(q{}, 'not even when the handler is run by hand');

sql($node, q{SELECT qcron.unschedule(name) FROM unnest('{follows, delegates, fails}'::text[]) name;
	SELECT qcron.pause('alert'), qcron.run_now('slow')});
alerts_are(q{}, 'a paused handler does not run');
sql($node, q{SELECT qcron.rerun(run_id) FROM qcron.runs WHERE name = 'alert' AND status = 'skipped'});
alerts_are('slow timed_out 1 t', 'but is recorded as skipped, and can be rerun for that failure');

# It gives up after a few rounds, so that a loop shows as a wrong count.
sql($node, q{
	SELECT qcron.schedule('root', '@yearly', 'SELECT 1 / 0', zone => 'UTC'), qcron.pause('root'),
		qcron.schedule_after('tail', '{root}', 'SELECT 1 / 0');
	CREATE FUNCTION again(job text, how text) RETURNS bigint LANGUAGE sql AS $$
		SELECT CASE how WHEN 'rerun' THEN qcron.rerun((qcron.parent_runs())[1])
						ELSE qcron.backfill(job, '2020-01-01 00:00+00', '2020-01-02 00:00+00') END
		FROM tick(how) WHERE ticks(how) < 4 $$;
	SELECT qcron.schedule_on_failure('again', $$SELECT again('root', 'rerun')$$), qcron.run_now('root')});
settled();
sql_is($node, q{SELECT ticks('rerun'), fires('root', 'failed')}, '1|2', q{a handler's rerun in a chain does not call it again});
sql($node, q{SELECT qcron.alter_job('again', command => $$SELECT again('root', 'backfill')$$), qcron.run_now('root')});
settled();
sql_is($node, q{SELECT ticks('backfill'), fires('root', 'failed')}, '1|4', 'nor does its backfill');
sql($node, q{
	TRUNCATE tick;
	SELECT qcron.alter_job('again', command => $$SELECT again('root', 'rerun')$$),
		qcron.alter_job('root', command => $$SELECT 1 / ticks('rerun')$$), qcron.run_now('root')});
settled();
sql_is($node, q{SELECT ticks('rerun'), fires('tail', 'failed')}, '2|2', 'but a follower that such a rerun lets go on is heard of');

done_testing();
