# History is pruned, an idle scheduler costs nothing, and repeated trouble is logged sparingly.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql eventually);
use QcronClock qw(start_cluster_at set_clock);
use QcronJobs qw(sql sql_is let_time_pass);
use Test::More;

my $node = start_cluster_at('2027-06-01 00:10', 'main', 'autovacuum = off');
my $never = q{'0 0 0 1 1 ? 2099'};

sub run_times
{
	my ($job, $times) = @_;

	sql($node, "SELECT count(qcron.run_now('$job')) FROM generate_series(1, $times)");
	return wait_for_sql($node, 'SELECT count(*) = 0 FROM qcron.claim');
}

sub kept
{
	my ($job) = @_;

	return "SELECT fires('$job', 'succeeded'), fires('$job', 'failed')";
}

sql($node, qq{
	CREATE SEQUENCE mixed;
	SELECT qcron.schedule('default', $never, 'SELECT', on_overlap => 'allow');
	SELECT qcron.schedule('none', $never, \$\$SELECT tick('none')\$\$, keep_runs => 0);
	SELECT qcron.schedule('mixed', $never, \$\$SELECT 1 / (nextval('mixed') % 2)\$\$, keep_runs => 5)});
run_times('default', 1100);
sql_is($node, kept('default'), '1000|0', 'a job keeps 1000 successes by default');
run_times('none', 7);
sql_is($node, q{SELECT ticks('none'), history('none')}, '7|', 'with keep_runs 0 it runs, and keeps nothing');
run_times('mixed', 30);
sql_is($node, kept('mixed'), '5|5', 'successes and other runs are kept apart');
sql_is($node, q{SELECT max(run_id) - min(run_id), max(run_id) = pg_sequence_last_value('qcron.run_id_seq')
	FROM qcron.runs WHERE name = 'mixed'}, '9|t', 'they are the newest');

sql($node, q{SELECT qcron.alter_job('mixed', command => 'SELECT')});
run_times('mixed', 20);
sql_is($node, kept('mixed'), '5|5', 'successes do not push failures out');
sql($node, q{SELECT qcron.alter_job('mixed', keep_runs => 2)});
eventually($node, kept('mixed'), '2|2', 'a lower keep_runs prunes at once');
sql_is($node, q{SELECT qcron.delete_run(id), qcron.delete_run(id) FROM (SELECT max(run_id) AS id FROM qcron.runs) r},
	't|f', 'delete_run removes a run');
run_times('mixed', 1);
sql_is($node, kept('mixed'), '2|2', 'which makes room for another');

sql($node, q{SELECT qcron.alter_job('default', keep_runs => 6000)});
run_times('default', 5000);
sql($node, q{SELECT qcron.alter_job('default', keep_runs => 1)});
eventually($node, kept('default'), '1|0', 'a long history is pruned to the end');

sql($node, q{SELECT qcron.unschedule('mixed')});
set_clock('2027-06-07 00:10');
let_time_pass($node, '0');
sql_is($node, kept('mixed'), '2|2', "an unscheduled job's history stays for a while");
set_clock('2027-06-09 00:10');
eventually(
	$node, q{
	SELECT count(*) FROM qcron.run FULL JOIN qcron.job_state USING (job_id) FULL JOIN qcron.job USING (job_id)
	WHERE job_id NOT IN (SELECT job_id FROM qcron.jobs)},
	0, 'after a week nothing of it is left');

# Idle is a state with no event to wait for, so the test watches it over a stretch of the clock.
my $no_workers = q{SELECT count(*) = 0 FROM pg_stat_activity WHERE backend_type IN ('qcron scheduler', 'qcron runner')};
sql($node, qq{SELECT count(qcron.schedule('idle ' || n, $never, 'SELECT')) FROM generate_series(1, 1000) n});
let_time_pass($node, '0');
wait_for_sql($node, $no_workers);
my $activity = q{SELECT pg_snapshot_xmax(pg_current_snapshot())};
my $before = sql($node, $activity);
my $start = sql($node, 'SELECT pg_switch_wal(), pg_current_wal_insert_lsn()') =~ s/.*[|]//r;
set_clock('2027-06-20 00:10');
wait_for_sql($node, q{SELECT now() > '2027-06-20 00:10:03'});
wait_for_sql($node, $no_workers);
is(sql($node, $activity), $before, 'idle, it uses no transaction id');

# The server's own records of running transactions, and readers' page pruning, are not writes.
my $end = sql($node, 'SELECT pg_current_wal_insert_lsn(), pg_logical_emit_message(true, $$end$$, $$$$)') =~ s/.*[|]//r;
sql($node, 'SELECT pg_switch_wal()');
my ($records) = run_command([ 'pg_waldump', '-p', $node->data_dir . '/pg_wal', '-s', $start, '-e', $end ]);
like($records, qr/rmgr: LogicalMessage/, 'the WAL of that stretch can be read');
is(join("\n", grep { !/rmgr: (?:Standby|LogicalMessage|XLOG)|PRUNE/ } split /\n/x, $records), q{}, 'and holds no write');

sql($node, q{
	CREATE DATABASE frozen});
$node->safe_psql('frozen', q{
	CREATE EXTENSION qcron;
	SELECT qcron.schedule_every('stuck', '100 ms', 'SELECT');
	ALTER DATABASE frozen SET default_transaction_read_only = on});
eventually($node, q{SELECT problem ~ 'read-only' FROM qcron.status}, 't', 'a read-only database is reported', 'frozen');
let_time_pass($node, '4 s');
my $complaints = () = slurp_file($node->logfile) =~ /read-only(?!')/g;
is($complaints, 1, 'and logged once');

$node->stop;
done_testing();
