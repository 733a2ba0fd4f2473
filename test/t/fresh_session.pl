# A run meets nothing that an earlier run in its process has left, beyond what DISCARD ALL clears.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is);
use Test::More;

my $node = start_job_cluster('main', "qcron.max_workers = 1\nwal_level = replica\nmax_replication_slots = 2\nmax_wal_senders = 1");
my $connection = sprintf q{'host=%s port=%d dbname=postgres application_name=link'}, $node->host, $node->port;

sql($node, q{
	CREATE EXTENSION dblink;
	CREATE EXTENSION isn;
	CREATE TABLE contested ();
	SELECT pg_replication_origin_create('origin')});

# Runs commands one after another, and gives each one's status and result, and the number of processes.
sub in_turn
{
	my @commands = @_;
	my $array = join ', ', map { "\$job\$$_\$job\$" } @commands;
	my $first = sql($node, qq{
		SELECT min(qcron.schedule_at(gen_random_uuid()::text, now(), command, priority => -n::int))
		FROM unnest(ARRAY[$array]) WITH ORDINALITY u (command, n)});
	my $runs = "qcron.run WHERE job_id >= $first AND status <> 'running'";

	wait_for_sql($node, 'SELECT count(*) = ' . @commands . " FROM $runs");
	return sql($node,
		"SELECT string_agg(concat_ws(' ', status, result), ', ' ORDER BY job_id) || ' in ' || count(DISTINCT pid) FROM $runs");
}

my $locks_remotely = qq{SELECT dblink_connect('link', $connection), dblink_exec('link', 'BEGIN; LOCK contested')};
is(in_turn("$locks_remotely; SELECT 1 / 0", "$locks_remotely; SELECT 1 / 0", $locks_remotely, 'SELECT dblink_get_connections()'),
	'failed, failed, succeeded, succeeded in 1', "dblink's named connections are closed, with no new process");
is(in_turn("SELECT dblink_connect($connection); SELECT 1 / 0", q{SELECT dblink_exec('SET work_mem = 1000')}),
	'failed, failed in 1', 'so is its unnamed one');
eventually($node, q{SELECT count(*) FROM pg_stat_activity WHERE application_name = 'link'}, 0, 'and their sessions end');

my $origin = q{SELECT pg_replication_origin_session_setup('origin')};
is(in_turn("$origin; SELECT 1 / 0", $origin, 'SELECT pg_replication_origin_session_is_setup()'),
	'failed, succeeded, succeeded f in 1', 'a replication origin is given back');

my $slot = q{SELECT slot_name FROM pg_create_physical_replication_slot('slot', temporary => true)};
is(in_turn("$slot; SELECT 1 / 0", $slot, 'SELECT count(*) FROM pg_replication_slots'),
	'failed, succeeded slot, succeeded 0 in 1', 'a temporary slot is dropped');

like(in_turn('SELECT setseed(0.5); CREATE TABLE first AS SELECT random(); SELECT setseed(0.5)', 'SELECT random() <> random FROM first'),
	qr/succeeded t in 1$/, 'a seed does not carry over');

my $backup = q{SELECT pg_backup_start('label', fast => true) IS NOT NULL};
is(in_turn($backup, $backup), 'succeeded t, succeeded t in 2', 'a backup that was left open ends with its process');

my $uses_buffers = 'CREATE TEMP TABLE scratch AS SELECT 1';
is(in_turn($uses_buffers, "$uses_buffers /* temp_buffers */"), 'succeeded, succeeded in 1', 'temporary tables need no new process');
is(in_turn($uses_buffers, "BEGIN; SET work_mem = '1MB'; SET temp_buffers = '16MB'; COMMIT; $uses_buffers; SHOW temp_buffers"),
	'succeeded, succeeded 16MB in 2', 'a run that begins by setting temp_buffers gets one');
is(in_turn($uses_buffers, "SELECT set_config('temp_' || 'buffers', '24MB', false); $uses_buffers; SHOW temp_buffers"),
	'succeeded, succeeded 24MB in 1', 'one that does so in a function goes on');
is(in_turn($uses_buffers, "SELECT tick('once'); COMMIT; SET temp_buffers = '32MB'; SELECT ticks('once')"),
	'succeeded, succeeded 1 in 1', 'what a run has committed is not repeated');

my $writes_remotely = "dblink_exec($connection, 'INSERT INTO contested DEFAULT VALUES')";
for my $command ("SELECT $writes_remotely; SET temp_buffers = '32MB'", "DO \$\$BEGIN PERFORM $writes_remotely; SET temp_buffers = '32MB'; END\$\$")
{
	sql($node, 'TRUNCATE contested');
	is(in_turn($uses_buffers, $command) . ': ' . sql($node, 'SELECT count(*) FROM contested'),
		'succeeded, succeeded in 1: 1', 'nor is what no rollback undoes');
}
in_turn($uses_buffers, q{DO $$BEGIN COPY (SELECT 1) TO PROGRAM 'cat >> copied'; SET temp_buffers = '32MB'; END$$});
sql_is($node, q{SELECT length(pg_read_file('copied'))}, 2, 'also where no library is involved');
is(in_turn("$uses_buffers; SET temp_buffers = '16MB'"), 'failed in 1', "the run's own temporary table fixes temp_buffers, as in any session");
sql($node, qq{SELECT qcron.schedule_at('option', now(), '$uses_buffers; SHOW temp_buffers', settings => '{temp_buffers=40MB}')});
eventually($node, q{SELECT result FROM qcron.run_details WHERE name = 'option'}, '40MB', 'the settings option gets a new process too');

like(in_turn(('DO $$BEGIN RAISE division_by_zero; END$$') x 50), qr/failed in 1$/, 'plain failures need no new process');

# The nap makes the runner old enough to exit.
sql($node, q{
	CREATE TYPE mood AS ENUM ('calm');
	CREATE FUNCTION mood_now() RETURNS text LANGUAGE plpgsql AS $$DECLARE now mood := 'calm'; BEGIN RETURN now; END$$});
is(in_turn(q{SELECT mood_now(), pg_sleep(0.1); DROP TYPE mood; CREATE TYPE mood AS ENUM ('calm')}, ('SELECT mood_now()') x 2),
	'succeeded, failed, succeeded calm in 2', "a failure through a function's outdated types does not come again");

# isn keeps its weak mode in a variable of its own.
is(in_turn('SELECT isn_weak(true); SELECT 1 / 0', 'SELECT isn_weak()'), 'failed, succeeded f in 2',
	"after a failure, another library's state goes with the process");
sql($node, q{SELECT qcron.schedule_at('storm', now(), 'SELECT isn_weak(); SELECT 1 / 0', retries => 11, retry_delay => '0')});
wait_for_sql($node, q{SELECT fires('storm', 'failed') = 12});
sql_is($node, q{SELECT count(DISTINCT pid), max(started_at) - min(started_at) >= '0.9 s' FROM qcron.runs WHERE name = 'storm'},
	'12|t', 'and a job that always fails that way gets ten processes a second at most');

$node->stop;
done_testing();
