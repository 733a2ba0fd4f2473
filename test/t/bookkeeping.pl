# qcron's own bookkeeping tells the truth about a run, and its troubles stop no job.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql);
use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes open_gate wait_for_status let_time_pass);
use Test::More;

my $node = start_job_cluster('main', "qcron.max_workers = 2\nautovacuum = off");

sub wait_for_no_scheduler
{
	return wait_for_sql($node, q{SELECT count(*) = 0 FROM pg_stat_activity WHERE backend_type = 'qcron scheduler'});
}

run_once($node, "hog $_", q{SELECT pass('hogs')}) for 1, 2;
wait_for_status($node, "hog $_", 'running') for 1, 2;
sql($node, q{SELECT qcron.schedule_every('starved', '100 ms', 'SELECT')});
wait_for_status($node, 'starved', 'skipped', 3);
sql_is($node, q{SELECT message ~ 'waited for a free worker' FROM qcron.runs WHERE name = 'starved' AND status = 'skipped'},
	't', 'a fire that is skipped while slow jobs hold all runners names that cause');
is(scalar(() = slurp_file($node->logfile) =~ /skips \s fires .* wait \s for \s a \s free \s worker/gx), 1, 'and so does the log, once');

sql($node, q{SELECT qcron.unschedule('starved'), qcron.unschedule('hog 1'); SELECT qcron.cancel('hog 1')});
history_becomes($node, 'hog 1', 'cancelled 57014', 'cancel reaches the run of a job that was unscheduled');
open_gate($node, 'hogs');

sql($node, q{
	CREATE ROLE U&"odd\0009role" LOGIN;
	SELECT qcron.schedule_every('once bad', '100 ms', 'SELECT 1 / 0', retries => 1, retry_delay => '1 hour', keep_runs => 4,
								run_as => E'"odd\trole"')});
wait_for_status($node, 'once bad', 'skipped');
like(slurp_file($node->logfile), qr/"once \s bad" .* failed .* role \s "odd\\trole", \s database \s "postgres"/x,
	q{a failure's line names the role and the database});
sql_is($node, q{SELECT message ~ 'to be retried' FROM qcron.runs WHERE name = 'once bad' AND status = 'skipped'},
	't', 'a fire that is skipped for a retry says so');
for my $stretch (1 .. 6)
{
	# Each change of schedule starts a new row of skipped fires.
	my $newest = sql($node, qq{
		SELECT max(run_id) FROM qcron.runs \\gset
		SELECT FROM qcron.alter_job('once bad', every => '10$stretch ms', owner => E'"odd\\trole"');
		SELECT :max});
	wait_for_sql($node, "SELECT max(run_id) > $newest FROM qcron.runs WHERE name = 'once bad' AND status = 'skipped'");
}
sql_is($node, q{SELECT count(*) FILTER (WHERE status = 'failed'), count(*) FROM qcron.runs WHERE name = 'once bad' AND status <> 'queued'},
	'1|4', q{skipped rows do not push a job's only failure out of the history});
sql($node, q{SELECT qcron.unschedule('once bad', E'"odd\trole"')});

# Index entries read are counted when a process exits, and the held snapshot keeps all dead rows.
my $entries_read = q{SELECT sum(idx_tup_read) FROM pg_stat_all_indexes WHERE indexrelname IN ('request_kind_idx', 'claim_pkey')};
sql($node, q{
	ALTER SYSTEM SET max_prepared_transactions = 1;
	SELECT qcron.schedule('idle', '0 0 0 1 1 ? 2099', 'SELECT', on_overlap => 'allow')});
$node->restart;
sql($node, q{BEGIN; SELECT pg_current_xact_id(); PREPARE TRANSACTION 'old'});
sql($node, q{SELECT count(qcron.run_now('idle')) FROM generate_series(1, 1000)});
wait_for_status($node, 'idle', 'succeeded', 1000);
wait_for_no_scheduler();
my $before = sql($node, $entries_read);
sql($node, q{SELECT qcron.run_later($$SELECT tick('woken')$$); SELECT await('ticks(''woken'') = 1')});
wait_for_no_scheduler();
cmp_ok(sql($node, $entries_read) - $before, '<', 100, 'under a held snapshot, a wake-up reads no dead requests or claims');
sql($node, q{ROLLBACK PREPARED 'old'});

SKIP:
{
	skip 'the queue cannot be made small before PostgreSQL 17', 3 if sql($node, 'SHOW server_version_num') < 170000;

	$node->append_conf('postgresql.conf', 'max_notify_queue_pages = 64');
	$node->restart;
	my $listener = $node->background_psql('postgres');
	$listener->query_safe('LISTEN filler');
	$listener->query_safe('BEGIN');
	for my $size (7000, 100, 1)
	{
		$node->psql('postgres', qq{SELECT 'NOTIFY filler, ''' || repeat('x', $size) || '''' FROM generate_series(1, 200) \\gexec});
	}
	like(($node->psql('postgres', 'NOTIFY filler'))[2], qr/too \s many \s notifications/x, 'the NOTIFY queue is full');

	run_once($node, 'unheard', 'SELECT 1 / 0');
	history_becomes($node, 'unheard', 'failed 22012', 'a failure is recorded all the same');
	let_time_pass($node, '0');
	like(slurp_file($node->logfile), qr/could \s not \s notify \s of \s failed \s runs/x, 'other jobs go on, and the log tells');
	$listener->quit;
}

done_testing();
