# Finding the schedules that are due in one minute, by index and by a sequential scan.
package Bench::Part::Index;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;

my $ROUNDS = 10;
my $QUERY = "SELECT count(*), sum(id) FROM schedules WHERE s && '[2027-03-10 14:35, 2027-03-10 14:36)'::tsrange";

# Gives the query's result and its CPU time, once sure of its plan.
sub run_query
{
	my ($server, $scan) = @_;

	check("plans with a $scan", scalar(grep { /$scan/ } $server->sql("EXPLAIN $QUERY")), 1);
	return (scalar $server->sql($QUERY), $server->best_cpu($ROUNDS, $QUERY));
}

sub measure
{
	my $server = Bench::Server->with_qcron('jit=off', 'max_parallel_workers_per_gather=0');
	my $rows = scaled(1_000_000);

	$server->sql("SET client_min_messages = warning;\n\\set rows $rows\n\\i test/bench/schedules.sql");
	my ($expected, $scan) = run_query($server, 'Seq Scan');
	my ($build) = $server->best_cpu(1, 'CREATE INDEX due ON schedules USING gin (s) WITH (fastupdate = off)');
	my ($found, $search) = run_query($server, 'Bitmap Index Scan');
	check('the rows found by index', $found, $expected);

	my ($matches) = split /\t/, $found;
	my ($index, $table) = $server->row("SELECT pg_relation_size('due'), pg_relation_size('schedules')");
	return {
		rows => [
			beside(
				work => sprintf('the %s schedules due, of %s', number($matches), number($rows)),
				qcron => $search,
				peer => $scan,
				peer_name => 'sequential scan',
				at_least => 20),
			{ work => 'building the index', qcron => duration($build) },
			{ work => "the index's size", qcron => bytes($index), peer => 'the table: ' . bytes($table) }
		]
	};
}

1;
