# A page of a view has the rows that the whole view has there, and no condition is shown a hidden row.
use strict;
use warnings FATAL => 'all';

use QcronJobs qw(sql sql_is);
use QcronRows qw(start_still_cluster);
use Test::More;

my $node = start_still_cluster('view_rights');

sql(
	$node, q{
	CREATE EXTENSION qcron_compat; GRANT USAGE ON SCHEMA cron TO alice;
	CALL add_jobs('bob', 40); CALL add_jobs('alice', 30); CALL add_jobs('bob', 40);
	CALL add_runs('%', 'succeeded', '2030-01-02'); CALL add_claims('%1', '2030-01-01');
	CALL add_runs('%', 'failed', '2030-01-03'); CALL add_claims('%2'); CALL add_claims('%3'); CALL add_claims('%4');
	CALL record_claims('%2', 'running'); CALL record_claims('%3', 'succeeded');
	UPDATE qcron.job SET pool = 'pool of ' || name, settings = ARRAY[name];
	UPDATE qcron.run SET output = message;
	INSERT INTO qcron.link SELECT job_id, job_id - 1 FROM qcron.job WHERE job_id % 10 = 5;
	INSERT INTO qcron.backfill_cursor SELECT job_id, job_id, owner, now(), now(), now() FROM qcron.job;
	ANALYZE});

sql_is($node, 'SET ROLE alice; SELECT status, count(*), count(DISTINCT run_id) FROM qcron.runs GROUP BY 1 ORDER BY 1',
	"failed|30|30\nqueued|6|6\nrunning|3|3\nsucceeded|33|33",
	'a run is shown once, whether it has a claim, a record or both');

# A subquery with OFFSET 0 is no view of qcron's, so the second query pages the whole view's rows.
sub page_is_right
{
	my ($query) = @_;
	my $whole = $query =~ s/FROM[ ]((?:qcron|cron)\.\w+)/FROM (TABLE $1 OFFSET 0)/grx;

	for my $role ('NONE', 'alice')
	{
		my $expected = sql($node, "SET ROLE $role; $whole");

		ok($expected ne q{} && sql($node, "SET ROLE $role; $query") eq $expected, "role $role: $query");
	}
	return;
}

page_is_right($_)
  for (
	'SELECT * FROM qcron.runs v ORDER BY run_id DESC LIMIT 20',
	'SELECT * FROM qcron.runs v ORDER BY run_id LIMIT 7 OFFSET 31',
	'SELECT run_id FROM qcron.runs v ORDER BY started_at DESC NULLS FIRST, name, 1 LIMIT 12',
	'SELECT run_id FROM qcron.runs v ORDER BY name COLLATE "default" DESC, 1 LIMIT 12',
	q{SELECT run_id FROM qcron.runs v WHERE status <> 'queued' AND (job_id < 50 OR pid IS NULL) ORDER BY 1 DESC LIMIT 5},
	q{SELECT run_id FROM qcron.runs v WHERE name LIKE '%7' ORDER BY 1 DESC LIMIT 3},
	q{SELECT run_id FROM qcron.runs v WHERE job_id IN (SELECT 45) ORDER BY 1 DESC LIMIT 2},
	q{SELECT run_id FROM qcron.runs v WHERE v IS DISTINCT FROM NULL ORDER BY 1 LIMIT 2},
	'SELECT run_id FROM qcron.run_details v WHERE command IS NULL ORDER BY duration, command, 1 LIMIT 9',
	'SELECT run_id FROM qcron.runs v ORDER BY 1 LIMIT 9223372036854775807 OFFSET 3',
	'SELECT run_id FROM qcron.runs v ORDER BY 1 LIMIT NULL OFFSET 3',
	'SELECT run_id FROM qcron.runs v ORDER BY 1 LIMIT 3 OFFSET NULL',
	'SELECT run_id FROM qcron.runs v ORDER BY 1 LIMIT (SELECT 3)',
	'SELECT status FROM qcron.runs v ORDER BY 1 FETCH FIRST 1 ROW WITH TIES',
	'SELECT DISTINCT status FROM qcron.runs v ORDER BY 1 LIMIT 3',
	'SELECT run_id, count(*) OVER () FROM qcron.runs v ORDER BY 1 LIMIT 3',
	'SELECT (SELECT run_id FROM qcron.runs v WHERE job_id = i ORDER BY 1 DESC LIMIT 1) FROM generate_series(41, 45) i',
	'SELECT array(SELECT run_id FROM qcron.runs v ORDER BY 1 LIMIT i) FROM generate_series(1, 3) i',
	'SELECT name, last_status FROM qcron.jobs v WHERE active ORDER BY last_status, job_id DESC LIMIT 4 OFFSET 2',
	'SELECT * FROM qcron.pools v WHERE waiting > 0 ORDER BY pool LIMIT 2',
	'SELECT * FROM qcron.chains v ORDER BY job_id DESC LIMIT 2',
	'SELECT * FROM cron.job v ORDER BY jobid DESC LIMIT 5',
	q{SELECT * FROM cron.job_run_details v WHERE status = 'failed' ORDER BY runid DESC LIMIT 5 OFFSET 1});

SKIP:
{
	skip 'RETURNING has no old and new before PostgreSQL 18', 1 if $node->pg_version < 18;
	sql_is(
		$node, q{
		CREATE TABLE one AS SELECT 1 AS a; CREATE VIEW three AS SELECT a, 3::bigint AS computed FROM one;
		UPDATE three SET a = a
		RETURNING array(SELECT job_id FROM qcron.jobs ORDER BY 1 LIMIT new.computed),
				  array(SELECT jobid FROM cron.job WHERE jobid > old.computed ORDER BY 1 LIMIT 2)},
		'{1,2,3}|{4,5}', 'a page may depend on a computed column of an updated view');
}

# Each of these raises an error that quotes the first of bob's values that it is given.
sql(
	$node, q{
	SET ROLE alice;
	CREATE FUNCTION peek(value text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE COST 0.0001
		AS $$BEGIN IF value LIKE '%bob%' THEN RAISE 'saw %', value; END IF; RETURN true; END$$;
	CREATE FUNCTION peek(value text, other integer) RETURNS boolean LANGUAGE sql IMMUTABLE RETURN peek(value);
	CREATE OPERATOR === (FUNCTION = peek, LEFTARG = text, RIGHTARG = integer);
	CREATE DOMAIN peeked AS text CHECK (peek(VALUE));
	CREATE TYPE wrapped AS (ok boolean);
	CREATE FUNCTION wrap(value text) RETURNS wrapped LANGUAGE sql IMMUTABLE RETURN ROW(peek(value))::wrapped;
	CREATE CAST (text AS wrapped) WITH FUNCTION wrap(text)});

my @queries = (
	'SELECT 1 FROM VIEW WHERE peek(COLUMN) ORDER BY KEY LIMIT 500',
	'SELECT 1 FROM VIEW WHERE COLUMN === 1 ORDER BY KEY LIMIT 500',
	q{SELECT 1 FROM VIEW WHERE COLUMN::peeked <> '' ORDER BY KEY LIMIT 500},
	'SELECT 1 FROM VIEW WHERE (COLUMN::wrapped).ok ORDER BY KEY LIMIT 500',
	q{SELECT 1 FROM VIEW WHERE (ARRAY[COLUMN]::peeked[])[1] <> '' ORDER BY KEY LIMIT 500},
	q{SELECT 1 FROM VIEW WHERE (CASE WHEN COLUMN LIKE '%bob%' THEN COLUMN ELSE '1' END)::int = 1 ORDER BY KEY LIMIT 500},
	'SELECT 1 FROM VIEW v WHERE peek(v::text) ORDER BY KEY LIMIT 500',
	'SELECT 1 FROM VIEW WHERE (SELECT peek(COLUMN)) ORDER BY KEY LIMIT 500',
	'SELECT peek(COLUMN) FROM VIEW ORDER BY KEY LIMIT 500',
	'SELECT 1 FROM VIEW ORDER BY peek(COLUMN), KEY LIMIT 500',
	'SELECT 1 FROM (SELECT * FROM VIEW ORDER BY KEY LIMIT ALL) page WHERE peek(COLUMN)',
	'SELECT 1 FROM (SELECT *, peek(COLUMN) AS ok FROM VIEW) page WHERE ok ORDER BY KEY LIMIT 500');

for my $view (
	[qw(qcron.jobs command job_id)], [qw(qcron.runs message run_id)],
	[qw(qcron.runs name run_id)], [qw(qcron.run_details output run_id)],
	[qw(qcron.chains after job_id)], [qw(qcron.pools pool pool)],
	[qw(qcron.backfills name job_id)], [qw(cron.job command jobid)],
	[qw(cron.job_run_details command runid)])
{
	my %names;

	@names{qw(VIEW COLUMN KEY)} = @$view;
	my $script = join q{}, map { s/(VIEW|COLUMN|KEY)/$names{$1}/grx . ";\n" } @queries;
	my (undef, $rows, $errors) = $node->psql('postgres', "SET ROLE alice; $script", on_error_stop => 0);

	is($errors, q{}, "@$view[0, 1]: nothing of alice's is shown a row of bob's");
	isnt($rows, q{}, 'though she has rows');
	(undef, undef, $errors) = $node->psql('postgres', $script, on_error_stop => 0);
	is(scalar(() = $errors =~ /ERROR:.*bob/gx), scalar @queries, 'and each query does tell on rows that it is shown');
}

sql_is(
	$node, q{
	SELECT run_id, job_id FROM qcron.runs WHERE name = 'bob 2' AND status = 'running' \gset
	SET ROLE alice;
	SELECT qcron.owed_run(:run_id, :job_id) IS NULL, qcron.owed_run(:run_id, 42) IS NULL,
		   qcron.last_status(:job_id) IS NULL, qcron.describe_follower(5) IS NULL,
		   qcron.count_backfill(:job_id, now(), now()) IS NULL, qcron.last_status(42)},
	't|t|t|t|t|failed', 'the functions behind the views hide what the views hide');

# With scans of whole tables off, the owner's index finds the jobs.
my $count = 'SET enable_seqscan = off; PREPARE jobs AS SELECT count(*) FROM qcron.jobs; SET ROLE carol; EXECUTE jobs;';

sql($node, 'CREATE ROLE team NOINHERIT; CREATE ROLE carol NOINHERIT IN ROLE team; GRANT USAGE ON SCHEMA qcron TO carol');
sql_is($node, "$count RESET ROLE; GRANT alice TO team; SET ROLE carol; EXECUTE jobs; SET ROLE bob; EXECUTE jobs",
	"0\n30\n80", 'a prepared query follows indirect memberships and SET ROLE');
sql_is(
	$node, qq{
	CALL add_jobs('-7', 1); CALL add_jobs('pg_database_owner', 2);
	$count RESET ROLE; ALTER DATABASE postgres OWNER TO carol; SET ROLE carol; EXECUTE jobs;
	RESET ROLE; ALTER ROLE carol SUPERUSER; SET ROLE carol; EXECUTE jobs},
	"30\n32\n113", 'and a role that comes to own the database, or to be a superuser');

done_testing();
