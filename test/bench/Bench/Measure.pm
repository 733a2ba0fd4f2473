# What all parts share: the options, waiting, statistics, and the wording of figures.
package Bench::Measure;

use strict;
use warnings;
use utf8;

use Exporter qw(import);
use List::Util qw(min);
use POSIX qw(ceil);
use Time::HiRes qw(sleep time);

our @EXPORT_OK = qw(%option against_release scaled check sleep_until percentile median least
  number duration bytes ratio verdict both beside lacking);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

our %option = (scale => 1, peers => 1, set => []);

# Whether the other commit is 1.0, from whose figures some targets are set.
sub against_release
{
	return ($ENV{other_name} // '') eq '1.0';
}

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

# The least result of each trial in so many rounds. They take turns, to share any noise.
sub least
{
	my ($rounds, @trials) = @_;
	my @least;

	for my $round (1 .. $rounds)
	{
		$least[$_] = min($trials[$_]->($round), $least[$_] // ()) for 0 .. $#trials;
	}
	return @least;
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

# The cells for a cost of the checkout's and, if it was measured, the same cost of the other commit's.
sub both
{
	my ($format, $ours, $other) = @_;

	return (
		qcron => $format->($ours),
		defined $other ? (other => $format->($other)) : (),
		$ours > 0 && ($other // 0) > 0 ? (change => ratio($ours / $other)) : ());
}

# The cells for the one target among those that beside() takes. It is judged if both sides are known.
sub judge
{
	my ($row, $format) = @_;
	my ($ours, $other) = @{ $row->{costs} };
	my ($peer, $limit, $least, $most, $share) = @$row{qw(peer limit at_least at_most of_release)};

	return verdict('at most ' . $format->($limit), $ours <= $limit) if defined $limit;
	return verdict(ratio($least), $peer >= $least * $ours) if $least && defined $peer && $ours > 0;
	return verdict('at most ' . ratio($most) . " the peer's", $ours <= $most * $peer) if $most;
	return if !$share;
	my $target = 'at most ' . ratio($share) . " 1.0's";
	return against_release() ? verdict($target, $ours <= $share * $other) : (target => $target);
}

# A table's row. Takes work, and costs, with one for each commit. May take:
#   peer, peer_name  the same cost of a peer's, which may be undefined
#   format           if the cost is no duration
#   limit            a target: the highest cost
#   at_least         a target: how many times as much the peer costs
#   at_most          a target: how many times the peer's cost qcron's is
#   of_release       a target: how many times 1.0's cost it is
sub beside
{
	my (%row) = @_;
	my $format = $row{format} // \&duration;
	my ($ours, $peer) = ($row{costs}[0], $row{peer});

	return {
		work => $row{work},
		both($format, @{ $row{costs} }),
		defined $peer ? (peer => "$row{peer_name}: " . $format->($peer)) : (),
		defined $peer && $ours > 0 ? (ratio => ratio($peer / $ours)) : (),
		judge(\%row, $format)
	};
}

# The row for work that the checkout has no function for.
sub lacking
{
	my ($work, $function) = @_;
	return { work => $work, qcron => "skipped: no `$function`" };
}

1;
