# The files in monitoring/, with the real postgres_exporter and promtool. "test/setup monitoring" installs those.
use strict;
use warnings FATAL => 'all';

use File::Spec;
use HTTP::Tiny;
use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Qcron qw(wait_until);
use QcronJobs qw(start_job_cluster sql run_once wait_for_status);
use Test::More;

for my $program (qw(prometheus-postgres-exporter promtool))
{
	plan skip_all => "$program is not installed" unless grep { -x "$_/$program" } File::Spec->path;
}

my ($share) = run_command([qw(pg_config --sharedir)]);
my $installed = "$share/qcron/monitoring";

command_ok([ qw(promtool check rules), "$installed/alerts.yaml" ], 'the rules are well formed');
command_ok([qw(promtool test rules test/monitoring/alerts.yaml)], 'each alert fires when it should, and only then');

my $node = start_job_cluster('prometheus');

sql(
	$node, q{
	CREATE ROLE exporter LOGIN IN ROLE pg_read_all_stats;
	SELECT qcron.schedule(E'odd "name"\n\\\\', '0 0 1 1 *', 'SELECT 1')});
run_once($node, 'good', 'SELECT pg_sleep(0.01)');
run_once($node, 'bad', 'SELECT 1 / 0');
wait_for_status($node, 'good', 'succeeded');
wait_for_status($node, 'bad', 'failed');

my $address = '127.0.0.1:' . PostgreSQL::Test::Cluster::get_free_port();
my $exporter = do
{
	local $ENV{DATA_SOURCE_NAME} =
	  sprintf('host=%s port=%d dbname=postgres user=exporter sslmode=disable', $node->host, $node->port);

	# The exporter's driver refuses to start if some of libpq's variables are set.
	delete local @ENV{ grep { /^PG/ } keys %ENV };
	IPC::Run::start(
		[
			'prometheus-postgres-exporter', "--web.listen-address=$address",
			"--extend.query-path=$installed/queries.yaml", '--disable-default-metrics',
			'--disable-settings-metrics', '--no-collector.database', '--no-collector.bgwriter'
		]);
};

END
{
	local $? = $?;
	$exporter->kill_kill if $exporter;
}

my $metrics = q{};

sub scrape
{
	$metrics = HTTP::Tiny->new(no_proxy => ['127.0.0.1'])->get("http://$address/metrics")->{content};
	return $metrics =~ /^qcron_/m;
}

# The value of a metric, for the job whose name has this form in a label.
sub metric
{
	my ($name, $job) = @_;
	my $label = defined $job ? qq{,name="$job"} : q{};

	return $metrics =~ /^qcron_$name\{datname="postgres".*\Q$label\E.*\}[ ](\S+)$/mx ? $1 : 'missing';
}

ok(wait_until(\&scrape), 'the exporter serves qcron\'s metrics to a role that may not schedule') or diag $metrics;
like($metrics, qr/^pg_exporter_last_scrape_error 0$/m, 'with no error');
is(metric('job_overdue_seconds', 'good'), 0, 'a job that has succeeded is not overdue');
cmp_ok(metric('job_overdue_seconds', 'bad'), '>', 0, 'one that has failed is');
is(metric('job_failures', 'bad'), 1, 'its failure is counted');
is(metric('job_max_duration_seconds', 'bad'), 0, 'and it has a duration for the alert to add');
cmp_ok(metric("job_${_}_duration_seconds", 'good'), '>=', 0.01, "the $_ duration") for qw(last mean max);
cmp_ok(metric('job_last_success_timestamp_seconds', 'good'), '>=', $^T, 'the time of the last success');
is(metric('job_active', 'odd \"name\"\n\\\\'), 1, 'an odd name is a label like any other');
is(metric('scheduler_max_workers'), 4, 'the scheduler has metrics too');

my %used = map { $_ => 1 } slurp_file('monitoring/alerts.yaml') =~ /\bqcron_((?:job|scheduler)_\w+)/gx;
isnt(metric($_), 'missing', "the alerts' metric $_ is served") for sort keys %used;

my $ours = join q{}, grep { /^(?:\#[ ]\w+[ ])?qcron_/x } split /^/m, $metrics;
ok(IPC::Run::run([qw(promtool check metrics)], '<', \$ours), 'the metrics keep Prometheus\'s conventions');

done_testing();
