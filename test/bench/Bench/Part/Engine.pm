# Parsing and searching through SQL beside Quartz, and listing fires beside generate_series.
package Bench::Part::Engine;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Report;
use Bench::Server;
use List::Util qw(pairmap product);

my $ZONE = 'America/New_York';
my $ROUNDS = 30;
my $QUARTZ_JAR = '/usr/share/java/quartz2.jar';
my @HOLIDAYS = map { ("$_-01-01", "$_-07-04", "$_-12-25") } 2025 .. 2035;

my @EXPRESSIONS = ('0 15 10 * * ?', '0 15 10 L * ?', '0 15 10 15W * ?', '0 15 10 ? * 6#3', '0 15 10 29 2 ?');

# Each has SQL for the arguments of next_fire, over the table "instants".
sub searches
{
	return (
		(map { +{ work => "`next_fire`, `$_`", expression => "'$_'", zone => "'$ZONE'" } } @EXPRESSIONS),
		{ work => "`next_fire`, each row's own expression and zone", expression => 'expression', zone => 'zone' },
		{ work => '`next_fire`, on a calendar', expression => "'$EXPRESSIONS[0]'", zone => "'$ZONE'", calendar => 1,
		  at_least => 60 });
}

sub call
{
	my ($search) = @_;
	return "next_fire($search->{expression}, after, $search->{zone}" . ($search->{calendar} ? ", 'work')" : ')');
}

# For each server, CPU seconds for each row, net of a scan that reads the table up to the same column.
sub net_costs
{
	my ($servers, $table, $value, $column) = @_;
	my @queries = map { "SELECT count($_) FROM $table" } $value, $column;
	my $rows = $servers->[0]->sql("SELECT count(*) FROM $table");

	check($queries[0], $_->sql($queries[0]), $rows) for @$servers;
	my @cpu = least($ROUNDS, map { ($_->cpu_trial($queries[0]), $_->cpu_trial($queries[1])) } @$servers);
	return [ pairmap { ($a - $b) / $rows } @cpu ];
}

sub write_texts
{
	my ($server, $table) = @_;
	my $file = "$ENV{sandbox}/texts-$table";

	Bench::Report::write_file($file, join '', map { "$_\n" } $server->sql("SELECT text FROM $table"));
	return $file;
}

sub write_cases
{
	my ($server, $search) = @_;
	my $file = "$ENV{sandbox}/cases-" . unpack 'H*', $search->{work};
	my @lines = $server->sql(
		"SELECT $search->{expression}, $search->{zone}, ${\ ($search->{calendar} // 0)} = 1,
		        extract(epoch FROM after)::bigint * 1000, extract(epoch FROM ${\ call($search)})::bigint * 1000
		 FROM instants");

	Bench::Report::write_file($file, join '', map { "$_\n" } @lines);
	return $file;
}

# Notes Quartz's cost in each piece of work: a search, or parsing the texts of a table.
sub time_quartz
{
	my ($server, @works) = @_;
	my @files = map { $_->{table} ? write_texts($server, $_->{table}) : write_cases($server, $_) } @works;

	open my $java, '-|', 'java', '-cp', $QUARTZ_JAR, 'test/bench/Quartz.java', join(',', @HOLIDAYS), @files
	  or die "java: $!\n";
	chomp(my @results = <$java>);
	close $java or die "Quartz.java failed\n";

	for my $work (@works)
	{
		($work->{peer}, my $differing) = split /\t/, shift @results;
		check("fires that differ from Quartz's in $work->{work}", $differing, 0);
	}
	return;
}

sub geometric_mean
{
	my (@values) = @_;
	return @values ? product(@values)**(1 / @values) : undef;
}

sub mean_of
{
	my (@searches) = @_;
	my @costs;

	for my $commit (0 .. $#{ $searches[0]{costs} })
	{
		push @costs, geometric_mean(map { $_->{costs}[$commit] } @searches);
	}
	return {
		work => '`next_fire`, geometric mean',
		costs => \@costs,
		peer => geometric_mean(map { $_->{peer} // () } @searches),
		at_least => 80
	};
}

sub search_and_parse_rows
{
	my ($servers) = @_;
	my @searches = searches();
	my @parses = (
		{ work => 'parsing, `text::cronexpr`', table => 'instants', of_release => 0.5 },
		{ work => 'parsing long lists', table => 'lists', at_least => 30 });

	time_quartz($servers->[0], @searches, @parses) if $option{peers};
	$_->{costs} = net_costs($servers, 'instants', call($_), $_->{zone} eq 'zone' ? 'zone' : 'after') for @searches;
	$_->{costs} = net_costs($servers, $_->{table}, 'text::cronexpr', 'text') for @parses;
	return map { beside(%$_, peer_name => 'Quartz') } mean_of(@searches[ 0 .. $#EXPRESSIONS ]), @searches, @parses;
}

sub list_rows
{
	my ($servers, $rows) = @_;
	my $start = "timestamptz '2025-01-01'";
	my @lists = (
		"next_fires('0 */5 * * * ?', $start, $rows)",
		"generate_series($start + interval '5 min', $start + $rows * interval '5 min', interval '5 min')");
	my %query = ('the select list' => 'FROM (SELECT %s AS fire) AS list', FROM => 'FROM %s AS fire');
	my @rows;

	for my $place (reverse sort keys %query)
	{
		my ($fires, $series) = map { sprintf "SELECT count(fire) $query{$place}", $_ } @lists;
		check($fires, $_->sql($fires), $rows) for @$servers;
		check($series, $servers->[0]->sql($series), $rows);
		my ($theirs, @ours) = least($ROUNDS, $servers->[0]->cpu_trial($series), map { $_->cpu_trial($fires) } @$servers);
		push @rows,
		  beside(
			work => "a row of `next_fires`, in $place",
			costs => [ map { $_ / $rows } @ours ],
			peer => $theirs / $rows,
			peer_name => '`generate_series`',
			at_least => 1);
	}
	return @rows;
}

sub measure
{
	my @servers = Bench::Server->for_each_commit('jit=off', 'max_parallel_workers_per_gather=0');
	my $rows = scaled(50_000);

	for my $server (@servers)
	{
		$server->sql("\\set rows $rows\n\\i test/bench/instants.sql");
		$server->sql("SET TimeZone = '$ZONE'; SELECT qcron.create_calendar('work')");
		$server->sql("SELECT qcron.add_holiday('work', '$_')") for @HOLIDAYS;
	}
	return { rows => [ search_and_parse_rows(\@servers), list_rows(\@servers, $rows) ] };
}

1;
