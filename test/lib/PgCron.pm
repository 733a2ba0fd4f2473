# Clusters with the real pg_cron, and with qcron_compat or the stand-in in its place.
package PgCron;

use strict;
use warnings;

use Cwd qw(abs_path);
use Exporter qw(import);
use File::Basename qw(dirname);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Qcron qw(new_cluster);
use Test::More;

our @EXPORT_OK = qw(has_pg_cron need_pg_cron start_pg_cron start_compat
  new_swappable_cluster install_pg_cron start_stand_in cron_contents);

# test/run fills these two folders.
my %package = (real => abs_path('tree'), 'stand-in' => abs_path('tree/stand-in'));

# The server finds its files relative to its binary, so a copy of the tree is an installation of its own.
my $installation;

sub has_pg_cron
{
	my ($share) = run_command([ 'pg_config', '--sharedir' ]);

	return -e "$share/extension/pg_cron.control";
}

# Skips the whole test file where pg_cron is not installed.
sub need_pg_cron
{
	plan skip_all => 'pg_cron is not installed for this PostgreSQL' unless has_pg_cron();
	return;
}

# qcron is preloaded too, but not created.
sub start_pg_cron
{
	my ($settings) = @_;
	my $node = new_cluster('pg_cron', $settings);
	my $socket_folder = $node->host;

	$node->append_conf('postgresql.conf',
		"shared_preload_libraries = 'pg_cron, qcron'\ncron.host = '$socket_folder'");
	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION pg_cron');
	return $node;
}

sub start_compat
{
	my ($settings) = @_;
	my $node = new_cluster('compat', $settings);

	$node->start;
	$node->safe_psql('postgres', 'SET client_min_messages = warning; CREATE EXTENSION qcron_compat CASCADE');
	return $node;
}

# Gives the swappable clusters the 'real' pg_cron or the 'stand-in', as a package manager does.
sub install_pg_cron
{
	my ($which) = @_;

	system_or_bail('find', $installation, '-type', 'f', '-name', 'pg_cron*', '-delete');
	system_or_bail('cp', '-RPln', "$package{$which}/.", $installation);
	return;
}

# A cluster that preloads only pg_cron, at first the stand-in, and is not yet started.
sub new_swappable_cluster
{
	my ($name, $settings) = @_;
	my ($bindir) = grep { -x "$_/postgres" } split /:/x, $ENV{PATH};

	if (!defined $installation)
	{
		$installation = PostgreSQL::Test::Utils::tempdir;
		system_or_bail('cp', '-RPl', "$package{real}/.", $installation);
		install_pg_cron('stand-in');
	}

	my $node =
	  PostgreSQL::Test::Cluster->new($name, install_path => dirname($bindir) =~ s/^\Q$package{real}\E/$installation/xr);
	my $socket_folder = $node->host;

	$node->init(extra => [ '--no-locale', '--encoding=UTF8' ]);
	$node->append_conf('postgresql.conf',
		"shared_preload_libraries = 'pg_cron'\ncron.host = '$socket_folder'\ntimezone = 'UTC'\nlog_statement = none\n"
		  . ($settings // q{}));
	return $node;
}

sub start_stand_in
{
	my ($settings) = @_;
	my $node = new_swappable_cluster('stand_in', $settings);

	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION pg_cron');
	return $node;
}

# The jobs and the history, but for what names the server.
sub cron_contents
{
	my ($node, $database) = @_;

	return $node->safe_psql($database, <<'SQL');
SELECT jobid, schedule, command, database, username, active, jobname FROM cron.job ORDER BY jobid;
TABLE cron.job_run_details ORDER BY runid;
SELECT last_value, is_called FROM cron.jobid_seq;
SELECT last_value, is_called FROM cron.runid_seq;
SQL
}

1;
