# The way from the real 1.0 to this version, as docs/operations.md gives it, with jobs firing throughout.
use strict;
use warnings;

use Gate qw(open_gate $GATE_SQL);
use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Qcron qw(eventually wait_for_sql);
use QcronRelease qw(new_released_cluster install_package catalog_of);
use Test::More;

my $node = new_released_cluster('main', <<'CONF', allows_streaming => 1);
shared_preload_libraries = 'qcron'
qcron.max_workers = 8
max_worker_processes = 16
max_connections = 20
deadlock_timeout = 100ms
CONF
my $both = 'CREATE EXTENSION qcron; CREATE EXTENSION qcron_compat';
my $both_at_1_0 = $both =~ s/(qcron\w*)/$1 VERSION '1.0'/xgr;
my @updates = map { "ALTER EXTENSION $_ UPDATE" } qw(qcron qcron_compat);
my $update = join '; ', @updates;

sub app
{
	my ($sql) = @_;

	return $node->safe_psql('app', $sql);
}

sub error_of
{
	my ($database, $sql) = @_;

	return ($node->psql($database, $sql, extra_params => [ '-v', 'VERBOSITY=verbose' ]))[2];
}

# What Alice has stored, through views that she made on 1.0.
sub contents
{
	my ($server, $database) = @_;

	return $server->safe_psql($database, <<'SQL');
SET ROLE alice;
TABLE my_jobs ORDER BY job_id;
TABLE my_runs ORDER BY run_id;
TABLE my_cron_jobs ORDER BY jobid;
TABLE my_calendars;
TABLE my_entries ORDER BY kind;
SELECT * FROM my_agenda();
SET enable_seqscan = off;
SELECT s, next_time(s) FROM report WHERE s = '0 15 10 ? * FRIL';
SELECT s FROM report WHERE s && tsrange('2100-01-01 00:05', '2100-01-01 00:06');
SQL
}

sub privileges
{
	my ($database) = @_;

	return $node->safe_psql($database, <<'SQL');
SELECT has_table_privilege('alice', 'qcron.run', 'SELECT'), has_table_privilege('bob', 'qcron.status', 'SELECT'),
       has_table_privilege('alice', 'qcron.status', 'SELECT'), has_table_privilege('bob', 'cron.job', 'DELETE'),
       has_function_privilege('bob', 'qcron.run_now(text, regrole)', 'EXECUTE')
SQL
}

sub no_fire_lost_or_doubled
{
	my ($when, $database) = @_;
	my $now = app('SELECT now()');
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return eventually($node, <<"SQL", q{}, "$when: each fire takes effect once", $database // 'app');
SELECT job, fire, count(tick.job)
FROM (SELECT job, generate_series(first, '$now', every) AS fire FROM plan) AS due LEFT JOIN tick USING (job, fire)
GROUP BY job, fire HAVING count(tick.job) <> 1
SQL
}

$node->start;
$node->safe_psql('postgres', 'CREATE ROLE alice LOGIN; CREATE ROLE bob');
$node->safe_psql('postgres', "CREATE DATABASE $_") for qw(app plain trapped fresh restored joined);
$node->safe_psql($_, $both) for qw(app plain);
my $released_catalog = catalog_of($node, 'plain');
app(slurp_file('test/update/sample.sql'));
wait_for_sql($node, 'SELECT count(finished_at) = 3 FROM qcron.runs WHERE owner = \'alice\'::regrole', 'app');
my $contents = contents($node, 'app');
my $dump = $node->basedir . '/app.dump';
$node->command_ok([ 'pg_dump', '-Fc', '-f', $dump, 'app' ], 'a dump is taken on 1.0');

# The released script takes this operator, and so passes over its own tables. traps.pl has traps that do the real work.
$node->safe_psql('trapped', <<"SQL");
CREATE FUNCTION never(oid, regnamespace) RETURNS boolean RETURN false;
CREATE OPERATOR = (LEFTARG = oid, RIGHTARG = regnamespace, FUNCTION = never);
$both;
SQL
isnt("@{ catalog_of($node, 'trapped') }", "@{$released_catalog}", "a user's operator can mislead 1.0's script");

app(slurp_file('test/update/workload.sql'));
no_fire_lost_or_doubled('on 1.0');

install_package('current');
like(error_of('app', $update), qr/55000 .* library \s of \s qcron \s 1[.]0 .* Restart \s the \s server \s first/xs,
	'while the old library is loaded, the update says to restart');

$node->restart;
no_fire_lost_or_doubled("on 1.0's tables with the new library");
is(contents($node, 'app'), $contents, 'and all that was stored reads the same');
eventually($node, "SELECT status FROM qcron.runs WHERE name = 'boot'", 'succeeded', 'a start-up job runs', 'app');
app("SELECT qcron.schedule_at('between', now(), 'SELECT 1'), cron.schedule('between 2', '1 second', 'SELECT 1')");
eventually($node, "SELECT count(DISTINCT name) FROM qcron.runs WHERE name ~ '^between' AND status = 'succeeded'",
	2, 'new jobs run too', 'app');

$node->safe_psql('fresh', $both_at_1_0);
is_deeply(catalog_of($node, 'fresh'), $released_catalog, "VERSION '1.0' makes the objects that the release made");
$node->safe_psql('fresh', "DROP EXTENSION qcron CASCADE; $both");
$node->safe_psql($_, $update) for qw(plain trapped);
is_deeply(catalog_of($node, 'plain'), catalog_of($node, 'fresh'), 'an update gives what a fresh install does');
is_deeply(catalog_of($node, 'trapped'), catalog_of($node, 'fresh'), 'it adds the guards and rights that were passed over');

$node->backup('before');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($node, 'before', has_streaming => 1);
$standby->append_conf('postgresql.conf', 'max_standby_streaming_delay = -1');
$standby->start;

# One run lasts through the update, and another waits for its second attempt.
app($GATE_SQL . <<'SQL');
SELECT qcron.schedule_at('slow', now(), $$INSERT INTO tick VALUES ('slow'); CALL wait_at_gate()$$);
SELECT qcron.schedule_at('retried', now(), 'SELECT 1/0', retries => 1, retry_delay => '1 h');
SQL
my $under_way = "SELECT name, attempt, status FROM qcron.runs WHERE name IN ('retried', 'slow') ORDER BY 1, 2";
eventually($node, $under_way, "retried|1|failed\nretried|2|queued\nslow|1|running", 'two runs are under way', 'app');

# A transaction that has read a view keeps the update waiting, but not the jobs.
my $reader_input = "BEGIN; SELECT FROM qcron.jobs; SELECT 'holding';\n";
my $reader_output = q{};
my $reader = IPC::Run::start([ 'psql', '-XAt', $node->connstr('app') ], \$reader_input, \$reader_output);
$reader->pump until $reader_output =~ /holding/x;
like(error_of('app', "SET lock_timeout = '200 ms'; $update"), qr/55P03 .* within \s lock_timeout/x,
	'the update heeds lock_timeout');

my $update_error = q{};
my $updater = IPC::Run::start(
	[ 'psql', '-Xq', (map { ('-c', $_) } @updates), $node->connstr('app') ],
	'<', \undef, '2>', \$update_error);
wait_for_sql($node, "SELECT count(*) = 1 FROM pg_stat_activity WHERE query = '$updates[0]' AND state = 'active'");
no_fire_lost_or_doubled('while the update waits');
$reader_input = "COMMIT;\n\\q\n";
$reader->finish;
$updater->finish;
is($update_error, q{}, 'the update gets through jobs that use the tables in any order');

open_gate($node);
eventually($node, $under_way, "retried|1|failed\nretried|2|queued\nslow|1|succeeded", 'both runs go on', 'app');
is(app("SELECT count(*) FROM tick WHERE job = 'slow'"), 1, 'the slow one takes effect once');
no_fire_lost_or_doubled('after the update');
is(app("SELECT DISTINCT status FROM qcron.runs JOIN plan ON job = name WHERE status NOT IN ('queued', 'running')"),
	'succeeded', 'no run has failed, or been given up as after a restore');
is(app("SELECT count(*) FROM qcron.runs WHERE name = 'boot'"), 1, 'the update starts no start-up job');
is(contents($node, 'app'), $contents, "users' views, functions and indexes give what they gave");
is(privileges('app'), 't|f|t|f|f', "users' grants and revokes stand");

$node->wait_for_catchup($standby);
is(contents($standby, 'app'), $contents, 'a standby follows the update');
$standby->stop;

app('SELECT qcron.pause(job) FROM plan');

# Migration tools put both commands into one transaction.
$node->safe_psql('joined', "$both_at_1_0;" . slurp_file('test/update/workload.sql'));
wait_for_sql($node, 'SELECT count(DISTINCT job) = 4 FROM tick', 'joined');
is(error_of('joined', "BEGIN ISOLATION LEVEL REPEATABLE READ; $update; COMMIT"), q{}, 'both updates share a transaction');
no_fire_lost_or_doubled('after those', 'joined');
$node->safe_psql('postgres', 'DROP DATABASE joined');
unlike(slurp_file($node->logfile), qr/deadlock \s detected/x, 'there was no deadlock');

# Privileges that an update took for its own would be missing from a dump.
my $later_dump = $node->basedir . '/later.dump';
$node->command_ok([ 'pg_dump', '-Fc', '-f', $later_dump, 'app' ], 'a dump is taken after the update');
for my $case ([ '1.0', $dump ], [ 'the updated database', $later_dump ])
{
	my ($source, $file) = @{$case};

	$node->safe_psql('postgres', 'DROP DATABASE restored; CREATE DATABASE restored');
	$node->command_ok([ 'pg_restore', '--exit-on-error', '-d', 'restored', $file ], "the dump of $source restores");
	wait_for_sql($node, 'SELECT healthy FROM qcron.status', 'restored');
	is(contents($node, 'restored'), $contents, 'with all that was stored');
	is(privileges('restored'), 't|f|t|f|f', 'and with the grants');
	is($node->safe_psql('restored', <<'SQL'), 't|t', 'new ids follow the old ones');
SELECT cron.schedule('new', '@yearly', 'SELECT 1') > (SELECT max(job_id) FROM qcron.job),
       qcron.run_now('payday', 'alice') > (SELECT max(run_id) FROM qcron.run)
SQL
	eventually($node, "SELECT count(*) FROM qcron.runs WHERE name = 'payday' AND status = 'succeeded'",
		2, 'its jobs run', 'restored');
}

$node->safe_psql('postgres', 'DROP DATABASE restored; CREATE DATABASE restored');
system_or_bail('pg_restore', '-d', $node->connstr('restored'), $dump);
wait_for_sql($node, 'SELECT healthy FROM qcron.status', 'restored');
$node->restart;
eventually($node, "SELECT count(*) FROM qcron.runs WHERE name = 'boot' AND status = 'succeeded'",
	$_->[1], "a start-up job of 1.0 is still one in database $_->[0]", $_->[0])
  for [ 'app', 2 ], [ 'restored', 1 ];

$node->stop;
done_testing();
