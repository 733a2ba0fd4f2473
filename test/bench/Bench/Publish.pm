# Writes results into docs/performance.md, between its markers, and draws the chart from that page.
#
# The page is the only store of published figures, so a part can be published without the others.
package Bench::Publish;

use strict;
use warnings;
use utf8;

use Bench::Chart;
use Bench::Report;
use List::Util qw(uniq);

my $PAGE = 'docs/performance.md';
my $CHART = 'docs/performance.svg';

sub section_pattern
{
	my ($name) = @_;
	return qr/^<!-- \Q$name\E -->\n\K.*?(?=^<!-- end -->$)/ms;
}

sub with_section
{
	my ($page, $name, $text) = @_;
	my $pattern = section_pattern($name);

	$page =~ s/$pattern/$text/ or die "$PAGE has no marker for $name\n";
	return $page;
}

sub ratio_in
{
	my ($cell) = @_;
	return ($cell // '') =~ /^([\d.,]+)×$/ ? $1 =~ tr/,//dr : undef;
}

# The page's rows that have both a target and a ratio to a peer.
sub bars
{
	my ($page) = @_;
	my @bars;

	for my $table ($page =~ /((?:^\|.*\n)+)/mg)
	{
		my ($headings, undef, @lines) = map { [ tr/`//dr =~ /\| ?([^|]*?) ?(?=\|)/g ] } split /\n/, $table;
		for my $line (@lines)
		{
			my %cell = map { $headings->[$_] => $line->[$_] } 0 .. $#$line;
			my $ratio = ratio_in($cell{$Bench::Report::RATIO_HEADING});

			next if !$ratio || !$cell{result};
			push @bars,
			  {
				work => $cell{work},
				peer => "qcron: $cell{qcron}, $cell{peer}",
				ratio => $ratio,
				target => ratio_in($cell{target}),
				missed => $cell{result} ne 'met'
			  };
		}
	}
	return @bars;
}

# Takes the tables by part, and whether those are all the parts.
sub publish
{
	my ($tables, $complete) = @_;
	my $page = Bench::Report::read_file($PAGE);
	my @hardware = uniq map { "Measured on $_->{hardware}.\n" } values %$tables;
	my $published = with_section($page, 'hardware', $hardware[0]);

	die "Not published: all parts must be measured on the same hardware.\n"
	  if @hardware > 1 || (!$complete && $published ne $page);
	for my $part (sort keys %$tables)
	{
		die "Not published: $part was measured with --scale, --no-peers or --set, or without --against=1.0.\n"
		  if !$tables->{$part}{standard};
		$published = with_section($published, $part, "\n" . Bench::Report::as_markdown($tables->{$part}) . "\n");
	}
	Bench::Report::write_file($PAGE, $published);
	Bench::Report::write_file($CHART, Bench::Chart::draw(bars($published)));
	print "Wrote $PAGE and $CHART.\n";
	return;
}

1;
