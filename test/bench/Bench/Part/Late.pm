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

# Each job that fires once a minute has a second of its own. Second 0 is left to pg_cron.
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

sub rows
{
	my ($period, $ours, $theirs) = @_;
	my @rows;

	for my $figure (@$ours ? qw(median p99) : ())
	{
		my $delay = percentile($PERCENT{$figure}, @$ours);
		push @rows,
		  beside(
			work => "lateness, firing each $period: $figure of " . @$ours,
			qcron => $delay,
			peer => percentile($PERCENT{$figure}, @$theirs),
			peer_name => 'pg_cron',
			verdict(duration($TARGET{$figure}), $delay <= $TARGET{$figure}));
	}
	return @rows;
}

sub measure
{
	my @servers = map { Bench::Server->with_qcron } 1 .. min(scaled(scalar @SECONDS), scalar @SECONDS);
	my $each_second = Bench::Server->with_qcron;
	my $pg_cron = $option{peers} && Bench::Server->with_pg_cron;
	my $start = ceil(time) + 2 + ceil(@servers / 2);
	my $stop = $start + scaled(120);
	my @soonest = sort { ($a - $start) % 60 <=> ($b - $start) % 60 } @SECONDS;
	my %each_minute = map { $soonest[$_] => $servers[$_] } 0 .. $#servers;

	$each_minute{$_}->load_jobs(1, "qcron.schedule('job', '$_ * * * * ?', ${\ tick_command()})")
	  for keys %each_minute;
	add_pg_cron_jobs($pg_cron, 1, "'* * * * *'") if $pg_cron;

	# A quarter past each second, because all the others fire on one.
	$each_second->load_jobs(1,
		"qcron.schedule_every('job', '1 second', ${\ tick_command()}, starts_at => to_timestamp($start.25))");
	die "the jobs were due before the set-up had ended\n" if time > $start;
	sleep_until($stop);

	return {
		rows => [
			rows('second', [ delays($each_second, $start, $stop, $stop - $start) ], []),
			rows(
				'minute',
				[ map { minute_delays($each_minute{$_}, $_, $start, $stop) } keys %each_minute ],
				[ $pg_cron ? minute_delays($pg_cron, 0, $start, $stop) : () ])
		]
	};
}

1;
