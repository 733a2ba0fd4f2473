# Finding the schedules that are due in one minute, by index and by a sequential scan.
package Bench::Part::Index;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;

my $ROUNDS = 10;
my $QUERY = "SELECT count(*), sum(id) FROM schedules WHERE s && '[2027-03-10 14:35, 2027-03-10 14:36)'::tsrange";

# Gives the query's result and then its CPU time on each server, once sure of its plan.
sub run_query
{
	my ($servers, $scan) = @_;
	my $result = $servers->[0]->sql($QUERY);

	for my $server (@$servers)
	{
		check("plans with a $scan", scalar(grep { /$scan/ } $server->sql("EXPLAIN $QUERY")), 1);
		check('the rows found', scalar $server->sql($QUERY), $result);
	}
	return ($result, least($ROUNDS, map { $_->cpu_trial($QUERY) } @$servers));
}

sub measure
{
	my @servers = Bench::Server->for_each_commit('jit=off', 'max_parallel_workers_per_gather=0');
	my $rows = scaled(1_000_000);

	$_->sql("SET client_min_messages = warning;\n\\set rows $rows\n\\i test/bench/schedules.sql") for @servers;
	my ($expected, @scans) = run_query(\@servers, 'Seq Scan');
	my @builds = least(1, map { $_->cpu_trial('CREATE INDEX due ON schedules USING gin (s) WITH (fastupdate = off)') } @servers);
	my ($found, @searches) = run_query(\@servers, 'Bitmap Index Scan');
	check('the rows found by index', $found, $expected);

	my ($matches) = split /\t/, $found;
	return {
		rows => [
			beside(
				work => sprintf('the %s schedules due, of %s', number($matches), number($rows)),
				costs => \@searches,
				peer => $scans[0],
				peer_name => 'sequential scan',
				at_least => 20),
			beside(work => 'the sequential scan', costs => \@scans),
			beside(work => 'building the index', costs => \@builds),
			beside(
				work => "the index's size",
				costs => [ map { scalar $_->sql("SELECT pg_relation_size('due')") } @servers ],
				peer => scalar $servers[0]->sql("SELECT pg_relation_size('schedules')"),
				peer_name => 'the table',
				format => \&bytes)
		]
	};
}

1;
