# qcron's bookkeeping takes no predicate locks, so it never makes a serializable transaction fail.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql);
use QcronJobs qw(start_job_cluster sql sql_is run_once open_gate);
use Test::More;

my $node = start_job_cluster('main');
my $locks = q{SELECT count(*) FROM pg_locks JOIN pg_class c ON c.oid = relation
	WHERE mode = 'SIReadLock' AND relnamespace = 'qcron'::regnamespace};

sql($node, q{
	CREATE EXTENSION dblink;
	SELECT qcron.create_calendar('days');
	ALTER DATABASE postgres SET default_transaction_isolation = serializable});

# Predicate locks outlive their transaction only while another overlaps it, as this run does with all.
run_once($node, 'overlaps', q{SELECT tick('overlaps'), pass('main')});
sql($node, q{SELECT qcron.schedule_every('job ' || n, '100 ms', 'SELECT 1; COMMIT; SELECT pg_sleep(0.01)') FROM generate_series(1, 6) n});
wait_for_sql($node, q{SET default_transaction_isolation = 'read committed'; SELECT count(*) >= 60 FROM qcron.run});

# The two sessions' transactions overlap, and each reads where the other writes.
my $connection = sprintf 'host=%s port=%d dbname=postgres', $node->host, $node->port;
my $calls = q{SELECT qcron.schedule('NAME', '@daily', 'SELECT', calendar => 'days')::text UNION ALL
	SELECT qcron.alter_job('NAME', priority => 1)::text UNION ALL SELECT qcron.run_now('NAME')::text UNION ALL
	SELECT qcron.pause('NAME')::text UNION ALL SELECT qcron.unschedule('NAME 2')::text};
my ($mine, $theirs) = map { $calls =~ s/NAME/$_/gr } qw(mine theirs);
my ($status, undef, $error) = $node->psql(
	'postgres', qq{
	SELECT dblink_connect('$connection'), dblink_exec('BEGIN');
	BEGIN;
	$mine;
	SELECT * FROM dblink(\$\$$theirs\$\$) t (result text);
	SELECT qcron.schedule('mine 2', '\@daily', 'SELECT');
	COMMIT;
	SELECT dblink_exec('COMMIT')});
is("$status $error", '0 ', 'two sessions schedule different jobs at once');

sql_is($node, $locks, 0, "nothing has taken a predicate lock on qcron's tables");
sql_is($node, q{SELECT DISTINCT status FROM qcron.run WHERE status <> 'skipped' AND finished_at IS NOT NULL},
	'succeeded', 'runs that commit twice succeed');
cmp_ok(sql($node, $locks), '>', 0, 'though such locks would have been seen, as those of the last query are');
open_gate($node);

$node->stop;
done_testing();
