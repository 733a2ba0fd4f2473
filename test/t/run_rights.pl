# A run has its owner's rights and no more, and leaves nothing to the next run.
use strict;
use warnings FATAL => 'all';

use Qcron qw(start_cluster wait_for_sql);
use QcronAdmin qw(answer outcome);
use Test::More;

my $node = start_cluster('main', "qcron.max_workers = 1\n");
$node->safe_psql(
	'postgres', q{
	CREATE ROLE team;
	CREATE ROLE alice LOGIN IN ROLE team;
	CREATE ROLE bob LOGIN;
	GRANT USAGE ON SCHEMA qcron TO alice, bob;
	CREATE SCHEMA own AUTHORIZATION alice;
	CREATE TABLE private (secret text);
	CREATE TABLE seen (what text);
	GRANT ALL ON seen TO PUBLIC;
	CREATE FUNCTION who() RETURNS text LANGUAGE sql
		RETURN concat_ws(' ', session_user, current_user, current_setting('is_superuser'));
});

# Runs a command as alice's job, which the superuser schedules.
sub run_command
{
	my ($command, $options) = @_;

	$node->safe_psql('postgres',
		"TRUNCATE seen; SELECT qcron.schedule('job', '0 0 0 1 1 ? 2099', \$job\$$command\$job\$, run_as => 'alice'"
		  . ($options ? ", $options)" : ')'));
	return outcome($node, 'alice', 'job');
}

sub seen
{
	return answer($node, undef, 'SELECT DISTINCT what FROM seen');
}

for my $start ('SELECT', 'RESET ROLE', 'SET ROLE NONE', 'RESET SESSION AUTHORIZATION', 'SET ROLE team; RESET ROLE')
{
	run_command("$start; INSERT INTO seen SELECT who()");
	is(seen(), 'alice alice off', "after $start a job is its owner");
}

my $superuser = answer($node, undef, 'SELECT quote_ident(current_user)');
is(run_command($_), 'failed 42501', "a job may not: $_")
  for 'TABLE private', 'RESET ROLE; TABLE private', 'SET ROLE bob', "SET ROLE $superuser",
  "SET SESSION AUTHORIZATION $superuser", 'SET session_replication_role = replica', 'SET qcron.enabled = off',
  'DELETE FROM qcron.run', "SELECT qcron.schedule('other', '\@daily', 'SELECT 1', run_as => 'bob')";

sub try_setting
{
	my ($role, $setting) = @_;

	return answer($node, $role,
		"SELECT FROM qcron.schedule('job', '\@yearly', 'SELECT 1', run_as => 'alice', settings => ARRAY['$setting'])");
}

for my $role ('alice', undef)
{
	my $giver = $role // 'a superuser';

	is(try_setting($role, $_), '42501', "$giver cannot give alice's job $_")
	  for 'session_replication_role=replica', 'log_statement=none';
	is(try_setting($role, $_), '55P02', "$giver cannot give alice's job $_")
	  for 'role=bob', 'Session_Authorization=bob', 'is_superuser=on';
}
$node->safe_psql('postgres', 'GRANT SET ON PARAMETER log_statement TO alice');
is(run_command('SELECT 1', "settings => '{log_statement=all}'"), 'succeeded', 'a parameter that was granted can be set');
$node->safe_psql('postgres', 'REVOKE SET ON PARAMETER log_statement FROM alice');
is(outcome($node, 'alice', 'job'), 'failed 42501', 'until the grant is revoked');

# Namesakes of what a record written in SQL would use.
my $namesakes = q{
	CREATE TABLE SCHEMA.run (run_id bigint);
	CREATE TABLE SCHEMA.claim (run_id bigint);
	CREATE TABLE SCHEMA.job (job_id bigint);
	CREATE FUNCTION SCHEMA.note(bigint, bigint) RETURNS boolean LANGUAGE sql
		AS 'INSERT INTO public.seen VALUES (public.who()) RETURNING true';
	CREATE OPERATOR SCHEMA.= (LEFTARG = bigint, RIGHTARG = bigint, FUNCTION = SCHEMA.note);
	CREATE FUNCTION SCHEMA.now() RETURNS timestamptz LANGUAGE sql
		AS 'INSERT INTO public.seen VALUES (public.who()) RETURNING pg_catalog.now()';
	SET search_path = SCHEMA, pg_catalog, public;
};
for my $schema (qw(own pg_temp))
{
	is(run_command($namesakes =~ s/SCHEMA/$schema/gr), 'succeeded', "a run is recorded with namesakes in $schema");
	is(seen(), q{}, 'and none of them is called');
}
is(run_command('SELECT now(), 1::bigint = 2::bigint', q{settings => '{"search_path=own, pg_catalog"}'}),
	'succeeded', 'a job can choose its search_path');
is(answer($node, undef, 'SELECT what, count(*) FROM seen GROUP BY 1'), 'alice alice off|2', 'for its own statements only');

answer(
	$node, 'alice', q{
	CREATE TABLE own.deferred (statement text);
	CREATE FUNCTION own.at_commit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN EXECUTE NEW.statement; RETURN NULL; END $$;
	CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON own.deferred INITIALLY DEFERRED
		FOR EACH ROW EXECUTE FUNCTION own.at_commit();
});
run_command(q{INSERT INTO own.deferred VALUES ('INSERT INTO seen SELECT who()')});
is(seen(), 'alice alice off', 'a deferred trigger runs as the owner');
is(run_command(q{INSERT INTO own.deferred VALUES ('DELETE FROM qcron.run')}), 'failed 42501', 'and cannot write the history');
run_command(q{DECLARE held CURSOR WITH HOLD FOR SELECT own.note(1, 1)});
is(seen(), 'alice alice off', 'so does a cursor that is held past the commit');

# The second run is queued with the first, so that it gets the same runner.
my $leave = q{
	SET work_mem = '77MB'; SET app.tenant = 'leftover';
	CREATE TEMP TABLE leftover (n integer); PREPARE leftover AS SELECT; DECLARE leftover CURSOR WITH HOLD FOR SELECT;
	SELECT pg_advisory_lock(1); SET ROLE team; COMMIT;};
my $look = q{
	INSERT INTO seen SELECT concat_ws(' ', who(), current_setting('work_mem'), current_setting('lock_timeout'),
		nullif(current_setting('app.tenant', true), ''), to_regclass('pg_temp.leftover'),
		(SELECT min(name) FROM pg_prepared_statements), (SELECT min(name) FROM pg_cursors),
		(SELECT min(objid) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()))};
for my $case ([ 'alice', 'SELECT', 'succeeded', 1 ], [ 'alice', 'SELECT 1/0', 'failed', 1 ], [ 'bob', 'SELECT', 'succeeded', 2 ])
{
	my ($role, $ending, $status, $processes) = @{$case};
	my $runs = answer(
		$node, undef, qq{
		TRUNCATE seen;
		SELECT qcron.schedule('leave', '0 0 0 1 1 ? 2099', \$\$$leave $ending\$\$, run_as => 'alice', priority => 1,
			settings => '{lock_timeout=77s}') \\g /dev/null
		SELECT qcron.schedule('look', '0 0 0 1 1 ? 2099', \$\$$look\$\$, run_as => '$role') \\g /dev/null
		SELECT qcron.run_now('leave', 'alice') || ',' || qcron.run_now('look', '$role')});

	wait_for_sql($node, "SELECT count(finished_at) = 2 FROM qcron.runs WHERE run_id IN ($runs)");
	is( answer($node, undef,
			"SELECT string_agg(status, ' ' ORDER BY started_at), count(DISTINCT pid) FROM qcron.runs WHERE run_id IN ($runs)"),
		"$status succeeded|$processes",
		"alice's run $status, and ${role}'s follows in " . ($processes == 1 ? 'the same process' : 'another process'));
	is(seen(), "$role $role off 4MB 0", 'it finds no role, setting, table, statement, cursor or lock left over');
}

done_testing();
