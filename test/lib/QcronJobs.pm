# Jobs whose effects can be seen and whose length a test decides, and checks on their history.
package QcronJobs;

use strict;
use warnings;

use Exporter qw(import);
use Gate qw(open_gate $GATE_SQL);
use Qcron qw(start_cluster wait_for_sql eventually);
use Test::More;

our @EXPORT_OK = qw(start_job_cluster sql sql_is run_once history_becomes open_gate
  wait_for_status let_time_pass stop_job all_fires_accounted);

my $tools = <<'SQL';
CREATE TABLE tick (id bigserial, job text, fire timestamptz DEFAULT qcron.scheduled_at());

CREATE FUNCTION tick(job text) RETURNS void LANGUAGE sql
	AS 'INSERT INTO public.tick (job) VALUES (job)';
CREATE FUNCTION ticks(job text) RETURNS bigint LANGUAGE sql
	AS 'SELECT count(*) FROM public.tick WHERE job = $1';

CREATE FUNCTION history(job text) RETURNS text LANGUAGE sql AS $$
	SELECT string_agg(concat_ws(' ', status, sqlstate, '*' || nullif(fires, 1)), ', '
					  ORDER BY scheduled_at, run_id)
	FROM qcron.runs WHERE name = job $$;
CREATE FUNCTION fires(job text, status text) RETURNS numeric LANGUAGE sql
	AS 'SELECT coalesce(sum(fires), 0) FROM qcron.runs WHERE name = $1 AND status = $2';

GRANT ALL ON tick, tick_id_seq TO PUBLIC;
SQL

# A running cluster with the gate and the tools above.
sub start_job_cluster
{
	my @arguments = @_;
	my $node = start_cluster(@arguments);

	sql($node, $GATE_SQL . $tools);
	return $node;
}

sub sql
{
	my ($node, $query) = @_;

	return $node->safe_psql('postgres', $query);
}

# One test of a script's output, less the empty lines of functions that return void.
sub sql_is
{
	my ($node, $query, $expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return is(join("\n", grep { length } split /\n/x, sql($node, $query)), $expected, $name);
}

# Schedules a one-off job for now. Options are named arguments, as SQL.
sub run_once
{
	my ($node, $job, $command, @options) = @_;

	return sql($node,
		'SELECT qcron.schedule_at(' . join(', ', "'$job'", 'now()', "\$job\$$command\$job\$", @options) . ')');
}

# One test: a job's runs come to be as in "failed 22012, skipped *3, succeeded".
sub history_becomes
{
	my ($node, $job, $expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return eventually($node, "SELECT history('$job')", $expected, $name);
}

# Waits until at least one of a job's fires has a status, or as many as given.
sub wait_for_status
{
	my ($node, $job, $status, $count) = @_;

	return wait_for_sql($node, "SELECT fires('$job', '$status') >= " . ($count // 1));
}

# Returns once a job that was due after this interval has run, and with it all that was due before.
sub let_time_pass
{
	my ($node, $interval) = @_;

	return sql(
		$node, qq{
		SELECT ticks('witness') AS before,
			qcron.schedule_at('witness', clock_timestamp() + '$interval', 'SELECT tick(''witness'')',
							  on_overlap => 'allow', priority => -100) \\gset
		SELECT await('ticks(''witness'') > ' || :before)});
}

# Pauses a job, and waits until its last run has ended.
sub stop_job
{
	my ($node, $job) = @_;

	sql($node, "SELECT qcron.pause('$job')");
	let_time_pass($node, '0');
	return wait_for_sql($node, "SELECT fires('$job', 'running') + fires('$job', 'queued') = 0");
}

# One test: the history of a job that fires at a fixed step has each fire once, with no hole.
sub all_fires_accounted
{
	my ($node, $job, $step) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return sql_is(
		$node, qq{
		SELECT bool_and(last_scheduled_at = scheduled_at + (fires - 1) * interval '$step'
						AND coalesce(following = last_scheduled_at + '$step', true))
		FROM (SELECT *, lead(scheduled_at) OVER (ORDER BY scheduled_at) AS following
			  FROM qcron.runs WHERE name = '$job' AND attempt = 1) r},
		't', "$job: every fire is accounted for once");
}

1;
