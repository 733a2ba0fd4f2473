# What a DBA or a user adds to qcron's schema stops no job, and gets no hold on its tables.
use strict;
use warnings FATAL => 'all';

use Qcron qw(start_cluster eventually wait_for_sql);
use QcronAdmin qw(answer ticks_on $TICK_JOB);
use Test::More;

my $node = start_cluster('main');
$node->safe_psql('postgres', "CREATE ROLE alice LOGIN; GRANT USAGE ON SCHEMA qcron TO alice; $TICK_JOB");

# For each index, a condition that it serves.
my @indexes = (
	[ run => "(job_id) WHERE status = 'failed'", "status = 'failed'" ],
	[ run => '(lower(message))', "lower(message) = 'division by zero'" ],
	[ run => '(next_number(attempt))', 'next_number(attempt) = 3' ],
	[ run => 'USING brin (finished_at)', "finished_at > '2000-01-01'" ],
	[ run => 'USING hash (sqlstate)', "sqlstate = '22012'" ],
	[ run => "USING gin (string_to_array(status, '_'))", "string_to_array(status, '_') @> '{failed}'" ],
	[ job => '(job_id) WHERE NOT active', 'NOT active' ],
	[ job_state => '(job_id) WHERE failures > 0', 'failures > 0' ]);

$node->safe_psql('postgres',
	'CREATE FUNCTION next_number(n int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT n + 1); END $$');
$node->safe_psql('postgres', join q{}, map { "CREATE INDEX ON qcron.$_->[0] $_->[1];" } @indexes);
$node->safe_psql(
	'postgres', q{
	CREATE INDEX CONCURRENTLY ON qcron.claim (next_number(attempt)) WHERE NOT sent;
	CREATE INDEX ON qcron.request (next_number(kind::int));
	ALTER TABLE qcron.run ADD EXCLUDE (run_id WITH =), ADD UNIQUE (run_id, job_id) DEFERRABLE;
	SELECT qcron.schedule_at('failing', now(), 'SELECT 1 / 0', retries => 1, retry_delay => '10 ms')});
ticks_on($node, 'postgres', 'jobs run with partial, expression and other indexes on the tables');
wait_for_sql($node, "SELECT failures = 1 FROM qcron.jobs WHERE name = 'failing'");
$node->safe_psql('postgres', "SELECT qcron.pause('tick')");

for my $index (@indexes)
{
	my ($table, $definition, $condition) = @{$index};
	my $count = "SELECT count(*) FROM qcron.$table WHERE $condition;";

	like(
		answer($node, undef, "BEGIN ISOLATION LEVEL REPEATABLE READ; SET enable_seqscan = off; $count
			RESET enable_seqscan; SET enable_indexscan = off; SET enable_bitmapscan = off; $count"),
		qr/^([1-9]\d*)\n\1$/, "the index $definition has all its rows");
}
$node->safe_psql('postgres', "SELECT qcron.resume('tick')");

# Only a new worker looks the tables up again.
$node->safe_psql(
	'postgres', q{
	SELECT qcron.schedule_every('plain', '200 ms', 'INSERT INTO tick VALUES (now())'), qcron.unschedule('tick');
	ALTER SCHEMA qcron RENAME TO aside});
$node->restart;
ticks_on($node, 'postgres', 'jobs run while the schema has another name');
$node->safe_psql('postgres', 'ALTER SCHEMA aside RENAME TO qcron');
ticks_on($node, 'postgres', 'and after it is renamed back');

# The name passes to qcron's table while CREATE TRIGGER waits for the lock on its namesake.
$node->safe_psql('postgres', 'GRANT ALL ON qcron.job TO alice; CREATE SCHEMA alice AUTHORIZATION alice CREATE TABLE job ()');
my $dropper = $node->background_psql('postgres');
my $creator = $node->background_psql('postgres', on_error_stop => 0);
$dropper->query_safe('BEGIN; DROP TABLE alice.job');
$creator->query_until(
	qr/started/, q{
	SET ROLE alice;
	SET search_path = alice, qcron;
	\echo started
	CREATE TRIGGER mine BEFORE UPDATE ON job FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
});
wait_for_sql($node, "SELECT count(*) = 1 FROM pg_stat_activity WHERE query ~ '^CREATE TRIGGER' AND wait_event_type = 'Lock'");
$dropper->query_safe('COMMIT');
is(($creator->query('\echo :SQLSTATE'))[0], '42501', "a trigger meant for a dropped namesake does not land on qcron's table");
$_->quit for $dropper, $creator;

$node->safe_psql('postgres', 'CREATE DATABASE old');
$node->safe_psql(
	'old', "CREATE EXTENSION qcron VERSION '1.0'; GRANT ALL ON SCHEMA qcron TO alice; $TICK_JOB
	SET ROLE alice; CREATE TABLE qcron.link ()");
my $locker = $node->background_psql('old');
$locker->query_safe('BEGIN; LOCK qcron.link');
ticks_on($node, 'old', "a user's table is not taken for a later version's table of the same name ($_)") for 1 .. 2;
$locker->quit;

done_testing();
