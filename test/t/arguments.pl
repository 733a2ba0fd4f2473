# A run's arguments are values, here and in another database, and its parents reach it too.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql);
use Test::More;

my $node = start_job_cluster('main', q{}, extra => [ '--encoding=UTF8', '--no-locale' ]);

sql($node, q{CREATE DATABASE other ENCODING 'LATIN1' TEMPLATE template0});
$node->safe_psql($_, q{
	CREATE TABLE item (id int, day date, note text);
	CREATE TABLE one AS SELECT 1;
	CREATE PROCEDURE twice(INOUT n int) LANGUAGE plpgsql AS 'BEGIN COMMIT; n := 2 * n; END'}) for qw(postgres other);

# A name, a command, its arguments as SQL, and its result or error.
my @cases = (
	[ 'each takes its type from its place', 'INSERT INTO item VALUES ($1, $2, $3) RETURNING (id + 1, day + 1, note)',
		q{'{1, 2030-01-31, NULL}'}, '(2,2030-02-01,)' ],
	[ 'in every statement, used or not', 'SELECT $2; COMMIT; SELECT; SELECT $1 + 1', q{'{1, b, c}'}, '2' ],
	[ 'where nothing gives a type', q{SELECT format('%s %s', $1, $2 IS NULL)}, q{'{a, NULL}'}, 'a t' ],
	[ 'in CALL', 'CALL twice($1)', q{'{21}'}, '42' ],
	[ 'in CREATE TABLE AS', 'CREATE TEMP TABLE t AS SELECT $1 AS v; TABLE t', q{'{a}'}, 'a' ],
	[ 'quotes stay text', q{SELECT $1 || '$1' || $2}, q{ARRAY['''; SELECT $2 --', '']}, q{'; SELECT $2 --$1} ],
	[ 'PREPARE keeps its own', 'PREPARE p AS SELECT $1::int; EXECUTE p(5)', q{'{7}'}, '5' ],
	[ 'in the encoding of its database', 'SELECT ascii($1)', 'ARRAY[chr(233)]', '233' ],
	[ 'a bad value', 'SELECT $1 + 1', q{'{1 + 1}'}, 'invalid input syntax for type integer: "1 + 1"' ],
	[ 'one too few', 'SELECT $2', q{'{1}'}, 'there is no parameter $2' ],
	[ 'none', 'SELECT $1', 'NULL', 'there is no parameter $1' ]);

for my $database (qw(postgres other))
{
	my @runs = split /\n/x,
	  sql($node, join q{}, map { "SELECT qcron.run_later(\$job\$$_->[1]\$job\$, $_->[2], database => '$database');" } @cases);

	eventually($node, "SELECT coalesce(result, message) FROM qcron.run WHERE run_id = $runs[$_]",
		$cases[$_][3], "$database: $cases[$_][0]")
	  for keys @cases;
}

my $run = sql($node, q{SELECT qcron.run_later('SELECT $1, $2', '{it''s, NULL}', settings => '{log_statement=all}')});
wait_for_sql($node, "SELECT succeeded FROM qcron.run WHERE run_id = $run");
like(slurp_file($node->logfile), qr/Parameters: \$1 = 'it''s', \$2 = NULL/, 'log_statement shows them');

my $in_worker = q{SELECT set_config(name, 'on', false) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
	SELECT current_setting('qcron.parent_runs') FROM one};
sql($node, qq{
	SELECT qcron.schedule('root', '0 0 0 1 1 ? 2099', 'SELECT');
	SELECT qcron.schedule_after(name, '{root}', command, database => database)
	FROM (VALUES ('function', 'SELECT qcron.parent_runs()', NULL),
				 ('setting', \$\$SHOW qcron.parent_runs\$\$, 'other'),
				 ('worker here', \$\$$in_worker\$\$, NULL),
				 ('worker there', \$\$$in_worker\$\$, 'other')) v (name, command, database)});
$run = sql($node, q{SELECT qcron.run_now('root')});
eventually($node, "SELECT result FROM qcron.run_details WHERE name = '$_'", "{$run}", "a follower's parents: $_")
  for 'function', 'setting', 'worker here', 'worker there';

$node->stop;
done_testing();
