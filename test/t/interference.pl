# What one job, role or command does must not stop or mislead the runs of others.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes open_gate wait_for_status);
use Test::More;

my $node = start_job_cluster('main');

# It keeps one scheduler alive throughout, and shows that jobs go on.
sql($node, q{SELECT qcron.schedule_every('pulse', '200 ms', 'SELECT')});

sub pulse_goes_on
{
	my ($name) = @_;
	my $now = sql($node, 'SELECT now()');

	return eventually($node, "SELECT max(scheduled_at) > '$now' FROM qcron.runs WHERE name = 'pulse' AND status = 'succeeded'",
		't', $name);
}

# The lock makes one pass meet both the run's end and the edit.
run_once($node, 'cut off', q{SELECT pass('cut off')});
wait_for_status($node, 'cut off', 'running');
sql($node, q{
	SELECT pid FROM qcron.runs WHERE name = 'cut off' \gset
	BEGIN;
	LOCK qcron.request;
	SELECT pg_terminate_backend(:pid, 180000);
	DELETE FROM qcron.run WHERE false;
	COMMIT});
open_gate($node, 'cut off');
history_becomes($node, 'cut off', 'succeeded', 'a run that is cut off while a superuser edits the tables is run again');

sql($node, q{
	BEGIN;
	SELECT qcron.schedule_at('locked out', now() + '1 s', 'SELECT', on_misfire => 'skip', misfire_after => '1 s');
	LOCK qcron.run;
	SELECT await($$problem ~ 'overdue' FROM qcron.status$$);
	COMMIT});
history_becomes($node, 'locked out', 'missed', "a lock on qcron's tables is reported, and makes misfires");

run_once($node, 'remote cancel', q{DO $$ BEGIN RAISE query_canceled; END $$}, 'retries => 1', q{retry_delay => '0'});
history_becomes($node, 'remote cancel', 'failed 57014, failed 57014', "an error with a cancel's SQLSTATE is a failure");

sql($node, q{
	SELECT qcron.schedule_at('retrying', now(), $$SELECT pass('retrying'); SELECT 1 / 0$$, retries => 1, retry_delay => '1 hour')});
wait_for_status($node, 'retrying', 'running');
my $session = $node->background_psql('postgres');
$session->query_safe(q{BEGIN; SELECT qcron.cancel('retrying')});
open_gate($node, 'retrying');
wait_for_status($node, 'retrying', 'queued');
$session->query_safe('COMMIT');
$session->quit;
history_becomes($node, 'retrying', 'failed 22012, cancelled', 'cancel reaches a retry that was queued before its commit');

sql($node, q{
	CREATE ROLE admin;
	CREATE ROLE alice LOGIN IN ROLE admin;
	ALTER ROLE alice SET role = admin;
	SELECT qcron.schedule_every('as admin', '100 ms', 'SELECT tick(current_user)', run_as => 'alice')});
wait_for_sql($node, q{SELECT ticks('admin') > 2});
my $revoked = sql($node, 'REVOKE admin FROM alice; SELECT now()');
wait_for_sql($node, "SELECT count(*) > 2 FROM tick WHERE fire > '$revoked'");
sql_is($node, "SELECT DISTINCT job FROM tick WHERE fire > '$revoked'", 'alice', 'a revoked default role is gone from the next run');
sql($node, q{SELECT qcron.unschedule('as admin', 'alice')});

sql($node, q{
	CREATE PROCEDURE churn() LANGUAGE plpgsql AS $$
	BEGIN
		WHILE NOT is_open('churn') LOOP
			ALTER ROLE alice RESET work_mem;
			COMMIT;
		END LOOP;
	END $$});
run_once($node, 'churn', 'CALL churn()');
wait_for_status($node, 'churn', 'running');
pulse_goes_on('jobs run beside a stream of ALTER ROLE');
open_gate($node, 'churn');

sql($node, q{
	SELECT qcron.schedule('flood', '0 0 0 1 1 ? 2099', $$SELECT pass('flood')$$);
	SELECT count(qcron.run_now('flood')) FROM generate_series(1, 50001);
	SELECT await('NOT EXISTS (SELECT FROM qcron.request)')});
pulse_goes_on("and beside one job's long queue");

$node->stop;
done_testing();
