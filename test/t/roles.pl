# Jobs and calendars follow what happens to their owners: changed, renamed, reassigned and dropped.
use strict;
use warnings FATAL => 'all';

use Gate qw($GATE_SQL);
use Qcron qw(start_cluster eventually wait_for_sql);
use QcronAdmin qw(answer refusal gated_run_pid open_gate close_gate);
use Test::More;

my $node = start_cluster('main');
$node->safe_psql(
	'postgres', $GATE_SQL . q{
	GRANT USAGE ON SCHEMA qcron TO PUBLIC;
	CREATE TABLE seen (n serial, who text DEFAULT session_user, what text);
	GRANT ALL ON seen, seen_n_seq TO PUBLIC;
	CREATE ROLE team;
	CREATE ROLE alice LOGIN IN ROLE team;
	CREATE ROLE heir LOGIN SUPERUSER;
	SELECT qcron.schedule_every('witness', '200 ms', 'SELECT 1');
});

sub admin
{
	my ($sql) = @_;

	return answer($node, undef, $sql);
}

# Waits until any fire that is due now has had time to run.
sub let_fires_pass
{
	my $now = admin('SELECT now()');

	return wait_for_sql($node,
		"SELECT count(*) >= 3 FROM qcron.runs WHERE name = 'witness' AND status = 'succeeded' AND scheduled_at > '$now'");
}

# After a command, the result of the very next run of alice's job, whose runner is warm.
sub next_run_after
{
	my ($command) = @_;

	$node->safe_psql('postgres', $command);
	my $run = admin("SELECT qcron.run_now(name, owner) FROM qcron.jobs WHERE name = 'report'");
	wait_for_sql($node, "SELECT finished_at IS NOT NULL FROM qcron.runs WHERE run_id = $run");
	return admin("SELECT coalesce(sqlstate, (SELECT who || ' ' || what FROM seen ORDER BY n DESC LIMIT 1))
		FROM qcron.runs WHERE run_id = $run");
}

answer($node, 'alice', q{SELECT qcron.schedule('report', '0 0 0 1 1 ? 2099',
	$$INSERT INTO seen (what) VALUES (current_setting('work_mem') || ' ' || pg_has_role('team', 'USAGE'))$$)});
for my $step (
	[ 'SELECT', 'alice 4MB true' ],
	[ "ALTER DATABASE postgres SET work_mem = '5MB'", 'alice 5MB true' ],
	[ "ALTER ROLE alice SET work_mem = '6MB'", 'alice 6MB true' ],
	[ "ALTER ROLE alice IN DATABASE postgres SET work_mem = '7MB'", 'alice 7MB true' ],
	[ 'REVOKE team FROM alice', 'alice 7MB false' ],
	[ 'ALTER ROLE alice NOLOGIN', '28000' ],
	[ 'ALTER ROLE alice LOGIN', 'alice 7MB false' ],
	[ 'REVOKE CONNECT ON DATABASE postgres FROM PUBLIC', '42501' ],
	[ 'GRANT CONNECT ON DATABASE postgres TO team; GRANT team TO alice', 'alice 7MB true' ],
	[ 'REVOKE team FROM alice', '42501' ],
	[ 'GRANT CONNECT ON DATABASE postgres TO PUBLIC; ALTER ROLE alice SUPERUSER', 'alice 7MB true' ],
	[ 'ALTER ROLE alice NOSUPERUSER', 'alice 7MB false' ],
	[ 'ALTER ROLE alice RENAME TO "Alice B."', 'Alice B. 7MB false' ],
	[ 'CREATE ROLE alice LOGIN', 'Alice B. 7MB false' ])
{
	is(next_run_after($step->[0]), $step->[1], "the next run follows: $step->[0]");
}
is(answer($node, 'alice', 'SELECT count(*) FROM qcron.jobs'), 0, 'whoever takes the old name gets no job');
is(admin("SELECT qcron.schedule('x', '\@daily', 'SELECT 1', run_as => 'team')"), '28000', 'an owner must be able to log in');

# A role with a calendar, a frequent job, a running run and a run that waits behind it.
sub create_busy_role
{
	my ($role) = @_;

	close_gate($node);
	$node->safe_psql(
		'postgres', qq{
		CREATE ROLE $role LOGIN;
		SET ROLE $role;
		SELECT qcron.create_calendar('$role', '{}'), qcron.add_holiday('$role', '2000-01-01');
		SELECT qcron.schedule_every('often', '100 ms', \$\$INSERT INTO seen (what) VALUES ('$role')\$\$, calendar => '$role');
		SELECT qcron.schedule('slow', '0 0 0 1 1 ? 2099', \$\$CALL wait_at_gate(); INSERT INTO seen (what) VALUES ('$role')\$\$);
		SELECT qcron.run_now('slow'), qcron.run_now('slow');
	});
	wait_for_sql($node, "SELECT count(*) > 0 FROM seen WHERE what = '$role'");
	return gated_run_pid($node, 'postgres');
}

sub has_stopped
{
	my ($role, $name) = @_;

	open_gate($node);
	wait_for_sql($node, "SELECT count(*) = 0 FROM qcron.claim JOIN qcron.job USING (job_id) WHERE name <> 'witness'");
	my $count = admin("SELECT count(*) FROM seen WHERE what = '$role'");
	let_fires_pass();
	return is(admin("SELECT count(*) FROM seen WHERE what = '$role'"), $count, $name);
}

create_busy_role('leaver');
answer($node, 'heir', "SELECT qcron.schedule('often', '\@yearly', 'SELECT 1')");
is(answer($node, 'alice', 'REASSIGN OWNED BY leaver TO alice'), '42501', 'not everyone may reassign');
is(answer($node, 'alice', 'DROP OWNED BY leaver'), '42501', 'or drop what a role owns');
admin('BEGIN; REASSIGN OWNED BY leaver TO heir; ROLLBACK; BEGIN; DROP OWNED BY leaver; ROLLBACK');
is(admin("SELECT count(*) FROM qcron.jobs WHERE owner = 'leaver'::regrole AND active"), 2, 'a rollback undoes both');

like(refusal($node, undef, 'REASSIGN OWNED BY leaver TO heir'), qr/job "often" is renamed to "often \(2\)"/,
	'REASSIGN OWNED renames on a clash');
is( admin("SELECT name, active, pause_reason FROM qcron.jobs WHERE owner = 'heir'::regrole ORDER BY name"),
	qq{often|t|\noften (2)|f|it was reassigned from role "leaver"\nslow|f|it was reassigned from role "leaver"},
	'it hands jobs over paused');
is(admin("SELECT owner, holidays FROM qcron.calendars WHERE name = 'leaver'"), 'heir|1', 'and calendars too');
has_stopped('leaver', 'they fire no more');
is(admin("SELECT string_agg(status, ' ' ORDER BY run_id) FROM qcron.runs WHERE name = 'slow'"),
	'succeeded cancelled', 'the running run ends, and the waiting one is cancelled');
is(admin("SELECT count(*) FROM seen WHERE who = 'heir'"), 0, 'nothing ran as the new owner');
is(admin('DROP OWNED BY leaver; DROP ROLE leaver'), q{}, 'the old owner can go');
answer($node, 'heir', "SELECT qcron.resume('often (2)')");
eventually($node, "SELECT count(*) > 0 FROM seen WHERE who = 'heir'", 't', 'the new owner can resume a job');
answer($node, 'heir', "SELECT qcron.unschedule(name) FROM qcron.jobs WHERE owner = 'heir'::regrole");

create_busy_role('ruined');
admin("SELECT qcron.unschedule('often', 'ruined');
	SELECT qcron.schedule_every('again', '100 ms', \$\$INSERT INTO seen (what) VALUES ('ruined')\$\$,
		run_as => 'ruined', calendar => 'ruined')");
answer($node, 'alice', "SELECT qcron.schedule('borrower', '\@yearly', 'SELECT 1', calendar => 'ruined')");
is(admin('DROP OWNED BY ruined'), '2BP01', "DROP OWNED spares a calendar that another role's job uses");
is(admin("SELECT count(*) FROM qcron.jobs WHERE owner = 'ruined'::regrole"), 2, 'and then drops nothing');
answer($node, 'alice', "SELECT qcron.unschedule('borrower')");
is( admin(
		"DROP OWNED BY ruined; SELECT (SELECT count(*) FROM qcron.jobs WHERE owner = 'ruined'::regrole),
		(SELECT count(*) FROM qcron.calendars WHERE name = 'ruined'),
		(SELECT count(*) FROM qcron.calendar_entries WHERE calendar = 'ruined')"),
	'0|0|0',
	'DROP OWNED drops jobs and calendars');
has_stopped('ruined', 'they fire no more');
eventually($node, "SELECT count(*) FROM qcron.runs WHERE owner = 'ruined'::regrole AND name <> 'often'",
	0, 'and their history goes');

create_busy_role('gone');
my $oid = admin("SELECT 'gone'::regrole::oid");
is(admin('DROP ROLE gone; CREATE ROLE gone LOGIN'), q{}, 'a role with jobs is dropped, and its name is used again');
has_stopped('gone', 'its jobs fire no more');
is(admin("SELECT DISTINCT active, pause_reason, next_fire FROM qcron.jobs WHERE owner = $oid"),
	'f|its owner was dropped|', 'and say why');
eventually($node, "SELECT healthy, problem ~ 'lost their owner' FROM qcron.status", 'f|t', 'so does the status');
is( admin(
		"BEGIN; SELECT qcron.unschedule(name, owner) FROM qcron.jobs WHERE owner = $oid \\g /dev/null
		SELECT healthy FROM qcron.status; ROLLBACK; SELECT healthy FROM qcron.status"),
	"t\nf",
	'also after a remedy that was rolled back');
is(answer($node, 'gone', 'SELECT count(*) FROM qcron.jobs'), 0, 'the namesake has no job');
like(answer($node, 'gone', "SELECT qcron.alter_job('often', run_as => 'gone', owner => $oid)"),
	qr/^(?:42501|42704)$/, 'and cannot take one');
is(answer($node, 'gone', "SELECT qcron.drop_calendar('gone')"), '42501', 'nor the calendar');

admin("SELECT qcron.unschedule('slow', $oid), qcron.alter_job('often', run_as => 'alice', owner => $oid)");
answer($node, 'alice', "SELECT qcron.resume('often')");
eventually($node, "SELECT count(*) > 0 FROM seen WHERE who = 'alice' AND what = 'gone'",
	't', 'a superuser can give such a job to another role');
eventually($node, 'SELECT healthy, problem FROM qcron.status', 't|', 'after which the status is healthy');

done_testing();
