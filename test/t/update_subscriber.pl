# A publisher and its subscriber go from the real 1.0 to this version, in the order that docs/operations.md gives.
use strict;
use warnings;

use Qcron qw(eventually wait_for_sql);
use QcronRelease qw(new_released_cluster install_package);
use Test::More;

# Two databases of one cluster, so the slot is made beforehand.
my $node = new_released_cluster('main', <<'CONF');
shared_preload_libraries = 'qcron'
wal_level = logical
max_wal_senders = 10
max_worker_processes = 16
wal_retrieve_retry_interval = 100ms
CONF
my $copied = "SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel";

sub run_arrives
{
	my ($job) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	$node->safe_psql('postgres', "SELECT qcron.schedule_at('$job', now(), 'SELECT 1')");
	return eventually($node, "SELECT status FROM qcron.runs WHERE name = '$job'",
		'succeeded', "a job and its run arrive $job", 'copy');
}

$node->start;
$node->safe_psql('postgres', 'CREATE DATABASE copy');
$node->safe_psql($_, 'CREATE EXTENSION qcron') for qw(postgres copy);
$node->safe_psql('postgres',
	"CREATE PUBLICATION everything FOR ALL TABLES; SELECT pg_create_logical_replication_slot('copy', 'pgoutput')");
my $connection = $node->connstr('postgres') =~ s/'/''/xgr;
$node->safe_psql('copy',
	"CREATE SUBSCRIPTION copy CONNECTION '$connection' PUBLICATION everything WITH (create_slot = false)");
wait_for_sql($node, $copied, 'copy');
run_arrives('on 1.0');

install_package('current');
$node->restart;
$node->safe_psql('copy', 'ALTER EXTENSION qcron UPDATE');
run_arrives('between the updates');

$node->safe_psql('postgres', 'ALTER EXTENSION qcron UPDATE');
$node->safe_psql('copy', 'ALTER SUBSCRIPTION copy REFRESH PUBLICATION');
wait_for_sql($node, $copied, 'copy');
run_arrives('after both');

my $jobs = 'TABLE qcron.job ORDER BY job_id';
is($node->safe_psql('copy', $jobs), $node->safe_psql('postgres', $jobs), 'and the jobs are alike in the new columns too');

$node->stop;
done_testing();
