# Every run takes effect exactly once through 2,000 rounds of crashes, or as many as ROUNDS says.
#
# The database begins at 1.0, and is updated under its running jobs. A twentieth as many rounds come on the real 1.0, and
# as many again on its tables with this library. Chains, a pool, backfills and run_later join in after the update.
use strict;
use warnings;

use Faults qw(seed_random workload_settings start_workload check_workload inflict_rounds
  repeated_runs);
use Flows qw(start_flows check_flows);
use POSIX qw(ceil);
use Qcron qw(new_cluster);
use QcronRelease qw(release_missing new_released_cluster install_package);
use Test::More;

my $rounds = $ENV{ROUNDS} // 2000;
my $settings = "shared_preload_libraries = 'qcron'\nrestart_after_crash = on\n" . workload_settings();
my $node = release_missing() ? new_cluster('soak', $settings) : new_released_cluster('soak', $settings);

sub endure
{
	my ($count, $stage) = @_;

	diag "$count rounds $stage";
	my $crashes = inflict_rounds($node, $count, 'KILL runner', 'KILL scheduler', 'KILL launcher', 'stop immediate');
	return check_workload($node, "after $crashes crashes $stage");
}

seed_random();
$node->start;
$node->safe_psql('postgres', "CREATE EXTENSION qcron VERSION '1.0'");
start_workload($node);

SKIP:
{
	skip release_missing(), 6 if release_missing();
	endure(ceil($rounds / 20), 'on 1.0');

	# The new library also takes over the runs that a crash of the old one has cut off.
	$node->stop('immediate');
	install_package('current');
	$node->start;
	check_workload($node, 'with the new library');
}
endure(ceil($rounds / 20), "on 1.0's tables");

$node->safe_psql($_, 'ALTER EXTENSION qcron UPDATE') for qw(postgres elsewhere);
start_flows($node);
endure($rounds, 'since the update');
check_flows($node, 'at the end');

my $repeated = repeated_runs($node->logfile);
cmp_ok($repeated, '>=', $rounds / 4, "crashes often cut runs off: $repeated were run again");

$node->stop;
done_testing();
