# Creating and dropping the extension: where it can live, and what happens to jobs meanwhile.
use strict;
use warnings FATAL => 'all';

use Qcron qw(new_cluster eventually wait_for_sql);
use QcronAdmin qw(answer refusal outcome ticks_on start_gated_run open_gate close_gate count_in_log $TICK_JOB);
use Test::More;

my $node = new_cluster('main', "shared_preload_libraries = 'plpgsql'\n");
$node->start;
$node->safe_psql('postgres', 'CREATE ROLE alice LOGIN; GRANT CREATE ON DATABASE postgres TO alice');

is(answer($node, 'alice', 'CREATE EXTENSION qcron'), '42501', 'only a superuser creates the extension');
answer($node, 'alice', 'CREATE SCHEMA qcron');
like(
	refusal($node, undef, 'CREATE EXTENSION qcron'),
	qr/42P06: schema "qcron" already exists.*HINT:\s+Rename or drop the schema/s,
	'a schema qcron that exists already is refused, with a hint');
is(answer($node, undef, 'CREATE EXTENSION qcron SCHEMA qcron'), '42P06', 'also as the home of the extension');
$node->safe_psql('postgres', 'DROP SCHEMA qcron; CREATE EXTENSION qcron; GRANT USAGE ON SCHEMA qcron TO alice');

my ($fix) = refusal($node, undef, $TICK_JOB) =~ /WARNING:.*stored but will not run.*\nHINT:\s+Run (.*;) and restart/;
is( $fix,
	"ALTER SYSTEM SET shared_preload_libraries = 'plpgsql', 'qcron';",
	'without the preload, a warning gives a fix that keeps the other libraries');
like(
	refusal($node, 'alice', "SELECT qcron.schedule('yearly', '\@yearly', 'SELECT 1')"),
	qr/WARNING:.*\nHINT:\s+Have a superuser add qcron to shared_preload_libraries/,
	'a role that may not read the setting is not shown it');
like(answer($node, undef, 'SELECT healthy, problem FROM qcron.status'), qr/^f\|.*\Q$fix\E/, 'the status gives the fix');
$node->safe_psql('postgres', $fix);
$node->restart;
ticks_on($node, 'postgres', 'after that fix the stored job runs');

is(answer($node, 'alice', 'DROP EXTENSION qcron'), '42501', 'only its owner drops the extension');
ticks_on($node, 'postgres', 'jobs go on after a refused drop');
$node->safe_psql('postgres', 'CREATE TABLE report (schedule cronexpr)');
is(answer($node, undef, 'DROP EXTENSION qcron'), '2BP01', 'a column of its type keeps the extension');
ticks_on($node, 'postgres', 'jobs go on after a failed drop');
$node->safe_psql('postgres', 'DROP TABLE report');

# The tick job's transactions take locks on qcron's tables while the drops take theirs.
is(answer($node, undef, 'BEGIN; DROP EXTENSION qcron; ROLLBACK; SELECT pg_sleep(0.02);' x 20) =~ s/\s//gr,
	q{}, 'drops among running jobs meet no deadlock');
ticks_on($node, 'postgres', 'jobs go on after a drop is rolled back');

is(answer($node, undef, 'VACUUM FULL qcron.job, qcron.job_state, qcron.claim, qcron.run, qcron.request; REINDEX SCHEMA qcron'),
	q{}, 'its tables can be rewritten among running jobs');
ticks_on($node, 'postgres', 'which go on');
$node->safe_psql('postgres', "REINDEX TABLE CONCURRENTLY qcron.$_") for qw(job job_state claim run);
ticks_on($node, 'postgres', 'also on indexes that have been replaced under them');
unlike(PostgreSQL::Test::Utils::slurp_file($node->logfile), qr/could \s not \s open \s relation/x, 'and none looks for an old one');

my $pid = start_gated_run($node, 'postgres');
is(answer($node, undef, 'BEGIN; DROP EXTENSION qcron; ROLLBACK'), q{}, 'a drop does not wait for a run');
open_gate($node);
eventually($node, "SELECT status, effect.pid FROM qcron.runs, effect WHERE name = 'gated'",
	"succeeded|$pid", 'which ends well if the drop is rolled back');
is(answer($node, undef, "SELECT count(*) FROM qcron.runs WHERE status = 'failed'"), 0, 'and no run has failed');

close_gate($node);
$node->safe_psql('postgres', 'DROP TABLE effect');
$pid = start_gated_run($node, 'postgres');
is(answer($node, undef, 'DROP EXTENSION qcron; CREATE EXTENSION qcron'), q{}, 'it is dropped and created in mid-run');
$node->safe_psql('postgres', "DROP TABLE tick; $TICK_JOB");
ticks_on($node, 'postgres', 'a new job runs while the old run is still there');
open_gate($node);
wait_for_sql($node, "SELECT count(*) = 0 FROM pg_stat_activity WHERE pid = $pid AND query LIKE '%wait_at_gate%'");
is(answer($node, undef, "SELECT count(*), (SELECT string_agg(DISTINCT name, ' ') FROM qcron.runs) FROM effect"),
	'0|tick', 'the old run commits nothing, and leaves no record among the new');

$node->safe_psql('postgres', "BEGIN; DROP EXTENSION qcron; DROP TABLE tick; CREATE EXTENSION qcron; $TICK_JOB COMMIT");
ticks_on($node, 'postgres', 'it is dropped and created in one transaction');

my $log_start = -s $node->logfile;
$node->safe_psql('postgres', 'DROP EXTENSION qcron; DROP TABLE tick');
is(answer($node, undef, "SELECT to_regnamespace('qcron')"), q{}, 'the schema goes with the extension');
eventually($node, "SELECT count(*) FROM pg_stat_activity WHERE backend_type IN ('qcron scheduler', 'qcron runner')",
	0, 'and its workers leave');
is(count_in_log($node, qr/qcron scheduler.*exit code 1/, $log_start), 0, 'without an error');

$node->safe_psql('postgres', qq{CREATE SCHEMA "My Tools"; CREATE EXTENSION qcron SCHEMA "My Tools"; $TICK_JOB});
ticks_on($node, 'postgres', 'the extension works in a schema outside the search path');
$node->safe_psql(
	'postgres', q{
	SELECT qcron.create_calendar('office');
	SELECT qcron.add_holiday_rule('office', '0 0 0 1 1 ?');
	SELECT qcron.schedule('new year', '0 0 9 1C 1 ?', 'SELECT 1', calendar => 'office');
});
is(outcome($node, undef, 'new year'), 'succeeded', 'so does a job on a calendar');
is( answer($node, undef, "SELECT qcron.unschedule('tick'); SELECT fire FROM qcron.agenda('2101-01-01', '2102-01-01')"),
	"t\n2101-01-03 09:00:00+00", 'and the agenda');
is(answer($node, undef, 'ALTER EXTENSION qcron SET SCHEMA public'), '0A000', 'it cannot be moved afterwards');

$node->safe_psql(
	'postgres', q{
	DROP EXTENSION qcron;
	ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
	CREATE EXTENSION qcron;
	GRANT USAGE ON SCHEMA qcron TO alice;
});
is(answer($node, 'alice', "SELECT FROM qcron.schedule('mine', '\@yearly', 'SELECT 1'); SELECT name FROM qcron.jobs"),
	'mine', 'USAGE on the schema is enough where new functions are private by default');

done_testing();
