# A workload of chains, a pool, backfills and run_later, whose every effect can be checked after faults.
#
# Its jobs have an owner of their own, so that the handler hears of no failure but those of "right".
package Flows;

use strict;
use warnings;

use Exporter qw(import);
use Qcron qw(eventually wait_for_sql);
use Test::More;

our @EXPORT_OK = qw(start_flows check_flows);

my $POOL_SIZE = 2;
my $LATER_EACH = 3;

# Time passes in beats. On each, the roots fire and "feeder" asks for runs and for a backfill of the beat before.
# The nap comes after the insert, so that a fault finds work that has not been committed.
my $objects = <<'SQL';
CREATE ROLE flows LOGIN;
GRANT USAGE ON SCHEMA qcron TO flows;
CREATE SCHEMA AUTHORIZATION flows;
SET ROLE flows;
CREATE TABLE beat AS SELECT now() AS first, interval '600 ms' AS every;
CREATE TABLE step (job text, fire timestamptz, parents bigint[], began timestamptz, ended timestamptz);
CREATE FUNCTION is_bad(fire timestamptz) RETURNS boolean
RETURN (SELECT extract(epoch FROM fire - first) / extract(epoch FROM every) % 5 = 1 FROM beat);
CREATE FUNCTION step(job text, nap float, fire timestamptz DEFAULT qcron.scheduled_at()) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    place tid;
BEGIN
    RAISE LOG 'began % of % in run %', fire, job, qcron.run_id();
    INSERT INTO step VALUES (job, fire, qcron.parent_runs(), clock_timestamp()) RETURNING ctid INTO place;
    PERFORM pg_sleep(nap);
    ASSERT NOT (job = 'right' AND is_bad(fire)), 'a bad beat';
    UPDATE step SET ended = clock_timestamp() WHERE ctid = place;
END $$;
SQL

my $jobs = <<"SQL";
CREATE TABLE root (job text, command text);
INSERT INTO root VALUES
    ('extract', \$\$SELECT step('extract', 0.01)\$\$),
    ('feeder', \$\$SELECT step('feeder', 0), qcron.backfill('history', fire - every, fire),
                        (SELECT count(qcron.run_later('SELECT step(\$1, 0.01, \$2)', ARRAY['later ' || n, fire::text]))
                         FROM generate_series(1, $LATER_EACH) n)
                 FROM beat, qcron.scheduled_at() fire\$\$);
INSERT INTO root SELECT 'pooled ' || n, format('SELECT step(%L, 0.04)', 'pooled ' || n)
FROM generate_series(1, $POOL_SIZE + 2) n;
SELECT qcron.schedule_every(job, every, command, starts_at => first, keep_runs => 1000000,
                            on_misfire => 'run_all', on_overlap => 'allow')
FROM root, beat;
SELECT qcron.set_pool(job, 'narrow') FROM root WHERE job ~ '^pooled';
SELECT qcron.set_pool_size('narrow', $POOL_SIZE);
SELECT qcron.schedule_every('history', every / 3, \$\$SELECT step('history', 0.015)\$\$,
                            starts_at => first - every, keep_runs => 1000000)
FROM beat;
SELECT qcron.pause('history');

CREATE TABLE follower (job text, after text[], run_if text);
INSERT INTO follower VALUES
    ('left',    '{extract}',    'succeeded'),
    ('right',   '{extract}',    'succeeded'),
    ('join',    '{left,right}', 'succeeded'),
    ('rescue',  '{join}',       'failed'),
    ('always',  '{left,right}', 'finished'),
    ('summary', '{history}',    'succeeded');
SELECT qcron.schedule_after(job, after, format('SELECT step(%L, 0.015)', job), run_if, keep_runs => 1000000)
FROM follower;
SELECT qcron.schedule_on_failure('handler', \$\$SELECT step('handler', 0.015)\$\$);
SQL

# Returns once each kind of run has taken effect.
sub start_flows
{
	my ($node) = @_;

	$node->safe_psql('postgres', "BEGIN; $objects $jobs COMMIT");
	wait_for_sql($node,
		"SELECT array_agg(job) @> '{join, rescue, handler, summary, later 1, pooled 1}' FROM flows.step");
	return;
}

# The effects that the beats before a moment must have had, and those that they had.
sub _effects
{
	my ($stop) = @_;

	return <<"SQL";
SET search_path = flows;
WITH fire AS (SELECT generate_series(first, timestamptz '$stop' - every, every) AS fire, every FROM beat),
     due (job, fire) AS (
         SELECT job, fire FROM fire, (SELECT job FROM root UNION ALL VALUES ('left'), ('always')) AS j
         UNION ALL
         SELECT unnest(CASE WHEN is_bad(fire) THEN '{rescue,handler}' ELSE '{right,join}' END::text[]), fire FROM fire
         UNION ALL
         SELECT 'later ' || n, fire FROM fire, generate_series(1, $LATER_EACH) n
         UNION ALL
         SELECT job, fire - n * every / 3 FROM fire, unnest('{history,summary}'::text[]) job, generate_series(1, 3) n),
     done (job, fire) AS (
         SELECT job, fire FROM step WHERE job <> 'handler'
         UNION ALL
         SELECT job, scheduled_at FROM step LEFT JOIN qcron.runs ON parents = ARRAY[run_id] AND status = 'failed'
         WHERE job = 'handler'),
     lost AS (TABLE due EXCEPT ALL TABLE done),
     surplus AS (SELECT job, fire FROM done, beat WHERE fire + every < '$stop' OR fire IS NULL EXCEPT ALL TABLE due)
SQL
}

sub check_flows
{
	my ($node, $when) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	my $query = sub { return $node->safe_psql('postgres', "SET search_path = flows; @_") };
	my $effects = _effects($query->('SELECT date_bin(every, now(), first) + 2 * every FROM beat'));

	eventually($node, "$effects TABLE lost ORDER BY fire LIMIT 20",
		q{}, "$when: no follower, handler, pooled run, backfilled fire or run_later is lost");
	is($query->("$effects TABLE surplus ORDER BY fire LIMIT 20"), q{}, "$when: nor doubled, nor run when it should not");
	is($query->(<<'SQL'), q{}, "$when: no follower began before its parents had ended");
-- The inner query is planned for all of its rows. With a LIMIT it would be a nested loop, and take many minutes.
WITH early AS MATERIALIZED (
	SELECT s.job, s.fire FROM step s JOIN follower USING (job), unnest(after) parent, step p
	WHERE (p.job, p.fire) = (parent, s.fire) AND s.began < p.ended)
TABLE early LIMIT 20
SQL
	is($query->(<<'SQL'), $POOL_SIZE, "$when: the pool was full, and never over its size");
SELECT max(running)
FROM (SELECT sum(change) OVER (ORDER BY moment, change) AS running
      FROM step, LATERAL (VALUES (began, 1), (ended, -1)) AS event (moment, change) WHERE job ~ '^pooled') AS level
SQL
	is($query->(<<'SQL'), q{}, "$when: each backfill ran in order, one fire at a time");
SELECT fire
FROM (SELECT fire, began < lag(ended) OVER (PARTITION BY date_bin(every, fire, first) ORDER BY fire) AS early
      FROM step, beat WHERE job = 'history') AS fires
WHERE early LIMIT 20
SQL
	note $query->("SELECT count(*) || ' effects of chains, the pool, backfills and run_later' FROM step");
	return;
}

1;
