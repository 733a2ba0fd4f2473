# A server with the real pg_cron gets the stand-in, by a swap of packages or by pg_upgrade, and goes back.
use strict;
use warnings FATAL => 'all';

use PgCron qw(need_pg_cron new_swappable_cluster install_pg_cron cron_contents);
use PostgreSQL::Test::Utils;
use Qcron qw(eventually wait_for_sql wait_until);
use QcronAdmin qw(answer refusal count_in_log);
use QcronJobs qw(sql sql_is);
use Test::More;

need_pg_cron();
my $node = new_swappable_cluster('main');
my $command = 'ALTER EXTENSION pg_cron UPDATE';

install_pg_cron('real');
$node->start;
sql($node, <<'SQL');
CREATE EXTENSION pg_cron;
CREATE ROLE ann LOGIN;
CREATE ROLE bob LOGIN;
CREATE TABLE started ();
GRANT INSERT ON started TO ann;
GRANT USAGE ON SCHEMA cron TO ann, bob;
GRANT EXECUTE ON FUNCTION cron.alter_job TO ann;
GRANT UPDATE (active) ON cron.job TO ann;
REVOKE DELETE ON cron.job_run_details FROM PUBLIC;

SELECT cron.unschedule(cron.schedule('0 0 30 2 *', 'SELECT'));
SELECT cron.schedule_in_database('boot', '@reboot', 'INSERT INTO started DEFAULT VALUES', 'postgres', 'ann');
SELECT cron.schedule('0 0 30 2 *', 'VACUUM');
SELECT cron.schedule_in_database('off', '* * * * *', 'SELECT', 'postgres', 'bob', false);
INSERT INTO cron.job_run_details (jobid, username, status, start_time, end_time)
SELECT 1, 'bob', 'succeeded', '2020-01-01 10:00', '2020-01-01 10:01' FROM generate_series(1, 9);

CREATE VIEW named AS SELECT jobid, jobname, active FROM cron.job WHERE jobname IS NOT NULL;
CREATE VIEW counted AS
    SELECT j.jobid, j.command, count(*) FROM cron.job j JOIN cron.job_run_details d USING (jobid) GROUP BY j.jobid;
CREATE VIEW stacked AS SELECT count(*) FROM named;
CREATE MATERIALIZED VIEW kept AS SELECT jobid FROM cron.job;
CREATE FUNCTION all_jobs() RETURNS SETOF cron.job LANGUAGE sql AS 'TABLE cron.job';
CREATE FUNCTION cron.helper() RETURNS bigint RETURN (SELECT max(jobid) FROM cron.job);
GRANT SELECT ON named, kept TO bob;
SQL
$node->restart;
wait_for_sql($node, 'SELECT count(end_time) = 10 FROM cron.job_run_details');

my $privileges = <<'SQL';
SELECT rolname, has_schema_privilege(oid, 'cron', 'USAGE'),
       has_function_privilege(oid, 'cron.alter_job(bigint, text, text, text, text, boolean)', 'EXECUTE'),
       has_column_privilege(oid, 'cron.job', 'active', 'UPDATE'), has_table_privilege(oid, 'cron.job', 'UPDATE'),
       has_table_privilege(oid, 'cron.job_run_details', 'DELETE')
FROM pg_roles WHERE rolname IN ('ann', 'bob') ORDER BY 1
SQL
my $built = 'TABLE named ORDER BY 1; TABLE counted; TABLE stacked; SELECT count(*), cron.helper() FROM all_jobs();
	SET ROLE bob; TABLE kept ORDER BY 1';
my %before = (contents => cron_contents($node, 'postgres'), map { $_ => sql($node, $_) } $privileges, $built);

sub is_taken_over
{
	my ($server, $way) = @_;

	like(refusal($server, 'ann', $_), qr/ERROR: .* \Q$command\E/x, "$way: $_ names the command")
	  for q{SELECT cron.schedule('@daily', 'SELECT')}, q{SELECT cron.unschedule('boot')}, 'SELECT cron.alter_job(2, active => false)';
	ok(wait_until(sub { count_in_log($server, qr/WARNING: .* "postgres"\ do\ not\ run .* \Q$command\E/x) }), 'as does the log');
	is(answer($server, 'ann', $command), '42501', 'which needs a superuser');

	like(refusal($server, undef, $command),
		qr/up\ to\ 9\ .* qcron\.max_workers\ =\ 9\ and\ max_worker_processes\ =\ 13/x, 'it prints the settings that the history calls for');
	is(cron_contents($server, 'postgres'), $before{contents}, 'jobs, history and ids are kept');
	is(sql($server, $privileges), $before{$privileges}, 'and grants');
	is(sql($server, $built), $before{$built}, 'and what users have built on the tables');
	unlike(refusal($server, undef, $command), qr/ERROR/x, 'a second time it does no harm');
	return;
}

sub upgrade
{
	my ($old, $new) = @_;
	my $bindir = $old->config_data('--bindir');
	my $folder = PostgreSQL::Test::Utils::tempdir;

	return command_ok(
		[
			'env', '-C', $folder, "$bindir/pg_upgrade", '--no-sync', '-d', $old->data_dir, '-D', $new->data_dir,
			'-b', $bindir, '-B', $bindir, '-s', $new->host, '-p', $old->port, '-P', $new->port
		],
		'pg_upgrade succeeds');
}

install_pg_cron('stand-in');
like(refusal($node, undef, "LOAD 'qcron'; $command"), qr/ERROR: .* HINT:\ \ Restart/xs, 'before the restart, the command asks for it');
$node->stop;
my $upgraded = new_swappable_cluster('upgraded');
upgrade($node, $upgraded);
$upgraded->start;
is_taken_over($upgraded, 'after pg_upgrade');
$upgraded->stop;

my $again = new_swappable_cluster('again');
upgrade($upgraded, $again);
$again->start;
eventually($again, 'SELECT count(*) FROM started', 2, 'the stand-in itself goes through pg_upgrade');
sql_is($again, 'SET session_replication_role = replica; DELETE FROM cron.job WHERE jobid = 3; SELECT jobid FROM cron.job ORDER BY 1',
	"2\n4", 'with its triggers');
$again->stop;

$node->start;
like(refusal($node, undef, "BEGIN; CREATE TABLE note (jobid bigint REFERENCES cron.job); $command"),
	qr/cannot\ take\ over .* note_jobid_fkey/xs, 'a foreign key is named as what is in the way');
is_taken_over($node, 'after the swap');
$node->restart;
eventually($node, 'SELECT runid, username, status, (SELECT count(*) FROM started) FROM cron.job_run_details WHERE runid > 10',
	'11|ann|succeeded|2', 'a job runs under its owner, with the next run id');
is(answer($node, 'ann', q{SELECT cron.schedule('new', '0 0 30 2 *', 'SELECT ''it''''s''')}), 5, 'a new job has the next id');

# The way back, as docs/pg_cron.md gives it.
sql($node, q{UPDATE cron.job SET active = false WHERE jobname = 'boot'});
my $contents = cron_contents($node, 'postgres');
my $script = sql($node, 'SELECT qcron.export_pg_cron()');
is(answer($node, 'ann', 'SELECT qcron.export_pg_cron()'), '42501', 'only a superuser exports');
sql($node, 'DROP FUNCTION cron.helper; DROP EXTENSION pg_cron CASCADE');
install_pg_cron('real');
$node->restart;
sql($node, "BEGIN; $script COMMIT");
is(cron_contents($node, 'postgres'), $contents, 'the real pg_cron gets jobs, history and ids back');
is(sql($node, $privileges), $before{$privileges}, 'and grants');
sql($node, q{UPDATE cron.job SET active = true WHERE jobname = 'boot'});
$node->restart;
eventually($node, 'SELECT count(*) FROM started', 3, 'and runs them');

done_testing();
