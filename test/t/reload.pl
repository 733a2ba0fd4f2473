# A reload reaches a worker that is still starting, when the server has it ignore the signal.
use strict;
use warnings FATAL => 'all';

use Qcron qw(start_cluster eventually);
use QcronAdmin qw(ticks_on $TICK_JOB);
use Test::More;

my $node = start_cluster('main', "log_min_messages = debug1\n");
$node->safe_psql('postgres', $TICK_JOB);
ticks_on($node, 'postgres', 'jobs run');

# The delay holds each new worker before its signal handlers are set.
my $session = $node->background_psql('postgres');
$session->query_safe('ALTER SYSTEM SET post_auth_delay = 2');
$node->reload;
$node->wait_for_log(qr/parameter "post_auth_delay" changed/);

my $log_start = -s $node->logfile;
$session->query_safe('ALTER SYSTEM RESET post_auth_delay; ALTER SYSTEM SET qcron.enabled = off');
$session->query_safe(
	"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type = 'qcron scheduler'");
$node->wait_for_log(qr/starting background worker process "qcron scheduler"/, $log_start);
$node->reload;
$session->quit;

eventually($node, "SELECT problem ~ 'qcron.enabled is off' FROM qcron.status",
	't', 'the new scheduler learns that jobs are switched off');

done_testing();
