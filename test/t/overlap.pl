# on_overlap: what a fire does while the job's last run goes on.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql eventually);
use QcronClock qw(start_cluster_at set_clock);
use QcronJobs qw(sql sql_is history_becomes open_gate let_time_pass all_fires_accounted);
use Test::More;

my $node = start_cluster_at('2027-06-01 00:10', 'main', "qcron.max_workers = 10\nmax_worker_processes = 16");
my @policies = qw(skip queue allow replace);

sub fire_at
{
	my ($hour) = @_;

	set_clock("2027-06-01 $hour:00");
	return let_time_pass($node, '0');
}

# No run ends until the gate opens.
sql($node, q{
	SELECT qcron.schedule(policy, '@hourly', format($$SELECT tick(%L), pass('end')$$, policy),
						  on_overlap => nullif(policy, 'skip'), misfire_after => '30 min', retries => 1)
	FROM unnest('{skip, queue, allow, replace}'::text[]) policy});
for my $hour (1 .. 4)
{
	fire_at($hour);
	wait_for_sql($node,
		qq{SELECT extract(hour FROM scheduled_at) = $hour FROM qcron.runs WHERE name = 'replace' AND status = 'running'});
}

my $replaced = join ', ', ('cancelled 57014') x 3;
history_becomes($node, 'skip', 'running, skipped *3', 'skip is the default, and a stretch is one row');
history_becomes($node, 'queue', 'running, queued, skipped *2', 'queue lets one fire wait');
history_becomes($node, 'allow', 'running, running, running, running', 'allow runs them side by side');
history_becomes($node, 'replace', "$replaced, running", 'replace cancels the earlier run, which is not retried');
sql_is($node, q{SELECT failures FROM qcron.jobs WHERE name = 'replace'}, 0, 'being replaced is no failure');

sql($node, q{SELECT qcron.run_now('skip'), qcron.run_now('allow')});
history_becomes($node, 'skip', 'running, skipped *3, queued', 'run_now waits for a running run');
eventually($node, q{SELECT fires('allow', 'running')}, 5, 'but not with allow');

open_gate($node, 'end');
wait_for_sql($node, q{SELECT count(*) = 0 FROM qcron.runs WHERE status IN ('queued', 'running')});
fire_at(5);
history_becomes($node, 'queue', 'succeeded, succeeded, skipped *2, succeeded', 'the queued fire runs, and the job goes on');
history_becomes($node, 'replace', "$replaced, succeeded, succeeded", 'a run that ends in time is not replaced');
history_becomes($node, 'skip', 'succeeded, skipped *3, succeeded, succeeded', 'nor is a fire skipped after it');
sql_is($node, q{SELECT ticks('replace')}, 2, 'a replaced run leaves no effect');
all_fires_accounted($node, $_, '1 hour') for qw(queue replace);

# Now at speed, with runs about as long as the interval.
sql($node, q{
	SELECT qcron.unschedule(name) FROM qcron.jobs;
	SELECT qcron.schedule_every('fast ' || policy, '100 ms', format('SELECT tick(%L), pg_sleep(random() / 4)', 'fast ' || policy),
								on_overlap => policy, ends_at => now() + '4 s')
	FROM unnest('{skip, queue, allow, replace}'::text[]) policy});
let_time_pass($node, '4 s');
wait_for_sql($node, q{SELECT count(*) = 0 FROM qcron.runs WHERE status IN ('queued', 'running')});
for my $job (map { "fast $_" } @policies)
{
	all_fires_accounted($node, $job, '100 ms');
	sql_is($node, "SELECT ticks('$job') = fires('$job', 'succeeded')", 't', "$job: each success has one effect");
}
sql_is(
	$node, q{
	SELECT DISTINCT a.name FROM qcron.runs a JOIN qcron.runs b USING (job_id)
	WHERE a.scheduled_at < b.scheduled_at AND b.started_at < a.finished_at AND a.name !~ 'allow'},
	q{}, 'only with allow do runs overlap');

$node->stop;
done_testing();
