# A database with a bit of everything, for the tests of dumps and upgrades.
package QcronTravel;

use strict;
use warnings;

use Exporter qw(import);
use Qcron qw(wait_for_sql);
use QcronAdmin qw($TICK_JOB);

our @EXPORT_OK = qw(create_sample_database contents);

# Database app, owned by keeper. Only its tick job fires by itself.
sub create_sample_database
{
	my ($node) = @_;

	$node->safe_psql(
		'postgres', q{
		CREATE ROLE keeper LOGIN;
		CREATE ROLE "Alice B." LOGIN;
		CREATE DATABASE app OWNER keeper;
	});
	$node->safe_psql(
		'app', q{
		CREATE SCHEMA tools;
		CREATE EXTENSION qcron SCHEMA tools;
		GRANT USAGE ON SCHEMA qcron, tools TO "Alice B.";
		CREATE TABLE report (schedule tools.cronexpr PRIMARY KEY);
		INSERT INTO report VALUES ('0 15 10 ? * 6L'), ('*/5 * * * *');
	} . $TICK_JOB . q{
		GRANT SELECT ON report, tick TO keeper;
		SET ROLE "Alice B.";
		SELECT qcron.create_calendar('office', '{FRI,SAT}');
		SELECT qcron.add_holiday('office', '2100-12-28', '2100-12-30', 'closed'), qcron.add_workday('office', '2100-01-01'),
			qcron.add_holiday_rule('office', '0 0 0 25 12 ?', true, 'Christmas');
		SELECT qcron.schedule('payday', '0 0 9 LW * ?', E'SELECT ''100%\\\\''\t-- it''s\n', zone => 'Asia/Tokyo',
			calendar => 'office', starts_at => '2100-01-01', ends_at => '2101-01-01', on_overlap => 'queue',
			on_misfire => 'run_all', misfire_after => '5 min', timeout => '1 h', retries => 2, retry_delay => '1 min',
			pause_after => 3, priority => 7, jitter => '10 min', settings => '{work_mem=8MB}', keep_runs => 50);
		SELECT qcron.schedule_every('monthly', '1 mon', 'SELECT 1', database => 'postgres');
		SELECT qcron.schedule_every('paused', '100 ms', 'SELECT 1'), qcron.pause('paused');
		SELECT qcron.schedule_at('pending', '2100-06-01', 'SELECT 1');
		SELECT qcron.schedule_at('done', now(), 'SELECT 1');
		SELECT qcron.schedule_at('failed', now(), 'SELECT 1/0');
		SELECT qcron.schedule_at('removed', now(), 'SELECT qcron.unschedule(''removed'')');
		SELECT qcron.run_now('payday');
	});
	return wait_for_sql($node,
		"SELECT count(finished_at) = 4 AND EXISTS (TABLE tick) FROM qcron.runs WHERE name <> 'tick'", 'app');
}

# All of it that must arrive unchanged.
sub contents
{
	my ($node, $database) = @_;

	return $node->safe_psql(
		$database, q{
		SET ROLE "Alice B.";
		SELECT * FROM qcron.jobs ORDER BY job_id;
		SELECT * FROM qcron.runs ORDER BY run_id;
		SELECT * FROM qcron.agenda('2100-01-01', '2101-01-01');
		SELECT * FROM qcron.calendars;
		SELECT * FROM qcron.calendar_entries ORDER BY kind;
		RESET ROLE;
		SET enable_seqscan = off;
		SELECT * FROM report WHERE schedule OPERATOR(tools.=) '0 15 10 ? * FRIL';
	});
}

1;
