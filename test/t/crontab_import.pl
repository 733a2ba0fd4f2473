# An imported job does what sh and psql do with the same line: the same rows, database, role, settings and commits.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster wait_for_sql);
use Test::More;

my $node = start_cluster('main');
my @databases = qw(postgres sales clerk);

$node->safe_psql('postgres', 'CREATE ROLE clerk LOGIN; CREATE DATABASE sales; CREATE DATABASE clerk');
$node->safe_psql(
	$_, q{
	CREATE TABLE t (said text, id serial, role text DEFAULT current_user, xact xid8 DEFAULT pg_current_xact_id(),
	                memory text DEFAULT current_setting('work_mem'));
	GRANT ALL ON t, t_id_seq TO clerk}) for @databases;

my @commands = split /\n/x, <<'SH';
psql -d sales -c "INSERT INTO t VALUES ('1 \"a\" \$b \\ \c \` $ ü')"
psql -XAtc 'INSERT INTO t VALUES ('"'2 \$HOME'"')' sales clerk >/dev/null 2>&1
psql -U clerk --comm=INSERT\ INTO\ t\ VALUES\ \(3\) # -d sales
psql -c "INSERT INTO t VALUES ('4 a') -- first" -c "VACUUM t" -c "INSERT INTO t VALUES ('4 b')" --dbname sales
psql -1 -d sales -c "INSERT INTO t VALUES ('5 a')" -c "INSERT INTO t VALUES ('5 b')"
psql sales -c BEGIN -c "INSERT INTO t VALUES ('6 a')" -c ROLLBACK -c "INSERT INTO t VALUES ('6 b')"
PGUSER=clerk PGDATABASE=sales PGOPTIONS="--work-mem=7MB" psql -c "INSERT INTO t VALUES (7)"
psql -U unknown -d "user = clerk dbname='postgres' options='-c work_mem=8MB'" -c "INSERT INTO t VALUES (8)"
psql 'postgres://clerk@/postgres?dbname=sales' -c "SET work_mem = '9MB'" -c "INSERT INTO t VALUES (9)"
psql -v ON_ERROR_STOP=1 sales -c "INSERT INTO t VALUES ('10 a')" -c "SELECT 1 / 0" -c "INSERT INTO t VALUES ('10 b')"
SH

# Takes the rows out, each with the number of rows that were committed together with it.
sub take_rows
{
	my $query = q{
		WITH gone AS (DELETE FROM t RETURNING *)
		SELECT said, current_database(), role, memory, count(*) OVER (PARTITION BY xact) FROM gone ORDER BY said};

	return [ map { split /\n/x, $node->safe_psql($_, $query) } @databases ];
}

{
	local @ENV{qw(PGHOST PGPORT PSQLRC)} = ($node->host, $node->port, '/dev/null');
	delete local $ENV{PGDATABASE};
	IPC::Run::run([ 'sh', '-c', $_ ], '>&', \my $output) for @commands;
}
my $expected = take_rows();
is(scalar @{$expected}, 12, 'psql inserts its rows');

my $crontab = join q{}, map { "0 0 30 2 * $_\n" } @commands;
$node->safe_psql(
	'postgres', qq{
	SELECT qcron.import_crontab(\$crontab\$$crontab\$crontab\$, paused => false);
	SELECT qcron.run_now(name, owner::text::regrole) FROM qcron.jobs});
wait_for_sql($node, "SELECT count(*) = ${\ scalar @commands} FROM qcron.runs WHERE status IN ('succeeded', 'failed')");
is_deeply(take_rows(), $expected, 'the jobs insert the same');

done_testing();
