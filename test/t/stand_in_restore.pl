# Dumps of the real pg_cron, and of the stand-in, are restored into the stand-in.
use strict;
use warnings FATAL => 'all';

use PgCron qw(has_pg_cron start_pg_cron new_swappable_cluster cron_contents);
use PostgreSQL::Test::Utils;
use Qcron qw(eventually wait_for_sql);
use QcronJobs qw(sql sql_is);
use Test::More;

my $node = new_swappable_cluster('main');
my $folder = PostgreSQL::Test::Utils::tempdir;

$node->start;
sql($node, 'CREATE ROLE app LOGIN');

sub fresh_database
{
	return sql($node, 'DROP DATABASE IF EXISTS copy; CREATE DATABASE copy');
}

# A dump of pg_cron 1.6 on PostgreSQL 17, with port 5432 in its jobs.
my $dump = slurp_file('test/pg_cron/dump-1.6.sql') =~ s/^SET\ transaction_timeout.*\n//mxr;
my $superuser = sql($node, 'SELECT current_user');
$dump =~ s/(\tpostgres\t)postgres\t/$1$superuser\t/gx;
$dump =~ s/OWNER\ TO\ postgres/OWNER TO "$superuser"/gx;

# The session outlasts a fire of the job "tick", as a job that is scheduled in another database shows.
sql($node, q{CREATE DATABASE witness});
$node->safe_psql('witness', q{CREATE EXTENSION pg_cron; SELECT cron.schedule('1 second', 'SELECT')});
my $loader = $node->background_psql('postgres');
$loader->query_safe("\\o /dev/null\n$dump\\o\nSELECT");
my $loaded = sql($node, 'SELECT now()');
wait_for_sql($node, "SELECT count(*) >= 2 FROM cron.job_run_details WHERE start_time > '$loaded'", 'witness');
sql_is($node, 'SELECT count(*), max(runid) FROM cron.job_run_details', '3|3', 'jobs wait for the restore to end');
sql_is($node, 'SELECT jobid, schedule, username = current_user, active, jobname FROM cron.job ORDER BY 1',
	"1|1 second|t|t|tick\n3|0 3 \$ * *|t|t|\n4|\@daily|f|f|off\n5|*/5 * * * *|f|t|tick", 'all four are there');
$loader->quit;
eventually($node, 'SELECT count(*) > 2 FROM tick', 't', 'and then run');
eventually($node, 'SELECT min(runid) FROM cron.job_run_details WHERE runid > 3', 4, 'run ids go on');
sql_is($node, q{SELECT cron.schedule('@yearly', 'SELECT')}, 7, 'as do job ids');
like(sql($node, q{SELECT obj_description(oid, 'pg_extension') FROM pg_extension WHERE extname = 'pg_cron'}),
	qr/stand-in/x, 'the comment still says what it is');
sql($node, 'DROP EXTENSION pg_cron; DROP TABLE tick');
sql($node, 'DROP DATABASE witness');

# qcron has used the same ids, and one of the names.
fresh_database();
$node->safe_psql('copy', q{CREATE EXTENSION qcron; SELECT qcron.schedule_at('own', now(), 'SELECT 1');
	SELECT qcron.schedule('off', '@yearly', 'SELECT 2', run_as => 'app')});
wait_for_sql($node, q{SELECT status = 'succeeded' FROM qcron.runs}, 'copy');
$node->safe_psql('copy', $dump =~ s/\t5432\tpostgres\t/\t5432\tcopy\t/gxr);
is($node->safe_psql('copy', 'SELECT jobid, jobname FROM cron.job ORDER BY 1'),
	"-1|own\n1|tick\n2|off\n3|\n4|off (pg_cron 4)\n5|tick", "pg_cron's jobs keep their ids beside qcron's own");
eventually($node, q{SELECT count(*) > 0 FROM cron.job_run_details WHERE jobid = 1 AND runid > 3 AND status = 'succeeded'},
	't', 'and have their runs under them', 'copy');
is($node->safe_psql('copy', q{SELECT cron.unschedule(1); SELECT job_id, name FROM qcron.jobs WHERE name = 'own';
	SELECT jobid FROM cron.job_run_details WHERE runid = 1 ORDER BY 1}),
	"t\n1|own\n-1\n1", "qcron's job and both runs of one id are still there");
$node->safe_psql('copy', 'DROP EXTENSION pg_cron');

# Rows that qcron would refuse. The stand-in connects to no server, whatever a row names.
my @bad = (
	"10\tnonsense\tSELECT\tlocalhost\t5432\tpostgres\tapp\tt\tschedule",
	"11\t1 second\tSELEC\tlocalhost\t5432\tpostgres\tapp\tt\tcommand",
	"12\t1 second\tSELECT\tlocalhost\t5432\tgone\tapp\tt\tdatabase",
	"13\t1 second\tSELECT\tlocalhost\t5432\tpostgres\tgone\tt\trole",
	"14\t1 second\tSELECT\telsewhere.invalid\t5432\tpostgres\tapp\tt\thost",
	"15\t1 second\tSELECT\tlocalhost\t1\tpostgres\tapp\tt\tport",
	"16\t1 second\t\tlocalhost\t5432\tpostgres\tapp\tt\tempty",
	"17\t1 second\tSELECT\tlocalhost\t5432\tpostgres\tapp\tt\t" . 'long' x 100,
	"18\t1 second\tSELEC\tlocalhost\t5432\tpostgres\tapp\tt\t");
my $rows = join q{}, map { "$_\n" } @bad;
my ($failed, undef, $messages) = $node->psql('postgres', $dump =~ s/^(COPY\ cron\.job\ .*\n)/$1$rows/mxr);
is($failed, 0, 'a dump with bad rows restores') or diag $messages;
is_deeply([ sort { $a <=> $b } $messages =~ /WARNING:\ \ job\ (\d+)\ is\ kept\ paused/gx ], [ 10 .. 18 ], 'with a warning for each');
sql_is($node, 'SELECT jobid FROM cron.job WHERE active ORDER BY 1', "1\n3\n5", 'they are paused, and the rest is not');
sql_is($node, 'SELECT schedule, command, nodename, database, username FROM cron.job WHERE jobid BETWEEN 10 AND 14 ORDER BY jobid',
	join("\n", map { join q{|}, (split /\t/x)[ 1, 2, 3, 5, 6 ] } @bad[ 0 .. 4 ]), 'and read as they were given');
like(($node->psql('postgres', $_))[2], qr/cannot\ run\ a\ job\ on\ another\ server/x, "refused: $_")
  for 'SELECT cron.alter_job(14, active => true)', 'UPDATE cron.job SET active = true WHERE jobid = 15';
sql($node, q{SELECT cron.alter_job(11, command => 'SELECT', active => true)});
eventually($node, 'SELECT DISTINCT jobid FROM cron.job_run_details WHERE jobid >= 10', 11, 'one that is mended runs');

$node->psql('postgres', "SELECT qcron.resume('host', 'app')");
$node->psql('postgres', "SELECT qcron.run_now('port', 'app')");
my $tried = sql($node, 'SELECT now()');
wait_for_sql($node, "SELECT count(*) >= 3 FROM cron.job_run_details WHERE jobid = 11 AND start_time > '$tried'");
sql_is($node, 'SELECT count(*) FROM cron.job_run_details WHERE jobid IN (14, 15)', 0, "qcron's functions run no job of another server");

# Each case: pg_dump's options, and pg_restore's unless psql restores.
sub restores
{
	my ($source, $origin, @cases) = @_;
	my $contents = cron_contents($source, 'postgres');

	# In qcron's own dumps, a job for "this database" follows it to another name.
	$contents =~ s/\|postgres(?=\|\w+\|[tf]\|)/|copy/gx if $source == $node;
	for my $case (@cases)
	{
		my ($dumping, $restoring) = @{$case};
		my $name = "$origin: pg_dump @{$dumping}" . ($restoring ? ", pg_restore @{$restoring}" : q{});
		my $file = "$folder/dump";

		system_or_bail('pg_dump', @{$dumping}, '-f', $file, $source->connstr('postgres'));
		fresh_database() if $name !~ /--clean/x;
		$node->command_ok(
			$restoring
			? [ 'pg_restore', '--exit-on-error', @{$restoring}, '-d', 'copy', $file ]
			: [ 'psql', '-Xq', '-v', 'ON_ERROR_STOP=1', '-f', $file, 'copy' ], $name);
		is(cron_contents($node, 'copy'), $contents, 'keeps jobs, history and ids');
		is($node->safe_psql('copy', 'SET ROLE app; SELECT count(*) > 0 FROM mine'), 't', 'and grants and views');
	}
	return;
}

my $view = 'CREATE VIEW mine AS SELECT jobid, command FROM cron.job; GRANT SELECT ON mine TO app';
sql($node, "UPDATE cron.job SET active = false; $view");
wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim)');
sql($node, 'DELETE FROM cron.job_run_details WHERE runid > 3');
restores($node, 'the stand-in', [ ['-Fp'] ], [ ['-Fc'], ['-j2'] ], [ ['-Fc'], ['--clean'] ]);

if (has_pg_cron())
{
	my $real = start_pg_cron();

	sql($real, <<"SQL");
CREATE ROLE app LOGIN;
GRANT USAGE ON SCHEMA cron TO app;
GRANT ALL ON ALL FUNCTIONS IN SCHEMA cron TO app;
GRANT ALL ON ALL TABLES IN SCHEMA cron TO app;
GRANT ALL ON ALL SEQUENCES IN SCHEMA cron TO app;
$view;
SELECT cron.schedule('gone', '\@reboot', 'SELECT 1 / 0');
SELECT cron.schedule('0 0 30 2 *', E'SELECT ''a\\tb''');
SELECT cron.schedule_in_database('boot', '\@reboot', 'SELECT 1', 'postgres', 'app');
SELECT cron.schedule_in_database('off', '* * * * *', 'VACUUM', 'postgres', 'app', false);
SELECT cron.unschedule(cron.schedule('0 0 30 2 *', 'SELECT'));
SQL
	$real->restart;
	wait_for_sql($real, 'SELECT count(end_time) = 2 FROM cron.job_run_details');
	sql($real, q{SELECT cron.unschedule('gone')});
	fresh_database();
	restores(
		$real, 'pg_cron', [ ['-Fp'] ], [ ['--clean'] ], [ ['--inserts'] ], [ ['--column-inserts'] ],
		[ ['-Fc'], [] ], [ ['-Fc'], ['-j3'] ], [ ['-Fc'], ['-1'] ], [ ['-Fc'], ['--clean'] ]);
}

done_testing();
