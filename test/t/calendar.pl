# Calendars in parallel workers, on a standby, through a dump, and in a database that is not UTF8.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql);
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('primary');
$node->init(allows_streaming => 1, extra => [ '--encoding=UTF8', '--no-locale' ]);
$node->append_conf('postgresql.conf', "timezone = 'UTC'\nmax_prepared_transactions = 1");
$node->start;
$node->safe_psql('postgres', 'CREATE ROLE keeper LOGIN; CREATE DATABASE app OWNER keeper');
$node->safe_psql(
	'app', q{
	CREATE EXTENSION qcron;
	SET ROLE keeper;
	SELECT qcron.create_calendar('office');
	SELECT qcron.add_holiday('office', '2026-12-28', '2026-12-30', 'closed');
	SELECT qcron.add_holiday_rule('office', '0 0 0 25 12 ?', true, 'Christmas');
	SELECT qcron.add_workday('office', '2026-12-27');
});

my $days = q{SELECT string_agg(to_char(t, 'DD'), ' ')
	FROM fires_between('@daily', '2026-12-24', '2027-01-01', 'UTC', 'office') t;};
my $contents = 'SELECT * FROM qcron.calendars; SELECT * FROM qcron.calendar_entries ORDER BY kind';

# A psql command that runs SQL in another session and waits for it.
sub elsewhere
{
	my ($server, $database, $sql) = @_;
	return sprintf qq{\n\\! psql -Xq -o /dev/null -d "%s" -c "%s"\n}, $server->connstr($database), $sql;
}

is($node->safe_psql('app', $days), '24 27 31', 'the calendar has a weekend, a range, a rule and a workday');

is( $node->safe_psql(
		'app', qq{
		BEGIN;
		SELECT qcron.add_holiday('office', '2026-12-31') \\g /dev/null
		SELECT set_config(name, 'on', true) FROM pg_settings
			WHERE name IN ('force_parallel_mode', 'debug_parallel_query') \\g /dev/null
		EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF) $days
		$days
		ROLLBACK}) =~ s/.*(Workers Launched: \d+).*\n/$1, /sr,
	'Workers Launched: 1, 24 27',
	'a parallel worker sees what the transaction has changed');

like(
	(   $node->psql(
			'app', q{
			BEGIN;
			DECLARE early CURSOR FOR SELECT qcron.calendar_includes('office', '2026-12-24');
			SELECT qcron.drop_calendar('office');
			FETCH early;
			SELECT qcron.calendar_includes('office', '2026-12-24')}))[2],
	qr/:6:[ ]ERROR:[ ]+calendar[ ]"office"[ ]does[ ]not[ ]exist/x,
	'a cursor from before a drop does not bring the calendar back');

# One transaction stops running as another starts to count, so both snapshots count one.
my ($editor, $asker) = map { $node->background_psql('app') } 1 .. 2;
$editor->query_safe("BEGIN; SELECT qcron.add_holiday('office', '2026-12-31')");
$asker->query_safe('BEGIN; SELECT pg_current_xact_id()');
$node->safe_psql('app', 'SELECT pg_current_xact_id()');
$asker->query_safe("$days PREPARE TRANSACTION 'other'");
$editor->query_safe('COMMIT');
is($asker->query_safe($days), '24 27', 'a session that has prepared a transaction sees the next change');
$asker->query_safe("COMMIT PREPARED 'other'; SELECT qcron.remove_holiday('office', '2026-12-31')");
$_->quit for $editor, $asker;

$node->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($node, 'base', has_streaming => 1);
$standby->start;
$node->safe_psql('app', "ALTER SYSTEM SET synchronous_standby_names = '*'; SELECT pg_reload_conf()");
wait_for_sql($node, "SELECT sync_state = 'sync' FROM pg_stat_replication", 'app');

my $change = elsewhere($node, 'app',
	"SET synchronous_commit = remote_apply; SELECT qcron.remove_holiday('office', '2026-12-29')");
is($standby->safe_psql('app', "$days $change $days"), "24 27 31\n24 27 29 31", 'a session on a standby sees a change');
like(
	($standby->psql('app', "SELECT qcron.add_workday('office', '2026-12-26')"))[2],
	qr/in a read-only transaction/,
	'a standby refuses a change');
$node->safe_psql('app', 'ALTER SYSTEM RESET synchronous_standby_names');
$standby->stop;
$node->restart;

my $dump = $node->basedir . '/app.dump';
$node->command_ok([ 'pg_dump', '-U', 'keeper', '-Fc', '-f', $dump, 'app' ], "the database's owner dumps it");
$node->safe_psql('postgres', 'CREATE DATABASE restored');
$node->command_ok([ 'pg_restore', '--exit-on-error', '-j', '2', '-d', 'restored', $dump ], 'it restores in parallel');
is($node->safe_psql('restored', $contents), $node->safe_psql('app', $contents), 'with its owner and entries');
is($node->safe_psql('restored', $days), '24 27 29 31', 'and the same days');

$change = elsewhere($node, 'restored', "COPY qcron.calendar_workday FROM PROGRAM 'echo office,2026-12-26' CSV");
is($node->safe_psql('restored', "$days $change $days"), "24 27 29 31\n24 26 27 29 31", 'a session sees rows loaded by COPY');

$change = elsewhere($node, 'restored',
	"DROP EXTENSION qcron; CREATE EXTENSION qcron; SELECT qcron.create_calendar('office', '{MON,TUE,WED}')");
my $next_change = elsewhere($node, 'restored', "SELECT qcron.add_holiday('office', '2026-12-24', '2026-12-27')");
is( $node->safe_psql('restored', "$days $change $days $next_change $days"),
	"24 26 27 29 31\n24 25 26 27 31\n31",
	'a session follows the extension being dropped and created');

$node->safe_psql('postgres', "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0");
is( $node->safe_psql(
		'latin', q{
		CREATE EXTENSION qcron;
		SELECT qcron.create_calendar('fr') \g /dev/null
		SELECT qcron.import_ical('fr', '\xefbbbf' || convert_to(
			U&'BEGIN:VCALENDAR\000ABEGIN:VEVENT\000ADTSTART:20261225\000ASUMMARY:No\00EBl\000AEND:VEVENT\000AEND:VCALENDAR',
			'UTF8')) \g /dev/null
		SELECT encode(convert_to(label, 'LATIN1'), 'hex') FROM qcron.calendar_entries}),
	'4e6feb6c',
	"labels from a UTF-8 file are stored in the database's encoding");

done_testing();
