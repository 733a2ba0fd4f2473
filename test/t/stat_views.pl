# qcron_stat_jobs and qcron_stat_scheduler, with no scheduler at work and rows with exact times.
use strict;
use warnings FATAL => 'all';

use QcronJobs qw(sql sql_is);
use QcronRows qw(start_still_cluster);
use Test::More;

my $node = start_still_cluster('stat_views');

# Job 1 fires on the hour, and was made at 00:30. Jobs 2 and 3 follow it in a row, if a case says so.
sql(
	$node, q{
	CREATE ROLE monitor IN ROLE pg_read_all_stats;
	CREATE ROLE stranger;
	ALTER DATABASE postgres SET client_min_messages = error;
	CALL add_jobs('alice', 3); CALL add_jobs('bob', 1);
	UPDATE qcron.job SET revised_at = '2020-05-01 00:30';
	CREATE FUNCTION t(time) RETURNS timestamptz RETURN date '2020-05-01' + $1;
	CREATE PROCEDURE make_chain(first_if text, second_if text) LANGUAGE sql AS $$
		UPDATE qcron.job SET kind = 'follower', schedule = NULL, root_id = 1,
							 run_if = CASE job_id WHEN 2 THEN first_if ELSE second_if END
		WHERE job_id IN (2, 3);
		INSERT INTO qcron.link VALUES (2, 1), (3, 2) $$;
	CREATE PROCEDURE add_state(halt integer, last_success timestamptz) LANGUAGE sql AS $$
		INSERT INTO qcron.job_state VALUES (1, 1, 1, 'infinity', 'infinity', '-infinity', '-infinity', 0, 0, 0, 0, 0,
											3, halt, 0, 0, 0, last_success) $$});

# One test: after some changes, a job is overdue since this time of that day, or not at all.
sub overdue_since
{
	my ($job, $changes, $expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return sql_is(
		$node, qq{
		BEGIN; $changes;
		SELECT coalesce(to_char(clock_timestamp() - overdue, 'YYYY-MM-DD HH24:MI'), 'none')
		FROM qcron_stat_jobs WHERE job_id = $job;
		ROLLBACK},
		$expected eq 'none' ? $expected : "2020-05-01 $expected", $name);
}

sub run
{
	my ($job, $status, $time) = @_;

	return "CALL add_runs('alice $job', '$status', t('$time'));";
}

sub change
{
	my ($job, $columns) = @_;

	return "UPDATE qcron.job SET $columns WHERE job_id = $job;";
}

my $success = run(1, 'succeeded', '03:00');

overdue_since(1, q{}, '01:00', 'a job that nothing has started is overdue since its first fire');
overdue_since(1, change(1, q{revised_at = now(), starts_at = now() + '1 day'}), 'none', 'but not before that');
overdue_since(1, $success, '04:00', 'a success moves that to the next fire');
overdue_since(1, $success . run(1, $_, '04:00') . run(1, $_, '05:00'), '04:00', "and a fire that is $_ does not")
  for qw(failed timed_out skipped missed cancelled running);
overdue_since(1, run(1, 'failed', '01:00') . run(1, 'succeeded', '02:10'), '03:00', 'a run by hand counts as a success');
overdue_since(1, $success . run(1, 'succeeded', '01:00'), '04:00', 'a backfill does not take a success back');
overdue_since(1, q{CALL add_state(0, t('06:00'))}, '07:00', 'nor does pruning');
overdue_since(1, $success . change(1, q{ends_at = t('03:30')}), 'none', 'a job that has ended well is not overdue');
overdue_since(1, change(1, 'active = false'), 'none', 'nor is one that a user has paused');
overdue_since(1, 'CALL add_state(1, NULL)', '01:00', 'one that its failures have paused is');
overdue_since(1, $success . change(1, q{revised_at = t('08:30')}), '09:00', 'the fires of a pause do not count');
overdue_since(1, $success . run(1, 'failed', '04:00') . change(1, q{revised_at = t('08:30')}),
	'04:00', 'but changing a failing job does not clear it');
overdue_since(1, change(1, q{schedule = NULL, at = t('00:10')}), '00:10', 'a one-off job, even if made too late');
overdue_since(1, change(1, q{schedule = NULL, at = t('03:00')}) . $success, 'none', 'until it has succeeded');
overdue_since(1, change(1, q{schedule = NULL, every = '7 min', anchor = t('00:30')}), '00:37', 'an interval');
overdue_since(1, change(1, q{schedule = NULL, every = '7 min', anchor = t('00:29'), starts_at = t('00:29')}),
	'00:29', 'an interval that starts at once');
overdue_since(1, change(1, 'schedule = NULL, revised_at = now()'), 'none', 'a start-up job waits for the next start');
sql_is($node, 'BEGIN;' . change(1, 'schedule = NULL') . q{
	SELECT overdue <= clock_timestamp() - pg_postmaster_start_time() + '1 s' FROM qcron_stat_jobs WHERE job_id = 1},
	't', 'and is overdue since that');

my $plain = q{CALL make_chain('succeeded', 'succeeded');};
my $on_failure = q{CALL make_chain('failed', 'succeeded');};
my $handler = change(2, q{kind = 'handler', schedule = NULL});

overdue_since(3, $plain . run(3, 'succeeded', '03:00'), '04:00', 'a follower has its root\'s fires');
overdue_since(3, $plain . change(1, 'active = false'), 'none', 'and none while that is paused');
overdue_since($_, $plain . change(4, q{owner = 'alice'}) . q{DO $$BEGIN
	PERFORM qcron.schedule_after('alice 2', ARRAY[name], 'SELECT', run_as => 'alice') FROM qcron.job WHERE job_id = 4; END$$;},
	'none', "job $_ is not charged with the past fires of a new root")
  for 2, 3;
overdue_since($_, $on_failure . run($_, 'skipped', '01:00'), 'none', "job $_ is meant to be skipped if nothing fails")
  for 2, 3;
overdue_since(3, q{CALL make_chain('failed', 'finished')}, '01:00', 'unless it runs whatever came before');
overdue_since(2, $on_failure . run(2, 'failed', '02:00'), '02:00', 'its own failure counts');
overdue_since(2, $handler, 'none', 'a handler has no fires');
overdue_since(2, $handler . q{CALL add_claims('alice 2', t('02:20'))}, '02:20', 'but it can be stuck');
overdue_since(2, $handler . run(2, 'failed', '02:00') . run(2, 'succeeded', '03:00'), 'none', 'and recover');

sql(
	$node, q{CALL add_runs('alice 1', 'succeeded', t('00:40'), '1 hour'); CALL add_state(0, NULL);}
	  . join(q{}, map { "CALL add_runs('alice 1', 'succeeded', t('$_:00'), '$_ s');" } 1 .. 10)
	  . q{CALL add_runs('alice 1', 'failed', t('11:00'), '3 min'); CALL add_runs('alice 1', 'skipped', t('12:00'))});
sql_is(
	$node, q{
	SET ROLE monitor;
	SELECT name, owner, active, last_status, failures, last_success_at, last_duration, mean_duration, max_duration
	FROM qcron_stat_jobs WHERE job_id IN (1, 4) ORDER BY job_id},
	"alice 1|alice|t|failed|3|2020-05-01 10:00:10+00|00:03:00|00:00:05.5|00:00:10\nbob 4|bob|t||0||||",
	'pg_read_all_stats sees every job, with no right on the schema');
sql_is($node, 'SET ROLE bob; SELECT name FROM qcron_stat_jobs; SELECT qcron.job_stats(1) IS NULL', "bob 4\nt",
	'another role sees its own');
sql_is($node, 'SET ROLE stranger; SELECT count(*) FROM qcron_stat_jobs', '0', 'which may be none');
sql_is($node, q{SELECT count(*) FROM qcron_stat_jobs s WHERE s::text ~ 'SELECT|of alice'}, '0',
	'no command or message is there');

my $scheduler = q{SELECT healthy, problem ~ 'qcron.enabled', runs_waiting, standby FROM qcron_stat_scheduler};

sql_is($node, "SET ROLE $_; $scheduler", 'f|t|0|f', "$_ sees the scheduler's problem") for qw(monitor alice);
sql_is($node, "SET ROLE stranger; $scheduler", 'f||0|f', 'a stranger sees only that there is one');

done_testing();
