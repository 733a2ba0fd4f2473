# Runs that follow something other than the clock: a call of run_later, or the job before in a chain.
package Bench::Part::Follow;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(tick_command pgbench);
use List::Util qw(max);

my $CLIENTS = 4;
my $ROUNDS = 3;
my $CALLS = scaled(10_000);
my $CHAIN = max(3, scaled(100));
my $LONE_INSERTS = scaled(500);

# Waits until each of so many runs has left its one row.
sub await_ticks
{
	my ($server, $count) = @_;

	$server->wait_for("count(*) >= $count FROM tick");
	$server->wait_for('NOT EXISTS (SELECT FROM qcron.claim)');
	return check('rows, and distinct rows',
		join(' ', $server->row('SELECT count(*), count(DISTINCT job) FROM tick')), "$count $count");
}

# From the start of one statement that makes all the calls, as a trigger on a bulk load does.
sub run_later_time
{
	my ($server) = @_;

	$server->sql('TRUNCATE tick');
	my ($start) = $server->row(
		"SELECT now(), count(qcron.run_later('INSERT INTO tick VALUES (\$1, now(), clock_timestamp())', ARRAY[i::text]))
		 FROM generate_series(1, $CALLS) AS i");
	await_ticks($server, $CALLS);
	return scalar $server->sql("SELECT extract(epoch FROM max(at) - '$start') FROM tick");
}

sub add_chain
{
	my ($server) = @_;

	$server->load_jobs(1, "qcron.schedule('job 1', '0 0 0 1 1 ? 2099', ${\ tick_command()})");
	$server->sql("SELECT qcron.schedule_after('job ' || i, ARRAY['job ' || i - 1], ${\ tick_command()}) FROM (SELECT $_ AS i) AS link")
	  for 2 .. $CHAIN;
	return;
}

sub link_time
{
	my ($server) = @_;

	$server->sql("TRUNCATE tick; SELECT qcron.run_now('job 1')");
	await_ticks($server, $CHAIN);
	check('the order', $server->sql('SELECT array_agg(job ORDER BY at) = array_agg(job ORDER BY job) FROM tick'), 't');
	return $server->sql('SELECT extract(epoch FROM max(at) - min(at)) FROM tick') / ($CHAIN - 1);
}

# Takes the function that the work needs, its cost on a server, the peer's, and beside()'s arguments.
sub row
{
	my ($servers, $function, $cost, $peer_cost, %row) = @_;

	return lacking($row{work}, $function) if !$servers->[0]->has_function($function);
	my @able = grep { $_->has_function($function) } @$servers;
	my (@costs, @peer_costs);

	for (1 .. $ROUNDS)
	{
		push @{ $costs[$_] }, $cost->($able[$_]) for 0 .. $#able;
		push @peer_costs, $peer_cost->($able[0]);
	}
	return beside(%row, costs => [ map { median(@$_) } @costs ], peer => median(@peer_costs));
}

sub measure
{
	my @servers = Bench::Server->for_each_commit;

	add_chain($_) for grep { $_->has_function('schedule_after') } @servers;
	return {
		rows => [
			row(
				\@servers, 'run_later', \&run_later_time,
				sub { return pgbench(shift, $CLIENTS, $CALLS)->{seconds} },
				work => number($CALLS) . ' calls of `run_later`, until the last has run',
				peer_name => 'pgbench',
				at_most => 2),
			row(
				\@servers, 'schedule_after', \&link_time,
				sub { return pgbench(shift, 1, $LONE_INSERTS)->{seconds} / $LONE_INSERTS },
				work => "a link in a chain of $CHAIN jobs",
				peer_name => 'a lone INSERT',
				at_most => 4)
		]
	};
}

1;
