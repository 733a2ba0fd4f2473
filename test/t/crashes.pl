# Every fire runs exactly once, whichever process is killed and whenever.
use strict;
use warnings;

use Faults qw(seed_random workload_settings start_workload check_workload inflict_rounds
  repeated_runs);
use Flows qw(start_flows check_flows);
use Qcron qw(start_cluster);
use Test::More;

seed_random();
my $node = start_cluster('crashes', workload_settings());
start_workload($node);
start_flows($node);

inflict_rounds($node, 8, 'KILL runner', 'KILL scheduler', 'KILL launcher', 'stop immediate');
check_workload($node, 'after crashes');
cmp_ok(repeated_runs($node->logfile), '>', 0, 'crashes cut runs off');

inflict_rounds($node, 4, 'TERM runner', 'TERM scheduler', 'TERM launcher', 'stop fast');
check_workload($node, 'after terminations');
check_flows($node, 'after both');

$node->stop;
done_testing();
