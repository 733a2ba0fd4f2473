# Where and how a run takes place: priority, settings, another database, and jobs beside bad ones.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes open_gate wait_for_status);
use Test::More;

my $node = start_job_cluster('main', 'qcron.max_workers = 1');

run_once($node, 'hog', q{SELECT pass('hog')});
wait_for_status($node, 'hog', 'running');
run_once($node, "p$_", "SELECT tick('p$_')", "priority => $_") for 0, -5, 7, 1, 3;
sql($node, q{
	SELECT qcron.alter_job('p1', priority => 9);
	SELECT count(qcron.schedule_at('crowd ' || n, now(), 'SELECT', priority => -10)) FROM generate_series(1, 400) n});
eventually($node, 'SELECT runs_waiting, workers, oldest_wait > $$0$$ FROM qcron.status', '405|1|t', 'short of workers, runs queue');
run_once($node, 'p5', q{SELECT tick('p5')}, 'priority => 5');
wait_for_status($node, 'p5', 'queued');
open_gate($node, 'hog');
eventually($node, q{SELECT string_agg(job, ' ' ORDER BY id) FROM tick}, 'p1 p7 p5 p3 p0 p-5', 'the highest priority goes first');
eventually($node, q{SELECT status, count(*) FROM qcron.runs GROUP BY 1}, 'succeeded|407', 'and none fails');

# With one runner and falling priorities, these follow each other in one process.
sql($node, q{
	CREATE ROLE worker LOGIN;
	ALTER ROLE worker SET work_mem = '11MB';
	ALTER ROLE worker SET lock_timeout = '12s';
	ALTER DATABASE postgres SET maintenance_work_mem = '13MB';
	CREATE VIEW seen AS
	SELECT concat_ws(' ', current_setting('work_mem'), current_setting('lock_timeout'), current_setting('maintenance_work_mem'),
		nullif(current_setting('app.note', true), ''), current_setting('transaction_isolation'),
		to_regclass('pg_temp.scratch'), (SELECT min(name) FROM pg_prepared_statements), (SELECT min(name) FROM pg_cursors),
		(SELECT min(locktype) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid() AND objsubid = 1)) AS seen;
	GRANT SELECT ON seen TO worker;
	BEGIN;
	SELECT qcron.schedule_at('set', now(), 'SELECT tick(seen) FROM seen', run_as => 'worker', priority => 9,
		settings => ARRAY['work_mem=1GB', 'app.note=a=b, ''c''', 'default_transaction_isolation=serializable']);
	SELECT qcron.schedule_at('litter', now(), $$SET work_mem = '2MB'; CREATE TEMP TABLE scratch (); PREPARE p AS SELECT;
		DECLARE c CURSOR WITH HOLD FOR SELECT; SELECT pg_advisory_lock(1); COMMIT; SELECT tick(seen) FROM seen; COMMIT; SELECT 1 / 0$$,
		run_as => 'worker', priority => 8);
	SELECT qcron.schedule_at('plain', now(), 'SELECT tick(seen) FROM seen', run_as => 'worker', priority => 7);
	TRUNCATE tick;
	COMMIT});
wait_for_status($node, 'plain', 'succeeded');
my @seen = split /\n/x, sql($node, 'SELECT job FROM tick ORDER BY id');
is($seen[0], q{1GB 12s 13MB a=b, 'c' serializable}, "settings go on top of the role's and the database's");
is($seen[1], '2MB 12s 13MB read committed scratch p c advisory', 'a job can leave things in its session');
is($seen[2], '11MB 12s 13MB read committed', 'the next run finds none of them');
sql_is($node, q{SELECT count(DISTINCT pid) FROM qcron.runs WHERE name IN ('set', 'litter', 'plain')}, 1, 'in the same process');

sql($node, 'ALTER SYSTEM SET qcron.max_workers = 4; SELECT pg_reload_conf(); CREATE DATABASE other; CREATE DATABASE doomed');
my $other = q{database => 'other'};
run_once($node, 'there', q{CREATE TABLE made AS SELECT current_setting('work_mem'), 1 AS n; VACUUM made},
	$other, q{settings => '{work_mem=7MB}'});
run_once($node, 'fails there', 'SELECT 1 / 0', $other, 'retries => 1', q{retry_delay => '0'});
run_once($node, 'slow there', 'SELECT pg_sleep(10000)', $other, q{timeout => '100 ms'});
run_once($node, 'cut off there', 'SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(10000)', $other, 'retries => 1');
run_once($node, 'cancelled there', 'SELECT pg_sleep(10000)', $other);
history_becomes($node, 'there', 'succeeded', 'a job runs in another database, which needs no extension');
is($node->safe_psql('other', 'TABLE made'), '7MB|1', 'with its effects and settings there');
history_becomes($node, 'fails there', 'failed 22012, failed 22012', 'its failures are recorded at home, and retried');
history_becomes($node, 'slow there', 'timed_out 57014', 'its timeout holds');
history_becomes($node, 'cut off there', 'interrupted', 'it runs at most once');
wait_for_status($node, 'cancelled there', 'running');
sql($node, q{SELECT qcron.cancel('cancelled there')});
history_becomes($node, 'cancelled there', 'cancelled 57014', 'it can be cancelled');
sql($node, q{
	SELECT qcron.schedule('nowhere', '0 0 0 1 1 ? 2099', 'SELECT', database => 'doomed');
	DROP DATABASE doomed;
	SELECT qcron.run_now('nowhere')});
history_becomes($node, 'nowhere', 'failed 3D000', 'it fails if the database has gone');

sql($node, q{
	CREATE TABLE contested ();
	SELECT qcron.schedule_at('holder', now(), $$LOCK contested; SELECT pass('holder')$$)});
wait_for_sql($node, q{SELECT granted FROM pg_locks WHERE relation = 'contested'::regclass});
run_once($node, 'blocked', 'TABLE contested');
wait_for_sql($node, q{SELECT true FROM pg_locks WHERE relation = 'contested'::regclass AND NOT granted});
sql($node, q{
	SELECT qcron.schedule_every(name, '100 ms', command)
	FROM (VALUES ('errors', 'SELECT 1 / 0'), ('dies', 'SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(10000)'),
				 ('bad zone', 'SELECT'), ('bad interval', 'SELECT'), ('bad command', 'SELECT'), ('bad settings', 'SELECT'),
				 ('good', 'SELECT')) v (name, command);
	UPDATE qcron.job SET zone = 'Nowhere' WHERE name = 'bad zone';
	UPDATE qcron.job SET every = '-1 day' WHERE name = 'bad interval';
	UPDATE qcron.job SET command = 'SELEC' WHERE name = 'bad command';
	UPDATE qcron.job SET settings = '{work_mem=lots, NULL}' WHERE name = 'bad settings'});
eventually(
	$node, q{SELECT name, active, last_status FROM qcron.jobs WHERE name IN ('bad command', 'bad settings', 'dies', 'errors') ORDER BY name},
	"bad command|t|failed\nbad settings|t|failed\ndies|t|interrupted\nerrors|t|failed", 'bad jobs fail by themselves');
sql_is($node, q{SELECT name, pause_reason FROM qcron.jobs WHERE NOT active ORDER BY name},
	"bad interval|its stored schedule is not valid\nbad zone|its time zone does not exist", 'bad rows stop their own jobs');
wait_for_status($node, 'good', 'succeeded', 5 + sql($node, q{SELECT fires('good', 'succeeded')}));
sql_is($node, q{SELECT count(*), history('blocked') FROM qcron.runs WHERE name = 'good' AND sqlstate IS NOT NULL},
	'0|running', 'a good job goes on beside them, and beside sleeps and locks');
open_gate($node, 'holder');
history_becomes($node, 'blocked', 'succeeded', 'a run waits for a lock as a session does');

$node->stop;
done_testing();
