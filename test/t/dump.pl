# Jobs, calendars, history, sequences and grants come through every kind of dump and restore.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(new_cluster eventually);
use QcronAdmin qw(answer outcome ticks_on);
use QcronTravel qw(create_sample_database contents);
use Test::More;

my $node = new_cluster('source');
$node->start;
create_sample_database($node);
my $contents = contents($node, 'app');
my $last_job = answer($node, undef, 'SELECT max(job_id) FROM qcron.job', 'app');
my $folder = PostgreSQL::Test::Utils::tempdir;

sub runs_quietly
{
	my ($server, $name, @command) = @_;

	return $server->command_checks_all(\@command, 0, [qr/^/], [qr/\A\z/], $name);
}

sub check_copy
{
	my ($server, $database) = @_;

	ticks_on($server, $database, "$database: jobs go on by themselves");
	is(contents($server, $database), $contents, "$database: everything has arrived, grants included");
	is(outcome($server, 'Alice B.', 'payday', $database), 'succeeded', "$database: a job runs as its owner");
	return cmp_ok(answer($server, 'Alice B.', "SELECT qcron.schedule('new', '\@yearly', 'SELECT 1')", $database),
		'>', $last_job, "$database: no job id is used again");
}

runs_quietly($node, "the database's owner dumps it: $_->[0]", qw(pg_dump -U keeper -f), "$folder/$_->[0]", @{$_}[ 1 .. $#{$_} ], 'app')
  for [ 'plain', '-Fp' ], [ 'inserts', '--column-inserts' ], [ 'custom', '-Fc' ], [ 'directory', '-Fd', '-j2' ];

my @psql = qw(psql -Xq -v ON_ERROR_STOP=1);
for my $restore (
	[ plain => @psql, '-f', "$folder/plain" ],
	[ inserts => @psql, '--single-transaction', '-f', "$folder/inserts" ],
	[ custom => 'pg_restore', "$folder/custom" ],
	[ parallel => 'pg_restore', '-j4', "$folder/directory" ])
{
	my ($database, $program, @options) = @{$restore};

	$node->safe_psql('postgres', "CREATE DATABASE $database");
	runs_quietly($node, "$database: it is restored under another name", $program, '-d', $database, @options);
	check_copy($node, $database);
	$node->safe_psql('postgres', "DROP DATABASE $database") if $database ne 'custom';
}

runs_quietly($node, 'it is restored over running jobs', qw(pg_restore --clean --if-exists -d custom), "$folder/custom");
check_copy($node, 'custom');
$node->safe_psql('postgres', 'DROP DATABASE custom');

$node->safe_psql(
	'app', q{
	CREATE ROLE dropped LOGIN;
	CREATE ROLE absent LOGIN;
	SELECT qcron.schedule_every('orphan', '100 ms', 'SELECT 1', run_as => 'dropped', starts_at => '2000-01-01'),
		qcron.schedule_every('orphan', '100 ms', 'SELECT 1', run_as => 'absent', starts_at => '2000-01-01');
});
my $dropped_oid = answer($node, undef, "SELECT 'dropped'::regrole::oid");
$node->safe_psql('postgres', 'DROP ROLE dropped');
runs_quietly($node, "a dropped role's job is dumped", qw(pg_dump -U keeper -Fc -f), "$folder/orphans", 'app');
$node->stop;

# On the other server the roles have other OIDs, and a superuser has that of the dropped role.
my $target = new_cluster('target');
$target->start;
$target->safe_psql('postgres',
	qq{CREATE ROLE "Alice B." LOGIN; CREATE ROLE keeper LOGIN; CREATE ROLE dropped LOGIN; CREATE ROLE "$dropped_oid" LOGIN SUPERUSER});
$target->safe_psql(
	'postgres', qq{DO \$\$ BEGIN
	WHILE (SELECT max(oid) FROM pg_roles) < $dropped_oid LOOP
		EXECUTE format('CREATE ROLE %I LOGIN SUPERUSER', 'filler' || (SELECT max(oid) FROM pg_roles));
	END LOOP; END \$\$});
is(answer($target, undef, "SELECT rolsuper FROM pg_roles WHERE oid = $dropped_oid"), 't', 'the OID is in use there');

runs_quietly($target, 'it is restored where an owner is missing', qw(pg_restore --create -j2 -d postgres), "$folder/orphans");
like(slurp_file($target->logfile), qr/WARNING:\s+role "absent" does not exist/, 'with a warning');
check_copy($target, 'app');

my $orphans = "SELECT owner, active, pause_reason FROM qcron.jobs WHERE name = 'orphan'";
is(answer($target, undef, $orphans, 'app'), join("\n", ('-|f|its owner was dropped') x 2), 'those jobs have no owner, and say so');
$target->safe_psql('postgres', 'CREATE ROLE absent LOGIN');
ticks_on($target, 'app', 'other jobs run');
is( answer(
		$target, undef, "SELECT count(*) FROM qcron.runs
		WHERE name = 'orphan' AND started_at > pg_postmaster_start_time()", 'app'),
	0,
	'but they pass to no role, by name or by OID');

$target->safe_psql('app', "SELECT qcron.unschedule('orphan', '-'); SELECT qcron.alter_job('orphan', run_as => 'absent', owner => '-')");
$target->safe_psql('app', "SELECT qcron.resume('orphan', 'absent')");
eventually($target, "SELECT DISTINCT owner, status FROM qcron.runs
	WHERE name = 'orphan' AND started_at > pg_postmaster_start_time() AND finished_at IS NOT NULL",
	'absent|succeeded', 'until a superuser gives them one', 'app');

# The grants that the install script makes must not tie a dump to whoever ran it.
$target->safe_psql('postgres', 'CREATE ROLE installer LOGIN SUPERUSER; CREATE DATABASE second; CREATE DATABASE third');
answer($target, 'installer', 'CREATE EXTENSION qcron', 'second');
$target->safe_psql('second', 'REASSIGN OWNED BY installer TO CURRENT_USER; DROP ROLE installer');
runs_quietly($target, 'a database whose installer is gone is dumped', qw(pg_dump -Fc -f), "$folder/second", 'second');
runs_quietly($target, 'and restored', qw(pg_restore -d third), "$folder/second");

done_testing();
