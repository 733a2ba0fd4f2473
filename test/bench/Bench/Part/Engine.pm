# Parsing and searching through SQL beside Quartz, and listing fires beside generate_series.
package Bench::Part::Engine;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Report;
use Bench::Server;
use List::Util qw(product);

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
		{ work => '`next_fire`, on a calendar', expression => "'$EXPRESSIONS[0]'", zone => "'$ZONE'", calendar => 1 });
}

sub call
{
	my ($search) = @_;
	return "next_fire($search->{expression}, after, $search->{zone}" . ($search->{calendar} ? ", 'work')" : ')');
}

# CPU seconds for each row, net of a scan that reads the table up to the same column.
sub net_cost
{
	my ($server, $rows, $value, $column) = @_;
	my @queries = map { "SELECT count($_) FROM instants" } $value, $column;

	check($queries[0], $server->sql($queries[0]), $rows);
	my ($with, $without) = $server->best_cpu($ROUNDS, @queries);
	return ($with - $without) / $rows;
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

# Notes Quartz's cost in each search, and gives its cost of parsing the rows' own expressions.
sub time_quartz
{
	my ($server, @searches) = @_;
	my @files = map { write_cases($server, $_) } @searches;
	my ($mixed) = grep { $searches[$_]{expression} eq 'expression' } 0 .. $#searches;

	open my $java, '-|', 'java', '-cp', $QUARTZ_JAR, 'test/bench/Quartz.java', join(',', @HOLIDAYS),
	  $files[$mixed], @files
	  or die "java: $!\n";
	chomp(my ($parse, @results) = <$java>);
	close $java or die "Quartz.java failed\n";

	for my $search (@searches)
	{
		($search->{peer}, my $differing) = split /\t/, shift @results;
		check("fires that differ from Quartz's in $search->{work}", $differing, 0);
	}
	return $parse;
}

sub geometric_mean
{
	my (@values) = @_;
	return @values ? product(@values)**(1 / @values) : undef;
}

sub search_and_parse_rows
{
	my ($server, $rows) = @_;
	my @searches = searches();
	my @fixed = @searches[ 0 .. $#EXPRESSIONS ];
	my $quartz_parse = $option{peers} ? time_quartz($server, @searches) : undef;

	$_->{qcron} = net_cost($server, $rows, call($_), $_->{zone} eq 'zone' ? 'zone' : 'after') for @searches;
	return map { beside(%$_{qw(work qcron peer at_least)}, peer_name => 'Quartz') } (
		{
			work => '`next_fire`, geometric mean',
			qcron => geometric_mean(map { $_->{qcron} } @fixed),
			peer => geometric_mean(map { $_->{peer} // () } @fixed),
			at_least => 50
		},
		@searches,
		{
			work => 'parsing, `text::cronexpr`',
			qcron => net_cost($server, $rows, 'text::cronexpr', 'text'),
			peer => $quartz_parse,
			at_least => 40
		});
}

sub list_rows
{
	my ($server, $rows) = @_;
	my $start = "timestamptz '2025-01-01'";
	my @lists = (
		"next_fires('0 */5 * * * ?', $start, $rows)",
		"generate_series($start + interval '5 min', $start + $rows * interval '5 min', interval '5 min')");
	my %query = ('the select list' => 'FROM (SELECT %s AS fire) AS list', FROM => 'FROM %s AS fire');
	my @rows;

	for my $place (reverse sort keys %query)
	{
		my @sources = map { sprintf $query{$place}, $_ } @lists;
		check("the rows of $_", $server->sql("SELECT count(*) $_"), $rows) for @sources;
		my ($ours, $theirs) = $server->best_cpu($ROUNDS, map { "SELECT count(fire) $_" } @sources);
		push @rows,
		  beside(
			work => "a row of `next_fires`, in $place",
			qcron => $ours / $rows,
			peer => $theirs / $rows,
			peer_name => '`generate_series`',
			at_least => 1);
	}
	return @rows;
}

sub measure
{
	my $server = Bench::Server->with_qcron('jit=off', 'max_parallel_workers_per_gather=0');
	my $rows = scaled(50_000);

	$server->sql("\\set rows $rows\n\\i test/bench/instants.sql");
	$server->sql("SET TimeZone = '$ZONE'; SELECT qcron.create_calendar('work')");
	$server->sql("SELECT qcron.add_holiday('work', '$_')") for @HOLIDAYS;
	return { rows => [ search_and_parse_rows($server, $rows), list_rows($server, $rows) ] };
}

1;
