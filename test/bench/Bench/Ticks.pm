# The work that both schedulers are given: jobs that each insert one row into the table "tick".
package Bench::Ticks;

use strict;
use warnings;

use Bench::Measure qw(check sleep_until);
use Exporter qw(import);
use POSIX qw(ceil);
use Time::HiRes qw(time);

our @EXPORT_OK = qw(tick_command distant_schedule add_distant_jobs add_pg_cron_jobs pgbench next_minute await_burst);

# SQL for the command of job i.
sub tick_command
{
	my ($due) = @_;
	$due //= 'qcron.scheduled_at()';
	return "format(\$\$INSERT INTO tick VALUES (%s, $due, clock_timestamp())\$\$, i)";
}

# SQL for a schedule of job i that is months away.
sub distant_schedule
{
	my $month = 1 + ((gmtime)[4] + 6) % 12;
	return "format('%s %s %s $month *', i % 60, i / 60 % 24, 1 + i / 1440 % 28)";
}

# Adds the jobs "job 1" to "job COUNT", of which none is due for months.
sub add_distant_jobs
{
	my ($server, $count) = @_;

	$server->load_jobs($count, "qcron.schedule('job ' || i, ${\ distant_schedule()}::cronexpr, ${\ tick_command()})");
	return check('jobs', $server->sql("SELECT count(*) FROM qcron.job WHERE name LIKE 'job %'"), $count);
}

# Sends the jobs' INSERT so many times from open connections, with no scheduler and no record.
# Gives the seconds for all, and the writes of each.
sub pgbench
{
	my ($server, $clients, $count) = @_;
	my $each = ceil($count / $clients);
	my @before = $server->written;
	my ($rate) = $server->shell(
		'pgbench --no-vacuum --client="$1" --transactions="$2" --file=- <<<"$3"',
		$clients, $each, 'INSERT INTO tick VALUES (0, now(), clock_timestamp())') =~ /^tps = ([\d.]+)/m;
	my @after = $server->written;

	return {
		seconds => $count / $rate,
		wal => ($after[0] - $before[0]) / ($each * $clients),
		commits => ($after[1] - $before[1]) / ($each * $clients)
	};
}

# Takes SQL for the schedule of job i.
sub add_pg_cron_jobs
{
	my ($server, $count, $schedule) = @_;
	my $command = tick_command("date_trunc('minute', now())");

	# One statement, because pg_cron reloads every job after each call of cron.schedule.
	$server->sql(
		"INSERT INTO cron.job (jobname, schedule, command, nodename, nodeport)
		 SELECT 'job ' || i, $schedule, $command, current_setting('cron.host'), $server->{port}
		 FROM generate_series(1, $count) AS i");
	return;
}

# The first whole minute that leaves a few seconds to prepare.
sub next_minute
{
	return 60 * (1 + int((time + 3) / 60));
}

# Lines that count the recorded runs by status and message.
sub outcomes
{
	my ($server) = @_;
	my $runs = $server->{extension} eq 'qcron' ? 'message FROM qcron.runs' : 'return_message FROM cron.job_run_details';

	return map { "$_\n" } $server->sql("SELECT count(*), status, $runs GROUP BY 2, 3");
}

# Waits for the jobs due at one moment. Gives the seconds until the last, and each run's writes.
sub await_burst
{
	my ($server, $count, $due) = @_;
	my $ticks = "FROM tick WHERE due = to_timestamp($due)";
	my $unsettled = $server->{extension} eq 'qcron'
	  ? 'qcron.claim'
	  : "cron.job_run_details WHERE status NOT IN ('succeeded', 'failed')";

	sleep_until($due - 1);
	my @before = $server->written;
	die "the jobs were due before the set-up had ended\n" if time > $due;
	sleep_until($due + 1);
	eval { $server->wait_for("count(*) >= $count $ticks", 55); 1 }
	  or die "$server->{extension} did not do all $count runs in a minute:\n", outcomes($server);
	$server->wait_for("NOT EXISTS (SELECT FROM $unsettled)");
	my @after = $server->written;

	my ($rows, $jobs, $seconds) =
	  $server->row("SELECT count(*), count(DISTINCT job), extract(epoch FROM max(at - due)) $ticks");
	check("$server->{extension}'s rows and jobs", "$rows $jobs", "$count $count");
	return {
		seconds => $seconds,
		wal => ($after[0] - $before[0]) / $count,
		commits => ($after[1] - $before[1]) / $count
	};
}

1;
