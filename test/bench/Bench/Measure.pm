# What all parts share: the options, waiting, statistics, and the wording of figures.
package Bench::Measure;

use strict;
use warnings;
use utf8;

use Exporter qw(import);
use POSIX qw(ceil);
use Time::HiRes qw(sleep time);

our @EXPORT_OK = qw(%option scaled check sleep_until percentile median
  number duration bytes ratio verdict beside);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

our %option = (scale => 1, peers => 1, set => []);

sub scaled
{
	my ($full_size) = @_;
	return ceil($full_size * $option{scale});
}

# Ends the part unless the work was really done.
sub check
{
	my ($what, $got, $expected) = @_;
	die "$what: got $got, expected $expected\n" if $got ne $expected;
	return;
}

sub sleep_until
{
	my ($moment) = @_;
	while ((my $left = $moment - time) > 0)
	{
		sleep $left;
	}
	return;
}

# By nearest rank, so a high percentile of few values is the largest.
sub percentile
{
	my ($percent, @values) = @_;
	my @sorted = sort { $a <=> $b } @values;
	return @sorted ? $sorted[ ceil(@sorted * $percent / 100) - 1 ] : undef;
}

sub median
{
	my (@values) = @_;
	return percentile(50, @values);
}

# Three significant digits, or all that come before the point.
sub number
{
	my ($value) = @_;
	my $text = sprintf abs($value) >= 99.95 ? '%.0f' : '%.3g', $value;
	1 while $text =~ s/^(-?\d+)(\d{3})/$1,$2/;
	return $text;
}

sub in_units
{
	my ($value, @units) = @_;
	while (abs($value) >= 1000 && @units > 1)
	{
		$value /= 1000;
		shift @units;
	}
	return number($value) . " $units[0]";
}

sub duration
{
	my ($seconds) = @_;
	return in_units($seconds * 1e9, qw(ns µs ms s));
}

sub bytes
{
	my ($count) = @_;
	return in_units($count, qw(B kB MB GB));
}

sub ratio
{
	my ($value) = @_;
	return number($value) . '×';
}

sub verdict
{
	my ($target, $met) = @_;
	return (target => $target, result => $met ? 'met' : 'missed');
}

# A table's row for a cost of qcron's and the same cost of a peer's, which may be undefined.
# Takes work, qcron, peer and peer_name; format, if not a duration; at_least, for a target ratio.
sub beside
{
	my (%row) = @_;
	my $format = delete $row{format} // \&duration;
	my ($ours, $theirs, $name, $at_least) = delete @row{qw(qcron peer peer_name at_least)};

	$row{qcron} = $format->($ours);
	return \%row if !defined $theirs;
	$row{peer} = "$name: " . $format->($theirs);
	return \%row if $ours <= 0;
	$row{ratio} = ratio($theirs / $ours);
	return { %row, $at_least ? verdict(ratio($at_least), $theirs / $ours >= $at_least) : () };
}

1;
