# A foreign key to a calendar through DROP OWNED and dumps, and which calendars a session reads again.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster);
use Test::More;

my $node = start_cluster('main');
$node->safe_psql(
	'postgres', q{
	CREATE ROLE keeper;
	GRANT USAGE ON SCHEMA qcron TO keeper;
	GRANT CREATE ON SCHEMA public TO keeper;
	GRANT REFERENCES ON qcron.calendar TO keeper;
	SET ROLE keeper;
	SELECT qcron.create_calendar('office'), qcron.add_easter_holiday('office', 1),
	       qcron.add_holiday_rule('office', '0 0 25,26 12 *', true), qcron.set_substitution('office', 'next_free');
	CREATE TABLE own AS SELECT 'office' AS calendar;
	ALTER TABLE own ADD FOREIGN KEY (calendar) REFERENCES qcron.calendar;
	RESET ROLE;
	CREATE TABLE reminders (calendar text REFERENCES qcron.calendar);
	INSERT INTO reminders VALUES ('office')});

my $violation = qr/violates[ ]foreign[ ]key[ ]constraint/x;
my $days = q{SELECT qcron.shift_workdays(calendar, '2027-03-26', 1), qcron.shift_workdays(calendar, '2027-12-24', 1)
	FROM reminders};

for my $format (qw(plain custom))
{
	my $dump = $node->basedir . "/$format.dump";

	$node->safe_psql('postgres', "CREATE DATABASE $format");
	$node->command_ok([ 'pg_dump', "--format=$format", '-f', $dump, 'postgres' ], "a $format dump is made");
	$node->command_ok(
		$format eq 'plain'
		? [ 'psql', '-Xq', '-v', 'ON_ERROR_STOP=1', '-f', $dump, $format ]
		: [ 'pg_restore', '--exit-on-error', '-d', $format, $dump ],
		'and restores');
	is($node->safe_psql($format, $days), '2027-03-30|2027-12-29', 'with the rows, Easter and the substitutes');
	like(($node->psql($format, "SELECT qcron.drop_calendar('office')"))[2], $violation, 'and the key holds');
}

like(($node->psql('postgres', 'DROP OWNED BY keeper'))[2], $violation, "DROP OWNED stops at another role's row");
is( $node->safe_psql('postgres', 'DELETE FROM reminders; DROP OWNED BY keeper; SELECT count(*) FROM qcron.calendars'),
	'0', "but not at the role's own");

# A psql command that runs SQL in another session and waits for it.
sub elsewhere
{
	my ($sql) = @_;
	return sprintf qq{\n\\! psql -Xq -o /dev/null -d "%s" -c "%s"\n}, $node->connstr('postgres'), $sql;
}

# Loading a calendar scans its holidays once.
my $scans = "pg_stat_get_xact_numscans('qcron.calendar_holiday_pkey'::regclass)";
my $ask = qq{
	BEGIN;
	SELECT $scans AS before \\gset
	SELECT count(*) FILTER (WHERE qcron.calendar_includes('c' || i, '2027-01-04')), $scans - :before
	FROM generate_series(1, 20) i;
	COMMIT;};
$node->safe_psql('postgres', "SELECT qcron.create_calendar('c' || i) FROM generate_series(1, 20) i");
is( $node->safe_psql('postgres', $ask . elsewhere("SELECT qcron.add_holiday('c7', '2027-01-04')") . $ask . $ask),
	"20|20\n19|1\n19|0", 'an edit makes a session read that calendar again, and no other');

my $freeze = elsewhere('VACUUM FREEZE qcron.calendar');
my $includes = "SELECT qcron.calendar_includes('c1', '2027-01-05');";
is( $node->safe_psql(
		'postgres', $freeze . $includes . elsewhere("SELECT qcron.add_holiday('c1', '2027-01-05')") . $freeze . $includes),
	"t\nf",
	'a version that is frozen differs from the one before');

done_testing();
