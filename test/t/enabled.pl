# Switching jobs off: qcron.enabled for the server and for a database, and read-only databases.
use strict;
use warnings FATAL => 'all';

use Qcron qw(start_cluster eventually wait_for_sql);
use QcronAdmin qw(answer ticks_on start_gated_run gated_run_pid close_gate open_gate count_in_log $TICK_JOB);
use Test::More;

my $node = start_cluster('main');
$node->safe_psql('postgres', "CREATE ROLE keeper LOGIN; CREATE DATABASE app OWNER keeper; $TICK_JOB");
$node->safe_psql('app', "CREATE EXTENSION qcron; $TICK_JOB");
ticks_on($node, 'app', 'jobs run by default');

# Workers leave only when nothing is due soon, and the tick job always is.
sub falls_silent
{
	my ($database, $problem, $name) = @_;

	wait_for_sql($node, "SELECT count(*) = 0 FROM pg_stat_activity
		WHERE datname = '$database' AND backend_type LIKE 'qcron%'");
	wait_for_sql($node, "SELECT max(fire) < now() - interval '1 s' FROM tick", $database);
	return like(answer($node, undef, 'SELECT healthy, problem FROM qcron.status', $database), qr/^f\|.*$problem/, $name);
}

is(answer($node, 'keeper', 'ALTER DATABASE app SET qcron.enabled = off'), '42501', 'the switch is for superusers');

start_gated_run($node, 'app');
my $session = $node->background_psql('app');
$session->query_safe('ALTER DATABASE app SET qcron.enabled = off');
open_gate($node);
$node->safe_psql('app', q{SELECT qcron.schedule_at('later', now(), 'SELECT 1'), qcron.run_now('gated')});
falls_silent('app', 'qcron.enabled is off', 'a database is switched off without a reload');
is($session->query_safe('SELECT healthy FROM qcron.status'), 'f', 'the session that did it sees that too');
$session->quit;
ticks_on($node, 'postgres', 'other databases go on');
$node->safe_psql('postgres', "SELECT qcron.schedule_at('away', now(), 'SELECT 1', database => 'app')");
eventually($node, "SELECT status, sqlstate FROM qcron.runs WHERE name = 'away'",
	'failed|55000', 'but cannot run a job in that one');

my $runs = "SELECT string_agg(name || ' ' || status, ', ' ORDER BY run_id) FROM qcron.runs WHERE name <> 'tick'";
is(answer($node, undef, $runs, 'app'), 'gated succeeded, gated queued', 'a running run ends, and no other starts');

$session = $node->background_psql('app');
$session->query_safe('ALTER DATABASE app RESET qcron.enabled');
ticks_on($node, 'app', 'it is switched on again');
eventually($node, $runs, 'gated succeeded, gated succeeded, later succeeded', 'and what waited runs', 'app');
unlike($session->query_safe('SELECT problem FROM qcron.status'), qr/enabled/, 'the session that did it sees that too');
$session->quit;

$node->safe_psql('postgres',
	'ALTER DATABASE app SET qcron.enabled = on; ALTER SYSTEM SET qcron.enabled = off; SELECT pg_reload_conf()');
falls_silent('postgres', 'qcron.enabled is off', 'the server is switched off by a reload');
ticks_on($node, 'app', "a database's own setting comes first");

my $ticks = answer($node, undef, 'SELECT count(*) FROM tick');
$node->restart;
ticks_on($node, 'app', 'also after a restart');
is(answer($node, undef, 'SELECT count(*) FROM tick'), $ticks, 'which lets no other job slip through');
$node->safe_psql('postgres', 'ALTER SYSTEM RESET qcron.enabled; SELECT pg_reload_conf()');
ticks_on($node, 'postgres', 'the server is switched on by a reload');

my $log_start = -s $node->logfile;
is(answer($node, 'keeper', 'ALTER DATABASE app SET default_transaction_read_only = on'), q{}, 'a database is made read-only');
falls_silent('app', 'read-only.*default_transaction_read_only', 'its jobs wait, and the status says why');

# Each of these brings a new scheduler to the database.
for (1 .. 2)
{
	$node->safe_psql('app', "BEGIN READ WRITE; SELECT qcron.pause('later'); COMMIT");
	wait_for_sql($node, 'SELECT count(*) = 0 FROM qcron.request', 'app');
	wait_for_sql($node, "SELECT count(*) = 0 FROM pg_stat_activity WHERE datname = 'app' AND backend_type LIKE 'qcron%'");
}
is(count_in_log($node, qr/qcron runs no jobs in .*: it is read-only/, $log_start), 1, 'that is logged once');
$node->safe_psql('postgres', 'ALTER DATABASE app RESET default_transaction_read_only');
ticks_on($node, 'app', 'jobs go on when it is writable again');

$node->safe_psql('postgres', 'ALTER ROLE CURRENT_USER IN DATABASE app SET default_transaction_read_only = on');
$node->safe_psql('app', q{BEGIN READ WRITE; SELECT qcron.schedule_at('kept', now(), 'CREATE TABLE kept ()', run_as => 'keeper'); COMMIT});
eventually($node, "SELECT status FROM qcron.runs WHERE name = 'kept'",
	'succeeded', "a superuser's own read-only default stops no other role's job", 'app');
$node->safe_psql('postgres', 'ALTER ROLE CURRENT_USER IN DATABASE app RESET ALL');

# Each of these stops the database's jobs for much less than misfire_after.
for my $switch ('qcron.enabled = off', 'default_transaction_read_only = on')
{
	$node->safe_psql('postgres', "ALTER DATABASE app SET $switch");
	wait_for_sql($node, "SELECT problem ~ '^No job runs' FROM qcron.status", 'app');
	$node->safe_psql('app',
		"BEGIN READ WRITE; SELECT qcron.schedule_at('$switch', now(), 'SELECT 1', on_misfire => 'skip'); COMMIT");
	$node->safe_psql('postgres', answer($node, undef, 'SELECT problem FROM qcron.status', 'app') =~ s/.*Run //r);
	ticks_on($node, 'app', "the status gives the statement that undoes $switch");
	eventually($node, "SELECT status FROM qcron.runs WHERE name = '$switch'", 'missed', 'and that was downtime', 'app');
}

close_gate($node);
my $run = $node->safe_psql('app',
	"SELECT qcron.run_now('gated') FROM qcron.alter_job('gated', command => 'COMMIT; CALL wait_at_gate()')");
gated_run_pid($node, 'app');
$node->safe_psql('postgres', 'ALTER DATABASE app ALLOW_CONNECTIONS false');
wait_for_sql($node, "SELECT count(*) = 0 FROM pg_stat_activity WHERE datname = 'app' AND backend_type = 'qcron scheduler'");
ticks_on($node, 'postgres', 'closing a database leaves the others alone');
open_gate($node);
eventually($node, "SELECT count(*) FROM pg_stat_activity WHERE datname = 'app'",
	0, 'workers leave a database that allows no connections');
$node->safe_psql('postgres', 'ALTER DATABASE app ALLOW_CONNECTIONS true');
ticks_on($node, 'app', 'and return when it does');
eventually($node, "SELECT status FROM qcron.runs WHERE run_id = $run", 'succeeded', 'a run that had started was let finish', 'app');

done_testing();
