# Every fire runs exactly once through 500 rounds of crashes, or as many as ROUNDS says.
use strict;
use warnings;

use Faults qw(seed_random workload_settings start_workload check_workload inflict_rounds
  repeated_runs);
use Qcron qw(start_cluster);
use Test::More;

my $rounds = $ENV{ROUNDS} // 500;

seed_random();
my $node = start_cluster('soak', workload_settings());
start_workload($node);

my $crashes =
  inflict_rounds($node, $rounds, 'KILL runner', 'KILL scheduler', 'KILL launcher', 'stop immediate');
check_workload($node, "after $crashes crashes");

my $repeated = repeated_runs($node->logfile);
cmp_ok($repeated, '>=', $rounds / 4, "crashes often cut runs off: $repeated were run again");

$node->stop;
done_testing();
