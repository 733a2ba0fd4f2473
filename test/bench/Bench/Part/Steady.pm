# Many jobs that each fire every second: none may be skipped or missed.
package Bench::Part::Steady;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(tick_command add_pg_cron_jobs next_minute await_burst);
use POSIX qw(ceil);
use Time::HiRes qw(time);

my $JOBS = 2000;

# pg_cron 1.4 has no schedule in seconds. Its pace through the same jobs, due once, is its limit.
sub pg_cron_rate
{
	my $server = Bench::Server->with_pg_cron;
	my $due = next_minute();

	add_pg_cron_jobs($server, $JOBS, "'* * * * *'");
	return $JOBS / await_burst($server, $JOBS, $due)->{seconds};
}

sub measure
{
	my $peer_rate = $option{peers} && pg_cron_rate();
	my $server = Bench::Server->with_qcron;
	my $seconds = scaled(60);
	my $fires = $JOBS * $seconds;
	my $start = ceil(time) + 8;

	$server->load_jobs(
		$JOBS, "qcron.schedule('job ' || i, '* * * * * ?', ${\ tick_command()},
		                       starts_at => to_timestamp($start), ends_at => to_timestamp($start + $seconds - 1))");
	my @before = ($server->written, $server->cpu);
	die "the jobs were due before the set-up had ended\n" if time > $start;
	sleep_until($start + $seconds);
	$server->wait_for("sum(fires) >= $fires FROM qcron.runs WHERE status NOT IN ('queued', 'running')");
	my @after = ($server->written, $server->cpu);

	my ($runs, $distinct, $slowest) =
	  $server->row('SELECT count(*), count(DISTINCT (job, due)), extract(epoch FROM max(at - due)) FROM tick');
	my ($succeeded, $lost) = $server->row(
		"SELECT count(*) FILTER (WHERE status = 'succeeded'),
		        coalesce(sum(fires) FILTER (WHERE status IN ('skipped', 'missed')), 0)
		 FROM qcron.runs");
	check('distinct rows', $distinct, $runs);
	check('recorded runs', $succeeded, $runs);
	check('fires accounted for', $runs + $lost, $fires);

	my ($wal, $commits, $cpu) = map { ($after[$_] - $before[$_]) / $runs } 0 .. 2;
	return {
		rows => [
			{
				work => number($JOBS) . " jobs firing every second, for $seconds s",
				qcron => number($runs) . ' runs, ' . number($lost) . ' skipped or missed',
				$peer_rate ? (peer => 'pg_cron: ' . number(int $peer_rate) . ' runs a second at most') : (),
				verdict('none skipped or missed', $lost == 0)
			},
			{ work => 'the longest wait of any run', qcron => duration($slowest) },
			{ work => "the server's CPU time per run", qcron => duration($cpu) },
			{ work => 'WAL per run', qcron => bytes($wal) },
			{ work => 'commits per run', qcron => number($commits) }
		]
	};
}

1;
