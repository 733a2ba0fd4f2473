# Many jobs that each fire every second: none may be skipped or missed.
package Bench::Part::Steady;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(tick_command);
use POSIX qw(ceil);
use Time::HiRes qw(time);

my $MOST_WAL = 600;

# Gives the fires that were lost, the longest wait, and the costs of a run.
sub bear_load
{
	my ($server, $jobs, $seconds) = @_;
	my $fires = $jobs * $seconds;
	my $start = ceil(time) + 4;

	$server->load_jobs(
		$jobs, "qcron.schedule('job ' || i, '* * * * * ?', ${\ tick_command()},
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

	my %figures = (lost => $lost, slowest => $slowest);
	@figures{qw(wal commits cpu)} = map { ($after[$_] - $before[$_]) / $runs } 0 .. 2;
	return \%figures;
}

sub measure
{
	my ($jobs, $seconds) = (scaled(2000), scaled(30));
	my @servers = Bench::Server->for_each_commit;
	my @loads;

	# A server goes when it is done, so that its autovacuum does not disturb the next.
	while (my $server = shift @servers)
	{
		push @loads, bear_load($server, $jobs, $seconds);
	}
	my $row = sub {
		my ($figure, $work, @rest) = @_;
		return beside(work => $work, costs => [ map { $_->{$figure} } @loads ], @rest);
	};
	return {
		rows => [
			$row->(
				lost => sprintf('%s jobs firing every second for %d s: fires skipped or missed', number($jobs), $seconds),
				format => \&number,
				limit => 0),
			$row->(slowest => 'the longest wait of any run'),
			$row->(cpu => "the server's CPU time per run", of_release => 0.75),
			$row->(wal => 'WAL per run', format => \&bytes, limit => $MOST_WAL),
			$row->(commits => 'commits per run', format => \&number)
		]
	};
}

1;
