# Chains: which followers run, which are skipped and why, and what cancel and rerun do to them.
use strict;
use warnings FATAL => 'all';

use Gate qw(close_gate);
use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is history_becomes open_gate wait_for_status stop_job);
use Test::More;

my $node = start_job_cluster('main', "qcron.max_workers = 4\nmax_worker_processes = 12");

sql($node, q{
	CREATE TABLE broken (job text);
	CREATE TABLE parents (job text, names text);
	CREATE FUNCTION work(job text) RETURNS void LANGUAGE plpgsql AS $$
	BEGIN
		IF job IN (TABLE broken) THEN RAISE 'broken'; END IF;
		PERFORM tick(job);
		INSERT INTO parents SELECT job, string_agg(name || ' ' || status, ', ' ORDER BY name)
		FROM qcron.runs WHERE run_id = ANY (qcron.parent_runs());
	END $$;
	CREATE FUNCTION follow(job text, after text[], run_if text DEFAULT 'succeeded') RETURNS bigint LANGUAGE sql
		AS $$SELECT qcron.schedule_after(job, after, format('SELECT work(%L)', job), run_if)$$;
	CREATE FUNCTION root(job text, command text DEFAULT NULL) RETURNS bigint LANGUAGE sql
		AS $$SELECT qcron.schedule_at(job, '9000-01-01', coalesce(command, format('SELECT work(%L)', job)))$$;
	CREATE FUNCTION last_run(job text) RETURNS bigint LANGUAGE sql AS 'SELECT max(run_id) FROM qcron.runs WHERE name = job';
	CREATE TABLE mark AS SELECT 0::bigint AS run_id});

# Runs a script, and tests the runs that come of it once all have ended. A skipped one shows its reason.
sub leads_to
{
	my ($script, $expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	sql($node, $script);
	wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim) AND NOT EXISTS (TABLE qcron.request)');
	my $passed = sql_is(
		$node, q{
		SELECT name || ' ' || CASE status WHEN 'skipped' THEN '- ' || message ELSE status END
		FROM qcron.runs WHERE run_id > (TABLE mark) ORDER BY name COLLATE "C", run_id},
		join("\n", @{$expected}), $name);
	sql($node, 'UPDATE mark SET run_id = (SELECT max(run_id) FROM qcron.run)');
	return $passed;
}

sql($node, q{
	SELECT root('start'), follow('a', '{start}'), follow('b', '{start}'), follow('join', '{a, b}'), follow('last', '{join}'),
		follow('rescue', '{join}', 'failed'), follow('tidy', '{a, b}', 'finished')});

my $nothing_failed = 'rescue - no job before it failed';
leads_to(q{SELECT qcron.run_now('start')},
	[ 'a succeeded', 'b succeeded', 'join succeeded', 'last succeeded', $nothing_failed, 'start succeeded', 'tidy succeeded' ],
	'run_now on a root runs the chain, and a join once');
sql_is($node, 'SELECT count(DISTINCT fire), count(*) FROM tick', '1|6', 'followers inherit scheduled_at');
sql_is($node, q{SELECT names FROM parents WHERE job = 'join'}, 'a succeeded, b succeeded', 'and know their parents');
sql_is($node, 'SELECT (SELECT count(*) FROM qcron.chain_run), (SELECT count(*) FROM qcron.chain_step)',
	'0|0', 'a run that held nothing back leaves no bookkeeping');

leads_to(q{SELECT qcron.run_now('join')}, ['join succeeded'], 'run_now on a follower runs only that job');
leads_to(q{SELECT qcron.rerun(last_run('start'))}, ['start succeeded'], 'a rerun does not repeat what had succeeded');

leads_to(
	q{INSERT INTO broken VALUES ('b'); SELECT qcron.alter_job('b', retries => 1, retry_delay => '0'), qcron.run_now('start')},
	[
		'a succeeded', 'b failed', 'b failed', 'join - job "b" failed',
		'last - job "join" was skipped for a failure further up', 'rescue succeeded', 'start succeeded', 'tidy succeeded'
	],
	'only the last attempt counts, and a failure is handed down');
leads_to(
	q{TRUNCATE broken, tick, parents; SELECT qcron.rerun(last_run('b'))},
	[ 'b succeeded', 'join succeeded', 'last succeeded' ],
	'rerun lets the followers that were held back go on, and no others');
sql_is($node, q{SELECT bool_and(fire = scheduled_at) FROM tick, qcron.runs WHERE run_id = last_run('start')},
	't', 'for the same fire');
sql_is($node, q{SELECT job, names FROM parents WHERE job IN ('b', 'join') ORDER BY 1},
	"b|start succeeded\njoin|a succeeded, b succeeded", 'with the parents of that run');

leads_to(
	q{SELECT qcron.pause('a'), qcron.run_now('start')},
	[
		'a - the job was paused', 'b succeeded', 'join - job "a" was paused', 'last - job "join" was skipped',
		$nothing_failed, 'start succeeded', 'tidy succeeded'
	],
	'a paused job is skipped, as neither a success nor a failure');
leads_to(
	q{SELECT qcron.resume('a'), qcron.rerun(last_run('a'))},
	[ 'a succeeded', 'join succeeded', 'last succeeded', $nothing_failed ],
	'and can be rerun');

sql($node, q{
	INSERT INTO broken VALUES ('first');
	SELECT root('first'), qcron.schedule_after('second', '{first}', $$SELECT pass('second')$$)});
leads_to(q{SELECT qcron.run_now('first')}, [ 'first failed', 'second - job "first" failed' ], 'a failure holds its follower back');
sql($node, q{TRUNCATE broken; SELECT qcron.rerun(last_run('first')), qcron.rerun(last_run('second'))});
wait_for_sql($node, q{SELECT fires('first', 'succeeded') = 1 AND NOT EXISTS (SELECT FROM qcron.claim WHERE run_id = last_run('first'))});
open_gate($node, 'second');
leads_to('SELECT', [ 'first succeeded', 'second succeeded' ], 'which runs once if both are rerun');

sql($node, q{
	SELECT root('top'), qcron.schedule_after('slow', '{top}', 'CALL wait_at_gate()'), follow('always', '{slow}', 'finished');
	SELECT qcron.run_now('top')});
wait_for_status($node, 'slow', 'running');
leads_to(
	q{SELECT qcron.cancel('top')},
	[ 'always - the run of the chain was cancelled', 'slow cancelled', 'top succeeded' ],
	'cancel on a root ends the run of its chain');

sql($node, q{SELECT qcron.run_now('top')});
wait_for_status($node, 'slow', 'running');
leads_to(q{SELECT qcron.cancel('slow')}, [ 'always succeeded', 'slow cancelled', 'top succeeded' ],
	'cancel on a follower ends only that');

sql($node, q{SELECT qcron.run_now('top'), qcron.run_now('top')});
wait_for_status($node, 'slow', 'running');
sql_is($node, q{SELECT fires('top', 'queued')}, 1, 'a second run of the root waits for the whole chain');
sql($node, q{SELECT follow('early', '{top}'), follow('late', '{slow}'), qcron.unschedule('always')});
open_gate($node);
leads_to('SELECT', [ map { ("$_ succeeded") x 2 } qw(early late slow top) ], 'a chain may be changed while it runs');
close_gate($node);

sql($node, q{
	BEGIN;
	SELECT qcron.schedule_at('head', now(), $$SELECT pass('head')$$), follow('neck', '{head}'), follow('foot', '{neck}');
	COMMIT});
wait_for_status($node, 'head', 'running');
sql($node, q{SELECT root('hat'), follow('head', '{hat}')});
open_gate($node, 'head');
leads_to('SELECT', [ 'foot succeeded', 'head succeeded', 'neck succeeded' ], 'a run that has begun outlasts a new root in front of it');
leads_to(q{SELECT qcron.run_now('head')}, ['head succeeded'], 'though from then on the old root is a follower');

sql($node, q{SELECT root('stem'), follow('twig', '{stem}'), follow('leaf', '{twig}'); INSERT INTO broken VALUES ('stem'), ('twig')});
leads_to(q{SELECT qcron.run_now('stem')},
	[ 'leaf - job "twig" was skipped for a failure further up', 'stem failed', 'twig - job "stem" failed' ], 'a root fails');
sql($node, q{SELECT root('soil'), follow('stem', '{soil}'); DELETE FROM broken WHERE job = 'stem'});
leads_to(q{SELECT qcron.rerun(last_run('stem'))}, [ 'leaf - job "twig" failed', 'stem succeeded', 'twig failed' ],
	'its rerun goes on with the chain, though that has a new root');
leads_to(q{TRUNCATE broken; SELECT qcron.rerun(last_run('twig'))}, [ 'leaf succeeded', 'twig succeeded' ], "so does a follower's");

sql($node, q{
	SELECT qcron.schedule_every(policy, '100 ms', 'SELECT 1', on_overlap => policy),
		qcron.schedule_after(policy || ' tail', ARRAY[policy], 'CALL wait_at_gate()')
	FROM unnest('{skip, replace}'::text[]) policy});
wait_for_status($node, 'skip', 'skipped', 3);
sql_is($node, q{SELECT fires('skip', 'succeeded')}, 1, 'on_overlap covers the whole chain');
wait_for_status($node, 'replace tail', 'cancelled', 2);
sql($node, q{SELECT qcron.pause('replace'), qcron.cancel('replace'), qcron.pause('skip')});
sql($node, q{
	SELECT qcron.schedule_every('allow', '100 ms', 'SELECT 1', on_overlap => 'allow'),
		qcron.schedule_after('allow tail', '{allow}', 'CALL wait_at_gate()')});
eventually($node, q{SELECT fires('allow tail', 'running') >= 2}, 't', 'with allow, runs of a chain go on side by side');
open_gate($node);
stop_job($node, 'allow');
wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim)');
for my $root (qw(skip replace allow))
{
	sql_is(
		$node, qq{
		SELECT array_agg(scheduled_at ORDER BY scheduled_at) FILTER (WHERE name = '$root' AND status <> 'skipped')
			 = array_agg(scheduled_at ORDER BY scheduled_at) FILTER (WHERE name = '$root tail') FROM qcron.runs},
		't', "$root: the follower is judged once for each run of the root");
}

sql($node, q{
	SELECT root('link 0');
	SELECT count(follow('link ' || i, ARRAY['link ' || i - 1])) FROM generate_series(1, 1200) i;
	INSERT INTO broken VALUES ('link 0');
	SELECT qcron.run_now('link 0')});
history_becomes($node, 'link 1200', 'skipped', 'a failure goes down a long chain');
sql($node, q{TRUNCATE broken; SELECT qcron.pause('link 20'), qcron.rerun(last_run('link 0'))});
history_becomes($node, 'link 1200', 'skipped, skipped', 'and so does a rerun');
sql_is($node, q{SELECT count(*) FROM tick WHERE job ~ 'link'}, 20, 'which ran what it could');

done_testing();
