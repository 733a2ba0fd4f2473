# Fills qcron's tables directly, for tests of the views that need many rows or exact times.
package QcronRows;

use strict;
use warnings;

use Exporter qw(import);
use Qcron qw(start_cluster);

our @EXPORT_OK = qw(start_still_cluster);

my $tools = <<'SQL';
CREATE ROLE alice LOGIN;
CREATE ROLE bob LOGIN;
GRANT USAGE ON SCHEMA qcron TO alice, bob;
GRANT CREATE ON SCHEMA public TO alice, bob;

-- Adds hourly jobs, named after their owner and id.
CREATE PROCEDURE add_jobs(whose text, how_many integer) LANGUAGE sql AS $$
	INSERT INTO qcron.job (job_id, owner, tombstone, revision, revised_at, active, name, schedule, command, zone,
						   on_overlap, on_misfire, misfire_after, retries, retry_delay, priority, keep_runs)
	SELECT id, whose::qcron.role_ref, 0, 1, now(), true, whose || ' ' || id, '0 * * * *',
		   'SELECT ''' || whose || '''', 'UTC', 'skip', 'run_once', '1 min', 0, '10 s', 0, 1000
	FROM (SELECT nextval('qcron.job_id_seq') AS id FROM generate_series(1, how_many)) ids $$;

-- These two add a run to each job whose name is LIKE a pattern.
CREATE PROCEDURE add_runs(jobs text, status text, at timestamptz DEFAULT now(), took interval DEFAULT '1 s')
LANGUAGE sql AS $$
	INSERT INTO qcron.run (run_id, job_id, scheduled_at, last_scheduled_at, fires, started_at, finished_at, attempt,
						   succeeded, status, message)
	SELECT nextval('qcron.run_id_seq'), job_id, $3, $3, 1, CASE WHEN status NOT IN ('skipped', 'missed') THEN $3 END,
		   CASE WHEN status NOT IN ('skipped', 'missed', 'running') THEN $3 + took END, 1, status = 'succeeded', status,
		   'of ' || name
	FROM qcron.job WHERE name LIKE jobs ORDER BY job_id $$;
CREATE PROCEDURE add_claims(jobs text, at timestamptz DEFAULT now()) LANGUAGE sql AS $$
	INSERT INTO qcron.claim (run_id, job_id, owner, scheduled_at, queued_at, not_before, attempt, crashes, exclusive,
							 manual, sent)
	SELECT nextval('qcron.run_id_seq'), job_id, owner, $2, $2, '-infinity', 1, 0, false, false, false
	FROM qcron.job WHERE name LIKE jobs ORDER BY job_id $$;

-- Gives the claims of such jobs the record of a run that has committed part of its work, or has ended.
CREATE PROCEDURE record_claims(jobs text, status text) LANGUAGE sql AS $$
	INSERT INTO qcron.run (run_id, job_id, scheduled_at, last_scheduled_at, fires, started_at, attempt, succeeded, status)
	SELECT run_id, job_id, scheduled_at, scheduled_at, 1, scheduled_at, attempt, status = 'succeeded', status
	FROM qcron.claim JOIN qcron.job USING (job_id) WHERE name LIKE jobs $$;
SQL

# A running cluster with the tools above, where neither qcron nor autovacuum changes a table.
sub start_still_cluster
{
	my ($name, @init_options) = @_;
	my $node = start_cluster($name, "qcron.enabled = off\nautovacuum = off\njit = off\n", @init_options);

	$node->safe_psql('postgres', $tools);
	return $node;
}

1;
