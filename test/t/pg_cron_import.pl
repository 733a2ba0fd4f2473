# qcron.import_pg_cron() beside the real pg_cron, through to the change-over.
use strict;
use warnings FATAL => 'all';

use PgCron qw(need_pg_cron start_pg_cron);
use Qcron qw(eventually);
use Test::More;

need_pg_cron();
my $node = start_pg_cron();
my $port = $node->port;

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', "SET client_min_messages = error; $query");
}

# pg_cron is never due to run any of these.
sql(<<"SQL");
CREATE EXTENSION qcron;
CREATE DATABASE other;
CREATE ROLE ann LOGIN;
CREATE ROLE gone LOGIN;
CREATE TABLE started ();
GRANT USAGE ON SCHEMA cron, qcron TO ann;
GRANT INSERT ON started TO ann;
SELECT qcron.schedule('native', '\@yearly', 'SELECT 0');

SET ROLE ann;
SELECT cron.schedule('start', '\@reboot', 'INSERT INTO started DEFAULT VALUES');
SELECT cron.schedule('00 0 30 2 *', 'SELECT 2');
RESET ROLE;
SELECT cron.schedule_in_database('off', '* * * * *', 'VACUUM', 'other', active => false);
SELECT cron.schedule('six', '0 0 30 2 * *', 'SELECT 4');
SELECT cron.schedule('backward', '0 22-2 30 2 *', 'SELECT 5');
SELECT cron.schedule('native', '0 0 30 2 *', 'SELECT 6');
SELECT cron.schedule('typo', '0 0 30 2 *', 'SELEC 7');
SELECT cron.schedule_in_database('orphan', '0 0 30 2 *', 'SELECT 8', 'postgres', 'gone');
DROP ROLE gone;
INSERT INTO cron.job (schedule, command, nodename, nodeport, database, active) VALUES
    ('0 0 30 2 *', 'SELECT 9', 'elsewhere.invalid', 1, 'postgres', false),
    ('0 0 30 2 *', 'SELECT 10', '', $port, 'dropped', false),
    ('nonsense', 'SELECT 11', '', $port, 'postgres', false),
    ('30 seconds', 'SELECT 12', '', $port, 'postgres', false);
SQL
my $listing = 'SELECT jobname, schedule, command, database, username, active FROM cron.job';
my $original = sql("$listing ORDER BY jobid");
my $copied = sql("$listing WHERE jobid IN (1, 2, 3, 4, 12) ORDER BY jobid");

is( sql('SET ROLE ann; BEGIN; SELECT jobid, owner, outcome FROM qcron.import_pg_cron(); ROLLBACK'),
	"1|ann|imported\n2|ann|imported",
	'a role imports its own jobs');

my (undef, $report, $warnings) =
  $node->psql('postgres', 'SELECT jobid, name, outcome, active, zone, note FROM qcron.import_pg_cron()');
is("$report\n", <<'END', 'each job is reported');
1|start|imported|f|GMT|
2|(unnamed pg_cron 2)|imported|f|GMT|
3|off|imported|f|GMT|
4|six|imported|f|GMT|as in pg_cron, only "0 0 30 2 *" of the schedule counts
5|backward|imported|f|GMT|a backward range wraps around, which in pg_cron it may not
6|native|skipped|||its owner has a job of this name that was scheduled with qcron
7|typo|skipped|||syntax error at or near "SELEC"
8|orphan|skipped|||role "gone" does not exist
9||skipped|||qcron cannot run a job on another server (nodename 'elsewhere.invalid', nodeport 1)
10||skipped|||database "dropped" does not exist
11||skipped|||invalid schedule: nonsense
12|(unnamed pg_cron 12)|imported|f|GMT|
END
is_deeply([ $warnings =~ /job\ (\d+)\ was\ not\ imported/gx ], [ 6 .. 11 ], 'those left behind also by a warning');
is(sql("$listing ORDER BY jobid"), $original, "pg_cron's jobs are untouched");
is(sql(q{SELECT command FROM qcron.jobs WHERE name = 'native'}), 'SELECT 0', 'as is a job of the same name');
is( sql(q{SELECT every, on_overlap, on_misfire FROM qcron.jobs WHERE command = 'SELECT 12'}),
	'00:00:30|queue|skip', "copies have pg_cron's ways");

my $jobs = 'SELECT job_id, name, owner, schedule, command, active, pause_reason FROM qcron.jobs ORDER BY job_id';
my $before = sql($jobs);
is(sql(q{SELECT count(*) FROM qcron.import_pg_cron() WHERE outcome = 'updated'}), 6, 'copies are found again');
is(sql($jobs), $before, 'and a second import changes nothing');

is( sql(<<'SQL'), 'SELECT 44|GMT|t', 'it follows changes in pg_cron, and leaves a resumed copy going');
BEGIN;
DO $$ BEGIN
    PERFORM cron.alter_job(4, command => 'SELECT 44'), qcron.resume('six');
    PERFORM qcron.import_pg_cron();
END $$;
SELECT command, zone, active FROM qcron.jobs WHERE name = 'six';
ROLLBACK;
SQL

like(($node->psql('postgres', 'CREATE EXTENSION qcron_compat'))[2],
	qr/HINT:.*import_pg_cron/x, 'qcron_compat points here while pg_cron is there');

is(sql(<<'SQL'), "1\n2\n4", 'the change-over resumes what was active, but for a doubtful schedule');
BEGIN;
SELECT jobid FROM qcron.import_pg_cron(paused => false) WHERE active;
DROP EXTENSION pg_cron;
CREATE EXTENSION qcron_compat;
COMMIT;
SQL
is(sql("$listing WHERE command NOT IN ('SELECT 0', 'SELECT 5') ORDER BY jobid"), $copied, 'cron.job reads as before');
like(($node->psql('postgres', 'SELECT qcron.import_pg_cron()'))[2],
	qr/"pg_cron"\ is\ not\ installed/x, 'qcron_compat is not taken for pg_cron');

$node->restart;
eventually($node, 'SELECT username, status, (SELECT count(*) FROM started) FROM cron.job_run_details',
	'ann|succeeded|1', 'a copy runs once, as its owner, with pg_cron still loaded');

# Not every pg_cron has the next two settings. Where it does not, they are placeholders.
sql('DROP EXTENSION qcron CASCADE; CREATE EXTENSION qcron; CREATE EXTENSION pg_cron');
$node->append_conf('postgresql.conf', 'cron.launch_active_jobs = off');
$node->restart;
sql(<<'SQL');
SELECT cron.schedule('monday', '0 9 1-7 * 1', 'SELECT');
INSERT INTO cron.job_run_details (jobid, status, start_time, end_time)
SELECT 1, 'succeeded', start, start + '5 min' FROM generate_series(timestamptz '2020-01-01', '2020-01-02', '50 s') AS start;
CREATE VIEW mine AS SELECT jobid, schedule FROM cron.job;
GRANT USAGE ON SCHEMA cron TO ann;
SQL
like(($node->psql('postgres', 'SELECT FROM qcron.import_pg_cron(paused => false)'))[2],
	qr/qcron\.max_workers\ =\ 6\ and\ max_worker_processes\ =\ 10/x, 'the import prints the settings that the history calls for');
is(sql('SELECT active, pause_reason FROM qcron.jobs'), 'f|cron.launch_active_jobs was off in pg_cron', 'held jobs stay held');

my $fires = q{SELECT count(*) FROM qcron.jobs, next_fires(schedule, '2030-01-01', 200, zone) AS fire WHERE fire < '2031-01-01'};
is(sql($fires), 124, 'either day field is enough');
$node->append_conf('postgresql.conf', "shared_preload_libraries = 'qcron'\ncron.match_dom_and_dow = on\ncron.timezone = 'Asia/Tokyo'");
$node->restart;
is(sql("SELECT FROM qcron.import_pg_cron(); $fires"), 12, 'but not with cron.match_dom_and_dow');
is(sql('SELECT zone FROM qcron.jobs'), 'Asia/Tokyo', 'a copy follows cron.timezone');

$node->append_conf('postgresql.conf', 'cron.launch_active_jobs = on');
$node->restart;
is( sql(<<'SQL'), "qcron\nqcron_compat\n1|0 9 1-7 * 1\n1729\nmonday|t\nt", 'the take-over keeps views, history and grants');
DO $$ BEGIN PERFORM qcron.take_over_pg_cron(); END $$;
SELECT extname FROM pg_extension WHERE extname ~ 'cron' ORDER BY 1;
TABLE mine;
SELECT count(*) FROM cron.job_run_details;
SELECT name, active FROM qcron.jobs;
SELECT has_schema_privilege('ann', 'cron', 'USAGE');
SQL
is(sql($fires), 12, 'and the meaning of schedules');

done_testing();
