# pg_upgrade keeps jobs, calendars, history and sequences, and nothing fires while it works.
#
# The old cluster is of the same version, or of the installation that oldinstall names.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Qcron qw(new_cluster eventually);
use QcronAdmin qw(answer outcome ticks_on start_gated_run open_gate);
use QcronTravel qw(create_sample_database contents);
use Test::More;

my @same_format = (extra => [ '--data-checksums', '--no-locale', '--encoding=UTF8' ]);
my $new = new_cluster('new', undef, @same_format);
my $old = PostgreSQL::Test::Cluster->new('old', install_path => $ENV{oldinstall});
$old->init(@same_format);
$old->append_conf('postgresql.conf', "shared_preload_libraries = 'qcron'\ntimezone = 'UTC'");
$old->start;

create_sample_database($old);
$old->safe_psql(
	'app', q{
	SELECT qcron.alter_job('tick', every => '1 s', on_misfire => 'run_all');
	SELECT qcron.schedule_at_startup('boot', 'SELECT 1');
	CREATE ROLE dropped LOGIN;
	SELECT qcron.schedule('orphan', '@yearly', 'SELECT 1', run_as => 'dropped');
	DROP ROLE dropped;
});
start_gated_run($old, 'app');
my $contents = contents($old, 'app');
my $last_job = answer($old, undef, 'SELECT max(job_id) FROM qcron.job', 'app');
$old->stop;
my $stopped = time;

chdir PostgreSQL::Test::Utils::tempdir or die "could not change the directory: $!\n";
command_ok(
	[
		'pg_upgrade', '--no-sync', '-d', $old->data_dir, '-D', $new->data_dir,
		'-b', $old->config_data('--bindir'), '-B', $new->config_data('--bindir'),
		'-s', $new->host, '-p', $old->port, '-P', $new->port
	],
	'pg_upgrade succeeds with qcron preloaded in both clusters');

# It removes its logs when it succeeds.
my @logs = glob $new->data_dir . '/pg_upgrade_output.d/*/log/*.log';
die join q{}, "pg_upgrade failed:\n", map { slurp_file($_) =~ /^(.*(?:error|ERROR|FATAL):.*\n(?:.*\n){0,10})/m } @logs if @logs;
chdir q{/} or die "could not change the directory: $!\n";

$new->start;
open_gate($new);
ticks_on($new, 'app', 'jobs go on');
is(contents($new, 'app'), $contents, 'everything has arrived, grants included');
is( answer(
		$new, undef, "SELECT count(*) FROM qcron.runs
		WHERE started_at BETWEEN to_timestamp($stopped + 1) AND pg_postmaster_start_time()", 'app'),
	0,
	'nothing ran during the upgrade');
eventually(
	$new, "SELECT count(DISTINCT fire) = count(*), count(*) = 1 + extract(epoch FROM max(fire) - min(fire))
	FROM tick WHERE fire > (SELECT revised_at FROM qcron.job WHERE name = 'tick') + '0.9 s'",
	't|t', 'the fires in between are misfires, as after any downtime', 'app');
eventually($new, "SELECT status, (SELECT count(*) FROM effect) FROM qcron.runs WHERE name = 'gated'",
	'succeeded|1', 'a run that the shutdown cut off takes effect once', 'app');
eventually($new, "SELECT status FROM qcron.runs WHERE name = 'boot'", 'succeeded', 'a start-up job fires once', 'app');
is(answer($new, undef, "SELECT pause_reason FROM qcron.jobs WHERE name = 'orphan'", 'app'),
	'its owner was dropped', "a dropped role's job stays stopped");

is(outcome($new, 'Alice B.', 'payday', 'app'), 'succeeded', 'a job runs as its owner');
cmp_ok(answer($new, 'Alice B.', "SELECT qcron.schedule('new', '\@yearly', 'SELECT 1')", 'app'),
	'>', $last_job, 'no job id is used again');
$new->safe_psql('postgres', 'GRANT pg_write_all_data TO keeper');
is(answer($new, 'keeper', 'DELETE FROM qcron.job', 'app'), '42501', 'the tables are still guarded');
$new->command_like([qw(pg_dump -U keeper --exclude-table=effect app)], qr/^COPY qcron\.job .*payday/ms, "and still in the owner's dump");

done_testing();
