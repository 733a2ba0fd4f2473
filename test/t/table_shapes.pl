# The library and the tables need not match: columns come and go, and a database may be ahead of the package.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster wait_for_sql);
use QcronAdmin qw(answer refusal outcome ticks_on $TICK_JOB);
use Test::More;

my $node = start_cluster('main');

sub sql
{
	my ($query) = @_;

	return $node->safe_psql('postgres', $query);
}

# The change runs once for each table, with jobs firing. Each table is changed in a transaction of its own.
sub alter_every_table
{
	my ($change) = @_;

	return sql(<<"SQL");
SELECT format('ALTER TABLE %s $change', oid::regclass) FROM pg_class
WHERE relnamespace = 'qcron'::regnamespace AND relkind = 'r' \\gexec
SQL
}

# Writes and reads the tables of calendars, jobs and runs.
sub all_works
{
	my ($name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	sql(<<"SQL");
SELECT qcron.create_calendar('$name', '{}'), qcron.add_holiday('$name', '2100-01-01'),
       qcron.add_holiday_rule('$name', '0 0 0 2-3 1 ?'), qcron.add_workday('$name', '2100-01-03');
SELECT qcron.schedule('$name', '0 9 * * *', 'SELECT 1', calendar => '$name', starts_at => '2100-01-01');
SELECT qcron.alter_job('$name', command => 'SELECT 1/0');
SQL
	is(sql("SELECT next_fire FROM qcron.jobs WHERE name = '$name'"), '2100-01-03 09:00:00+00', "$name: a job is stored");
	is(outcome($node, undef, $name), 'failed 22012', "$name: and run as it was altered");
	return ticks_on($node, 'postgres', "$name: the other jobs go on");
}

sql($TICK_JOB);
alter_every_table('ADD COLUMN extra integer NOT NULL DEFAULT 7');
all_works('added');
sql("UPDATE qcron.job SET extra = 8 WHERE name = 'added'; SELECT qcron.pause('added')");
is(sql('SELECT extra FROM qcron.job ORDER BY job_id'), "7\n8", 'an unknown column keeps its default, or its value');

alter_every_table('DROP COLUMN extra');
all_works('dropped');

# The last column now comes after a dropped one, as in a database that is updated after such a change.
sql(<<'SQL');
BEGIN;
ALTER TABLE qcron.job RENAME pg_cron_text TO former;
ALTER TABLE qcron.job ADD COLUMN pg_cron_text text;
UPDATE qcron.job SET former = 'not for qcron';
COMMIT;
SQL
all_works('moved');
sql("SELECT qcron.alter_job('tick', every => '100 ms')");
is(sql("SELECT former FROM qcron.job WHERE name = 'tick'"), 'not for qcron', 'a column is found by its name');

is(sql("SELECT string_agg(kind, ' ' ORDER BY name) FROM qcron.job WHERE name IN ('added', 'tick')"),
	'cron interval', "a job's kind is stored");

# A function as a later version might declare it.
sql(<<'SQL');
CREATE FUNCTION schedule_later(name text, every interval, command text, colour bigint DEFAULT NULL)
RETURNS bigint AS '$libdir/qcron', 'qcron_schedule' LANGUAGE C
SQL
like(refusal($node, undef, "SELECT schedule_later('new', '1 h', 'SELECT 1', colour => 1)"),
	qr/0A000: .* argument \s "colour" .* restart/xs, 'an unknown argument is an error that names it');
is(sql("SELECT name FROM qcron.job WHERE job_id = 1 OR name = 'new'"), 'tick', 'and no job is made or overwritten');

# A later version, with a column that this library could not fill.
sql(<<'SQL');
CREATE ROLE leaver LOGIN; CREATE ROLE mover LOGIN; CREATE ROLE heir LOGIN;
SELECT qcron.schedule(role, '@yearly', 'SELECT 1', run_as => role::regrole) FROM unnest('{leaver, mover}'::text[]) role;
GRANT USAGE ON SCHEMA qcron TO mover;
SET ROLE mover;
SELECT qcron.create_calendar('mover');
SQL
my $version = sql("SELECT extversion FROM pg_extension WHERE extname = 'qcron'");
my $log_offset = -s $node->logfile;
sql(<<'SQL');
BEGIN;
ALTER TABLE qcron.job ADD COLUMN later integer NOT NULL DEFAULT 9;
ALTER TABLE qcron.job ALTER later DROP DEFAULT;
UPDATE pg_extension SET extversion = '1.10' WHERE extname = 'qcron';
COMMIT;
SQL
my $no_workers = "SELECT count(*) = 0 FROM pg_stat_activity WHERE datname = 'postgres' AND backend_type ~ '^qcron'";
wait_for_sql($node, $no_workers);
my $ticks = sql('SELECT count(*) FROM tick');
like(sql('SELECT healthy, problem FROM qcron.status'), qr/^f[|] .* version \s 1[.]10 .* \Q$version\E .* restart/x,
	'on newer tables the status says why no job runs');
is(answer($node, undef, 'DROP OWNED BY leaver; DROP ROLE leaver; REASSIGN OWNED BY mover TO heir'),
	q{}, 'DROP OWNED and REASSIGN OWNED work');
is(sql("SELECT name, owner, later FROM qcron.job WHERE name IN ('leaver', 'mover') AND tombstone = 0"),
	'mover|heir|9', 'on the jobs too, which keep what the library does not know');
is(sql("SELECT owner FROM qcron.calendars WHERE name = 'mover'"), 'heir', 'and on calendars');

# Another database shows that the launcher has been round since the restart.
$node->restart;
sql('CREATE DATABASE other');
$node->safe_psql('other', "CREATE EXTENSION qcron; $TICK_JOB");
ticks_on($node, 'other', 'other databases are served');
wait_for_sql($node, $no_workers);
is(sql('SELECT count(*) FROM tick'), $ticks, 'no job has run on the newer tables');
unlike(slurp_file($node->logfile, $log_offset), qr/(?:ERROR|WARNING): | exit \s code \s [^01] | signal/x,
	'and the log has no complaint');
is(answer($node, undef, "SELECT qcron.schedule('new', '\@daily', 'SELECT 1')"), '55000', 'a new job is refused');

sql("UPDATE pg_extension SET extversion = '$version' WHERE extname = 'qcron'");
$node->restart;
ticks_on($node, 'postgres', 'jobs go on once the library matches');

$node->stop;
done_testing();
