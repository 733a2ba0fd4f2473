# What the scheduler's tests share.
package Qcron;

use strict;
use warnings;

use Exporter qw(import);
use List::Util qw(max min);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(sleep time);

our @EXPORT_OK = qw(new_cluster start_cluster wait_until wait_for_sql eventually worker_pids);

# A cluster with qcron preloaded and these lines of configuration, not yet started.
sub new_cluster
{
	my ($name, $settings, @init_options) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);

	$node->init(@init_options);
	$node->append_conf('postgresql.conf',
		"shared_preload_libraries = 'qcron'\ntimezone = 'UTC'\nlog_statement = none\n"
		  . "restart_after_crash = on\n"
		  . ($settings // q{}));
	return $node;
}

# The same, running, with the extension in database postgres.
sub start_cluster
{
	my @arguments = @_;
	my $node = new_cluster(@arguments);

	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION qcron');
	return $node;
}

# Whether the condition came true before the tests' usual timeout.
#
# Most looks start a psql and a backend, so they thin out as a wait goes on. Else they would take most of a suite's CPU.
sub wait_until
{
	my ($condition) = @_;
	my $start = time;

	until ($condition->())
	{
		my $waited = time - $start;

		return 0 if $waited > $PostgreSQL::Test::Utils::timeout_default;
		sleep min(0.25, max(0.02, $waited / 4));
	}
	return 1;
}

# What a query gives once that is as expected, or else at the timeout.
sub _poll
{
	my ($node, $query, $expected, $database) = @_;
	my ($output, $error);

	wait_until(
		sub {
			# A psql that is refused may exit before it has read the query, and then this dies.
			eval { $node->psql($database // 'postgres', $query, stdout => \$output, stderr => \$error); 1 }
			  or ($output, $error) = ('no answer', $@);
			return $output eq $expected;
		});
	return $output eq $expected || $error eq q{} ? $output : $error;
}

# Waits for a query to give true, and dies if it never does.
sub wait_for_sql
{
	my ($node, $query, $database) = @_;
	my $output = _poll($node, $query, 't', $database);

	die "timed out on: $query\nwhich gave: $output\n" if $output ne 't';
	return;
}

# One test: that a query comes to give the expected output.
sub eventually
{
	my ($node, $query, $expected, $name, $database) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return is(_poll($node, $query, $expected, $database), $expected, $name);
}

# The processes of one kind: launcher, scheduler or runner.
sub worker_pids
{
	my ($node, $kind) = @_;

	return split /\n/x,
	  $node->safe_psql('postgres',
		"SELECT pid FROM pg_stat_activity WHERE backend_type = 'qcron $kind'");
}

1;
