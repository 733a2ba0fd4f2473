# A cluster whose package can be swapped between the real qcron 1.0 and this build.
package QcronRelease;

use strict;
use warnings;

use Cwd qw(abs_path);
use Exporter qw(import);
use File::Basename qw(dirname);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(release_missing new_released_cluster install_package catalog_of);

# test/run fills these two folders.
my %package = ('1.0' => 'released/tree', current => 'tree');

# The server finds its files relative to its binary, so a copy of the tree is an installation of its own.
my $installation;

# The paths of qcron's files within a tree.
sub _files_in
{
	my ($tree) = @_;

	return split /\n/x, (run_command([ 'find', $tree, '-type', 'f', '-name', 'qcron*', '-printf', '%P\n' ]))[0];
}

# Replaces qcron's files as a package manager does: by renaming, so that a running job never misses one. A running
# server keeps the library that it has loaded.
sub install_package
{
	my ($version) = @_;
	my %obsolete = map { $_ => 1 } _files_in($installation);

	for my $file (_files_in($package{$version}))
	{
		my $place = "$installation/$file";

		link "$package{$version}/$file", "$place.new" or die "could not link $file: $!\n";
		rename "$place.new", $place or die "could not replace $file: $!\n";
		delete $obsolete{$file};
	}
	unlink map { "$installation/$_" } keys %obsolete;
	return;
}

# Why 1.0 is not to be had, or else nothing.
sub release_missing
{
	return -e 'released/missing' ? slurp_file('released/missing') =~ s/\n//xr : q{};
}

# A cluster with 1.0 installed and these lines of configuration, not yet started. Skips the file without 1.0.
sub new_released_cluster
{
	my ($name, $settings, @init_options) = @_;

	plan skip_all => release_missing() if release_missing();

	my ($bindir) = grep { -x "$_/postgres" } split /:/x, $ENV{PATH};
	my $tree = abs_path($package{current});

	if (!defined $installation)
	{
		$installation = PostgreSQL::Test::Utils::tempdir;
		system_or_bail('cp', '-RPl', "$tree/.", $installation);
		install_package('1.0');
	}

	my $node = PostgreSQL::Test::Cluster->new($name, install_path => dirname($bindir) =~ s/^\Q$tree\E/$installation/xr);
	$node->init(@init_options);
	$node->append_conf('postgresql.conf', "timezone = 'UTC'\nlog_statement = none\n$settings");
	return $node;
}

# One line for each fact about the objects of qcron and qcron_compat, with no OID in it.
sub catalog_of
{
	my ($node, $database) = @_;

	return [ split /\n/x, $node->safe_psql($database, slurp_file('test/update/catalog.sql')) ];
}

1;
