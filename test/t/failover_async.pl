# What a standby never received is lost, but its runs and their effects still agree.
use strict;
use warnings;

use Faults qw(workload_settings start_workload check_workload start_standby);
use Qcron qw(start_cluster eventually wait_for_sql);
use Test::More;

my $primary = start_cluster('primary', workload_settings(), allows_streaming => 1);
my $standby = start_standby($primary, 'standby');

start_workload($primary);
$primary->safe_psql('postgres', "SELECT qcron.schedule_every('removed', '1 day', 'SELECT 1')");
$primary->wait_for_catchup($standby, 'flush', $primary->lsn('flush'));
$standby->stop;

my $gap = $primary->safe_psql('postgres', 'SELECT now()');
$primary->safe_psql('postgres',
	"SELECT qcron.unschedule('removed'), qcron.schedule_every('added', '1 day', 'SELECT 1')");
wait_for_sql($primary,
	"SELECT count(DISTINCT job) = 2 FROM tick WHERE job IN ('cron', 'skipping') AND fire > '$gap'");

my $first_in_gap = sub {
	my ($node, $job) = @_;

	return split /[|]/x,
	  $node->safe_psql('postgres',
		"SELECT fire, execution FROM tick WHERE job = '$job' AND fire > '$gap' ORDER BY fire LIMIT 1");
};
my ($fire, $execution) = $first_in_gap->($primary, 'cron');
my ($skipped) = $first_in_gap->($primary, 'skipping');

$primary->stop('immediate');
$standby->start;
$standby->promote;
check_workload($standby, 'after a failover');

my ($fire_again, $execution_again) = $first_in_gap->($standby, 'cron');
is($fire_again, $fire, 'with run_all, a fire whose run was lost is run');
isnt($execution_again, $execution, 'for the second time');
eventually($standby, <<"SQL", 'missed', 'with skip, it is recorded as missed');
SELECT status FROM qcron.runs
WHERE name = 'skipping' AND '$skipped' BETWEEN scheduled_at AND last_scheduled_at
SQL
is($standby->safe_psql('postgres', "SELECT name FROM qcron.jobs WHERE name IN ('added', 'removed')"),
	'removed', 'changes to jobs are lost like any others');

$standby->stop;
done_testing();
