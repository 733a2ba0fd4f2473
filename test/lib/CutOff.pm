# Runs of every shape that stand still half way, so that a fault finds each at a known point.
package CutOff;

use strict;
use warnings;

use Exporter qw(import);
use Gate qw(open_gate close_gate $GATE_SQL);
use Qcron qw(eventually wait_for_sql);
use Test::More;

our @EXPORT_OK = qw(cut_off_settings start_runs check_runs);

my $objects = <<'SQL';
CREATE TABLE effect (job text, part text);
CREATE PROCEDURE work(part text) LANGUAGE sql
    AS $$ INSERT INTO effect VALUES (substr(current_setting('application_name'), 8), part) $$;
CREATE PROCEDURE wait_and_work() LANGUAGE plpgsql AS $$
BEGIN
    CALL wait_at_gate();
    CALL work('after');
END $$;
CREATE PROCEDURE commit_and_wait() LANGUAGE plpgsql AS $$
BEGIN
    CALL work('before');
    COMMIT;
    CALL wait_and_work();
END $$;
SQL

my $jobs = <<'SQL';
SELECT qcron.schedule_at(name, now() + '1 s', command, database => database,
                         on_misfire => 'skip', retries => 3, retry_delay => '10 ms')
FROM (VALUES ('atomic',    NULL,    $$CALL work('before'); CALL wait_and_work()$$),
             ('block',     NULL,    $$BEGIN; CALL work('before'); CALL wait_and_work(); COMMIT$$),
             ('commit',    NULL,    $$CALL work('before'); COMMIT; CALL wait_and_work()$$),
             ('elsewhere', 'other', $$CALL work('before'); CALL wait_and_work()$$),
             ('finished',  NULL,    $$CALL work('before'); CALL work('after')$$),
             ('procedure', NULL,    $$CALL commit_and_wait()$$),
             ('vacuum',    NULL,    $$CALL work('before'); VACUUM effect; CALL wait_and_work()$$))
     AS job (name, database, command)
SQL

sub cut_off_settings
{
	return "qcron.max_workers = 8\nmax_worker_processes = 16\n";
}

# Returns once six runs wait at the gate and one has succeeded.
sub start_runs
{
	my ($node) = @_;

	close_gate($node);
	$node->safe_psql('postgres', 'CREATE DATABASE other');
	$node->safe_psql($_, $GATE_SQL . $objects) for qw(postgres other);
	$node->safe_psql('postgres', $jobs);
	wait_for_sql($node, <<'SQL');
SELECT count(*) = 6 AND EXISTS (SELECT FROM effect WHERE job = 'finished')
FROM pg_stat_activity WHERE backend_type = 'qcron runner' AND wait_event = 'PgSleep'
SQL
	return;
}

# Opens the gate on the server that carries on.
sub check_runs
{
	my ($node, $when) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	my $expected = join "\n", 'atomic|succeeded|before after', 'block|succeeded|before after',
	  'commit|interrupted|before', 'elsewhere|interrupted|', 'finished|succeeded|before after',
	  'procedure|interrupted|before', 'vacuum|interrupted|before';

	open_gate($node);
	eventually($node, <<'SQL', $expected, "$when: only runs that committed nothing are repeated");
SELECT name, status, (SELECT string_agg(part, ' ' ORDER BY part DESC) FROM effect WHERE job = name)
FROM qcron.runs WHERE name <> 'startup' ORDER BY name
SQL
	is($node->safe_psql('other', 'SELECT count(*) FROM effect'),
		0, "$when: a run in another database is not repeated");
	return;
}

1;
