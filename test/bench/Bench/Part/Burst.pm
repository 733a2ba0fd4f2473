# Many one-row INSERT jobs due together: the time until the last is done, and what a run writes.
package Bench::Part::Burst;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(tick_command add_pg_cron_jobs next_minute await_burst);
use POSIX qw(ceil);
use Time::HiRes qw(time);

my $CLIENTS = 4;

# Long enough for qcron's workers to exit, so that each burst finds none, as pg_cron's does.
my $PAUSE = 10;

sub qcron_burst
{
	my ($server, $jobs) = @_;
	my $due = ceil(time) + $PAUSE;
	my ($second, $minute, $hour) = gmtime $due;

	$server->load_jobs($jobs,
		"qcron.schedule('job ' || i, '$second $minute $hour * * ?', ${\ tick_command()})");
	my $burst = await_burst($server, $jobs, $due);
	check('recorded runs',
		$server->sql(
			"SELECT count(*) FROM qcron.runs
			 WHERE status = 'succeeded' AND scheduled_at = to_timestamp($due)"), $jobs);
	return $burst;
}

# The same INSERTs from open connections, with no scheduler and no record.
sub pgbench_burst
{
	my ($server, $jobs) = @_;
	my $each = ceil($jobs / $CLIENTS);
	my @before = $server->written;
	my ($rate) = $server->shell(
		'pgbench --no-vacuum --client="$1" --transactions="$2" --file=- <<<"$3"',
		$CLIENTS, $each, 'INSERT INTO tick VALUES (0, now(), clock_timestamp())') =~ /^tps = ([\d.]+)/m;
	my @after = $server->written;

	return {
		seconds => $jobs / $rate,
		wal => ($after[0] - $before[0]) / ($each * $CLIENTS),
		commits => ($after[1] - $before[1]) / ($each * $CLIENTS)
	};
}

sub measure
{
	my $jobs = scaled(1000);
	my $qcron = Bench::Server->with_qcron;
	my $pg_cron = $option{peers} && Bench::Server->with_pg_cron;
	my %bursts = (pg_cron => []);

	for (1 .. scaled(3))
	{
		if ($pg_cron)
		{
			my $due = next_minute();
			my (undef, $minute, $hour) = gmtime $due;
			$pg_cron->sql('DELETE FROM cron.job');
			add_pg_cron_jobs($pg_cron, $jobs, "'$minute $hour * * *'");
			push @{ $bursts{pg_cron} }, await_burst($pg_cron, $jobs, $due);
		}
		push @{ $bursts{qcron} }, qcron_burst($qcron, $jobs);
		push @{ $bursts{pgbench} }, pgbench_burst($qcron, $jobs);
	}

	my $row = sub {
		my ($figure, $peer, @rest) = @_;
		my ($ours, $theirs) = map { median(map { $_->{$figure} } @{ $bursts{$_} }) } 'qcron', $peer;
		return beside(qcron => $ours, peer => $theirs, peer_name => $peer, @rest);
	};
	return {
		rows => [
			$row->('seconds', 'pg_cron', work => number($jobs) . ' jobs due together', at_least => 15),
			$row->('seconds', 'pgbench', work => "the same, beside $CLIENTS open connections"),
			$row->('wal', 'pg_cron', work => 'WAL per run', format => \&bytes),
			$row->('wal', 'pgbench', work => 'the same, beside the bare INSERT', format => \&bytes),
			$row->('commits', 'pg_cron', work => 'commits per run', format => \&number)
		]
	};
}

1;
