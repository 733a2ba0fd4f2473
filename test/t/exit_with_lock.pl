# A process that fails while it has the shared lock must not wait for that lock as it exits.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(new_cluster);
use QcronAdmin qw(ticks_on count_in_log $TICK_JOB);
use Test::More;

my $node = new_cluster('main', "log_min_messages = debug1\n");
my $module = $node->basedir . '/fail_at_message.so';

# The tests' copy of the server has no headers, but its paths end in those of the original.
my $headers = (run_command([ 'pg_config', '--includedir-server' ]))[0] =~ s{^.*?/tree/}{/}r;

system_or_bail('cc', '-shared', '-fPIC', '-isystem', $headers, '-o', $module, 'test/lib/fail_at_message.c');
$node->append_conf('postgresql.conf', "shared_preload_libraries = 'qcron, $module'");
append_to_file($node->data_dir . '/fail_once', q{});
$node->start;

$node->safe_psql('postgres', "CREATE EXTENSION qcron; $TICK_JOB");
ticks_on($node, 'postgres', 'jobs run after the launcher has failed with the lock');
is(count_in_log($node, qr/FATAL:\s+failing as the test asked/), 1, 'which it did');
is(count_in_log($node, qr/terminated by signal/), 0, 'and nothing crashed');
ok(count_in_log($node, qr/DEBUG:\s+qcron: the ticket of run 1 of database \d+ is $_$/m), "DEBUG1 tells when a run is $_")
  for qw(ready running);

done_testing();
