# The views and pictures, while the scheduler runs a chain, a pool, a backfill and run_later.
use strict;
use warnings FATAL => 'all';

use Qcron qw(eventually);
use QcronJobs qw(start_job_cluster sql sql_is open_gate wait_for_status);
use Test::More;

my $node = start_job_cluster('live_views');

sql(
	$node, q{
	BEGIN;
	SELECT qcron.schedule_at('root', now(), 'SELECT 1');
	SELECT qcron.schedule_after('fetch', '{root}', 'SELECT 1 / 0'), qcron.schedule_after('extract', '{root}', 'SELECT 1');
	SELECT qcron.schedule_after('load', '{fetch, extract}', 'SELECT 1');
	SELECT qcron.schedule_after('undo', '{extract}', 'SELECT 1', 'failed');
	SELECT qcron.schedule_on_failure('page', 'SELECT 1');
	COMMIT});
eventually($node, q{SELECT qcron.draw_chain('load')}, <<'END' =~ s/\n$//r, 'a chain after a failure');
root        succeeded
|- extract  succeeded
|  `- undo  skipped    After extract fails
`- fetch    failed
   `- load  skipped    After extract and fetch succeed
END
wait_for_status($node, 'page', 'succeeded');
sql_is($node, 'SELECT name FROM qcron_stat_jobs WHERE overdue IS NOT NULL ORDER BY 1',
	"fetch\nload", 'the job that failed is overdue, and the one that it held back');
sql_is($node, 'SELECT root, name, after, run_if FROM qcron.chains ORDER BY 2, 3', <<'END' =~ s/\n$//r, 'its links');
root|extract|root|succeeded
root|fetch|root|succeeded
root|load|extract|succeeded
root|load|fetch|succeeded
root|undo|extract|failed
END
sql_is($node, q{SELECT description, next_fire, active FROM qcron.jobs WHERE name = 'page'},
	'When another job of its owner fails||t', 'a handler in qcron.jobs');

sql(
	$node, q{
	SELECT qcron.alter_job('fetch', command => 'SELECT 1');
	SELECT qcron.rerun(run_id) FROM qcron.runs WHERE name = 'fetch'});
eventually($node, 'SELECT count(overdue) FROM qcron_stat_jobs', '0', 'a rerun that succeeds clears both');

sql(
	$node, q{
	BEGIN;
	SELECT qcron.set_pool_size('narrow', 2), qcron.set_pool_size('unused', 3);
	SELECT qcron.schedule_at('p' || i, now(), $$SELECT pass('pool')$$), qcron.set_pool('p' || i, 'narrow')
	FROM generate_series(1, 5) i;
	SELECT qcron.set_pool('page', 'plain');
	COMMIT});

my $pools = 'SELECT pool, size, jobs, running, waiting FROM qcron.pools ORDER BY 1';

eventually($node, $pools, "narrow|2|5|2|3\nplain|1|1|0|0\nunused|3|0|0|0", 'a full pool');
sql_is(
	$node, q{
	SELECT count(*) FROM qcron.runs r JOIN pg_stat_activity USING (pid) WHERE status = 'running' AND started_at IS NOT NULL;
	SELECT count(*) FILTER (WHERE line ~ '^p\d +\.+>+$'), count(*) FILTER (WHERE line ~ '^p\d +\.+q+$')
	FROM qcron.timeline(now() - interval '1 day', clock_timestamp()) line},
	"2\n2|3", 'its runs in qcron.runs and in the timeline');
open_gate($node, 'pool');
eventually($node, "$pools LIMIT 1", 'narrow|2|5|0|0', 'the pool empties');

sql(
	$node, q{
	SELECT qcron.schedule('yearly', '0 0 1 1 *', $$SELECT pass('backfill')$$);
	SELECT qcron.backfill('yearly', '2001-01-01', '2006-01-01')});
eventually($node, 'SELECT name, next_fire::date, stop::date, remaining FROM qcron.backfills',
	'yearly|2002-01-01|2006-01-01|4', 'a backfill at its first fire');
open_gate($node, 'backfill');
wait_for_status($node, 'yearly', 'succeeded', 5);
sql_is($node, q{SELECT count(*) FROM qcron.backfills; SELECT overdue IS NULL FROM qcron_stat_jobs WHERE name = 'yearly'},
	"0\nt", 'it ends, and its old fires do not make the job overdue');

my $later = sql($node, q{SELECT qcron.run_later($$SELECT pass('later'); SELECT 6 * 7$$)});
my $details = "SELECT name, status, command ~ 'later', result, duration > '0' FROM qcron.run_details WHERE run_id = $later";

eventually($node, $details, '(run_later)|running|t||', 'a run of run_later has its own command');
open_gate($node, 'later');
eventually($node, $details, '(run_later)|succeeded|t|42|t', 'and then its details');
sql_is(
	$node, q{
	SELECT count(*) FROM qcron.jobs FULL JOIN qcron_stat_jobs USING (name) WHERE name = '(run_later)';
	SELECT count(*) FROM qcron.timeline() line WHERE line LIKE '(run_later) %#'},
	"0\n1", 'it is no job, but has a line in the timeline');

done_testing();
