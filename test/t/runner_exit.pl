# A runner that has used temporary tables commits once more as it exits, to drop them.  That commit
# must not pass for one of the run that is being cut off.
use strict;
use warnings;

use Faults qw(signal_process);
use Qcron qw(eventually wait_for_sql);
use QcronJobs qw(start_job_cluster sql open_gate);
use Test::More;

my $node = start_job_cluster('runner_exit', "qcron.max_workers = 1\n");

sql($node, <<'SQL');
CREATE TABLE deferred ();
CREATE FUNCTION pass_at_commit() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN PERFORM pass('commit'); RETURN NULL; END $$;
CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON deferred INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION pass_at_commit();
SQL

my %waits = (statement => "SELECT pass('statement')", commit => 'INSERT INTO deferred DEFAULT VALUES');

for my $place (sort keys %waits)
{
	sql($node, <<"SQL");
SELECT qcron.schedule_at('temporary', now(), 'CREATE TEMP TABLE scratch ()', priority => 1),
       qcron.schedule_at('$place', now(), \$\$SELECT tick('$place'); $waits{$place}\$\$);
SQL
	wait_for_sql($node,
		"SELECT wait_event = 'PgSleep' FROM pg_stat_activity WHERE application_name = 'qcron: $place'");
	signal_process($node, 'TERM', 'runner');
	open_gate($node, $place);
	eventually($node, "SELECT history('$place'), ticks('$place')",
		'succeeded|1', "a run that is terminated in its $place is run again");
}

$node->stop;
done_testing();
