# Random calendar events, read and written, fire when systemd-analyze says that they do.
# Set TEST_SEED to a number to try other cases.
use strict;
use warnings FATAL => 'all';

use IPC::Run qw(run);
use List::Util qw(any);
use PostgreSQL::Test::Cluster;
use Test::More;

plan skip_all => 'needs systemd-analyze' unless any { -x "$_/systemd-analyze" } split /:/x, $ENV{PATH};

my $CASES = $ENV{TEST_CASES} // 1000;
my $FIRES = 8;
my $BASE = '2027-02-27 22:58:57';
my @WEEKDAYS = qw(Mon Tue Wed Thu Fri Sat Sun);

srand($ENV{TEST_SEED} // 1);
local $ENV{TZ} = 'UTC';
local $ENV{LC_ALL} = 'C';

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;
$node->safe_psql('postgres', <<"SQL");
CREATE EXTENSION qcron;
CREATE FUNCTION fires(s cronexpr) RETURNS text RETURN
    (SELECT coalesce(string_agg((f AT TIME ZONE 'UTC')::text, ', '), 'never') FROM next_fires(s, '$BASE+00', $FIRES, 'UTC') f);
CREATE FUNCTION read(event text) RETURNS text LANGUAGE plpgsql AS \$\$
BEGIN
    RETURN coalesce(cron_error(event, 'systemd'), fires(to_cronexpr(event, 'systemd')::text::cronexpr));
END \$\$;
CREATE FUNCTION write(s cronexpr) RETURNS text LANGUAGE plpgsql AS \$\$
BEGIN
    RETURN concat_ws('|', cron_format(s, 'systemd'), fires(s), read(cron_format(s, 'systemd')));
EXCEPTION WHEN invalid_parameter_value THEN
    RETURN SQLERRM;
END \$\$;
SQL

sub pick
{
	my @choices = @_;
	return $choices[ rand @choices ];
}

sub between
{
	my ($low, $high) = @_;
	return $low + int rand($high - $low + 1);
}

sub some
{
	my ($item) = @_;
	return join q{,}, map { $item->() } 1 .. pick(1, 1, 1, 2, 3);
}

# A star, a step, or a list of values and ranges.
sub field
{
	my ($low, $high, $dash) = @_;

	return q{*} if rand() < 0.3;
	return between($low, $high) . q{/} . between(1, 7) if rand() < 0.15;
	return some(
		sub {
			my ($from, $to) = sort { $a <=> $b } map { between($low, $high) } 1, 2;
			pick($from, sprintf('%02d', $to), "$from$dash$to", "$from$dash$to/" . between(1, 7));
		});
}

sub weekdays
{
	my ($dash) = @_;

	return some(
		sub {
			my ($from, $to) = @WEEKDAYS[ sort map { between(0, 6) } 1, 2 ];
			pick($from, lc $to, "$from$dash$to");
		});
}

sub random_event
{
	my $from_end = pick(field(1, 20, q{..}), between(2, 28) . '/1', '07/2', '1..7');
	my $day = pick(q{-} . field(1, 31, q{..}), q{-} . pick('1..7', '8..14', '1..7,15..21', q{*}), "~$from_end");
	my $date = pick(q{}, q{*-}, field(2026, 2040, q{..}) . q{-}) . field(1, 12, q{..}) . $day;
	my $time = join q{:}, field(0, 23, q{..}), map { field(0, 59, q{..}) } 1 .. between(1, 2);
	my $event = join q{ }, grep { length } pick(q{}, weekdays(q{..})), pick(q{}, $date, $date), pick(q{}, $time, $time);

	return $event || pick(qw(minutely hourly daily weekly monthly quarterly semiannually yearly annually));
}

# One stray character, which mostly makes an event invalid.
sub damaged
{
	my ($event) = @_;

	substr $event, rand length $event, between(0, 1), pick(split //x, '*,.-~: 09');
	return $event;
}

sub random_expression
{
	my $from_end = some(sub { 'L-' . between(0, 30) });
	my $counted = uc pick(@WEEKDAYS) . pick('L', q{#} . between(1, 5));
	my $time = join q{ }, field(0, 59, q{-}), field(0, 59, q{-}), field(0, 23, q{-});
	my $day = pick(field(1, 31, q{-}), $from_end, q{*}, '15W');
	my $month = field(1, 12, q{-});
	my $year = field(2026, 2040, q{-});

	return pick(
		"$time $day $month ? $year",
		"$time ? $month " . pick($counted, weekdays(q{-})) . " $year",
		"spring: $time $day $month " . weekdays(q{-}));
}

# For each event, its fires in the form that the SQL function gives them, or 'refused'.
sub ask_systemd
{
	my @events = @_;

	# A refused event prints nothing, so a known one marks where each answer ends.
	my $marker = '1971-01-01 01:02:03';
	my @command = ('systemd-analyze', 'calendar', "--iterations=$FIRES", "--base-time=$BASE UTC", q{--});

	run([ @command, map { ($_, $marker) } @events ], '>', \my $output, '2>', \my $errors);
	my @answers = split /Normalized[ ]form:[ ]\Q$marker\E/x, $output;
	die "systemd-analyze gave too few answers: $errors\n" if @answers != @events + 1;
	return map { /Normalized/x ? join(', ', /(?:elapse|[#]\d+):[ ]\w+[ ](\S+[ ]\S+)[ ]UTC/gx) || 'never' : 'refused' } @answers;
}

sub ask_qcron
{
	my ($function, @inputs) = @_;

	return split /\n/x, $node->safe_psql('postgres', join q{}, map { "SELECT $function('$_');\n" } @inputs);
}

my $cannot_say = join q{|}, map { quotemeta } 'no fractions', 'end in 2099', 'does not fall on', 'all at once';
my @events = map { (random_event(), damaged(random_event())) } 1 .. $CASES;
my @readings = ask_qcron('read', @events);
my @answers = ask_systemd(@events);
my (%count, @wrong);

for my $event (@events)
{
	my $ours = shift @readings;
	my $theirs = shift @answers;
	my $outcome =
		$theirs eq 'refused' ? ($ours =~ /^invalid/x ? 'refused by both' : 'wrong')
	  : $ours eq $theirs ? 'read alike'
	  : $ours =~ $cannot_say ? 'beyond cron'
	  : 'wrong';

	$count{$outcome}++;
	push @wrong, "'$event': $ours; systemd: $theirs" if $outcome eq 'wrong';
}
is(join("\n", @wrong), q{}, 'an event is read as systemd reads it, or the error names what cron lacks');
cmp_ok($count{'read alike'}, '>', $CASES * 0.8, 'most are read');
cmp_ok($count{'refused by both'}, '>', $CASES / 4, 'and many damaged ones refused');

my @expressions = map { random_expression() } 1 .. $CASES;
my @writings = grep { !/:[ ]systemd[ ](?:has[ ]no|counts[ ]back|takes[ ]no[ ]list)/x } ask_qcron('write', @expressions);

@answers = ask_systemd(map { (split /[|]/x)[0] } @writings);
@wrong = ();
for my $writing (@writings)
{
	my (undef, $ours, $read_back) = split /[|]/x, $writing;
	my $theirs = shift @answers;

	push @wrong, "$writing; systemd: $theirs" if $theirs ne $ours || $read_back ne $ours;
}
is(join("\n", @wrong), q{}, 'a written event fires when the expression does, in systemd and when read back');
cmp_ok(scalar @writings, '>', $CASES / 2, 'most are written');

done_testing();
