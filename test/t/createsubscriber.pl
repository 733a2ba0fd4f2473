# pg_createsubscriber promotes a standby before it subscribes, and still no fire runs on both nodes.
use strict;
use warnings FATAL => 'all';

use Faults qw(start_standby);
use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster eventually wait_for_sql);
use Test::More;

plan skip_all => 'pg_createsubscriber came with PostgreSQL 17'
  if (run_command([ 'postgres', '--version' ]))[0] =~ /\(PostgreSQL\) 1[56]/;

my $primary = start_cluster('primary', q{}, allows_streaming => 'logical');
$primary->safe_psql(
	'postgres', q{
	CREATE TABLE tick (fire timestamptz PRIMARY KEY, node text DEFAULT current_setting('cluster_name'));
	SELECT qcron.schedule_every('tick', '100 ms', 'INSERT INTO tick VALUES (qcron.scheduled_at())', on_misfire => 'run_all')});
my $standby = start_standby($primary, 'standby');
$standby->append_conf('postgresql.conf', "cluster_name = 'converted'");
$standby->stop;

command_ok(
	[
		'pg_createsubscriber', '--pgdata', $standby->data_dir, '--database', 'postgres',
		'--publisher-server', $primary->connstr('postgres'), '--socketdir', $standby->host,
		'--subscriber-port', $standby->port
	],
	'a standby is converted among running jobs');
$standby->start;

my $now = $primary->safe_psql('postgres', 'SELECT now()');
eventually($standby, "SELECT max(fire) > '$now' FROM tick", 't', 'replication goes on');
is($standby->safe_psql('postgres', "SELECT count(*) FROM tick WHERE node = 'converted'"), 0, 'the subscriber ran no fire');

done_testing();
