# What it costs to hold many jobs of which none is due.
package Bench::Part::Idle;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(add_distant_jobs add_pg_cron_jobs distant_schedule);
use List::Util qw(sum0);
use Time::HiRes qw(time);

my $MOST_CPU = 0.0005;
my $MOST_MEMORY = 30e6;

# The background writer logs one more record within 15 seconds of the last write.
my $SETTLE = 17;

sub reading
{
	my ($server) = @_;
	my @workers = $server->workers or die "$server->{extension} has no process\n";

	return {
		time => time,
		wal => ($server->written)[0],
		cpu => $server->cpu_with_ended(map { $_->{pid} } @workers),
		memory => sum0(map { $_->{resident} } @workers)
	};
}

sub cost_since
{
	my ($server, $first) = @_;
	my $now = reading($server);

	return {
		cpu => ($now->{cpu} - $first->{cpu}) / ($now->{time} - $first->{time}),
		wal => $now->{wal} - $first->{wal},
		memory => $now->{memory}
	};
}

sub percent
{
	my ($share) = @_;
	return number(100 * $share) . '%';
}

sub measure
{
	my $jobs = scaled(100_000);
	my @qcron = Bench::Server->for_each_commit;
	my $pg_cron = $option{peers} && Bench::Server->with_pg_cron;
	my @servers = (@qcron, $pg_cron || ());

	add_distant_jobs($_, $jobs) for @qcron;
	check('waiting jobs', $_->sql('SELECT count(*) FROM qcron.jobs WHERE active AND next_fire > now()'), $jobs) for @qcron;
	add_pg_cron_jobs($pg_cron, $jobs, distant_schedule()) if $pg_cron;
	$_->tidy for @servers;

	# A read can prune catalog pages, which writes WAL, so the first reading is made before it counts.
	reading($_) for @servers;
	sleep_until(time + scaled($SETTLE));
	my @first = map { reading($_) } @servers;
	sleep_until(time + scaled(60));
	my @costs = map { cost_since($servers[$_], $first[$_]) } 0 .. $#servers;
	my $theirs = $pg_cron ? pop @costs : {};
	check('runs', $_->sql('SELECT count(*) FROM tick'), 0) for @servers;
	check("qcron's health", $_->sql('SELECT healthy FROM qcron.status'), 't') for @qcron;

	my $row = sub {
		my ($figure, $label, $format, $limit) = @_;
		return beside(
			work => number($jobs) . " idle jobs: $label",
			costs => [ map { $_->{$figure} } @costs ],
			peer => $theirs->{$figure},
			peer_name => 'pg_cron',
			format => $format,
			limit => $limit);
	};
	return {
		rows => [
			$row->('cpu', 'share of a core', \&percent, $MOST_CPU),
			$row->('memory', 'memory', \&bytes, $MOST_MEMORY),
			$row->('wal', 'WAL', \&bytes, 0)
		]
	};
}

1;
