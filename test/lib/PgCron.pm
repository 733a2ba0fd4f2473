# Clusters with the real pg_cron, and with qcron_compat in its place.
package PgCron;

use strict;
use warnings;

use Exporter qw(import);
use PostgreSQL::Test::Utils;
use Qcron qw(new_cluster);
use Test::More;

our @EXPORT_OK = qw(need_pg_cron start_pg_cron start_compat);

# Skips the whole test file where pg_cron is not installed.
sub need_pg_cron
{
	my ($share) = run_command([ 'pg_config', '--sharedir' ]);

	plan skip_all => 'pg_cron is not installed for this PostgreSQL' unless -e "$share/extension/pg_cron.control";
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

1;
