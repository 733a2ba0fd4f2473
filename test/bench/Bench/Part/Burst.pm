# Many one-row INSERT jobs due together: the time until the last is done, and what a run writes.
package Bench::Part::Burst;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(tick_command add_pg_cron_jobs pgbench next_minute await_burst);
use POSIX qw(ceil);
use Time::HiRes qw(time);

my $CLIENTS = 4;

# Long enough for qcron's workers to exit, so that each burst finds none, as pg_cron's does.
my $PAUSE = 10;

# The seconds from one server's burst to the next one's.
my $SPACING = 3;
my $MOST_WAL = 600;

# Gives each server a burst. They share the pause, and then take turns.
sub qcron_round
{
	my ($jobs, @servers) = @_;
	my @due = map { ceil(time) + $PAUSE + $SPACING * $_ } 0 .. $#servers;

	for my $i (0 .. $#servers)
	{
		my ($second, $minute, $hour) = gmtime $due[$i];
		$servers[$i]->load_jobs($jobs,
			"qcron.schedule('job ' || i, '$second $minute $hour * * ?', ${\ tick_command()})");
	}
	push @{ $servers[$_]{bursts} }, await_burst($servers[$_], $jobs, $due[$_]) for 0 .. $#servers;
	for my $i (0 .. $#servers)
	{
		check('recorded runs',
			$servers[$i]->sql(
				"SELECT count(*) FROM qcron.runs
				 WHERE status = 'succeeded' AND scheduled_at = to_timestamp($due[$i])"), $jobs);
	}
	return;
}

sub pg_cron_burst
{
	my ($jobs) = @_;
	my $server = Bench::Server->with_pg_cron;
	my $due = next_minute();

	add_pg_cron_jobs($server, $jobs, "'* * * * *'");
	return await_burst($server, $jobs, $due);
}

sub median_of
{
	my ($figure, $bursts) = @_;
	return median(map { $_->{$figure} } @$bursts);
}

sub row
{
	my ($figure, $servers, $peer_bursts, @rest) = @_;
	return beside(
		costs => [ map { median_of($figure, $_->{bursts}) } @$servers ],
		peer => median_of($figure, $peer_bursts),
		@rest);
}

sub measure
{
	my $jobs = scaled(1000);
	my @pg_cron = $option{peers} ? pg_cron_burst($jobs) : ();
	my @durable = Bench::Server->for_each_commit;
	my @hasty = Bench::Server->for_each_commit('synchronous_commit=off');
	my (@pgbench, @hasty_pgbench);

	for (1 .. scaled(3))
	{
		qcron_round($jobs, @durable, @hasty);
		push @pgbench, pgbench($durable[0], $CLIENTS, $jobs);
		push @hasty_pgbench, pgbench($hasty[0], $CLIENTS, $jobs);
	}

	my @by_pg_cron = (\@durable, \@pg_cron, peer_name => 'pg_cron');
	my @by_pgbench = (\@durable, \@pgbench, peer_name => 'pgbench');
	my @both_hasty = (\@hasty, \@hasty_pgbench, peer_name => 'pgbench');
	my $burst = number($jobs) . ' jobs due together';
	return {
		rows => [
			row('seconds', @by_pg_cron, work => $burst, at_least => 15),
			row('seconds', @by_pgbench, work => "$burst, beside $CLIENTS open connections", of_release => 1),
			row('seconds', @both_hasty, work => "$burst, `synchronous_commit=off`", at_most => 2),
			row('wal', @by_pg_cron, work => 'WAL per run, in a burst', format => \&bytes, limit => $MOST_WAL),
			row('wal', @by_pgbench, work => 'the same, beside the bare INSERT', format => \&bytes),
			row('commits', @by_pg_cron, work => 'commits per run', format => \&number)
		]
	};
}

1;
