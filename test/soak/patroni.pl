# A two-node Patroni cluster loses and doubles no fire through a failover and 4 switchovers, or as many as
# SWITCHOVERS says.
# etcd, Patroni and PostgreSQL listen on loopback only.
use strict;
use warnings;

use Faults qw(workload_settings start_workload check_workload repeated_runs);
use Flows qw(start_flows check_flows);
use IPC::Run ();
use JSON::PP qw(encode_json);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Qcron qw(eventually wait_for_sql wait_until);
use Test::More;

my $switchovers = $ENV{SWITCHOVERS} // 4;
my $folder = PostgreSQL::Test::Utils::tempdir;
my $password = join q{}, map { sprintf '%08x', rand 2**32 } 1 .. 4;
my %daemons;

# These would override the configuration below, or send its traffic through a proxy.
delete @ENV{ grep { /^(?: ETCD | PATRONI ) | _proxy $/xi } keys %ENV };

sub free_address
{
	return '127.0.0.1:' . PostgreSQL::Test::Cluster::get_free_port();
}

sub start_daemon
{
	my ($name, $log, @command) = @_;

	$daemons{$name} = IPC::Run::start(\@command, '<', '/dev/null', '>>', $log, '2>&1');
	return;
}

# Patroni stops its PostgreSQL, and needs etcd until then.
END
{
	local $? = $?;
	$daemons{$_}->kill_kill(grace => 60) for sort { ($a eq 'etcd') <=> ($b eq 'etcd') } keys %daemons;
}

sub start_etcd
{
	my ($clients, $peers) = (free_address(), free_address());

	start_daemon(
		'etcd', "$PostgreSQL::Test::Utils::log_path/patroni_etcd.log",
		'etcd', "--data-dir=$folder/etcd",
		"--listen-client-urls=http://$clients", "--advertise-client-urls=http://$clients",
		"--listen-peer-urls=http://$peers", "--initial-advertise-peer-urls=http://$peers",
		"--initial-cluster=default=http://$peers");
	return $clients;
}

sub configuration_file
{
	my ($node) = @_;

	return "$folder/" . $node->name . '.yml';
}

# Patroni makes and starts the server.  The node only says where, and connects to it.
sub new_member
{
	my ($name, $etcd) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);
	my ($api, $address) = (free_address(), '127.0.0.1:' . $node->port);
	my $login = { username => scalar getpwuid $>, password => $password };
	my %cluster = (
		ttl => 30,
		loop_wait => 2,
		retry_timeout => 10,
		synchronous_mode => JSON::PP::true,
		postgresql => {
			use_pg_rewind => JSON::PP::true,
			parameters => {
				shared_preload_libraries => 'qcron',
				timezone => 'UTC',
				fsync => 'off',
				workload_settings() =~ /(\S+) \s = \s (\S+)/xg
			}
		});
	my %member = (
		scope => 'qcron',
		name => $name,
		etcd3 => { host => $etcd },
		restapi => { listen => $api, connect_address => $api, authentication => $login },
		watchdog => { mode => 'off' },
		bootstrap => { dcs => \%cluster, initdb => [ 'no-sync', 'no-locale' ] },
		postgresql => {
			listen => $address,
			connect_address => $address,
			data_dir => $node->data_dir,
			pgpass => "$folder/$name.pgpass",
			basebackup => { checkpoint => 'fast' },
			parameters => { unix_socket_directories => $node->host },
			pg_hba => [ 'local all all trust', 'host all,replication all 127.0.0.1/32 scram-sha-256' ],
			authentication =>
			  { superuser => $login, replication => { username => 'copier', password => $password } }
		});

	append_to_file(configuration_file($node), encode_json(\%member));
	return $node;
}

sub start_member
{
	my ($node) = @_;

	return start_daemon($node->name, $node->logfile, 'patroni', configuration_file($node));
}

# Patroni promotes only a member that etcd lists as the synchronous standby.
sub wait_for_standby
{
	my ($node) = @_;
	my $name = $node->name;
	my @list = ('patronictl', '-c', configuration_file($node), 'list', '--format=tsv');

	wait_until(sub { (run_command(\@list))[0] =~ /\t $name \t \S+ \t Sync \s Standby \t/x })
	  or die "$name did not become the synchronous standby\n";
	eventually($node,
		"SELECT standby, (SELECT count(*) FROM pg_stat_activity WHERE backend_type ~ 'qcron') FROM qcron.status",
		't|0', "$name is a silent standby");
	return;
}

sub check_takeover
{
	my ($node, $promotions, $when) = @_;

	wait_for_sql($node, 'SELECT NOT pg_is_in_recovery()');
	check_workload($node, $when);
	check_flows($node, $when);
	eventually($node, "SELECT status, count(*) FROM qcron.runs WHERE name = 'startup' GROUP BY status",
		"succeeded|$promotions", "$when: the start-up job has run once more");
	diag "Patroni: checked $when";
	return;
}

my $etcd = start_etcd();
my ($leader, $standby) = map { new_member($_, $etcd) } qw(east west);

start_member($leader);
wait_for_sql($leader, "SELECT EXISTS (SELECT FROM pg_roles WHERE rolname = 'copier')");
start_member($standby);
$leader->safe_psql('postgres',
	"CREATE EXTENSION qcron; SELECT qcron.schedule_at_startup('startup', 'SELECT 1')");
start_workload($leader);
start_flows($leader);

for my $switchover (1 .. $switchovers)
{
	wait_for_standby($standby);
	command_ok(
		[
			'patronictl', '-c', configuration_file($leader), 'switchover', '--force',
			'--candidate=' . $standby->name
		],
		"switchover $switchover");
	($leader, $standby) = ($standby, $leader);
	check_takeover($leader, $switchover, "after switchover $switchover");
}

# The leader's machine dies, and comes back as a standby.
wait_for_standby($standby);
$daemons{ $leader->name }->signal('KILL');
system_or_bail('pg_ctl', '--pgdata', $leader->data_dir, '--mode=immediate', 'stop');
delete($daemons{ $leader->name })->finish;
($leader, $standby) = ($standby, $leader);
check_takeover($leader, $switchovers + 1, 'after a failover');

start_member($standby);
wait_for_standby($standby);
check_workload($leader, 'with the old leader back');
check_flows($leader, 'with the old leader back');

my $repeated = repeated_runs(map { $_->logfile } $leader, $standby);
cmp_ok($repeated, '>', 0, "runs were cut off: $repeated were run again");

done_testing();
