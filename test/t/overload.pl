# With more work than workers, roles take turns, and the status tells what would help.
use strict;
use warnings FATAL => 'all';

use Qcron qw(eventually wait_for_sql wait_until);
use QcronJobs qw(start_job_cluster sql sql_is open_gate);
use Test::More;

my $node = start_job_cluster('main');

# The first four hold all runners, so that both roles' runs are owed before any is chosen.
sql($node, q{
	CREATE ROLE heavy LOGIN;
	CREATE ROLE light LOGIN;
	SELECT qcron.schedule_at('gated' || n, now(), 'CALL wait_at_gate()', run_as => 'heavy') FROM generate_series(1, 4) n});
wait_for_sql($node, "SELECT count(*) = 4 FROM qcron.runs WHERE status = 'running'");
sql($node, q{
	SELECT qcron.schedule_at('heavy' || n, now(), 'SELECT tick(''heavy''), pg_sleep(0.02)', run_as => 'heavy')
	FROM generate_series(1, 2000) n});
wait_for_sql($node, 'SELECT runs_waiting = 2000 FROM qcron.status');
sql($node, q{SELECT qcron.schedule_at('light', now(), 'SELECT tick(''light'')', run_as => 'light')});
wait_for_sql($node, 'SELECT runs_waiting = 2001 FROM qcron.status');
open_gate($node);

# Four runners get through 200 of those in a second.
wait_for_sql($node, "SELECT ticks('light') = 1");
cmp_ok(sql($node, "SELECT id FROM tick WHERE job = 'light'"), '<', 200, "one role's run does not wait for another's 2,000");

# By then no run is left that had its ticket while the gate was closed.
wait_for_sql($node, "SELECT ticks('heavy') > 800");
my $problem = sql($node, 'SELECT problem FROM qcron.status');
like($problem, qr/all workers are busy/, 'the status is not healthy while runs wait for seconds');
unlike($problem, qr/lock/, 'and blames no lock');

my @statements = $problem =~ /((?:ALTER SYSTEM|SELECT) [^;]*;)/g;
sql($node, join "\n", @statements);
eventually($node, 'SELECT max_workers >= 8 FROM qcron.status', 't', 'its statements raise the limit');
$node->restart;
wait_for_sql($node, 'SELECT runs_waiting = 0 FROM qcron.status');
sql($node, q{
	SELECT qcron.schedule_at('wide' || n, now(), 'SELECT pass(''wide'')') FROM qcron.status, generate_series(1, max_workers) n});
eventually($node, "SELECT count(*) = current_setting('qcron.max_workers')::int FROM qcron.runs WHERE status = 'running'",
	't', 'and give that many runners a slot');

sql($node, q{SELECT qcron.schedule_every('frequent', '100 ms', 'SELECT')});
eventually($node, "SELECT problem ~ '^Runs wait and fires are skipped because all workers are busy' FROM qcron.status",
	't', 'fires that are skipped for want of a worker are a problem');
sql($node, q{SELECT qcron.unschedule('frequent')});
open_gate($node, 'wide');
eventually($node, 'SELECT healthy FROM qcron.status', 't', 'the status recovers');

sql_is(
	$node, q{
	BEGIN;
	SELECT healthy FROM qcron.status;
	SELECT sum(pg_stat_get_xact_tuples_returned(oid) + pg_stat_get_xact_tuples_fetched(oid))
	FROM pg_class WHERE relnamespace = 'qcron'::regnamespace AND relname ~ '^job'},
	"t\n0", 'it reads none of the 2,000 jobs');

done_testing();
