# On default settings, idle workers leave slots for parallel queries and subscriptions.
use strict;
use warnings FATAL => 'all';

use Gate qw(open_gate $GATE_SQL);
use Qcron qw(start_cluster eventually wait_for_sql wait_until);
use Test::More;

my $node = start_cluster('main', "wal_level = logical\nmax_wal_senders = 10\nwal_retrieve_retry_interval = 200ms\n");
my @databases = qw(postgres second third);

$node->safe_psql('postgres', 'CREATE DATABASE second; CREATE DATABASE third');
for my $database (@databases)
{
	$node->safe_psql(
		$database, q{
		CREATE EXTENSION IF NOT EXISTS qcron;
		CREATE TABLE item AS SELECT generate_series(1, 1000) AS id;
		SELECT qcron.schedule('job' || n, '*/2 * * * * ?', 'SELECT 1') FROM generate_series(1, 2) n});
}
wait_for_sql($node, "SELECT count(*) >= 4 FROM qcron.runs WHERE status = 'succeeded'", $_) for @databases;

my $parallel_query = q{
	SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
	EXPLAIN ANALYZE SELECT count(*) FROM item};
ok(wait_until(sub { $node->safe_psql('postgres', $parallel_query) =~ /Workers Launched: 2/ }),
	'between fires, a parallel query gets its workers');

# Two databases of one cluster, so the slot is made beforehand.
my $connection = $node->connstr('postgres') =~ s/'/''/gr;
$node->safe_psql('postgres',
	"CREATE PUBLICATION items FOR TABLE item; SELECT pg_create_logical_replication_slot('items', 'pgoutput')");
$node->safe_psql('second',
	"CREATE SUBSCRIPTION items CONNECTION '$connection' PUBLICATION items WITH (create_slot = false)");
eventually($node, 'SELECT count(*) FROM item', 2000, 'a new subscription copies its table', 'second');
ok(wait_until(sub { $node->safe_psql('postgres', $parallel_query) =~ /Workers Launched: 2/ }),
	'and parallel queries still get theirs');
$node->safe_psql('second', 'DROP SUBSCRIPTION items');
is($node->safe_psql($_, "SELECT count(*) FROM qcron.runs WHERE status IN ('failed', 'missed', 'interrupted')"),
	0, "no fire in $_ was lost to that")
  for @databases;

$node->safe_psql('postgres',
	$GATE_SQL . "SELECT qcron.schedule_at('burst' || n, now(), 'CALL wait_at_gate()') FROM generate_series(1, 4) n");
eventually($node, "SELECT count(*) FROM qcron.runs WHERE name ~ 'burst' AND status = 'running'",
	4, 'work that is due takes the spare slots');
open_gate($node);

# Many workers have come and gone by now, and none of them may still count.
my $kinds_that_stay = q{
	SELECT count(DISTINCT backend_type) FROM pg_stat_activity
	WHERE backend_type IN ('qcron scheduler', 'qcron runner') AND backend_start < now() - interval '3 s'};
$node->safe_psql($_, 'SELECT qcron.pause(name) FROM qcron.jobs') for qw(second third);
wait_for_sql($node, "SELECT count(*) = 4 FROM qcron.runs WHERE name ~ 'burst' AND status = 'succeeded'");
my $burst_end = $node->safe_psql('postgres', 'SELECT now()');
eventually($node, "$kinds_that_stay AND now() > timestamptz '$burst_end' + '3 s'",
	2, "one database's scheduler and runner stay between its fires");
$node->safe_psql($_, 'SELECT qcron.resume(name) FROM qcron.jobs') for qw(second third);

$node->safe_psql('postgres', 'ALTER SYSTEM SET qcron.spare_slots = 0; SELECT pg_reload_conf()');
eventually(
	$node, q{SELECT count(*) > 3 FROM pg_stat_activity
	WHERE backend_type IN ('qcron scheduler', 'qcron runner') AND backend_start < now() - interval '1 s'},
	't', 'with no spare slots, idle workers stay');

done_testing();
