# The cost of single operations, and of a restart, with many jobs and with ten times as many.
package Bench::Part::Growth;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(tick_command add_distant_jobs);
use Time::HiRes qw(time);

my $GROWTH = 10;
my $ABOUT_THE_SAME = 1.5;
my $ROUNDS = 3;
my $CALLS = scaled(1000);
my $FIRING_JOBS = scaled(200);
my $FIRES_EACH = 15;

sub loaded
{
	my ($server, $jobs) = @_;

	add_distant_jobs($server, $jobs);
	$server->{jobs} = $jobs;
	$server->tidy;
	return $server;
}

# Names from all over the table, and other ones in each round.
sub scattered_names
{
	my ($server, $round, $count) = @_;
	return map { 'job ' . (1 + ($round * $count + $_) * 7919 % $server->{jobs}) } 1 .. $count;
}

# Each statement is a transaction of its own, and must give "t". The scheduler's share counts too.
sub cpu_per_statement
{
	my ($server, @statements) = @_;
	my $before = $server->cpu;

	check($_, $server->sql($_) // 'no row', 't') for @statements;
	$server->wait_for('NOT EXISTS (SELECT FROM qcron.request)');
	return ($server->cpu - $before) / @statements;
}

sub schedule_cost
{
	my ($server, $round) = @_;
	return cpu_per_statement($server,
		map { "SELECT qcron.schedule('$_, new in $round', '0 0 0 1 1 ? 2099', 'SELECT 1') > 0" }
		  scattered_names($server, $round, $CALLS));
}

sub alter_cost
{
	my ($server, $round) = @_;
	my $schedule = "'0 0 $round 1 1 ? 2098'";
	my @names = scattered_names($server, $round, $CALLS);
	my $cost = cpu_per_statement($server, map { "SELECT qcron.alter_job('$_', schedule => $schedule) IS NOT NULL" } @names);

	check('the altered job',
		$server->sql("SELECT next_fire = next_fire($schedule) FROM qcron.jobs WHERE name = '$names[-1]'"), 't');
	return $cost;
}

sub row_cost
{
	my ($server, $round) = @_;

	# The whole row is made into text, so that no column can be left out.
	return cpu_per_statement($server,
		map { "SELECT j::text <> '' FROM qcron.jobs j WHERE name = '$_'" }
		  scattered_names($server, $ROUNDS + $round, $CALLS));
}

sub fire_cost
{
	my ($server, $round) = @_;
	my $names = join ',', scattered_names($server, 100 * $round, $FIRING_JOBS);
	my $fires = $FIRING_JOBS * $FIRES_EACH;
	my $start = time + 1;
	my $stop = $start + 0.1 * ($FIRES_EACH - 0.5);

	$server->sql('TRUNCATE tick');
	$server->load_jobs(
		$FIRING_JOBS, "qcron.schedule_every(('{$names}'::text[])[i], '0.1 s', ${\ tick_command()},
			starts_at => to_timestamp($start), ends_at => to_timestamp($stop),
			on_overlap => 'allow', on_misfire => 'run_all')");
	my $before = $server->cpu;
	sleep_until($stop);
	$server->wait_for("count(*) >= $fires AND NOT EXISTS (SELECT FROM qcron.claim) FROM tick");
	my $cost = ($server->cpu - $before) / $fires;
	check('fires', $server->sql('SELECT count(DISTINCT (job, due)) FROM tick'), $fires);
	return $cost;
}

# From the server's start until a start-up job has run.
sub restart_time
{
	my ($server) = @_;
	my $ticks = 'FROM tick WHERE job = 0 AND at > pg_postmaster_start_time()';

	$server->load_jobs(1, "qcron.schedule_at_startup('start', 'INSERT INTO tick VALUES (0, NULL, clock_timestamp())')");
	$server->restart;
	$server->wait_for("count(*) > 0 $ticks");
	return scalar $server->sql("SELECT extract(epoch FROM at - pg_postmaster_start_time()) $ticks");
}

# The servers are the large one, and then each commit's small one.
sub compare
{
	my ($servers, $work, $cost, $most) = @_;
	my ($large, @small) = least(
		$ROUNDS,
		map {
			my $server = $_;
			sub { return $cost->($server, @_) }
		} @$servers);

	return {
		work => $work,
		both(\&duration, @small),
		peer => duration($large),
		ratio => ratio($large / $small[0]),
		verdict('at most ' . ratio($most), $large / $small[0] <= $most)
	};
}

sub measure
{
	my $jobs = scaled(100_000);
	my @servers = (
		loaded(Bench::Server->with_qcron, $GROWTH * $jobs),
		map { loaded($_, $jobs) } Bench::Server->for_each_commit);

	return {
		headings => { qcron => number($jobs) . ' jobs', peer => number($GROWTH * $jobs) . ' jobs', ratio => 'growth' },
		rows => [
			compare(\@servers, 'one `schedule`', \&schedule_cost, $ABOUT_THE_SAME),
			compare(\@servers, 'one `alter_job`', \&alter_cost, $ABOUT_THE_SAME),
			compare(\@servers, "one job's row in `qcron.jobs`", \&row_cost, $ABOUT_THE_SAME),
			compare(\@servers, 'one fire', \&fire_cost, $ABOUT_THE_SAME),
			compare(\@servers, 'a restart, until the first run', \&restart_time, $GROWTH)
		]
	};
}

1;
