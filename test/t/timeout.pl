# Ending a run early, by timeout or by cancel(), also when the job traps cancels.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes open_gate wait_for_status let_time_pass);
use Test::More;

my $node = start_job_cluster('main', "qcron.max_workers = 16\nmax_worker_processes = 24");

sql($node, q{
	CREATE ROLE hasty LOGIN;
	ALTER ROLE hasty SET statement_timeout = '1 s';
	CREATE PROCEDURE trap(times bigint) LANGUAGE plpgsql AS $$ BEGIN
		WHILE times > 0 LOOP
			BEGIN
				PERFORM pg_sleep(10000);
			EXCEPTION WHEN query_canceled THEN
				times := times - 1;
			END;
		END LOOP;
	END $$;
	CREATE TABLE slow_commit (id int);
	CREATE FUNCTION hang() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(10000); END';
	CREATE CONSTRAINT TRIGGER hang AFTER INSERT ON slow_commit INITIALLY DEFERRED
		FOR EACH ROW EXECUTE FUNCTION hang()});

my %commands = (
	'sleeps' => 'SELECT pg_sleep(10000)',
	'traps every cancel' => 'CALL trap(1e18::bigint)',
	'traps the cancel and returns' => 'CALL trap(1)',
	'traps the cancel and commits' => 'CALL trap(1); COMMIT; SELECT pg_sleep(10000)',
	'turns statement_timeout off' => 'SET statement_timeout = 0; SELECT pg_sleep(10000)',
	'hangs in its commit' => 'INSERT INTO slow_commit VALUES (1)');
my @kinds = sort keys %commands;

for my $kind (@kinds)
{
	my $command = "SELECT tick('stopped'); $commands{$kind}";

	run_once($node, "timeout: $kind", $command, q{timeout => '1 s'});
	run_once($node, "cancel: $kind", $command, 'retries => 1', q{retry_delay => '0'});
}
run_once($node, 'many statements', 'SELECT pg_sleep(0.1);' x 10_000, q{timeout => '1 s'});

# From PostgreSQL 19, a session can choose the clock by which the server times statements.
my $other_clock = sql($node, q{SELECT array_agg(name || '=system') FROM pg_settings WHERE name = 'timing_clock_source'}) || '{}';
run_once($node, 'timeout: other clock', 'SELECT pg_sleep(10000)', q{timeout => '1 s'}, "settings => '$other_clock'");
run_once($node, 'role', 'SELECT pg_sleep(10000)', q{run_as => 'hasty'});
run_once($node, 'backend', 'SELECT pg_sleep(10000)');

wait_for_sql($node, q{
	SELECT count(*) = 7 FROM qcron.runs JOIN pg_stat_activity USING (pid)
	WHERE name ~ '^cancel|backend' AND status = 'running' AND wait_event = 'PgSleep'});
sql($node, q{
	SELECT qcron.cancel(name) FROM qcron.jobs WHERE name ~ '^cancel';
	SELECT pg_cancel_backend(pid) FROM qcron.runs WHERE name = 'backend'});

for my $kind (@kinds)
{
	history_becomes($node, "timeout: $kind", 'timed_out 57014', "a timeout ends a job that $kind");
	history_becomes($node, "cancel: $kind", 'cancelled 57014', "cancel ends a job that $kind, with no retry");
}
history_becomes($node, 'timeout: other clock', 'timed_out 57014', "a timeout does not depend on the job's settings");
sql_is($node, q{SELECT ticks('stopped')}, 0, 'none of them leaves an effect');
sql_is($node, q{SELECT bool_and(finished_at - started_at >= '1 s') FROM qcron.runs WHERE name ~ '^timeout'},
	't', 'no timeout comes early');
history_becomes($node, 'many statements', 'timed_out 57014', 'the timeout is for the whole run');
history_becomes($node, 'role', 'timed_out 57014', "the role's statement_timeout applies");
history_becomes($node, 'backend', 'cancelled 57014', 'pg_cancel_backend cancels a run');
like(slurp_file($node->logfile), qr/\("timeout: sleeps"\): run \d+ ended as timed_out/, 'a timeout is logged as a failure');

my ($host, $port) = ($node->host, $node->port);
sql($node, qq{
	CREATE EXTENSION postgres_fdw;
	CREATE SERVER itself FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$host', port '$port', dbname 'postgres');
	CREATE USER MAPPING FOR CURRENT_USER SERVER itself;
	CREATE TABLE written (id int);
	CREATE FOREIGN TABLE remote (id int) SERVER itself OPTIONS (table_name 'written');
	CREATE SEQUENCE reached});
run_once($node, 'remote', 'INSERT INTO remote VALUES (1); CALL trap(1)');
run_once($node, 'goes on', q{CALL trap(1); SELECT nextval('reached')});
wait_for_sql($node, q{SELECT count(*) = 2 FROM pg_stat_activity WHERE backend_type = 'qcron runner' AND wait_event = 'PgSleep'});
sql($node, q{SELECT qcron.cancel('remote'), qcron.cancel('goes on')});
wait_for_status($node, $_, 'cancelled') for 'remote', 'goes on';
sql_is($node, 'SELECT count(*) FROM written', 0, 'a run that traps its cancel commits nothing in a foreign table');
sql_is($node, 'SELECT is_called FROM reached', 'f', 'and starts no further statement');

run_once($node, 'part', q{SELECT tick('part'); COMMIT; SELECT pg_sleep(10000)}, 'retries => 1', q{retry_delay => '0'});
wait_for_sql($node, q{SELECT ticks('part') = 1});
sql_is($node, q{SELECT history('part')}, 'running', 'a run that has committed a part is still one running row');
sql($node, q{SELECT qcron.cancel('part')});
history_becomes($node, 'part', 'cancelled 57014', 'and one cancelled row');

sql($node, q{SELECT qcron.schedule_every('regular', '200 ms', $$SELECT pass('regular')$$, on_overlap => 'queue')});
eventually($node, q{SELECT history('regular') ~ '^running, queued'}, 't', 'one run goes on and one waits');
sql($node, q{BEGIN; SELECT qcron.cancel('regular'); ROLLBACK});
let_time_pass($node, '0');
sql_is($node, q{SELECT fires('regular', 'cancelled')}, 0, 'a cancel that is rolled back does nothing');
sql($node, q{SELECT qcron.cancel('regular')});
eventually($node, q{SELECT history('regular') ~ '^cancelled 57014, cancelled'}, 't', 'cancel ends both');
open_gate($node, 'regular');
eventually($node, q{SELECT fires('regular', 'succeeded') > 1}, 't', 'and the job goes on');

for my $call (qw(pause unschedule))
{
	run_once($node, $call, "SELECT pass('$call')");
	wait_for_status($node, $call, 'running');
	sql($node, "SELECT qcron.$call('$call')");
	let_time_pass($node, '0');
	open_gate($node, $call);
	history_becomes($node, $call, 'succeeded', "$call lets a running run finish");
}

$node->stop;
done_testing();
