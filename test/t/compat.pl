# Jobs that are scheduled through qcron_compat, as they run, and through a dump.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(new_cluster eventually wait_for_sql wait_until);
use Test::More;

my $node = new_cluster('compat', "cron.timezone = 'America/New_York'");
$node->start;

sub sql
{
	my ($query, $database) = @_;
	return $node->safe_psql($database // 'postgres', "SET client_min_messages = error; $query");
}

sql(<<'SQL');
CREATE ROLE ann LOGIN;
CREATE ROLE bob LOGIN;
CREATE ROLE keeper LOGIN;
ALTER DATABASE postgres OWNER TO keeper;
CREATE SCHEMA "odd place";
ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO bob;
CREATE EXTENSION qcron_compat SCHEMA "odd place" CASCADE;
GRANT USAGE ON SCHEMA cron TO ann, bob;
CREATE TABLE gate ();
GRANT SELECT ON gate TO ann;
SET ROLE ann;
SELECT cron.schedule('nightly', '00 03 * * *', 'VACUUM');
SELECT cron.schedule('@restart', 'SELECT generate_series(1, 2)');
SELECT cron.schedule('gated', '1 second', 'SELECT FROM gate');
SELECT cron.schedule('broken', '1 second', 'SELECT 1 / 0');
SQL
is(sql(q{SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'qcron'}),
	'"odd place"', 'qcron goes into the schema that is asked for');
is(sql(q{SELECT (next_fire AT TIME ZONE 'America/New_York')::time FROM qcron.jobs WHERE name = 'nightly'}),
	'03:00:00', 'cron.timezone is read from postgresql.conf');

is( sql(q{SELECT count(*), bool_or(has_table_privilege('bob', oid, 'TRIGGER')), has_table_privilege('bob', 'qcron.pg_cron_jobs', 'UPDATE')
		  FROM pg_class WHERE relnamespace = 'cron'::regnamespace}),
	'4|f|f', "the installer's default privileges do not reach the views");
sql('GRANT ALL ON ALL TABLES IN SCHEMA cron TO bob');
like(
	(   $node->psql(
			'postgres',
			'SET ROLE bob; CREATE TRIGGER mine BEFORE UPDATE ON cron.job EXECUTE FUNCTION suppress_redundant_updates_trigger()')
	)[2],
	qr/Only a superuser may create triggers/,
	'GRANT ALL attaches no code to them');

like(($node->psql('postgres', "SET ROLE bob; TRUNCATE cron.$_"))[2], qr/must\ be\ superuser/x, "nor lets a role empty cron.$_")
  for qw(job job_run_details);

my $details = 'SET ROLE ann; SELECT DISTINCT status, rtrim(return_message, chr(10)) FROM cron.job_run_details';
eventually($node, "$details WHERE jobid > 2 ORDER BY 1", "failed|ERROR:  division by zero\nsucceeded|0 rows", 'jobs run');

sql(q{SET ROLE ann; SELECT cron.unschedule('broken')});
is(sql("$details WHERE jobid = 4 AND status = 'failed' AND return_message ~ 'zero'"),
	'failed|ERROR:  division by zero', 'history outlasts its job');
is(sql('SET ROLE bob; DELETE FROM cron.job_run_details RETURNING runid'), q{}, "another role deletes none of it");
is(sql('SELECT min(run_id) AS id FROM qcron.run \gset' . "\nSET ROLE bob; SELECT cron.delete_run(:id)"),
	'f', 'nor by its id');
eventually(
	$node, 'SET ROLE ann; DELETE FROM cron.job_run_details WHERE jobid = 4;
	        RESET ROLE; SELECT count(*) FROM qcron.runs WHERE job_id = 4 AND started_at IS NOT NULL',
	0, 'its owner does');

is( sql(q{SET session_replication_role = replica; UPDATE cron.job SET command = 'VACUUM gate' WHERE jobid = 1;
		  SELECT command FROM cron.job WHERE jobid = 1}),
	'VACUUM gate', 'a write takes effect under session_replication_role = replica');

my $holder = $node->background_psql('postgres');
$holder->query_safe('BEGIN; LOCK gate');
wait_for_sql($node, q{SELECT EXISTS (SELECT FROM pg_locks WHERE relation = 'gate'::regclass AND NOT granted)});
eventually(
	$node, q{SELECT DISTINCT status FROM qcron.runs WHERE name = 'gated' AND status IN ('running', 'queued') ORDER BY 1},
	"queued\nrunning", 'a run waits for the one before it');
is(sql('SELECT status, job_pid > 0 FROM cron.job_run_details WHERE end_time IS NULL'),
	'running|t', 'and is not shown until it starts');
$holder->query_safe('COMMIT');

# The job moves from under a call that waits for it.
$holder->query_safe(q{BEGIN; UPDATE cron.job SET jobname = 'daily' WHERE jobid = 1});
my $waiter = $node->background_psql('postgres');
$waiter->query_until(qr/sent/x, "\\echo sent\nSELECT cron.alter_job(1, command => 'ANALYZE');\n");
wait_for_sql($node, q{SELECT EXISTS (SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query ~ 'alter_job')});
$holder->query_safe('COMMIT');
is($waiter->query_safe('SELECT jobname, command FROM cron.job WHERE jobid = 1') =~ s/^\s+//rx,
	'daily|ANALYZE', 'two changes of a job both hold');
$_->quit for $holder, $waiter;

$node->stop;
my $stopped = time;
wait_until(sub { time >= $stopped + 3 });    # so that fires pass
$node->start;
eventually($node, "$details WHERE jobid = 2", 'succeeded|2 rows', '@restart runs at the next start');
eventually($node, q{SELECT sum(fires) >= 2 FROM qcron.runs WHERE name = 'gated' AND status = 'missed'},
	't', 'fires that passed meanwhile are missed');
is( sql("SELECT count(*) FROM qcron.runs WHERE name = 'gated' AND started_at IS NOT NULL
         AND scheduled_at > to_timestamp($stopped + 1) AND scheduled_at < to_timestamp($stopped + 3)"),
	0, 'and none is made up');

sql('UPDATE cron.job SET active = false WHERE jobid = 3');
my $listing = 'SET ROLE ann; SELECT jobid, jobname, schedule, command, active FROM cron.job ORDER BY 1';
my $jobs = "1|daily|00 03 * * *|ANALYZE|t\n2||\@restart|SELECT generate_series(1, 2)|t\n3|gated|1 second|SELECT FROM gate|f";

sql('GRANT SELECT ON gate TO keeper');
for my $dumper (sql('SELECT current_user'), 'keeper')
{
	my $file = PostgreSQL::Test::Utils::tempdir() . '/dump';
	my $copy = $dumper eq 'keeper' ? 'by_owner' : 'by_superuser';

	$node->command_ok([ 'pg_dump', '-Fc', '-U', $dumper, '-f', $file, 'postgres' ], "a dump $copy");
	sql("CREATE DATABASE $copy");
	$node->command_ok([ 'pg_restore', '--exit-on-error', '-d', $copy, $file ], 'is restored');
	is(sql($listing, $copy), $jobs, 'with the jobs as they were given, and the right to use them');
	is(sql('SELECT database, status FROM cron.job_run_details WHERE jobid = 2', $copy),
		"$copy|succeeded", 'and their history');
}

done_testing();
