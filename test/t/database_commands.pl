# Dropping, renaming, moving and copying a database whose jobs are idle or in mid-run.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster eventually wait_for_sql);
use QcronAdmin qw(answer ticks_on start_gated_run gated_run_pid open_gate close_gate count_in_log $TICK_JOB);
use Test::More;

my $node = start_cluster('main', "allow_in_place_tablespaces = on\nmax_prepared_transactions = 1\n");
$node->safe_psql(
	'postgres', q{
	CREATE ROLE keeper LOGIN CREATEDB;
	CREATE ROLE stranger LOGIN CREATEDB;
	CREATE TABLESPACE spare LOCATION '';
	CREATE TABLESPACE private LOCATION '';
	GRANT CREATE ON TABLESPACE spare, pg_default TO keeper;
});

# Its jobs are the superuser's, whose processes the database's owner could not terminate.
sub create_ticking_database
{
	my ($name) = @_;

	$node->safe_psql('postgres', "CREATE DATABASE $name OWNER keeper");
	$node->safe_psql($name, "CREATE EXTENSION qcron; $TICK_JOB");
	return wait_for_sql($node, 'SELECT count(*) > 0 FROM tick', $name);
}

sub succeeds
{
	my ($command, $situation) = @_;

	return is(answer($node, 'keeper', $command), q{}, "$situation: $command");
}

sub ran_once
{
	my ($database, $name) = @_;

	return eventually($node, "SELECT status, (SELECT count(*) FROM effect) FROM qcron.runs WHERE name = 'gated'",
		'succeeded|1', $name, $database);
}

create_ticking_database('idle');
succeeds('ALTER DATABASE idle RENAME TO renamed', 'between runs');
ticks_on($node, 'renamed', 'jobs go on under the new name');
succeeds('ALTER DATABASE renamed SET TABLESPACE spare', 'between runs');
ticks_on($node, 'renamed', 'jobs go on in the new tablespace');
succeeds('CREATE DATABASE copy TEMPLATE renamed', 'between runs');
ticks_on($node, 'renamed', 'jobs go on in the template');
ticks_on($node, 'copy', 'and run in the copy');
succeeds('DROP DATABASE renamed', 'between runs');
succeeds('DROP DATABASE copy WITH (FORCE)', 'between runs');

create_ticking_database('busy');
my $pid = start_gated_run($node, 'busy');

# A command that is refused must not even restart the run.
for my $case (
	[ stranger => 'DROP DATABASE busy', '42501' ],
	[ stranger => 'DROP DATABASE busy WITH (FORCE)', '42501' ],
	[ stranger => 'ALTER DATABASE busy RENAME TO mine', '42501' ],
	[ stranger => 'ALTER DATABASE busy SET TABLESPACE spare', '42501' ],
	[ stranger => 'CREATE DATABASE mine TEMPLATE busy', '42501' ],
	[ keeper => 'ALTER DATABASE busy RENAME TO postgres', '42P04' ],
	[ keeper => 'CREATE DATABASE postgres TEMPLATE busy', '42P04' ],
	[ keeper => 'ALTER DATABASE busy SET TABLESPACE nowhere', '42704' ],
	[ keeper => 'ALTER DATABASE busy SET TABLESPACE private', '42501' ],
	[ keeper => 'ALTER DATABASE busy TABLESPACE spare CONNECTION LIMIT 1', '0A000' ],
	[ keeper => "CREATE DATABASE copy TEMPLATE busy ENCODING 'no such'", '42704' ],
	[ keeper => "CREATE DATABASE copy TEMPLATE busy STRATEGY 'no such'", '22023' ],
	[ keeper => 'CREATE DATABASE copy TEMPLATE busy OWNER stranger', '42501' ],
	[ keeper => 'BEGIN; DROP DATABASE busy', '25001' ],
	[ keeper => 'SET default_transaction_read_only = on; DROP DATABASE busy', '25006' ],
	[ keeper => "\\c busy\nDROP DATABASE busy", '55006' ])
{
	my ($role, $command, $sqlstate) = @{$case};

	is(answer($node, $role, $command) . q{ } . gated_run_pid($node, 'busy'),
		"$sqlstate $pid", "$role is refused, and the run is undisturbed: " . $command =~ s/\n/ /r);
}

my $pipeline = $node->basedir . '/pipeline.sql';
append_to_file($pipeline, "\\startpipeline\nSELECT 1;\nDROP DATABASE busy WITH (FORCE);\n\\endpipeline\n");
command_fails_like(
	[ qw(pgbench -n -t 1 -M extended -f), $pipeline, $node->connstr('postgres') ],
	qr/DROP[ ]DATABASE[ ]cannot/x,
	'FORCE is refused in a pipeline');
is(gated_run_pid($node, 'busy'), $pid, 'and the run is undisturbed');

succeeds('ALTER DATABASE busy SET TABLESPACE pg_default', 'with nothing to move');
is(gated_run_pid($node, 'busy'), $pid, 'and the run is undisturbed');

# The server would find this out only after the run had left, and so refuses because of the run.
$node->safe_psql('busy', 'CREATE TABLE moved () TABLESPACE spare');
is(answer($node, 'keeper', 'ALTER DATABASE busy SET TABLESPACE spare') . q{ } . gated_run_pid($node, 'busy'),
	"55006 $pid", 'a move into a tablespace that has some of its tables costs no run');
$node->safe_psql('busy', 'DROP TABLE moved; CHECKPOINT');

$node->safe_psql('busy', "BEGIN; CREATE TABLE prepared (); PREPARE TRANSACTION 'kept'");
is(answer($node, 'keeper', $_) . q{ } . gated_run_pid($node, 'busy'),
	"55006 $pid", "a prepared transaction is in the way, and the run is undisturbed: $_")
  for 'DROP DATABASE busy', 'DROP DATABASE busy WITH (FORCE)';
$node->safe_psql('busy', "ROLLBACK PREPARED 'kept'");

my $visitor = $node->background_psql('busy');
succeeds('ALTER DATABASE busy SET TABLESPACE pg_default', 'with nothing to move, and a session');
is(answer($node, 'keeper', 'DROP DATABASE busy WITH (FORCE)'), '42501', "FORCE may not end a superuser's session");
is(answer($node, 'keeper', 'DROP DATABASE busy'), '55006', 'a session still keeps its database from being dropped');
is(gated_run_pid($node, 'busy'), $pid, 'and the run is undisturbed');
$visitor->quit;

succeeds('BEGIN; ALTER DATABASE busy RENAME TO renamed; ROLLBACK', 'in mid-run');
ticks_on($node, 'busy', 'jobs go on after a rollback');

my $renamer = $node->background_psql('postgres');
$renamer->query_safe('BEGIN; SAVEPOINT before; ALTER DATABASE busy RENAME TO renamed; ROLLBACK TO before');
ticks_on($node, 'busy', 'and after one to a savepoint');
$renamer->quit;

gated_run_pid($node, 'busy');
succeeds('ALTER DATABASE busy RENAME TO renamed', 'in mid-run');
gated_run_pid($node, 'renamed');
succeeds('ALTER DATABASE renamed SET TABLESPACE spare', 'in mid-run');
gated_run_pid($node, 'renamed');
succeeds('CREATE DATABASE copy TEMPLATE renamed', 'in mid-run');
open_gate($node);
ran_once('renamed', 'a run that made way again and again takes effect once');
ran_once('copy', 'the copy owes that run too');
is( $node->safe_psql(
		'renamed', "SELECT count(*) - count(DISTINCT fire),
		(SELECT count(*) FROM qcron.runs WHERE status IN ('failed', 'interrupted', 'cancelled')) FROM tick"),
	'0|0',
	'no fire was doubled and none failed');
close_gate($node);

$node->safe_psql($_, "SELECT qcron.run_now('gated')") for qw(renamed copy);
gated_run_pid($node, $_) for qw(renamed copy);
succeeds('DROP DATABASE renamed', 'in mid-run');
succeeds('DROP DATABASE copy WITH (FORCE)', 'in mid-run');

# The server waits five seconds for sessions to leave, as those of a draining pool do.
create_ticking_database('drained');
$visitor = $node->background_psql('drained');
$visitor->query_safe("SET idle_session_timeout = '3 s'");
succeeds('DROP DATABASE drained', 'while the last session leaves');
$visitor->quit;

# The command's lock keeps new sessions out, so those that overlap come to an end.
create_ticking_database('popular');
my $script = $node->basedir . '/visit.sql';
append_to_file($script, '\set pause random(200, 400)' . "\nSELECT pg_sleep(:pause / 1000.0);\n");
my $visits = IPC::Run::start([ qw(pgbench -n -C -c 4 -j 4 -T 3600 -f), $script, $node->connstr('popular') ]);
wait_for_sql($node, "SELECT count(*) = 4 FROM pg_stat_activity WHERE datname = 'popular' AND backend_type = 'client backend'");
succeeds('CREATE DATABASE its_copy TEMPLATE popular', 'under short sessions that overlap');
$visits->kill_kill;
$node->safe_psql('postgres', 'DROP DATABASE its_copy; DROP DATABASE popular WITH (FORCE)');

# Each command needs the other's runner gone.
create_ticking_database('original');
$node->safe_psql('original', q{
	SELECT qcron.schedule_at(name, now() + '1 s', format('CREATE DATABASE %I TEMPLATE original', name), retries => 10, retry_delay => '0')
	FROM unnest('{twin_1, twin_2}'::text[]) name});
eventually($node, q{SELECT count(*) FROM pg_database WHERE datname ~ '^twin'}, 2, 'of two jobs that copy their database, one goes first');
$node->safe_psql('postgres', "DROP DATABASE $_ WITH (FORCE)") for qw(twin_1 twin_2 original);

create_ticking_database('stubborn');
$node->safe_psql(
	'stubborn', q{SELECT qcron.schedule_at('trap', now(), $job$
	DO $$ BEGIN LOOP BEGIN PERFORM pg_sleep(60); EXCEPTION WHEN query_canceled THEN NULL; END; END LOOP; END $$ $job$)});
wait_for_sql($node, "SELECT count(*) = 1 FROM pg_stat_activity WHERE datname = 'stubborn' AND wait_event = 'PgSleep'");
succeeds('DROP DATABASE stubborn', 'against a run that traps cancels');

$node->safe_psql('postgres', 'CREATE DATABASE target OWNER keeper');
$node->safe_psql('postgres', "SELECT qcron.schedule_at('away', now(), 'SELECT pg_sleep(3600)', database => 'target')");
wait_for_sql($node, "SELECT count(*) = 1 FROM pg_stat_activity WHERE datname = 'target' AND wait_event = 'PgSleep'");
succeeds('DROP DATABASE target', "under another database's run");
eventually($node, "SELECT status FROM qcron.runs WHERE name = 'away'", 'interrupted', 'that run is accounted for');

create_ticking_database('busy');
eventually($node, 'SELECT healthy FROM qcron.status', 't', "a dropped database's name can be used again", 'busy');
is(count_in_log($node, qr/FATAL:.*database .* does not exist/), 0, 'no worker went looking for a dropped database');

done_testing();
