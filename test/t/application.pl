# Runs the application of docs/application.md, as the page has it: four pollers through clock
# changes and calendar edits, its constraints and triggers, a dump and restore, and its job.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster eventually);
use Test::More;

my $POLLERS = 4;
my $node = start_cluster('application', 'fsync = off');

sub sql
{
	my ($query, $database) = @_;
	return $node->safe_psql($database // 'postgres', $query);
}

sub refused
{
	my ($query, $pattern, $name) = @_;
	return like(($node->psql('postgres', $query))[2], $pattern, $name);
}

my @blocks = slurp_file('docs/application.md') =~ /^```sql\n(.*?)^```$/msgx;
my ($job) = grep { /schedule_every/x } @blocks;
sql(join "\n", grep { /\ACREATE/x } @blocks);

# The simulated months lie ahead, so that now() never passes a row's "done".
sql(<<'SQL');
SELECT qcron.create_calendar('office'), qcron.create_calendar('gulf', '{FRI,SAT}'), qcron.create_calendar('shop', '{}');
CREATE TABLE clock AS SELECT timestamptz '2091-02-25' AS now, false AS stopped;
CREATE TABLE owed (LIKE outbox);
CREATE TABLE polls (poller integer, woken bigint);
SELECT setseed(0.25);

INSERT INTO reminders (s, zone, calendar, done, starts_at, ends_at)
SELECT format('%s %s', time, days), zone, calendar, now,
       CASE WHEN random() < 0.2 THEN now + floor(random() * 20) * interval '1 day' END,
       CASE WHEN random() < 0.2 THEN now + floor(21 + random() * 20) * interval '1 day' END
FROM clock, unnest('{0 0, 30 2, "0,15,30,45 1"}'::text[]) AS time,
     unnest('{* * *, * * THU, 11W * *, LW * *, 3B * *, L-2B * *, 1P * *, 25P * *, 31C 3 *, * * SUNC}'::text[]) AS days,
     unnest('{UTC, Europe/Berlin, America/New_York, Australia/Lord_Howe, America/Santiago}'::text[]) AS zone,
     unnest('{NULL, office, gulf, shop}'::text[]) AS calendar;

CREATE PROCEDURE keep_polling(poller integer) LANGUAGE plpgsql AS $$
DECLARE
    woken bigint;
BEGIN
    WHILE NOT (SELECT stopped FROM clock) LOOP
        woken := poll_reminders((SELECT now FROM clock), 10);
        IF woken > 0 THEN INSERT INTO polls VALUES (poller, woken); ELSE PERFORM pg_sleep(0.01); END IF;
        COMMIT;
    END LOOP;
END
$$;

-- Closes some days just ahead, or opens one, or takes a holiday back.
CREATE PROCEDURE edit_calendar(name text, today date) LANGUAGE plpgsql AS $$
DECLARE
    near date := today + floor(random() * 5)::integer;
BEGIN
    CASE floor(random() * 4)
        WHEN 0 THEN PERFORM qcron.add_workday(name, near);
        WHEN 1 THEN PERFORM qcron.remove_holiday(name, day, last_day) FROM qcron.calendar_entries
                    WHERE calendar = name AND kind = 'holiday' AND last_day >= today ORDER BY day LIMIT 1;
        ELSE PERFORM qcron.add_holiday(name, near, near + floor(random() * 3)::integer);
    END CASE;
END
$$;

-- Each step owes the fires that its calendars give.  Some steps are long, like an outage.
CREATE PROCEDURE pass_time(until timestamptz) LANGUAGE plpgsql AS $$
DECLARE
    start timestamptz := (SELECT now FROM clock);
    stop timestamptz;
    calendars text[] := '{office, gulf, shop}';
BEGIN
    PERFORM setseed(0.5);
    WHILE start < until LOOP
        stop := start + floor(1 + random() ^ 4 * 4000) * interval '1 minute';
        CALL edit_calendar(calendars[1 + floor(random() * 3)], start::date);
        COMMIT;
        INSERT INTO owed
        SELECT id, fires_between(s, greatest(start + '1 second', starts_at), least(stop + '1 second', ends_at),
                                 zone, coalesce(calendar, ''))
        FROM reminders;
        UPDATE clock SET now = stop;
        COMMIT;
        WHILE EXISTS (SELECT FROM reminders WHERE wake_at <= stop) LOOP
            PERFORM pg_sleep(0.005);
            COMMIT;
        END LOOP;
        start := stop;
    END LOOP;
END
$$;
SQL

my @pollers = map {
	IPC::Run::start([ 'psql', '-Xq', '-d', $node->connstr('postgres'), '-c', "CALL keep_polling($_)" ])
} 1 .. $POLLERS;
$node->safe_psql(
	'postgres',
	"CALL pass_time('2091-04-12'); UPDATE clock SET stopped = true",
	timeout => $PostgreSQL::Test::Utils::timeout_default);
is(scalar(grep { $_->finish } @pollers), $POLLERS, 'no poller fails');
is(sql('SELECT count(DISTINCT poller) FROM polls'), $POLLERS, 'all of them take part');
cmp_ok(sql('SELECT count(*) FROM owed'), '>', 5000, 'many fires are owed');
is(sql('TABLE owed EXCEPT ALL TABLE outbox'), q{}, 'none is lost');
is(sql('TABLE outbox EXCEPT ALL TABLE owed'), q{}, 'none is doubled or made up');
is(sql('SELECT count(*) FROM reminders WHERE ends_at IS NOT NULL AND wake_at IS NOT NULL'),
	0, 'rows that have ended never wake again');

my $insert = 'INSERT INTO reminders (s, zone, calendar) VALUES';
refused("$insert ('* * * * * ?', 'UTC', NULL)", qr/reminders_s_check/x, 'too fast a schedule is refused');
refused("$insert ('\@daily', 'UTC+3', NULL)", qr/not\ recognized/x, 'so is an unknown zone');
refused("$insert ('\@daily', 'UTC', 'nowhere')", qr/"nowhere"/x, 'an unknown calendar');
sql("SELECT qcron.create_calendar('plain')");
refused("$insert ('0 9 * * SAT', 'UTC', 'plain')", qr/never\ fire/x, 'and a silenced schedule');

refused("SELECT qcron.drop_calendar('office')", qr/reminders_calendar_fkey/x, 'a calendar in use stays');

# With nothing due, a poll reads the end of one index, and none of the rows.
sql(<<'SQL');
INSERT INTO reminders (s, zone, done) SELECT '@daily', 'UTC', '2095-01-01' FROM generate_series(1, 3000);
VACUUM ANALYZE reminders;
SQL
is(sql(<<'SQL'), "0\n0|0", 'a quiet poll reads no row');
BEGIN;
SELECT poll_reminders('2091-04-12');
SELECT seq_scan, idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = 'reminders';
SQL

my $contents = 'SELECT md5(string_agg(r::text, $$ $$ ORDER BY id)), count(*) FROM reminders r';
my $dump = $node->basedir . '/application.dump';
sql('CREATE DATABASE restored');
$node->command_ok([ 'pg_dump', '-Fc', '-f', $dump, 'postgres' ], 'the application is dumped');
$node->command_ok([ 'pg_restore', '-j2', "--section=$_", '-d', 'restored', $dump ], "its $_ section is restored")
  for qw(pre-data data post-data);
is(sql($contents, 'restored'), sql($contents), 'with all its rows');

sql(<<'SQL');
TRUNCATE reminders, outbox RESTART IDENTITY;
INSERT INTO reminders (s, zone, done, ends_at) VALUES
    ('0 0 1 1 * 2099', 'UTC', '2020-01-01', NULL), ('@daily', 'UTC', '2020-01-01', '2020-01-05');
UPDATE reminders SET s = '0 0 * * *';
SQL
is(sql(q{SELECT done > now() - interval '1 hour' FROM reminders WHERE id = 1}),
	't', 'an edit owes nothing for the past');

sql($job);
eventually(
	$node,
	'SELECT string_agg(fire::date::text, $$ $$ ORDER BY fire) FROM outbox WHERE reminder = 2',
	'2020-01-02 2020-01-03 2020-01-04',
	'but keeps what was owed, which the job delivers');

done_testing();
