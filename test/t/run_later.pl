# run_later: one command after the commit, with its own options.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is);
use Test::More;

my $node = start_job_cluster('main');

sub ending_of
{
	my ($call) = @_;
	my $run = sql($node, "SELECT qcron.run_later($call)");

	wait_for_sql($node, "SELECT NOT EXISTS (SELECT FROM qcron.claim WHERE run_id >= $run)");
	return sql($node, "SELECT string_agg(status, ' ' ORDER BY run_id) FROM qcron.runs WHERE run_id >= $run");
}

sql($node, q{
	CREATE ROLE app LOGIN;
	CREATE DATABASE elsewhere;
	GRANT USAGE ON SCHEMA qcron TO app;
	CREATE TABLE orders (id serial, note text);
	CREATE TABLE mail (id integer, note text, sender name DEFAULT current_user);
	GRANT ALL ON orders, orders_id_seq, mail TO app;
	CREATE FUNCTION send() RETURNS trigger LANGUAGE plpgsql AS $$
	BEGIN
		PERFORM qcron.run_later('INSERT INTO mail VALUES ($1, $2)', ARRAY[NEW.id::text, NEW.note]);
		RETURN NULL;
	END $$;
	CREATE TRIGGER send AFTER INSERT ON orders FOR EACH ROW EXECUTE FUNCTION send()});

sql_is(
	$node, q{
	SET ROLE app;
	BEGIN; INSERT INTO orders (note) VALUES ('rolled back'); ROLLBACK;
	INSERT INTO orders (note) VALUES ($$'); DROP TABLE mail; --$$), (NULL);
	SELECT lastval(), (SELECT count(*) FROM qcron.jobs)},
	'3|0', q{a trigger can call it, lastval() stays the caller's, and there is no job});
eventually($node, q{SELECT id, coalesce(note, 'null'), sender FROM mail ORDER BY id},
	"2|'); DROP TABLE mail; --|app\n3|null|app", 'the command runs as the caller after a commit, with args as values');

is(ending_of(q{'SELECT 1 / 0', retries => 2, retry_delay => '0'}), 'failed failed failed', 'it takes retries');
is(ending_of(q{'CALL wait_at_gate()', timeout => '50 ms'}), 'timed_out', 'and a timeout');
is( ending_of(
		q{$$SELECT 1 / (current_database() || current_setting('work_mem') || current_user = $1)::int$$, '{elsewhere77kBapp}',
		  settings => '{work_mem=77kB}', database => 'elsewhere', run_as => 'app'}),
	'succeeded', 'and settings, a database and run_as');
is(ending_of(q{'SELECT 1 / 0'}), 'failed', 'none of which passes to the next');

my $failed = sql($node, q{SELECT qcron.run_later('INSERT INTO later VALUES ($1)', '{7}')});
wait_for_sql($node, "SELECT status = 'failed' FROM qcron.runs WHERE run_id = $failed");
sql($node, "CREATE TABLE later (n integer); SELECT qcron.rerun($failed)");
eventually($node, 'TABLE later', 7, 'rerun repeats the command with its args');

my $far = sql($node, q{SELECT qcron.run_later($$SELECT tick('far')$$, at => '9000-01-01')});
sql($node, q{SELECT qcron.run_later($$SELECT tick('soon')$$, at => now() + '0.3 s')});
eventually($node, q{SELECT started_at >= fire FROM tick JOIN qcron.runs ON scheduled_at = fire WHERE job = 'soon'},
	't', 'with at it waits for that time, and for no other run');
sql_is($node, 'SELECT healthy FROM qcron.status', 't', 'which is no backlog');

$node->restart;
sql_is($node, "SET ROLE app; SELECT qcron.cancel_run($far)", 'f', q{nobody cancels another role's run});
sql_is($node, "SELECT status, qcron.cancel_run(run_id) FROM qcron.runs WHERE run_id = $far", 'queued|t', 'it outlasts a restart');
eventually($node, "SELECT status, qcron.cancel_run(run_id) FROM qcron.runs WHERE run_id = $far", 'cancelled|f', 'and can be cancelled');

sql($node, q{
	BEGIN;
	SELECT qcron.run_later($$SELECT tick('taken back')$$) AS first \gset
	CREATE TEMP TABLE flood AS SELECT qcron.run_later('SELECT', at => '9000-01-01') AS run_id FROM generate_series(1, 2000);
	SELECT qcron.cancel_run(:first);
	SELECT count(qcron.cancel_run(run_id)) FROM flood;
	COMMIT});
wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim)');
sql_is($node, q{SELECT ticks('taken back')}, 0, 'a cancel does not wait behind a flood of calls');

sql($node, q{SET ROLE app; SELECT qcron.run_later('SELECT 1 / 0'); SELECT count(qcron.run_later('SELECT 1')) FROM generate_series(1, 1100)});
wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim)');
sql_is($node, q{SET ROLE app; SELECT status, count(*) FROM qcron.runs GROUP BY 1 ORDER BY 1},
	"failed|1\nsucceeded|1000", q{an owner's history is bounded, and failures stay longer});
sql_is($node, 'SELECT count(*) FROM qcron.run_input WHERE run_id NOT IN (SELECT run_id FROM qcron.run)', 0, 'commands go with it');

sql($node, q{
	CREATE ROLE leaver LOGIN;
	BEGIN;
	SELECT count(qcron.run_later('SELECT $$leaver$$', at => '9000-01-01', run_as => 'leaver')) FROM generate_series(1, 600);
	DROP OWNED BY leaver;
	COMMIT});
eventually($node, q{SELECT (SELECT count(*) FROM qcron.claim), count(*) FROM qcron.run_input WHERE command ~ 'leaver'},
	'0|0', 'DROP OWNED leaves nothing, also of runs that the scheduler has yet to read');

sql($node, 'ALTER ROLE app SET qcron.max_owed_runs = 50');
my @as_app = (extra_params => [ '-U', 'app' ]);
my $ask = q{SELECT count(qcron.run_later($$SELECT tick('owed')$$, at => '9000-01-01')) FROM generate_series(1, %d)};
sql($node, sprintf $ask, 60);
$node->safe_psql('postgres', sprintf($ask, 50), @as_app);
like(($node->psql('postgres', sprintf($ask, 1), @as_app))[2], qr/role \s "app" \s is \s already \s owed \s 50 \s runs/x,
	'the runs that one role is owed are limited');

sql($node, 'CREATE ROLE heir LOGIN; REASSIGN OWNED BY app TO heir');
eventually($node, 'SELECT count(*) FROM qcron.claim', 60, 'REASSIGN OWNED hands none of them to the heir');

my $dump = $node->basedir . '/dump.sql';
$node->command_ok([ 'pg_dump', '-f', $dump, $node->connstr('postgres') ], 'a dump');
$node->command_ok([ 'psql', '-Xq', '-v', 'ON_ERROR_STOP=1', '-f', $dump, $node->connstr('elsewhere') ], 'restores');
$node->poll_query_until('elsewhere', 'SELECT NOT EXISTS (TABLE qcron.request)');
is($node->safe_psql('elsewhere', q{SELECT count(*) FROM qcron.runs WHERE status = 'queued'}), 60, 'with the runs that were owed');

done_testing();
