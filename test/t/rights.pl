# Who may schedule, and whose jobs and runs a role may see and change.
use strict;
use warnings FATAL => 'all';

use Gate qw($GATE_SQL);
use Qcron qw(new_cluster eventually);
use QcronAdmin qw(answer refusal all_denied outcome gated_run_pid open_gate);
use Test::More;

my $node = new_cluster('main');
$node->start;
$node->safe_psql(
	'postgres', q{
	CREATE ROLE alice LOGIN;
	CREATE ROLE bob LOGIN;
	CREATE ROLE deputy LOGIN NOINHERIT IN ROLE alice;
	CREATE ROLE outsider LOGIN;
	CREATE ROLE keeper LOGIN;
	CREATE ROLE writer LOGIN IN ROLE pg_write_all_data, pg_read_all_data;
	ALTER DATABASE postgres OWNER TO keeper;
	CREATE DATABASE closed;
	REVOKE CONNECT ON DATABASE closed FROM PUBLIC;
	ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO bob;
	ALTER DEFAULT PRIVILEGES GRANT ALL ON SEQUENCES TO bob;
	ALTER DEFAULT PRIVILEGES GRANT ALL ON SCHEMAS TO bob;
	CREATE EXTENSION qcron;
	GRANT USAGE ON SCHEMA qcron TO alice, bob, deputy;
} . $GATE_SQL);

all_denied($node, 'outsider', "SELECT qcron.schedule('mine', '\@daily', 'SELECT 1')", 'TABLE qcron.jobs');
is(answer($node, 'outsider', "SELECT next_fire('\@daily', '2030-01-01')"),
	'2030-01-02 00:00:00+00', 'the type and its functions need no grant');

my $job = answer($node, 'alice', "SELECT qcron.schedule('secret', '0 0 0 1 1 ? 2099', 'SELECT 1')");
is(outcome($node, 'alice', 'secret'), 'succeeded', 'USAGE on the schema is enough to schedule and run');
my $ended_run = answer($node, 'alice', 'SELECT run_id FROM qcron.runs');
answer($node, 'alice', "SELECT qcron.alter_job('secret', command => 'CALL wait_at_gate()'), qcron.run_now('secret')");
my $pid = gated_run_pid($node, 'postgres');

my $visible = qq{SELECT (SELECT count(*) FROM qcron.jobs), (SELECT count(*) FROM qcron.runs),
	(SELECT count(*) FROM qcron.agenda('2099-01-01', '2100-01-01')),
	(SELECT count(active) FROM qcron.job_outlook($job)),
	(SELECT count(*) FROM qcron.job_fires($job, '2099-01-01', '2100-01-01')),
	(SELECT count(*) FROM qcron.started_runs())};
is(answer($node, $_, $visible), '1|2|1|1|1|1', ($_ // 'a superuser') . ' sees the job and its runs')
  for 'alice', 'deputy', undef;
is(answer($node, 'bob', $visible), '0|0|0|0|0|0', 'another role sees nothing');
is(answer($node, 'bob', "SELECT query FROM pg_stat_activity WHERE pid = $pid"),
	'<insufficient privilege>', 'nor the statement that is running');

my $show = q{CREATE FUNCTION pg_temp.show(text) RETURNS boolean LANGUAGE plpgsql COST 0.00001
	AS $$ BEGIN RAISE NOTICE 'saw %', $1; RETURN true; END $$;};
for my $view (qw(jobs runs))
{
	my $query = "$show SELECT FROM qcron.$view WHERE pg_temp.show(name)";

	like(refusal($node, 'alice', $query), qr/saw secret/, "a condition on qcron.$view is given one's own rows");
	is(refusal($node, 'bob', $query), q{}, "and never another role's");
}

my @tables = split /\n/,
  answer($node, undef, "SELECT oid::regclass FROM pg_class WHERE relnamespace = 'qcron'::regnamespace AND relkind = 'r'");
cmp_ok(scalar @tables, '>=', 9, 'the tables are found');

# Default privileges were meant for the application's objects, not for these.
all_denied($node, 'bob', (map { "TABLE $_" } @tables), 'CREATE TABLE qcron.mine ()', "SELECT setval('qcron.run_id_seq', 1)",
	'CREATE TRIGGER mine BEFORE UPDATE ON qcron.job FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()');
is(answer($node, 'keeper', 'SELECT name FROM qcron.job'), 'secret', "the database's owner can read the tables");

my $definition = answer($node, undef, 'TABLE qcron.job');
my @calls = (
	(map { "qcron.$_('secret', owner => 'alice')" } qw(pause resume cancel run_now unschedule)),
	"qcron.alter_job('secret', command => 'SELECT 2', owner => 'alice')",
	"qcron.alter_job('secret', run_as => current_user::regrole, owner => 'alice')",
	"qcron.pause('no such job', owner => 'alice')",
	"qcron.schedule('secret', '\@daily', 'SELECT 2', run_as => 'alice')",
	"qcron.schedule_every('new', '1 h', 'SELECT 2', run_as => 'alice')",
	"qcron.schedule_at('new', now(), 'SELECT 2', run_as => 'alice')",
	"qcron.schedule_at_startup('new', 'SELECT 2', run_as => 'alice')");
for my $role (qw(bob keeper writer))
{
	all_denied($node, $role, map { "SELECT $_" } @calls);
	is(answer($node, $role, "SELECT qcron.unschedule('secret'), qcron.delete_run($ended_run)"),
		'f|f', "$role finds no such job or run of its own");
}
all_denied($node, 'bob', "SELECT pg_cancel_backend($pid)", "SELECT pg_terminate_backend($pid)");

my %first_column = split /[|\n]/, answer($node, undef, 'SELECT attrelid::regclass, attname FROM pg_attribute WHERE attnum = 1');
all_denied(
	$node, 'writer',
	"UPDATE qcron.calendars SET weekend = '{}'",
	map {
		(   "INSERT INTO $_ TABLE $_", "UPDATE $_ SET $first_column{$_} = $first_column{$_}",
			"DELETE FROM $_", "MERGE INTO $_ USING (SELECT) s ON true WHEN MATCHED THEN DELETE",
			"TRUNCATE $_", "ALTER TABLE $_ DISABLE TRIGGER guard")
	} @tables);
is(answer($node, 'writer', "COPY qcron.job FROM STDIN;\n\\.\n"), '42501', 'writer may not COPY into a table');
all_denied($node, 'keeper', map { "DELETE FROM $_" } @tables);
$node->safe_psql('postgres', 'GRANT SET ON PARAMETER session_replication_role TO writer');
is(answer($node, 'writer', 'SET session_replication_role = replica; DELETE FROM qcron.job'),
	'42501', 'session_replication_role does not lift the guard');

$node->safe_psql('postgres', 'GRANT ALL ON ALL TABLES IN SCHEMA qcron TO writer');
all_denied($node, 'writer',
	map { "CREATE OR REPLACE TRIGGER guard BEFORE TRUNCATE ON $_ EXECUTE FUNCTION qcron.guard_table()" } @tables);
is( answer(
		$node, undef,
		"BEGIN; ALTER TABLE qcron.job DISABLE TRIGGER ALL; SET ROLE writer; UPDATE qcron.job SET owner = 'writer'; COMMIT"),
	'23514', 'nor does a disabled trigger');

is(answer($node, undef, 'TABLE qcron.job'), $definition, 'all that left the job as it was');
open_gate($node);
eventually($node, "SELECT status, pid FROM qcron.runs WHERE run_id > $ended_run", "succeeded|$pid", 'and its run');

# No trigger can guard a sequence.
answer($node, 'writer', "SELECT setval('qcron.run_id_seq', 1, false), setval('qcron.job_id_seq', 1, false)");
answer($node, 'alice', "SELECT qcron.run_now('secret')");
eventually($node, "SELECT count(*) FROM qcron.runs WHERE status = 'succeeded'", 3, 'winding the ids back loses no run');

answer($node, 'writer', "SELECT setval('qcron.run_id_seq', 9223372036854775807)");
answer($node, 'alice', "SELECT qcron.schedule_at('late id', now(), 'SELECT 1')");
eventually($node, "SELECT status FROM qcron.runs WHERE name = 'late id'", 'succeeded', 'nor does winding them to their end');
answer($node, 'alice', "SELECT qcron.unschedule('late id')");

is(answer($node, 'bob', "SELECT qcron.schedule('secret', '\@yearly', 'SELECT 3') > $job"), 't', 'names are per owner');
is(answer($node, 'bob', "SELECT qcron.alter_job('secret', run_as => 'alice')"), '42501', 'a job cannot be given away');
is(answer($node, 'bob', "SELECT qcron.alter_job('secret', database => 'closed')"),
	'42501', 'running elsewhere takes CONNECT there');
is( answer(
		$node, 'deputy',
		"SELECT FROM qcron.pause('secret', owner => 'alice'), qcron.schedule('new', '\@yearly', 'SELECT 4', run_as => 'alice');
		SELECT name, owner, active FROM qcron.jobs ORDER BY name"),
	"new|alice|t\nsecret|alice|f",
	"a member manages its role's jobs");

SKIP:
{
	skip 'memberships without SET came with PostgreSQL 16', 1 if $node->pg_version < 16;
	$node->safe_psql('postgres', 'GRANT alice TO deputy WITH SET false, INHERIT true');
	is(answer($node, 'deputy', "SELECT qcron.schedule('new', '\@yearly', 'SELECT 5', run_as => 'alice')"),
		'42501', 'a member that cannot SET ROLE cannot schedule as the role');
}
$node->safe_psql('postgres', 'REVOKE alice FROM deputy');
is(answer($node, 'deputy', $visible), '0|0|0|0|0|0', 'a former member sees nothing');

done_testing();
