# The stand-in for pg_cron: loading it, creating and dropping it, and what pg_cron's tables allow.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PgCron qw(new_swappable_cluster);
use PostgreSQL::Test::Utils;
use Qcron qw(eventually wait_for_sql);
use QcronAdmin qw(answer refusal);
use QcronJobs qw(sql sql_is);
use Test::More;

my $node = new_swappable_cluster('main');
my $never = q{'0 0 30 2 *'};
my $placing = q{SELECT extversion, extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_cron'};

$node->start;
sql($node, 'CREATE ROLE ann LOGIN; CREATE ROLE auditor LOGIN BYPASSRLS; CREATE SCHEMA extensions');
is(answer($node, 'ann', 'CREATE EXTENSION pg_cron'), '42501', 'only a superuser creates it');
sql_is($node, q{BEGIN; CREATE EXTENSION pg_cron; ROLLBACK; SELECT count(*) FROM pg_extension WHERE extname ~ 'cron'},
	0, 'a rollback takes qcron back too');

for my $case (
	[ 'CREATE EXTENSION pg_cron', '1.6|pg_catalog' ],
	[ 'CREATE EXTENSION pg_cron CASCADE', '1.6|pg_catalog' ],
	[ 'CREATE EXTENSION IF NOT EXISTS pg_cron WITH SCHEMA pg_catalog; CREATE EXTENSION IF NOT EXISTS pg_cron', '1.6|pg_catalog' ],
	[ 'CREATE EXTENSION pg_cron WITH SCHEMA extensions', '1.6|extensions' ],
	[ 'DO $$ BEGIN CREATE EXTENSION pg_cron; END $$', '1.6|pg_catalog' ],
	[ q{CREATE EXTENSION pg_cron VERSION '1.4'; ALTER EXTENSION pg_cron UPDATE}, '1.6|pg_catalog' ],
	[ 'DROP SCHEMA public; CREATE EXTENSION pg_cron', '1.6|pg_catalog' ],
	[ 'CREATE DOMAIN cronexpr AS text; CREATE EXTENSION pg_cron', '1.6|pg_catalog' ],
	map { [ "CREATE EXTENSION pg_cron VERSION '$_'", "$_|pg_catalog" ] } qw(1.4 1.4-1 1.5 1.6))
{
	my ($command, $expected) = @{$case};

	sql_is($node, "BEGIN; $command; $placing; SELECT cron.schedule($never, 'SELECT') > 0; ROLLBACK", "$expected\nt", $command);
}

sql_is($node, <<'SQL', 'f', "creating it calls nothing on the caller's search_path");
BEGIN;
CREATE TABLE called ();
CREATE FUNCTION same(name, name) RETURNS boolean LANGUAGE sql AS 'INSERT INTO public.called DEFAULT VALUES RETURNING true';
CREATE OPERATOR = (LEFTARG = name, RIGHTARG = name, FUNCTION = same);
CREATE VIEW pg_available_extension_versions AS SELECT same('a', 'b');
SET LOCAL search_path = public, pg_catalog;
CREATE EXTENSION pg_cron;
SELECT EXISTS (TABLE called);
ROLLBACK;
SQL

my $folder = $node->config_data('--sharedir') . '/extension';
append_to_file("$folder/dependant.control", "default_version = '1'\nrequires = 'pg_cron'\n");
append_to_file("$folder/dependant--1.sql", "SELECT cron.schedule('upkeep', $never, 'SELECT');\n");
sql_is($node, "BEGIN; $_; SELECT jobname FROM cron.job; ROLLBACK", 'upkeep', $_)
  for 'CREATE EXTENSION pg_cron; CREATE EXTENSION dependant', 'CREATE EXTENSION dependant CASCADE';

sql($node, 'CREATE EXTENSION pg_cron; GRANT USAGE ON SCHEMA cron TO ann, auditor');
like(sql($node, q{SELECT obj_description(oid, 'pg_extension') FROM pg_extension WHERE extname = 'pg_cron'}),
	qr/qcron's\ stand-in .* not\ pg_cron/x, 'its comment says what it is');

is(answer($node, 'ann', q{SELECT cron.schedule('boot', '@reboot', 'SELECT 1')}), 1, 'ids start at 1');
my $starts = 0;
for my $libraries ('qcron, pg_cron', 'pg_cron, qcron', 'pg_cron')
{
	$node->append_conf('postgresql.conf', "shared_preload_libraries = '$libraries'");
	$node->restart;
	eventually(
		$node, q{SELECT count(end_time), current_setting('cron.timezone'),
			(SELECT count(*) FROM pg_stat_activity WHERE backend_type = 'qcron launcher') FROM cron.job_run_details},
		++$starts . '|GMT|1', "jobs run with $libraries preloaded");
}

sql_is($node, "SELECT setval('cron.jobid_seq', 40); SELECT cron.schedule('later', $never, 'SELECT'); SELECT last_value FROM cron.jobid_seq",
	"40\n41\n41", 'cron.jobid_seq gives the ids of jobs');
sql($node, q{SELECT setval('cron.runid_seq', 500); SELECT qcron.run_now('later')});
eventually($node, 'SELECT runid, last_value FROM cron.job_run_details, cron.runid_seq WHERE jobid = 41 AND end_time IS NOT NULL',
	'501|501', 'and cron.runid_seq those of runs');

my $counts = 'SELECT (SELECT count(*) FROM cron.job), (SELECT count(*) FROM cron.job_run_details)';
is(answer($node, 'ann', $counts), '1|3', 'a role sees its own rows');
is(answer($node, 'auditor', $counts), '2|4', 'and one with BYPASSRLS all');
is(answer($node, 'auditor', 'SELECT cron.unschedule(41)'), '42501', 'which it cannot unschedule');
sql($node, 'GRANT UPDATE ON cron.job TO auditor');
is(answer($node, 'auditor', q{UPDATE cron.job SET command = 'SELECT 2'}), '42501', 'nor give another command');

my $server = "localhost\t" . $node->port . "\tpostgres";
sql_is($node, <<"SQL", "50|copied|ann\n50|600|done", 'both views take COPY');
COPY cron.job FROM stdin;
50\t0 0 30 2 *\tSELECT\t$server\tann\tt\tcopied
\\.
COPY cron.job_run_details FROM stdin;
50\t600\t1\tpostgres\tann\tSELECT\tsucceeded\tdone\t2020-01-01\t2020-01-01
\\.
SELECT jobid, jobname, username FROM cron.job WHERE jobid = 50;
SELECT jobid, runid, return_message FROM cron.job_run_details WHERE jobid = 50;
SQL

wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim)');
sql_is($node, <<'SQL', 'succeeded', "deleting one's own row spares another role's run that has its ids");
BEGIN;
GRANT INSERT ON cron.job_run_details TO ann;
INSERT INTO cron.job_run_details (jobid, runid, username, start_time)
SELECT jobid, runid, 'ann', start_time FROM cron.job_run_details WHERE runid = 501;
SET ROLE ann;
DELETE FROM cron.job_run_details WHERE runid = 501;
RESET ROLE;
SELECT status FROM cron.job_run_details WHERE runid = 501;
ROLLBACK;
SQL

is(answer($node, 'ann', 'TRUNCATE cron.job_run_details'), '42501', 'TRUNCATE needs the privilege');
sql_is($node, "BEGIN; TRUNCATE cron.job_run_details; ROLLBACK; $counts", '3|5', 'can be rolled back');
eventually($node, "TRUNCATE cron.job_run_details; $counts", '3|0', 'and empties the history');
sql_is($node, 'CREATE TABLE plain AS SELECT 1; TRUNCATE cron.job_run_details, plain; SELECT count(*) FROM plain', 0, 'also beside a table');

sql_is($node, <<"SQL", "f\n0\n1", 'writes take effect under session_replication_role = replica');
SET session_replication_role = replica;
INSERT INTO cron.job (jobname, schedule, command) VALUES ('replica', $never, 'SELECT');
UPDATE cron.job SET active = false WHERE jobname = 'replica';
SELECT active FROM cron.job WHERE jobname = 'replica';
DELETE FROM cron.job WHERE jobname = 'replica';
SELECT count(*) FROM cron.job WHERE jobname = 'replica';
INSERT INTO cron.job_run_details (jobid, status) VALUES (50, 'failed');
SELECT count(*) FROM cron.job_run_details;
SQL

like(refusal($node, undef, "SELECT cron.schedule('long', '$_ 0 30 2 *', 'SELECT')"),
	qr/WARNING: .* step\ longer\ than\ its\ field/x, "$_ is taken, with a warning")
  for qw(*/60 */90);
is(refusal($node, undef, q{SELECT cron.schedule('long', '*/59 0 1 1 *', 'SELECT')}), q{}, '*/59 has none');

sql($node, q{SELECT qcron.schedule('own', '@yearly', 'SELECT'), qcron.create_calendar('office');
	CREATE TABLE plan AS SELECT '@daily'::cronexpr AS schedule});

sql($node, q{SELECT qcron.schedule_after('follower', '{later}', 'SELECT'), qcron.schedule_on_failure('handler', 'SELECT');
	SELECT qcron.run_later('SELECT'), qcron.run_now('later')});
wait_for_sql($node, q{SELECT count(finished_at) = 3 FROM qcron.runs});
sql_is($node, 'SELECT jobname FROM cron.job ORDER BY 1; SELECT DISTINCT jobid FROM cron.job_run_details ORDER BY 1',
	"boot\ncopied\nlater\nlong\nown\n41\n50", 'followers, handlers and run_later are not shown');
sql($node, q{GRANT TRUNCATE ON cron.job_run_details TO ann; SELECT qcron.run_now('own')});
wait_for_sql($node, q{SELECT count(finished_at) = 4 AND NOT EXISTS (TABLE qcron.claim) FROM qcron.runs});
sql_is($node, 'SET ROLE ann; TRUNCATE cron.job_run_details; RESET ROLE; SELECT jobname FROM cron.job_run_details LEFT JOIN cron.job USING (jobid)',
	'own', "TRUNCATE spares the history of another role's qcron job");
is(answer($node, undef, $_), '2BP01', "a follower is not left behind by $_")
  for q{SELECT cron.unschedule('later')}, 'DROP EXTENSION pg_cron';
sql_is($node, <<'SQL', "follower\nown", "a follower's id can be given to another job, which keeps it when the follower is shown");
BEGIN;
DO $$ BEGIN
    INSERT INTO cron.job (jobid, schedule, command, jobname) SELECT job_id, '@yearly', 'SELECT', 'old' FROM qcron.jobs WHERE name = 'follower';
    PERFORM qcron.schedule('follower', '@yearly', 'SELECT');
    DELETE FROM cron.job WHERE jobname = 'old';
END $$;
SELECT jobname FROM cron.job WHERE jobname IN ('follower', 'old', 'own') ORDER BY 1;
ROLLBACK;
SQL
sql_is($node, <<'SQL', 0, 'nor does cron.schedule give out such an id twice');
BEGIN;
DO $$ BEGIN
    PERFORM setval('cron.jobid_seq', job_id, false) FROM qcron.jobs WHERE name = 'follower';
    PERFORM cron.schedule('old', '@yearly', 'SELECT');
    PERFORM qcron.schedule('follower', '@yearly', 'SELECT');
END $$;
SELECT count(*) - count(DISTINCT jobid) FROM cron.job;
ROLLBACK;
SQL
sql($node, q{SELECT qcron.unschedule('follower'), qcron.unschedule('handler')});

# Another session's change makes the stand-in seem gone to a DROP that has waited meanwhile.
sql($node, 'CREATE SCHEMA scratch; CREATE TABLE scratch.held ()');
my $holder = $node->background_psql('postgres');
$holder->query_safe('BEGIN; LOCK scratch.held; ALTER SCHEMA cron RENAME TO renamed');
my $dropper = IPC::Run::start([ 'psql', '-Xqc', 'DROP SCHEMA scratch CASCADE', $node->connstr('postgres') ], '2>', \my $ignored);
wait_for_sql($node, q{SELECT count(*) = 1 FROM pg_locks WHERE relation = 'scratch.held'::regclass AND NOT granted});
$holder->query_safe('COMMIT');
$holder->quit;
$dropper->finish;
sql_is($node, 'ALTER SCHEMA renamed RENAME TO cron; SELECT count(*) FROM cron.job', 5, 'dropping something else removes no job');

sql_is($node, 'DROP EXTENSION pg_cron; SELECT name FROM qcron.jobs; SELECT name FROM qcron.calendars; SELECT count(*) FROM plan',
	"own\noffice\n1", 'DROP EXTENSION removes the jobs of schema cron, and nothing else');
sql_is($node, "CREATE EXTENSION pg_cron; $counts", '1|1', 'they and their runs do not come back with it');

done_testing();
