# on_misfire and misfire_after: fires that passed while the server was down, or that are late.
use strict;
use warnings FATAL => 'all';

use Gate qw(close_gate);
use Qcron qw(eventually);
use QcronClock qw(start_cluster_at set_clock start_server);
use QcronJobs qw(sql sql_is run_once history_becomes open_gate wait_for_status let_time_pass
  all_fires_accounted);
use Test::More;

my $node = start_cluster_at('2027-06-01 00:10', 'main');
my @overlaps = qw(skip queue allow replace);

sub down_until
{
	my ($time) = @_;

	$node->stop;
	set_clock($time);
	return start_server($node);
}

sub hours_run
{
	my ($job) = @_;

	return qq{SELECT string_agg(to_char(fire, 'HH24'), ' ' ORDER BY id) FROM tick WHERE job = '$job'};
}

sql($node, q{
	SELECT qcron.schedule('default', '@hourly', $$SELECT tick('default')$$);
	SELECT qcron.schedule('skip', '@hourly', 'SELECT', on_misfire => 'skip');
	SELECT qcron.schedule('patient', '@hourly', 'SELECT', on_misfire => 'skip', misfire_after => '1 day');
	SELECT qcron.schedule('ended', '@hourly', $$SELECT tick('ended')$$, ends_at => '2027-06-01 03:00');
	SELECT qcron.schedule('paused', '@hourly', 'SELECT'), qcron.pause('paused');
	SELECT qcron.schedule_every('fast', '100 ms', 'SELECT', on_misfire => 'skip',
								starts_at => '2027-06-01 01:00', ends_at => '2027-06-01 05:00');
	SELECT qcron.schedule_at('once ' || policy, '2027-06-01 02:00', 'SELECT', on_misfire => policy)
	FROM unnest('{run_once, skip, run_all}'::text[]) policy});
sql($node, qq{
	SELECT qcron.schedule('all $_', '\@hourly', \$\$SELECT pass('backlog'), tick('all $_')\$\$,
						  on_misfire => 'run_all', on_overlap => '$_')}) for @overlaps[ 0, 3 ];
sql($node, qq{
	SELECT qcron.schedule('all $_', '\@hourly', \$\$SELECT tick('all $_')\$\$,
						  on_misfire => 'run_all', on_overlap => '$_')}) for @overlaps[ 1, 2 ];
down_until('2027-06-01 05:10');

history_becomes($node, 'default', 'missed *4, succeeded', 'run_once is the default');
eventually($node, hours_run('default'), '05', 'run_once runs the latest fire');
history_becomes($node, 'skip', 'missed *5', 'skip runs none, and the stretch is one row');
history_becomes($node, 'patient', 'missed *5', 'a fire while the server was down is a misfire, whatever misfire_after says');
eventually($node, hours_run('ended'), '03', 'the latest fire is no later than ends_at');
history_becomes($node, 'fast', 'missed *144001', 'the fires of an interval are counted');
history_becomes($node, 'once skip', 'missed', 'a one-off job can be missed');
history_becomes($node, "once $_", 'succeeded', "a one-off job runs late with $_") for qw(run_once run_all);
sql_is($node, q{SELECT history('paused') IS NULL}, 't', 'a paused job misses nothing');

# Two jobs are still in the first run of their backlog when the next fire comes.
wait_for_status($node, "all $_", 'succeeded', 5) for @overlaps[ 1, 2 ];
wait_for_status($node, "all $_", 'running') for @overlaps[ 0, 3 ];
set_clock('2027-06-01 05:59:59');
let_time_pass($node, '1 s');
open_gate($node, 'backlog');
for my $overlap (@overlaps)
{
	eventually($node, hours_run("all $overlap"), '01 02 03 04 05 06',
		"run_all runs every fire in order, with on_overlap $overlap");
}
wait_for_status($node, $_, 'succeeded') for qw(skip patient);
all_fires_accounted($node, $_, '1 hour') for qw(default skip patient ended);

sql($node, q{SELECT qcron.unschedule(name) FROM qcron.jobs WHERE name NOT IN ('skip', 'patient', 'all skip')});

# A jump while the scheduler is still being started would count as a wait for a worker.
let_time_pass($node, '0');
set_clock('2027-06-01 07:20');
history_becomes($node, 'skip', 'missed *5, succeeded, missed', 'a fire later than misfire_after is a misfire');
history_becomes($node, 'patient', 'missed *5, succeeded, succeeded', 'a fire within misfire_after is not');

wait_for_status($node, 'all skip', 'succeeded', 7);
close_gate($node, 'backlog');
sql($node, q{SELECT qcron.unschedule('skip'), qcron.unschedule('patient')});
set_clock('2027-06-01 07:59:59');
wait_for_status($node, 'all skip', 'running');
set_clock('2027-06-01 08:59:59');
eventually($node, q{SELECT fires('all skip', 'skipped')}, 1, 'after the backlog, on_overlap holds again');
open_gate($node, 'backlog');

sql($node, q{
	SELECT qcron.unschedule('all skip');
	SELECT qcron.schedule('long', '0 * 10-14 * * ?', $$SELECT tick('long')$$, on_misfire => 'run_all')});
down_until('2027-06-01 15:10');
eventually(
	$node, q{
	SELECT array_agg(fire ORDER BY id) = ARRAY(SELECT generate_series(timestamptz '2027-06-01 10:00', '2027-06-01 14:59', '1 min'))
	FROM tick WHERE job = 'long'},
	't', 'a backlog longer than the queue holds runs whole, in order');

sql($node, 'ALTER SYSTEM SET qcron.max_workers = 1');
down_until('2027-06-01 15:20');
run_once($node, 'hog', q{SELECT pass('hog')});
wait_for_status($node, 'hog', 'running');
run_once($node, 'starved', 'SELECT', q{on_misfire => 'skip'});
wait_for_status($node, 'starved', 'queued');
set_clock('2027-06-01 20:00');
open_gate($node, 'hog');
history_becomes($node, 'starved', 'succeeded', 'waiting for a free worker does not count as being late');

$node->stop;
done_testing();
