# Under synchronous replication a standby is silent, then takes over with no fire lost or doubled.
use strict;
use warnings;

use CutOff qw(cut_off_settings start_runs check_runs);
use Faults qw(seed_random workload_settings start_workload check_workload repeated_runs
  start_standby);
use Flows qw(start_flows check_flows);
use Qcron qw(start_cluster eventually);
use Test::More;
use Time::HiRes qw(usleep);

sub fail_over
{
	my ($primary, $standby, $mode) = @_;

	$primary->stop($mode);
	$standby->promote;
	return;
}

seed_random();
my $first = start_cluster('first', workload_settings(), allows_streaming => 1);
my $second = start_standby($first, 'second', synchronous => 1);
my $startups = "SELECT status, count(*) FROM qcron.runs WHERE name = 'startup' GROUP BY status";

$first->safe_psql('postgres', "SELECT qcron.schedule_at_startup('startup', 'SELECT 1')");
start_workload($first);

eventually($second, 'SELECT count(*) > 20 FROM tick', 't', 'the standby replays runs');
is( $second->safe_psql(
		'postgres', "SELECT count(*) FROM pg_stat_activity WHERE backend_type ~ 'qcron'"),
	0,
	'and has no process of its own');
is($second->safe_psql('postgres', 'SELECT healthy, standby, workers FROM qcron.status'),
	't|t|0', 'its status says so');
is($second->safe_psql('postgres', 'SELECT count(*) FROM qcron.jobs WHERE active'),
	10, 'it shows the jobs');
is($second->safe_psql('postgres', $startups), q{}, 'its own start fires no start-up job');

my (undef, undef, $error) = $second->psql('postgres', "SELECT qcron.run_now('cron')");
like($error, qr/read-only \s transaction|during \s recovery/x, 'it refuses to change jobs');

start_flows($first);

# Not a wait: it chooses the moment.
usleep(rand 1_000_000);
my $executions =
  $first->safe_psql('postgres', "SELECT array_agg(execution) FROM tick WHERE job <> 'unflushed'");
fail_over($first, $second, 'immediate');

check_workload($second, 'after a failover');
is( $second->safe_psql(
		'postgres', "SELECT unnest('$executions'::uuid[]) EXCEPT SELECT execution FROM tick"),
	q{},
	'what had committed on the primary was not run again');
eventually($second, $startups, 'succeeded|1', 'promotion fires start-up jobs');

my $third = start_standby($second, 'third', synchronous => 1);
fail_over($second, $third, 'fast');
check_workload($third, 'after a switchover');
check_flows($third, 'after both');
eventually($third, $startups, 'succeeded|2', 'each promotion does');
cmp_ok(repeated_runs(map { $_->logfile } $first, $second, $third), '>', 0, 'runs were cut off');
$third->stop;

my $primary = start_cluster('primary', cut_off_settings(), allows_streaming => 1);
my $standby = start_standby($primary, 'standby', synchronous => 1);

start_runs($primary);
$primary->wait_for_catchup($standby, 'flush', $primary->lsn('flush'));
fail_over($primary, $standby, 'immediate');
check_runs($standby, 'after a failover');
$standby->stop;

done_testing();
