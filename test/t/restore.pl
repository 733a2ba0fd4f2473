# Nothing fires into a half-loaded database, and restored jobs do not catch up.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster eventually wait_for_sql);
use QcronAdmin qw(answer ticks_on start_gated_run open_gate close_gate $TICK_JOB);
use Test::More;

my $node = start_cluster('main', "max_worker_processes = 16\nqcron.max_workers = 6\n");
my $folder = PostgreSQL::Test::Utils::tempdir;
$node->safe_psql('postgres', "CREATE ROLE alice LOGIN; CREATE DATABASE app; $TICK_JOB");

# The view's refresh is the last step of a restore, and waits while the gate is closed.
open_gate($node);
$node->safe_psql(
	'app', q{
	CREATE EXTENSION qcron;
	CREATE FUNCTION slow() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN CALL public.wait_at_gate(); RETURN true; END $$;
} . $TICK_JOB . q{
	SELECT qcron.alter_job('tick', every => '1 s', on_misfire => 'run_all');
	SELECT qcron.schedule_at_startup('boot', 'SELECT 1');
	SELECT qcron.schedule_at('far', '2100-01-01', 'SELECT 1');
});
close_gate($node);
start_gated_run($node, 'app');
$node->safe_psql('postgres', 'ALTER DATABASE app SET qcron.enabled = off');
wait_for_sql($node, "SELECT count(*) = 0 FROM qcron.runs WHERE name = 'tick' AND status = 'running'", 'app');
$node->safe_psql(
	'app', q{
	CREATE MATERIALIZED VIEW last_step AS SELECT CASE WHEN current_database() <> 'app' THEN slow() END;
	SELECT qcron.schedule_at('overdue', now(), 'SELECT 1');
});
$node->command_ok([ 'pg_dump', "-F$_", '-f', "$folder/$_", 'app' ], "it is dumped in mid-run, in format $_") for qw(p c);
$node->safe_psql('postgres', 'DROP DATABASE app');

sub now
{
	return $node->safe_psql('postgres', 'SELECT now()');
}

# Waits until a job in another database has run for some seconds' worth of fires.
sub let_fires_pass
{
	my $now = now();

	return wait_for_sql($node, "SELECT max(fire) > timestamptz '$now' + '2.5 s' FROM tick");
}

sub runs_since
{
	my ($database, $time) = @_;

	return answer($node, undef, "SELECT count(*) FROM qcron.runs WHERE started_at > '$time'", $database);
}

my %restores = (
	plain => [ qw(psql -Xq -o /dev/null -v ON_ERROR_STOP=1 -f), "$folder/p" ],
	custom => [ 'pg_restore', "$folder/c" ],
	parallel => [ qw(pg_restore -j4), "$folder/c" ],
	staging => [ 'pg_restore', "$folder/c" ]);
my @databases = qw(plain custom parallel);
my $began = now();
my %running;

$node->safe_psql('postgres', "CREATE DATABASE $_") for sort keys %restores;
$node->safe_psql('postgres', 'ALTER DATABASE staging SET qcron.enabled = off');
for my $database (sort keys %restores)
{
	my ($program, @options) = @{ $restores{$database} };

	$running{$database} = IPC::Run::start([ $program, '-d', $node->connstr($database), @options ]);
}
wait_for_sql($node, "SELECT count(*) = 4 FROM pg_stat_activity WHERE query LIKE '%REFRESH MATERIALIZED%' AND wait_event = 'PgSleep'");
let_fires_pass();
for my $database (@databases)
{
	is(runs_since($database, $began), 0, "$database: nothing runs while the restore goes on");
	eventually($node, "SELECT healthy, problem ~ 'wait for a restore' FROM qcron.status", 'f|t', "$database: the status says so", $database);
}

my $released = now();
open_gate($node);
ok($running{$_}->finish, "$_: the restore ends well") for sort keys %running;

sub check_restored
{
	my ($database, $since) = @_;

	ticks_on($node, $database, "$database: jobs then go on by themselves");
	is(answer($node, undef, "SELECT count(*) FROM qcron.runs WHERE started_at > '$began' AND scheduled_at < '$since'", $database),
		0, "$database: with no catch-up, even for run_all");
	is( answer(
			$node, undef, "SELECT name, next_fire, status FROM qcron.jobs LEFT JOIN qcron.runs USING (name)
			WHERE name <> 'tick' ORDER BY name", $database),
		"boot||\nfar|2100-01-01 00:00:00+00|\ngated||interrupted\noverdue||missed",
		"$database: a one-off job that is ahead stays, and what the source still owed is not run here");
	return eventually($node, 'SELECT healthy, problem FROM qcron.status', 't|', "$database: the status is healthy", $database);
}

check_restored($_, $released) for @databases;
$node->safe_psql('postgres', "DROP DATABASE $_") for @databases;

$node->restart;
let_fires_pass();
is(runs_since('staging', $began), 0, 'staging: nothing runs with qcron.enabled off, not even after a restart');
$node->safe_psql('staging',
	'SELECT qcron.pause(name, owner) FROM qcron.jobs; SELECT qcron.resume(name, owner) FROM qcron.jobs');
my $enabled = now();
$node->safe_psql('postgres', 'ALTER DATABASE staging RESET qcron.enabled');
check_restored('staging', $enabled);

# Data alone, with the tables' triggers off, by a session that then stays.
$node->safe_psql('postgres', 'CREATE DATABASE piecemeal');
$node->command_ok([ qw(pg_restore --schema-only -d piecemeal), "$folder/c" ], 'the schema is restored first');
$node->command_ok([ qw(pg_restore --data-only --disable-triggers -f), "$folder/data", "$folder/c" ], 'and the data as a script');
my $loader = $node->background_psql('piecemeal', on_error_stop => 0);
$loader->query_safe("\\i $folder/data\nSELECT 1");

# The scheduler acts on this edit after the restore, and must not count fires from the edit's time.
$loader->query_safe('UPDATE qcron.job SET priority = priority');
$loader->query_until(qr/failed/, "SELECT 1/0;\n\\echo failed\n");
let_fires_pass();
is(runs_since('piecemeal', $began), 0, 'jobs wait while the loading session stays, idle and after an error');
$released = now();

my $namesake = $node->background_psql('piecemeal', extra_params => [ '-U', 'alice' ]);
$namesake->query_safe("SET application_name = 'pg_restore'");
$loader->quit;
check_restored('piecemeal', $released);
$namesake->quit;

done_testing();
