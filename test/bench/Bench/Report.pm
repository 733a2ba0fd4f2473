# A part's table of results: as text, as Markdown, and saved under build/bench.
#
# A table has rows, each a hash of finished cells, and may rename its columns with "headings".
package Bench::Report;

use strict;
use warnings;
use utf8;

use File::Path qw(make_path);
use JSON::PP;
use List::Util qw(max);

my $SAVED = 'build/bench';
my @COLUMNS = qw(work qcron other change peer ratio target result);

# Two measurements of the same code differ by up to about this much.
my $NOISE = 1.1;

our $RATIO_HEADING = 'peer ÷ qcron';

sub read_file
{
	my ($path) = @_;
	open my $file, '<:encoding(UTF-8)', $path or die "$path: $!\n";
	my $text = do { local $/ = undef; <$file> };
	close $file;
	return $text;
}

sub write_file
{
	my ($path, $text) = @_;
	open my $file, '>:encoding(UTF-8)', $path or die "$path: $!\n";
	print {$file} $text;
	close $file or die "$path: $!\n";
	return;
}

sub save
{
	my ($part, $table) = @_;
	make_path($SAVED);
	return write_file("$SAVED/$part.json", JSON::PP->new->canonical->pretty->encode($table));
}

sub load
{
	my ($part) = @_;
	return JSON::PP->new->decode(read_file("$SAVED/$part.json"));
}

sub hardware
{
	my @cores = read_file('/proc/cpuinfo') =~ /^processor\s*:/mg;
	my ($model) = read_file('/proc/cpuinfo') =~ /^model name\s*: (.*)/m;
	my ($kb) = read_file('/proc/meminfo') =~ /^MemTotal:\s*(\d+)/m;
	my ($system) = read_file('/etc/os-release') =~ /^PRETTY_NAME="?([^"\n]*)/m;
	my ($version) = qx(postgres --version) =~ /(\d\S*)/;

	return sprintf '%d cores of %s, %.0f GiB, %s, PostgreSQL %s',
	  scalar @cores, $model // 'an unnamed processor', $kb / 2**20, $system, $version;
}

# The headings and then each row, without the columns that no row fills.
sub cells
{
	my ($table) = @_;
	my $other = $table->{against} // '';
	my %heading = (
		(map { $_ => $_ } @COLUMNS),
		other => $other,
		change => "qcron ÷ $other",
		ratio => $RATIO_HEADING,
		%{ $table->{headings} // {} });
	my %filled = map { %$_ } @{ $table->{rows} };
	my @columns = grep { exists $filled{$_} } @COLUMNS;

	return map { [ map { $_ // '' } @$_{@columns} ] } \%heading, @{ $table->{rows} };
}

sub as_text
{
	my ($table) = @_;
	my @lines = cells($table);
	my $format = '';

	for my $column (0 .. $#{ $lines[0] })
	{
		$format .= '%-' . (2 + max map { length $_->[$column] } @lines) . 's';
	}
	return map { sprintf($format, @$_) =~ s/ *$/\n/r } @lines;
}

sub as_markdown
{
	my ($table) = @_;
	my ($headings, @rows) = cells($table);
	my $line = sub { return ('| ' . join(' | ', @_) . " |\n") =~ s/  / /gr };

	return join '', $line->(@$headings), '|---' x @$headings . "|\n", map { $line->(@$_) } @rows;
}

# Lines for the rows that cost more than in the other commit.
sub setbacks
{
	my ($table) = @_;

	return map { "Costs $_->{change} as much as in $table->{against}: $_->{work}\n" }
	  grep { ($_->{change} // 0) =~ tr/,×//dr > $NOISE } @{ $table->{rows} };
}

sub summary
{
	my (@tables) = @_;
	my @rows = map { @{ $_->{rows} } } @tables;
	my @judged = grep { $_->{result} } @rows;
	my @missed = sort map { $_->{work} } grep { $_->{result} ne 'met' } @judged;

	return sprintf("%d of %d targets met.\n", @judged - @missed, scalar @judged), (map { "Missed: $_\n" } @missed),
	  (sort map { "Not judged without --against=1.0: $_->{work}\n" } grep { $_->{target} && !$_->{result} } @rows),
	  sort map { setbacks($_) } @tables;
}

1;
