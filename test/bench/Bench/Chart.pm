# Draws ratios as an SVG bar chart on a logarithmic scale, with a mark at each target.
package Bench::Chart;

use strict;
use warnings;
use utf8;

use Bench::Measure qw(ratio);
use List::Util qw(max min);
use POSIX qw(ceil floor log10);

my ($WIDTH, $PLOT_LEFT, $PLOT_RIGHT, $TOP, $BOTTOM, $ROW) = (860, 350, 790, 64, 36, 38);
my %COLOUR = (bar => '#336791', missed => '#c8553d', text => '#1f2328', faint => '#656d76', grid => '#d8dee4');

sub text
{
	my ($x, $y, $words, $style) = @_;
	$words =~ s/([&<>])/'&#' . ord($1) . ';'/ge;
	return sprintf qq{<text x="%.1f" y="%.1f" %s>%s</text>\n}, $x, $y, $style, $words;
}

sub box
{
	my ($x, $y, $width, $height, $colour) = @_;
	return sprintf qq{<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>\n},
	  $x, $y, $width, $height, $colour;
}

sub draw_bar
{
	my ($bar, $y, $x_of) = @_;
	my ($one, $end) = map { $x_of->($_) } 1, $bar->{ratio};
	my $mark = $bar->{target} && $x_of->($bar->{target});

	return text($PLOT_LEFT - 12, $y + 16, $bar->{work}, qq{text-anchor="end" fill="$COLOUR{text}"}),
	  text($PLOT_LEFT - 12, $y + 30, $bar->{peer}, qq{text-anchor="end" font-size="11" fill="$COLOUR{faint}"}),
	  box(min($one, $end), $y + 9, abs($end - $one), 20, $COLOUR{ $bar->{missed} ? 'missed' : 'bar' }),
	  $mark ? box($mark - 1.5, $y + 5, 3, 28, $COLOUR{text}) : (),
	  text(max($one, $end, $mark || 0) + 7, $y + 24, ratio($bar->{ratio}), qq{font-weight="bold" fill="$COLOUR{text}"});
}

# Each bar has work, peer and ratio, and may have a target and have missed it.
sub draw
{
	my (@bars) = @_;
	my @powers = map { log10($_) } 1, 10, map { ($_->{ratio}, $_->{target} // ()) } @bars;
	my ($low, $high) = (floor(min @powers), ceil(max @powers));
	my $x_of = sub { return $PLOT_LEFT + ($PLOT_RIGHT - $PLOT_LEFT) * (log10($_[0]) - $low) / ($high - $low) };
	my $height = $TOP + $ROW * @bars + $BOTTOM;
	my @grid = map {
		(
			box($x_of->($_), $TOP, 1, $ROW * @bars, $COLOUR{grid}),
			text($x_of->($_), $height - 16, ratio($_), qq{text-anchor="middle" fill="$COLOUR{faint}"}))
	} map { 10**$_ } $low .. $high;

	return join '',
	  qq{<svg xmlns="http://www.w3.org/2000/svg" width="$WIDTH" height="$height" viewBox="0 0 $WIDTH $height"},
	  qq{ font-family="Helvetica, Arial, sans-serif" font-size="13">\n},
	  box(0, 0, $WIDTH, $height, '#ffffff'),
	  text(16, 28, "The peer's cost divided by qcron's", qq{font-size="17" font-weight="bold" fill="$COLOUR{text}"}),
	  text(16, 48, 'Longer is better; the scale is logarithmic. A black mark is a target ratio, and a red bar a missed target.',
		qq{fill="$COLOUR{faint}"}),
	  @grid, (map { draw_bar($bars[$_], $TOP + $ROW * $_, $x_of) } 0 .. $#bars), "</svg>\n";
}

1;
