# A job can run any SQL that a session can, and what cannot work fails clearly.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql);
use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes);
use Test::More;

my $node = start_job_cluster('main', "max_prepared_transactions = 1\nautovacuum = off");

sql($node, q{
	CREATE TABLE item AS SELECT generate_series(1, 100) AS id;
	CREATE INDEX item_old ON item (id);
	CREATE INDEX item_kept ON item (id);
	CREATE TABLE parted (id int) PARTITION BY LIST (id);
	CREATE TABLE part PARTITION OF parted FOR VALUES IN (1);
	SET allow_in_place_tablespaces = on;
	SET log_min_messages = error;
	CREATE TABLESPACE old LOCATION '';
	CREATE TABLE moved TABLESPACE old AS TABLE item;
	CREATE SUBSCRIPTION slotless CONNECTION '' PUBLICATION p WITH (connect = false, slot_name = NONE);
	CREATE TABLE deferred (id int UNIQUE DEFERRABLE INITIALLY DEFERRED);
	CREATE MATERIALIZED VIEW summary AS SELECT count(*) FROM item;
	CREATE UNIQUE INDEX ON summary (count);
	CREATE PROCEDURE in_steps(job text) LANGUAGE plpgsql AS $$ BEGIN
		PERFORM tick(job); COMMIT; PERFORM tick(job); ROLLBACK; PERFORM tick(job);
	END $$;
	CREATE PROCEDURE answer(INOUT n int) LANGUAGE plpgsql AS 'BEGIN COMMIT; n := 42; END';
	CREATE FUNCTION expect(setting text, value text) RETURNS void LANGUAGE plpgsql
		AS 'BEGIN ASSERT current_setting(setting) = value; END'});

# A name, a command in which TICK leaves an effect, the run's record, and the effects that stay.
my @cases = (
	[ 'one transaction', 'TICK; TICK; SELECT 1 / 0', 'failed 22012', 0 ],
	[ 'ANALYZE shares it', 'TICK; ANALYZE item; SELECT 1 / 0', 'failed 22012', 0 ],
	[ 'later statements see earlier DDL', 'CREATE TABLE fresh (id int); INSERT INTO fresh VALUES (1); TICK', 'succeeded', 1 ],
	[ 'VACUUM', 'VACUUM (ANALYZE) item', 'succeeded', 0 ],
	[ 'VACUUM after SET', q{SET work_mem = '5MB'; VACUUM item; SELECT expect('work_mem', '5MB')}, 'succeeded', 0 ],
	[ 'VACUUM commits what came before', 'TICK; VACUUM item; TICK; SELECT 1 / 0', 'failed 22012', 1 ],
	[ 'VACUUM of everything', 'VACUUM; VACUUM FULL item; ANALYZE', 'succeeded', 0 ],
	[ 'VACUUM in a block', 'BEGIN; TICK; VACUUM item; COMMIT', 'failed 25001', 0 ],
	[ 'CREATE INDEX CONCURRENTLY', 'SET lock_timeout = 0; TICK; CREATE INDEX CONCURRENTLY item_new ON item (id)', 'succeeded', 1 ],
	[ 'DROP INDEX CONCURRENTLY', 'TICK; DROP INDEX CONCURRENTLY item_old; TICK', 'succeeded', 2 ],
	[ 'REINDEX CONCURRENTLY', 'TICK; REINDEX INDEX CONCURRENTLY item_kept; TICK', 'succeeded', 2 ],
	[ 'REINDEX commits what came before', 'TICK; REINDEX TABLE CONCURRENTLY item; TICK; SELECT 1 / 0', 'failed 22012', 1 ],
	[ 'DETACH CONCURRENTLY', 'TICK; ALTER TABLE parted DETACH PARTITION part CONCURRENTLY; DROP TABLE part', 'succeeded', 1 ],
	[ 'CLUSTER', 'CLUSTER item USING item_kept; TICK; CLUSTER', 'succeeded', 1 ],
	[ 'REFRESH', 'REFRESH MATERIALIZED VIEW CONCURRENTLY summary; TICK', 'succeeded', 1 ],
	[ 'CREATE DATABASE', 'TICK; CREATE DATABASE made; DROP DATABASE made', 'succeeded', 1 ],
	[ 'ALTER SYSTEM', 'TICK; ALTER SYSTEM RESET work_mem; CHECKPOINT', 'succeeded', 1 ],
	[ 'DROP TABLESPACE', q{ALTER TABLE moved SET TABLESPACE pg_default; TICK; DROP TABLESPACE old}, 'succeeded', 1 ],
	[ 'CALL with COMMIT', q{CALL in_steps('JOB')}, 'succeeded', 2 ],
	[ 'CALL after SET', q{SET work_mem = '5MB'; TICK; CALL in_steps('JOB'); TICK}, 'succeeded', 4 ],
	[ 'CALL with a result', 'CALL answer(NULL)', 'succeeded', 0 ],
	[ 'DO with COMMIT', q{DO $$ BEGIN PERFORM tick('JOB'); COMMIT; PERFORM tick('JOB'), 1 / 0; END $$}, 'failed 22012', 1 ],
	[ 'COMMIT', 'TICK; COMMIT; TICK; SELECT 1 / 0', 'failed 22012', 1 ],
	[ 'COMMIT at the end', 'TICK; COMMIT;', 'succeeded', 1 ],
	[ 'ROLLBACK', 'TICK; ROLLBACK; TICK', 'succeeded', 1 ],
	[ 'two blocks', 'BEGIN; TICK; COMMIT; BEGIN; TICK; ROLLBACK', 'succeeded', 1 ],
	[ 'savepoints', 'BEGIN; TICK; SAVEPOINT s; TICK; ROLLBACK TO s; SAVEPOINT t; TICK; END', 'succeeded', 2 ],
	[ 'an error under a savepoint', 'BEGIN; TICK; SAVEPOINT s; SELECT 1 / 0; END', 'failed 22012', 0 ],
	[ 'an open BEGIN', 'BEGIN; TICK', 'failed 25001', 0 ],
	[ 'an open BEGIN after other work', 'TICK; BEGIN; TICK', 'failed 25001', 0 ],
	[ 'an open chain', 'BEGIN; TICK; COMMIT AND CHAIN', 'failed 25001', 1 ],
	[ 'PREPARE TRANSACTION', q{BEGIN; TICK; PREPARE TRANSACTION 'p'}, 'failed 0A000', 0 ],
	[ 'READ ONLY', 'SET TRANSACTION READ ONLY; SELECT count(*) FROM item', 'succeeded', 0 ],
	[ 'a write under READ ONLY', 'SET TRANSACTION READ ONLY; TICK', 'failed 25006', 0 ],
	[ 'SERIALIZABLE', q{SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; TICK; SELECT expect('transaction_isolation', 'serializable')}, 'succeeded', 1 ],
	[ 'SERIALIZABLE READ ONLY', 'BEGIN ISOLATION LEVEL SERIALIZABLE READ ONLY; TABLE item; COMMIT', 'succeeded', 0 ],
	[ 'DEFERRABLE', 'BEGIN ISOLATION LEVEL SERIALIZABLE READ ONLY DEFERRABLE; TABLE item; COMMIT', 'succeeded', 0 ],
	[ 'a deferred constraint', 'TICK; INSERT INTO deferred VALUES (1), (1)', 'failed 23505', 0 ],
	[ 'a deferred constraint at COMMIT', 'BEGIN; TICK; INSERT INTO deferred VALUES (1), (1); COMMIT', 'failed 23505', 0 ],
	[ 'SET LOCAL and LOCK', q{SET LOCAL work_mem = '5MB'; LOCK item; SELECT expect('work_mem', '5MB')}, 'succeeded', 0 ],
	[ 'cursors', 'DECLARE c CURSOR FOR TABLE item; FETCH 2 c; DECLARE h CURSOR WITH HOLD FOR TICK', 'succeeded', 1 ],
	[ 'a prepared statement', 'PREPARE p AS TICK; EXECUTE p; EXPLAIN ANALYZE EXECUTE p; SHOW ALL', 'succeeded', 2 ],
	[ 'a temporary table', 'CREATE TEMP TABLE scratch ON COMMIT DROP AS TABLE item; TICK FROM scratch LIMIT 3', 'succeeded', 3 ],
	[ 'a parallel query', q{SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
		SELECT count(*) FROM item; TICK}, 'succeeded', 1 ],
	[ 'DISCARD ALL', 'TICK; DISCARD ALL; TICK', 'succeeded', 2 ],
	[ 'NOTIFY', 'NOTIFY channel; TICK', 'succeeded', 1 ],
	[ 'LISTEN', 'TICK; LISTEN channel', qr/^failed \w{5}$/, 0 ],
	[ 'percent signs', q{TICK WHERE 7 % 4 = 3 AND '%s%n' LIKE '\%_\%_' -- 100%}, 'succeeded', 1 ],
	[ 'COPY FROM STDIN', 'TICK; COPY item FROM STDIN', 'failed 0A000', 0 ],
	[ 'COPY TO STDOUT', q{COPY (SELECT 'copied' || 'out') TO STDOUT; COPY item TO STDOUT (FORMAT binary)}, 'succeeded', 0 ],
	[ 'endless recursion', q{CREATE FUNCTION deep() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN deep(); END'; SELECT deep()}, 'failed 54001', 0 ],
	[ 'a huge error', q{DO $$ BEGIN RAISE '%', repeat('x', 100000) USING ERRCODE = 'AB123'; END $$}, 'failed AB123', 0 ],
	[ 'unscheduling itself', q{TICK; SELECT qcron.unschedule('JOB')}, 'succeeded', 1 ],
	[ 'replacing itself', q{TICK; SELECT qcron.schedule('JOB', '0 0 0 1 1 ? 2099', 'SELECT')}, 'succeeded', 1 ],
	[ 'cancelling its own backend', 'TICK; SELECT pg_cancel_backend(pg_backend_pid()), pg_sleep(1000)', 'cancelled 57014', 0 ],
	[ 'terminating its own backend', 'TICK; SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(1000)', 'interrupted', 0 ],
	[ 'terminated after a commit', 'TICK; COMMIT; TICK; SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(1000)', 'interrupted', 1 ],
	[ 'terminated after VACUUM', 'TICK; VACUUM item; SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(1000)', 'interrupted', 1 ]);

# Each of these fails, in the end, so an effect stays only if it was committed before the statement.
my @refuse_a_block = (
	'CREATE DATABASE postgres', 'DROP DATABASE none', 'ALTER DATABASE none SET TABLESPACE none',
	q{CREATE TABLESPACE pg_mine LOCATION ''}, 'DROP TABLESPACE none', 'ALTER SYSTEM SET none = 1',
	'REINDEX TABLE CONCURRENTLY none', 'REINDEX SCHEMA none', 'REINDEX (none) TABLE parted', 'CLUSTER parted USING none',
	'ALTER TABLE parted DETACH PARTITION none CONCURRENTLY', q{COMMIT PREPARED 'none'}, q{ROLLBACK PREPARED 'none'},
	q{CREATE SUBSCRIPTION slotless CONNECTION '' PUBLICATION p}, 'ALTER SUBSCRIPTION slotless REFRESH PUBLICATION',
	'ALTER SUBSCRIPTION slotless SET PUBLICATION q');
my @share_a_block = (
	'ALTER DATABASE postgres CONNECTION LIMIT -1', 'REINDEX TABLE item', 'CLUSTER item', 'DISCARD PLANS',
	'ALTER SUBSCRIPTION slotless SET PUBLICATION q WITH (refresh = false)', 'DROP SUBSCRIPTION slotless');
push @cases, map { [ s/'//gr, "TICK; $_", qr/^failed/, 1 ] } @refuse_a_block;
push @cases, map { [ "$_ is rolled back", "TICK; $_; SELECT 1 / 0", 'failed 22012', 0 ] } @share_a_block;

# One after another, since their locks would deadlock in any sessions.
for my $case (@cases)
{
	my ($job, $command, $record, $effects) = @$case;

	$command =~ s/TICK/SELECT tick('JOB')/g;
	$command =~ s/JOB/$job/g;

	# Not await(), since the concurrent commands would wait for its snapshot.
	run_once($node, $job, $command);
	wait_for_sql($node, "SELECT history('$job') !~ 'queued|running'");
	my ($history, $ticks) = split /[|]/x, sql($node, "SELECT history('$job'), ticks('$job')");

	like($history, ref $record ? $record : qr/^\Q$record\E$/, "$job: the record");
	is($ticks, $effects, "$job: the effects");
}

sql_is($node, q{SELECT indexrelid::regclass, indisvalid FROM pg_index WHERE indrelid = 'item'::regclass ORDER BY indexrelid::regclass::text},
	"item_kept|t\nitem_new|t", 'the concurrent index commands did their work');
sql_is($node, q{SELECT message FROM qcron.runs WHERE name IN ('an open BEGIN', 'COPY FROM STDIN') ORDER BY run_id},
	"the job left a transaction open\na job cannot run COPY FROM STDIN", 'what cannot work says so');
sql_is($node, q{SELECT length(message) BETWEEN 900 AND 1024 FROM qcron.runs WHERE name = 'a huge error'},
	't', 'a long message is cut');

# Write skew: each reads what the other writes, and the job commits second.
run_once(
	$node, 'skew', q{
	SET TRANSACTION ISOLATION LEVEL SERIALIZABLE;
	SELECT count(*) FROM item; INSERT INTO deferred VALUES (2); SELECT tick('skew');
	SELECT await('pg_sequence_last_value(''tick_id_seq'') = 1000000')},
	'retries => 1', q{retry_delay => '0'});
sql($node, q{
	SELECT await($$count(*) = 1 FROM pg_locks WHERE relation = 'tick'::regclass AND mode = 'RowExclusiveLock'$$);
	BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT count(*) FROM deferred; INSERT INTO item VALUES (0); COMMIT;
	SELECT qcron.alter_job('skew', command => $$SELECT tick('skew')$$);
	SELECT setval('tick_id_seq', 1000000)});
history_becomes($node, 'skew', 'failed 40001, succeeded', 'a serialization failure at commit is recorded, and retried');
sql_is($node, q{SELECT ticks('skew')}, 1, 'only the retry has an effect');

# Each job ends by failing if its process has kept what it should have dropped.
my $kept_nothing = q{DO $$ BEGIN
	ASSERT (SELECT sum(total_bytes) < 32e6 FROM pg_backend_memory_contexts);
	ASSERT substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\s*(\d+)')::int < 300000;
	END $$};
my $no_spill = q{settings => '{temp_file_limit=1MB}'};
my %floods = (
	'100,000 notices' => q{DO $$ BEGIN FOR i IN 1..100000 LOOP RAISE NOTICE 'flood %', repeat('x', 1000); END LOOP; END $$},
	'a 1 GB result' => q{SELECT repeat(repeat('x', 1024), 1024 + n % 2) FROM generate_series(1, 1024) n},
	'a 1 GB RETURNING' => q{UPDATE item SET id = id RETURNING repeat(repeat('x', 1024), 10500 + id)});
run_once($node, $_, "$floods{$_}; $kept_nothing", $no_spill) for sort keys %floods;
history_becomes($node, $_, 'succeeded', "dropped as it comes: $_") for sort keys %floods;

my $log = slurp_file($node->logfile);
unlike($log, qr/flood x|copiedout/, 'notices and results stay out of the log');
unlike($log, qr/WARNING|terminated by signal/, 'no command caused a warning or a crash');

$node->stop;
done_testing();
