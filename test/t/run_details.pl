# What a run leaves in its record: the rest of its error, its output, its result and its rows.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql);
use QcronJobs qw(start_job_cluster sql sql_is run_once);
use Test::More;

my $node = start_job_cluster('main', 'qcron.max_workers = 1', extra => [ '--encoding=UTF8', '--no-locale' ]);
my $tools = q{
	CREATE TABLE item (id int PRIMARY KEY);
	CREATE FUNCTION say(words text) RETURNS void LANGUAGE plpgsql AS $$BEGIN RAISE NOTICE '%', words; END$$;
	CREATE FUNCTION fail(words text) RETURNS void LANGUAGE plpgsql
		AS $$BEGIN RAISE '%', words USING DETAIL = words || ' detail', HINT = words || ' hint'; END$$};

sql($node, $tools);
for my $encoding (qw(LATIN1 WIN1251 SQL_ASCII))
{
	sql($node, "CREATE DATABASE $encoding ENCODING '$encoding' TEMPLATE template0");
	$node->safe_psql(lc $encoding, $tools);
}

# One test: some columns of the record that a command leaves.
sub leaves
{
	my ($name, $command, $columns, $expected, @options) = @_;
	my $job = run_once($node, $name, $command, @options);
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	wait_for_sql($node, "SELECT status <> 'running' FROM qcron.run WHERE job_id = $job");
	return sql_is($node, "\\pset null -\nSELECT $columns FROM qcron.run WHERE job_id = $job", $expected, $name);
}

my $all = 'status, detail, hint, context, output, result, rows';
my $fail_line = 'PL/pgSQL function fail(text) line 1 at RAISE';

for my $place ([ 'here', 'postgres' ], [ 'elsewhere', 'latin1' ])
{
	my ($where, $database) = ($place->[0], "database => '$place->[1]'");

	leaves("a success $where", q{SELECT say('one'); INSERT INTO item VALUES (1), (2); SELECT 6 * 7},
		$all, 'succeeded|-|-|-|NOTICE:  one|42|2', $database);
	leaves("a failure $where", q{SELECT say('one'); SELECT fail('no')},
		$all, "failed|no detail|no hint|$fail_line|NOTICE:  one|-|0", $database);
	leaves("the key $where", 'INSERT INTO item VALUES (1)', $all, 'failed|Key (id)=(1) already exists.|-|-|-|-|0', $database);
	leaves("nothing is left of the run before $where", 'SELECT', $all, 'succeeded|-|-|-|-|-|0', $database);
}

leaves('a timeout', q{SELECT say('before'); DO $$BEGIN LOOP END LOOP; END$$},
	q{status, output, context ~ 'inline_code_block'}, 'timed_out|NOTICE:  before|t', q{timeout => '1 s'});
leaves('a timeout that ends the process',
	q{DO $$BEGIN LOOP BEGIN PERFORM pg_sleep(1000); EXCEPTION WHEN query_canceled THEN RAISE WARNING 'no'; END; END LOOP; END$$},
	q{status, output, context ~ 'pg_sleep'}, 'timed_out|WARNING:  no|t', q{timeout => '1 s'});

leaves('each notice is one line', q{DO $$BEGIN RAISE INFO E'a\nb' USING DETAIL = 'c', HINT = 'd'; RAISE WARNING '100%%'; RAISE DEBUG 'x'; END$$},
	'output', "INFO:  a b  DETAIL:  c  HINT:  d\nWARNING:  100%");
leaves('client_min_messages applies', q{SET client_min_messages = warning; SELECT say('quiet')}, 'output', q{-});

# A line has 9 + 90 bytes and its end, so 80 fit in each half.
my $flood = q{SELECT count(say(lpad(n::text, 90, '0'))) FROM generate_series(1, COUNT) n};
my $lines = q{regexp_replace(output, 'NOTICE:  0*', '', 'g')};
leaves('output up to the cap is whole', $flood =~ s/COUNT/160/r, $lines, join "\n", 1 .. 160);
leaves('past the cap, the start and the end stay', $flood =~ s/COUNT/5000/r, $lines,
	join "\n", 1 .. 80, '... (4840 lines left out)', 4921 .. 5000);

# The euro sign has three bytes, so the caps of 1023 and 2000 bytes fall inside one.
leaves('long texts are cut at the end of a character', q{SELECT say(repeat(U&'\20AC', 1000)), fail('x' || repeat(U&'\20AC', 1000))},
	q{message = 'x' || repeat(U&'\20AC', 340), detail = 'x' || repeat(U&'\20AC', 666) || '... (1009 bytes left out)',
	  output = 'NOTICE:  ' || repeat(U&'\20AC', 666) || '... (1002 bytes left out)'}, 't|t|t');

my %results = (
	'SELECT 1, 2' => q{-},
	'VALUES (1), (2)' => q{-},
	'SELECT 1 WHERE false' => q{-},
	'SELECT NULL' => q{-},
	'SELECT pg_sleep(0)' => q{-},
	'SELECT 1; RESET ALL' => q{-},
	'SELECT 1; SELECT ARRAY[2, 3]' => '{2,3}',
	'SELECT ROW(1, true)' => '(1,t)',
	'SHOW TimeZone' => 'UTC',
	'DECLARE c CURSOR FOR SELECT 5; FETCH c' => '5',
	'INSERT INTO item VALUES (3) RETURNING id' => '3',
	'SELECT repeat(chr(120), 5000000)' => 'x' x 2000 . '... (4998000 bytes left out)',
	'SELECT repeat(chr(120), 5000000)::bytea' => '... (5000000 bytes left out)');
leaves($_, $_, 'result', $results{$_}) for sort keys %results;
leaves('an empty result is not NULL', q{SELECT ''}, q{result = ''}, 't');

leaves('rows of each kind of statement', q{
	INSERT INTO item SELECT generate_series(11, 20); UPDATE item SET id = id WHERE id > 15; DELETE FROM item WHERE id = 20;
	MERGE INTO item USING (VALUES (19), (20)) v (n) ON id = n WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (n);
	COPY item FROM PROGRAM 'echo 21'; COPY item TO STDOUT; TABLE item}, 'rows', 10 + 5 + 1 + 2 + 1);
leaves('rows that were rolled back do not count', q{
	INSERT INTO item VALUES (30); ROLLBACK;
	BEGIN; INSERT INTO item VALUES (30), (31); SAVEPOINT a; DELETE FROM item; SAVEPOINT b; RELEASE b; SAVEPOINT c; ROLLBACK TO a;
	DELETE FROM item WHERE id = 30; COMMIT}, 'rows', 3);
leaves('a failure has the rows that it committed', 'INSERT INTO item VALUES (40); COMMIT; DELETE FROM item; SELECT 1 / 0',
	'status, rows', 'failed|1');

leaves('from LATIN1', q{SELECT say(chr(233)), fail(chr(252))},
	q{message = chr(252), hint = chr(252) || ' hint', output = 'NOTICE:  ' || chr(233)}, 't|t|t', q{database => 'latin1'});
leaves('from WIN1251, which has a byte that is no character', q{SELECT fail(chr(198) || chr(152) || 'x')},
	q{message = U&'\0416?x'}, 't', q{database => 'win1251'});
leaves('from SQL_ASCII', q{SELECT chr(195) || chr(169) || chr(255) || 'x'}, q{result = chr(233) || '?x'}, 't', q{database => 'sql_ascii'});
leaves('another client_encoding', q{SET client_encoding = LATIN1; SELECT say(chr(233)), fail(U&'\20AC')},
	q{output = 'NOTICE:  ' || chr(233), message = U&'\20AC', hint = U&'\20AC hint'}, 't|t|t');
leaves('a notice that client_encoding cannot hold is kept, and the encoding too',
	q{SET client_encoding = LATIN1; SELECT say(U&'\20AC'); SELECT textsend(chr(233))},
	q{status, output = U&'NOTICE:  \20AC', result}, 'succeeded|t|\xe9');
leaves('a caught error leaves the encoding as it is',
	q{SET client_encoding = LATIN1; DO $$BEGIN RAISE LOG 'a'; RAISE 'b'; EXCEPTION WHEN others THEN END$$; SELECT pg_client_encoding()},
	'result', 'LATIN1');
leaves('notices keep no memory under another client_encoding', q{
	SET client_encoding = LATIN1;
	SELECT count(say(repeat(chr(233), 1000))) FROM generate_series(1, 5000);
	SELECT max(total_bytes) < 4000000 FROM pg_backend_memory_contexts}, 'result', 't');

$node->safe_psql('latin1', q{
	CREATE EXTENSION qcron;
	SELECT qcron.schedule_at('to ' || d, now(), c, database => d)
	FROM (VALUES ('postgres', 'SELECT fail(chr(233) || chr(8364) || chr(120))'), ('win1251', 'SELECT fail(chr(169) || chr(198) || chr(120))')) v (d, c)});
wait_for_sql($node, 'SELECT count(*) = 2 FROM qcron.run', 'latin1');
is($node->safe_psql('latin1', q{SELECT encode(textsend(message), 'hex') FROM qcron.run ORDER BY 1},
		connstr => $node->connstr('latin1') . ' client_encoding=LATIN1'),
	"a93f78\ne93f78", 'only what the home database has no character for is lost');

sql($node, 'ALTER DATABASE postgres SET qcron.keep_output = off');
leaves('keep_output turns off output and result', q{SELECT say('secret'); DELETE FROM item WHERE id = 40 RETURNING id},
	$all, 'succeeded|-|-|-|-|-|1');
leaves('also of a run in another database', q{SELECT say('secret'); SELECT 1}, $all, 'succeeded|-|-|-|-|-|0', q{database => 'latin1'});
leaves('and leaves errors', q{SELECT say('secret'), fail('no')}, $all, "failed|no detail|no hint|$fail_line|-|-|0");

$node->stop;
done_testing();
