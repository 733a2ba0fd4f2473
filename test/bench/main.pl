# Runs the chosen parts of the benchmark, prints and saves their tables, and publishes them.
# Start it through test/bench/run, which makes the sandbox.
use strict;
use warnings;

use Bench::Measure qw(%option against_release);
use Bench::Publish;
use Bench::Report;
use Getopt::Long qw(GetOptions);

my @PARTS = qw(engine zones index poller burst steady follow late idle history growth views);
my $USAGE = <<"END";
Usage: test/bench/run [OPTION]... [PART]...
Parts, by default all: @PARTS
  --against=COMMIT  also measure that commit, side by side; 1.0 means the release
  --scale=FRACTION  do this share of the work, for a quick look; 0.01 only shows that a part runs
  --no-peers        leave out Quartz and pg_cron, and the waits for pg_cron's minute
  --set=NAME=VALUE  a setting for qcron's servers, such as qcron.max_workers=6
  --publish         also write the parts' tables and the chart into docs/performance.md; needs --against=1.0
  --saved           measure nothing: use each part's last results, from build/bench
END

sub measure
{
	my ($part) = @_;
	my $module = 'Bench::Part::' . ucfirst $part;

	require(($module =~ s{::}{/}gr) . '.pm');
	my $table = $module->can('measure')->();
	$table->{hardware} = Bench::Report::hardware();
	$table->{against} = $ENV{other_name};
	$table->{standard} = against_release() && $option{scale} == 1 && $option{peers} && !@{ $option{set} };
	Bench::Report::save($part, $table);
	return $table;
}

GetOptions(\%option, qw(scale=f peers! set=s@ publish saved help)) or die $USAGE;
if ($option{help})
{
	print $USAGE;
	exit;
}
my %known = map { $_ => 1 } @PARTS;
die $USAGE if $option{scale} <= 0 || grep { !$known{$_} } @ARGV;

binmode STDOUT, ':encoding(UTF-8)';
STDOUT->autoflush(1);

my (%tables, @failed);
for my $part (@ARGV ? @ARGV : @PARTS)
{
	printf "\n== %s, at %d:%02d\n", $part, (time - $^T) / 60, (time - $^T) % 60;
	if (my $table = eval { $option{saved} ? Bench::Report::load($part) : measure($part) })
	{
		print Bench::Report::as_text($table);
		$tables{$part} = $table;
	}
	else
	{
		print "failed: $@";
		push @failed, $part;
	}
}
print "\n", Bench::Report::summary(values %tables);
Bench::Publish::publish(\%tables, keys %tables == @PARTS) if $option{publish} && %tables;
die "These parts failed: @failed\n" if @failed;
