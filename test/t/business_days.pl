# The manual's calendars, Easter and workday arithmetic, compared with numpy and dateutil.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

# Debian's packages are for Debian's Python, which need not be the first in PATH.
my ($python) = grep { system("$_ -c 'import numpy, dateutil' 2>/dev/null") == 0 } qw(/usr/bin/python3 python3);
plan skip_all => 'needs Python with numpy and dateutil: run test/setup test' if !defined $python;
IPC::Run::run([ $python, 'test/lib/business_days.py' ], '>', \my $rows) or BAIL_OUT('business_days.py failed');

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;

my ($section) = slurp_file('docs/business_days.md') =~ /^\#\#[ ]Four[ ]calendars(.*?)^\#\#[ ]/xms;
$node->safe_psql('postgres', join ";\n", 'CREATE EXTENSION qcron', $section =~ /^```sql\n(.*?)^```/xmsg);
$node->safe_psql(
	'postgres', qq{
	SELECT qcron.create_calendar(name, '{}'), qcron.add_easter_holiday(name, orthodox => name = 'orthodox')
	FROM unnest('{western, orthodox}'::text[]) name;
	CREATE TABLE peer (kind text, calendar text, day date, n integer, other date);
	COPY peer FROM STDIN CSV;\n$rows\\.\n});

# The days in a range that only one of qcron and the peers closes.
sub disputed_days
{
	my ($calendar, $kind, $from, $to, $weekdays) = @_;

	return $node->safe_psql(
		'postgres', qq{
		SELECT day
		FROM (SELECT day FROM generate_series(0, date '$to' - '$from') i, LATERAL (SELECT date '$from' + i AS day) d
		      WHERE NOT qcron.calendar_includes('$calendar', day) AND date_part('isodow', day) <= $weekdays) ours
		FULL JOIN (SELECT day FROM peer WHERE (kind, calendar) = ('$kind', '$calendar')) theirs USING (day)
		WHERE ours.day IS NULL OR theirs.day IS NULL ORDER BY day LIMIT 5});
}

for my $calendar (qw(us_federal england germany target2))
{
	is(disputed_days($calendar, 'holiday', '2000-01-01', '2099-12-31', 5), q{}, "$calendar has a century's holidays");
	is( $node->safe_psql(
			'postgres', qq{
			SELECT count(*) FILTER (WHERE kind = 'shift' AND qcron.shift_workdays(calendar, day, n) = other),
			       count(*) FILTER (WHERE kind = 'count' AND qcron.count_workdays(calendar, day, other) = n)
			FROM peer WHERE calendar = '$calendar'}),
		'2000|2000',
		"$calendar shifts and counts as numpy does");
}
is(disputed_days($_, 'easter', '1583-01-01', '4099-12-31', 7), q{}, "$_ Easter is dateutil's") for qw(western orthodox);

done_testing();
