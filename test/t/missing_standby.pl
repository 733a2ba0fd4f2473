# While the synchronous standby is missing, commits wait, but shutdown does not and nothing doubles.
use strict;
use warnings;

use Faults qw(start_standby);
use Qcron qw(eventually wait_for_sql wait_until);
use QcronJobs qw(start_job_cluster open_gate);
use Test::More;

my $primary = start_job_cluster('primary', q{}, allows_streaming => 1);
my $standby = start_standby($primary, 'standby', synchronous => 1);
my $outcomes = 'SELECT name, status, ticks(name) FROM qcron.runs ORDER BY name';

sub wait_for_runners
{
	my ($count, $event) = @_;

	return wait_for_sql($primary, <<"SQL");
SELECT count(*) = $count FROM pg_stat_activity
WHERE backend_type = 'qcron runner' AND wait_event = '$event'
SQL
}

$primary->safe_psql('postgres', <<'SQL');
SELECT qcron.schedule_at(name, now(), format('%s; SELECT tick(%L)', command, name), retries => 3)
FROM (VALUES ('cancelled', $$SELECT pass('gate')$$),
             ('plain',     $$SELECT pass('gate')$$),
             ('temporary', $$CREATE TEMP TABLE scratch (); COMMIT; SELECT pass('never')$$))
     AS job (name, command);
SQL
wait_for_runners(3, 'PgSleep');
$standby->stop;
open_gate($primary, 'gate');
wait_for_runners(2, 'SyncRep');

$primary->safe_psql('postgres',
	"SELECT pg_cancel_backend(pid) FROM qcron.runs WHERE name = 'cancelled'");
eventually($primary, $outcomes, "cancelled|succeeded|1\nplain|running|0\ntemporary|running|0",
	'runs wait for the standby; a cancel ends the wait, and the commit stands');

eventually($primary, "SELECT problem ~ 'cannot finish its commit.*synchronous standby' FROM qcron.status",
	't', 'the status reports a commit that waits');

$primary->safe_psql('postgres', <<'SQL');
SET synchronous_commit = local;
SELECT qcron.schedule_at('later', now(), $$SELECT tick('later')$$);
SQL
eventually($primary, "SELECT wait_event FROM pg_stat_activity WHERE backend_type = 'qcron scheduler'",
	'SyncRep', 'no new run starts before the standby has its claim');
eventually($primary, "SELECT NOT healthy AND problem ~ 'synchronous standby' FROM qcron.status",
	't', 'the status names the standby as a cause');

# The standby stays away, so a shutdown that waited for it would never end.  One runner has a
# temporary table, which it drops in a transaction as it exits.
ok($primary->stop('fast', fail_ok => 1), 'a fast shutdown does not wait') or $primary->stop('immediate');

$primary->start;
$standby->start;
eventually($standby, $outcomes,
	"cancelled|succeeded|1\nlater|succeeded|1\nplain|succeeded|1\ntemporary|interrupted|0",
	'with the standby back, no run is lost or repeated');

# A commit that waits for the standby swallows a wake-up, and the scheduler would then sleep for a whole second.
# A busy machine can be as slow as that, so one prompt round is the proof.
sub wakes_at_once
{
	my $waiting = "FROM pg_stat_activity WHERE backend_type = 'qcron scheduler' AND wait_event = 'SyncRep'";
	my $schedule = q{SET synchronous_commit = local; SELECT qcron.schedule_at(now()::text, now(), 'SELECT pass(''never'')')};

	wait_for_sql($primary, "SELECT count(*) = 1 $waiting");
	$primary->safe_psql('postgres', $schedule);
	my $released = $primary->safe_psql('postgres', "SELECT CASE WHEN pg_cancel_backend(pid) THEN now() END $waiting");
	wait_for_sql($primary, "SELECT xact_start > '$released' $waiting");
	return $primary->safe_psql('postgres', "SELECT xact_start - '$released' < '0.9 s' $waiting") eq 't';
}

$standby->stop;
$primary->safe_psql('postgres',
	q{SET synchronous_commit = local; SELECT qcron.schedule_at('first', now(), 'SELECT pass(''never'')')});
ok(wait_until(\&wakes_at_once), 'a change that comes while the scheduler waits for the standby is seen at once');

$primary->stop;
done_testing();
