# Changes to a job while it has fires that are owed, or runs that wait where no scheduler is.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes open_gate wait_for_status
  let_time_pass);
use Test::More;

my $node = start_job_cluster('main');

sub set_enabled
{
	my ($value) = @_;

	sql($node, "ALTER DATABASE postgres SET qcron.enabled = $value");
	return;
}

my $start = sql($node, q{
	SELECT now() FROM qcron.schedule_every('at once', '1 hour', 'SELECT', starts_at => now()) a,
		qcron.schedule_every('long since', '1 hour', 'SELECT', starts_at => now() - interval '1 s') b});
eventually($node, q{SELECT name, scheduled_at, status FROM qcron.runs}, "at once|$start|succeeded",
	'an interval that starts now fires now, and one that started earlier does not');
sql($node, q{SELECT qcron.pause('at once'); SELECT qcron.resume('at once')});
let_time_pass($node, '0');
sql_is($node, q{SELECT history('at once')}, 'succeeded', 'and only once');

set_enabled('off');
wait_for_sql($node, 'SELECT NOT healthy FROM qcron.status');
$start = sql($node, q{SELECT date_trunc('second', now()) + '3 s'});
sql($node, qq{
	SELECT qcron.schedule(name, '* * * * * ?', 'SELECT', starts_at => '$start', on_misfire => 'run_all')
	FROM unnest('{moved, paused}'::text[]) name});
wait_for_sql($node, "SELECT now() > timestamptz '$start' + '3 s'");
sql($node, qq{
	SELECT qcron.alter_job('moved', starts_at => timestamptz '$start' + '1 s', ends_at => timestamptz '$start' + '3 s'),
		qcron.pause('paused')});
wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.request)');
set_enabled('on');
history_becomes($node, 'moved', 'missed, succeeded, succeeded, succeeded', 'a change keeps the owed fires that it leaves');
sql_is($node, "SELECT status, scheduled_at = '$start', fires >= 4 FROM qcron.runs WHERE name = 'paused'",
	'missed|t|t', 'a pause accounts for them');

sql($node, q{
	SELECT qcron.schedule_every('replaced', '200 ms', 'SELECT 1 / 0', on_overlap => 'replace',
		retries => 1, retry_delay => '1 hour', pause_after => 2)});
eventually($node, q{SELECT active, failures, fires(name, 'queued') FROM qcron.jobs WHERE name = 'replaced'},
	'f|2|0', 'a fire whose retry is replaced has failed');

# The one free slot goes to a runner, so no scheduler can take tickets back.
$node->append_conf('postgresql.conf', "max_worker_processes = 2\nmax_logical_replication_workers = 0\n");
$node->restart;
sql($node, 'CREATE DATABASE other');

# Queues the jobs of a VALUES list of names and databases behind a run that waits at a gate.
sub queue_behind
{
	my ($gate, $jobs) = @_;

	sql($node, qq{
		SELECT qcron.schedule_at('$gate', now(), \$\$SELECT pass('$gate')\$\$, priority => 9),
			(SELECT count(qcron.schedule_at(name, now(), 'SELECT', database => database)) FROM ($jobs) j (name, database))});
	return wait_for_status($node, $gate, 'running');
}

queue_behind('first', q{VALUES ('cancelled', NULL), ('removed', 'other')});
sql($node, q{SELECT qcron.cancel('cancelled'), qcron.unschedule('removed')});
open_gate($node, 'first');
history_becomes($node, $_, 'cancelled', "a queued run that is $_ does not start") for qw(cancelled removed);

queue_behind('second', q{VALUES ('held back', NULL)});
set_enabled('off');
open_gate($node, 'second');
wait_for_sql($node, q{SELECT count(*) = 1 FROM pg_stat_activity WHERE backend_type ~ 'qcron'});
sql_is($node, q{SELECT history('held back')}, 'queued', 'nor one whose database is switched off');
set_enabled('on');
history_becomes($node, 'held back', 'succeeded', 'until it is switched on');

sql($node, 'CREATE ROLE sleeper LOGIN; ALTER ROLE sleeper SET qcron.enabled = off');
run_once($node, 'by role', 'SELECT', q{run_as => 'sleeper'});
history_becomes($node, 'by role', 'succeeded', "a role's own qcron.enabled does not count");

queue_behind('third', q{VALUES ('closed in', 'other')});
$node->safe_psql('other', 'ALTER DATABASE postgres ALLOW_CONNECTIONS false');
open_gate($node, 'third');
wait_for_sql($node, q{SELECT count(*) = 1 FROM pg_stat_activity WHERE backend_type ~ 'qcron'}, 'other');
$node->safe_psql('other', 'ALTER DATABASE postgres ALLOW_CONNECTIONS true');
history_becomes($node, 'closed in', 'succeeded', 'a queued run for another database outlasts the closing of its own');

queue_behind('fourth', q{SELECT 'away ' || n, 'other' FROM generate_series(1, 20) n});
$node->restart;
open_gate($node, 'fourth');
eventually($node, q{SELECT status, count(*) FROM qcron.runs WHERE name ~ '^away' GROUP BY 1 ORDER BY 1},
	"interrupted|4\nsucceeded|16", 'a restart loses only those that were next in line');

# The scheduler finds the job due while the request about it is still behind many others.
sql($node, q{
	SELECT count(qcron.schedule('filler ' || n, '0 0 0 1 1 ? 2099', 'SELECT')) FROM generate_series(1, 1000) n;
	SELECT qcron.schedule_every('overtaken', '100 ms', 'SELECT')});
wait_for_status($node, 'overtaken', 'succeeded');
set_enabled('off');
wait_for_sql($node, q{SELECT count(*) = 0 FROM pg_stat_activity WHERE backend_type = 'qcron scheduler'});
wait_for_sql($node, q{SELECT overdue > '0.2 s' FROM qcron_stat_jobs WHERE name = 'overtaken'});
sql($node, q{
	BEGIN;
	SELECT count(qcron.unschedule('filler ' || n)) FROM generate_series(1, 1000) n;
	SELECT qcron.unschedule('overtaken');
	ALTER DATABASE postgres SET qcron.enabled = on;
	COMMIT});
let_time_pass($node, '0');
sql_is($node, q{SELECT fires('overtaken', 'succeeded') > 0}, 't', 'a job that is unscheduled as it falls due keeps its history');

$node->stop;
done_testing();
