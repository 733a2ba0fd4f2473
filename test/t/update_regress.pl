# The regression files of 1.0, unchanged, on the new library: after an update from the real 1.0, and with VERSION '1.0'.
#
# A message may be reworded, and a warning or notice added; an error must stay an error, and a warning a warning. Any
# other difference must be listed in test/update/changes_since_1.0.txt. A failure prints the lines to add there.
use strict;
use warnings;

use File::Basename qw(basename);
use List::Util qw(uniq);
use PostgreSQL::Test::Utils;
use QcronRelease qw(new_released_cluster install_package);
use Test::More;

my $node = new_released_cluster('main', q{}, extra => [ '--no-locale', '--encoding=UTF8' ]);
my @files = map { basename($_, '.sql') } glob 'released/sql/*.sql';
my %uses = map { $_ => 0 } grep { /^\w/x } split /\n/x, slurp_file('test/update/changes_since_1.0.txt');

# For each line of a file of SQL, by number, what psql printed after it: messages by their level only, and tables
# without their padding, which a change to one row would alter in all.
sub output_by_line
{
	my ($file, $output) = @_;
	my @source = split /\n/x, slurp_file("released/sql/$file.sql");
	my ($number, $in_message, %printed) = (0, 0);

	for my $line (split /\n/x, slurp_file($output))
	{
		my $next = $number;

		next if $line !~ /\S/x;
		$next++ while $next < @source && $source[$next] !~ /\S/x;
		if ($next < @source && $line eq $source[$next])
		{
			($number, $in_message) = ($next + 1, 0);
		}
		elsif ($line =~ /^(ERROR|WARNING|NOTICE):/x)
		{
			push @{ $printed{$number} }, $1;
			$in_message = 1;
		}
		elsif (!$in_message || $line !~ /^(?: (?:DETAIL|HINT|CONTEXT|QUERY|LINE \s \d+): | \s+ \^ $ )/x)
		{
			push @{ $printed{$number} }, $line =~ s/\s+/ /xgr =~ s/^\s|\s$//xgr if $line !~ /^[-+]+$/x;
		}
	}
	return \%printed;
}

# How one statement's output differs: the lines of 1.0 that are gone, or else the lines that are new.
# What took the place of a line that is gone is left to today's regression files.
sub differences
{
	my ($old, $new) = @_;
	my (%surplus, @gone);

	$surplus{$_}++ for @{$new};
	for my $line (@{$old})
	{
		$surplus{$line} ? $surplus{$line}-- : push @gone, $line;
	}
	my @added = grep { $surplus{$_} && !/^(?:WARNING|NOTICE)$/x } @{$new};
	my $results = sub { return join "\n", grep { !/^(?:WARNING|NOTICE)$/x } @_ };

	return (map({ "-$_" } @gone), map { "+$_" } grep { $_ eq 'ERROR' } @added) if @gone;
	return map { "+$_" } @added if @added;
	return $results->(@{$old}) eq $results->(@{$new}) ? () : 'in another order';
}

# Runs the files, and gives the differences that are not listed.
sub unlisted_differences
{
	my $folder = PostgreSQL::Test::Utils::tempdir;
	my @found;

	run_log(
		[
			$ENV{PG_REGRESS}, '--use-existing', '--bindir=', '--host=' . $node->host, '--port=' . $node->port,
			'--dbname=contrib_regression', '--inputdir=released', "--outputdir=$folder", @files
		]);
	for my $file (@files)
	{
		my $old = output_by_line($file, "released/expected/$file.out");
		my $new = output_by_line($file, "$folder/results/$file.out");

		for my $number (sort { $a <=> $b } uniq keys %{$old}, keys %{$new})
		{
			push @found, map { "$file:$number $_" } differences($old->{$number} // [], $new->{$number} // []);
		}
	}
	append_to_file("$PostgreSQL::Test::Utils::log_path/update_regress.diffs", slurp_file($_))
	  for grep { -e } "$folder/regression.diffs";
	$node->safe_psql('postgres', 'DROP DATABASE contrib_regression');
	return join "\n", q{}, uniq grep { !exists $uses{$_} || !++$uses{$_} } @found;
}

cmp_ok(scalar @files, '>=', 20, 'the files of 1.0 are there');
$node->start;

# That file has the server itself look up the zone CET, which newer systems lack.
@files = grep { $_ ne 'index_zones' } @files if $node->psql('postgres', q{SELECT now() AT TIME ZONE ':CET'}) != 0;
$node->safe_psql('postgres', 'CREATE DATABASE contrib_regression');
$node->safe_psql('contrib_regression', 'CREATE EXTENSION qcron');
install_package('current');
$node->safe_psql('contrib_regression', 'ALTER EXTENSION qcron UPDATE');
is(unlisted_differences(), q{}, 'they pass after the update');

$node->safe_psql('postgres', 'CREATE DATABASE contrib_regression');
$node->safe_psql('contrib_regression', "CREATE EXTENSION qcron VERSION '1.0'");
is(unlisted_differences(), q{}, "and with VERSION '1.0'");
is(join("\n", q{}, sort grep { !$uses{$_} } keys %uses), q{}, 'the list allows nothing that does not differ');

$node->stop;
done_testing();
