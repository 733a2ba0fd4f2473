# How late a lone job starts, by the clock that its own INSERT reads.
#
# Each job has a cluster to itself. They share one wait, at moments that keep out of each other's way.
package Bench::Part::Late;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(tick_command add_pg_cron_jobs);
use List::Util qw(min);
use POSIX qw(ceil);
use Time::HiRes qw(time);

my %TARGET = (median => 0.002, p99 => 0.010);
my %PERCENT = (median => 50, p99 => 99);

# Each job that fires once a minute has a second of its own: one of these for the checkout, and two
# seconds later for the other commit. Second 0 is left to pg_cron.
my @SECONDS = map { 5 * $_ } 1 .. 11;

# How late each fire in the window from start to stop was.
sub delays
{
	my ($server, $start, $stop, $fires) = @_;
	my $ticks = "FROM tick WHERE due >= to_timestamp($start) AND due < to_timestamp($stop)";

	$server->wait_for("count(*) >= $fires $ticks", 10);
	check('distinct fires', $server->sql("SELECT count(DISTINCT due) $ticks"), $fires);
	return $server->sql("SELECT extract(epoch FROM at - due) $ticks");
}

sub minute_delays
{
	my ($server, $second, $start, $stop) = @_;
	return delays($server, $start, $stop, scalar grep { $_ % 60 == $second } $start .. $stop - 1);
}

# Takes a list of delays for each commit, and pg_cron's.
sub rows
{
	my ($period, $ours, $theirs) = @_;

	return if grep { !@$_ } @$ours;
	return map {
		my $percent = $PERCENT{$_};
		beside(
			work => "lateness, firing each $period: $_ of " . @{ $ours->[0] },
			costs => [ map { percentile($percent, @$_) } @$ours ],
			peer => percentile($percent, @$theirs),
			peer_name => 'pg_cron',
			limit => $TARGET{$_});
	} qw(median p99);
}

# Gives the jobs that fire each minute to the pairs of servers, the soonest seconds first.
sub add_minute_jobs
{
	my ($start, @pairs) = @_;
	my @soonest = sort { ($a - $start) % 60 <=> ($b - $start) % 60 } @SECONDS;

	for my $i (0 .. $#pairs)
	{
		for my $commit (0 .. $#{ $pairs[$i] })
		{
			my $server = $pairs[$i][$commit];
			$server->{second} = $soonest[$i] + 2 * $commit;
			$server->load_jobs(1, "qcron.schedule('job', '$server->{second} * * * * ?', ${\ tick_command()})");
		}
	}
	return;
}

sub measure
{
	my @pairs = map { [ Bench::Server->for_each_commit ] } 1 .. min(scaled(scalar @SECONDS), scalar @SECONDS);
	my @each_second = Bench::Server->for_each_commit;
	my $pg_cron = $option{peers} && Bench::Server->with_pg_cron;
	my $start = ceil(time) + 3 + ceil(@pairs * @each_second / 3);
	my $stop = $start + scaled(60);
	my @each_minute;

	add_minute_jobs($start, @pairs);
	add_pg_cron_jobs($pg_cron, 1, "'* * * * *'") if $pg_cron;

	# At a quarter past and a quarter to each second, because all the others fire on one.
	$each_second[$_]->load_jobs(1,
		"qcron.schedule_every('job', '1 second', ${\ tick_command()}, starts_at => to_timestamp($start.25 + $_ * 0.5))")
	  for 0 .. $#each_second;
	die "the jobs were due before the set-up had ended\n" if time > $start;
	sleep_until($stop);

	for my $pair (@pairs)
	{
		push @{ $each_minute[$_] }, minute_delays($pair->[$_], $pair->[$_]{second}, $start, $stop) for 0 .. $#$pair;
	}
	return {
		rows => [
			rows('second', [ map { [ delays($_, $start, $stop, $stop - $start) ] } @each_second ], []),
			rows('minute', \@each_minute, [ $pg_cron ? minute_delays($pg_cron, 0, $start, $stop) : () ])
		]
	};
}

1;
