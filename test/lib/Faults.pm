# A workload whose every fire can be checked afterwards, and the faults to inflict on it.
package Faults;

use strict;
use warnings;

use Exporter qw(import);
use List::Util qw(shuffle);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Qcron qw(eventually wait_for_sql wait_until);
use Test::More;
use Time::HiRes qw(time usleep);

our @EXPORT_OK = qw(seed_random workload_settings start_workload check_workload repeated_runs
  signal_process inflict_rounds start_standby);

my $ROUNDS_PER_REPORT = 50;

# The nap comes after the insert, so that a fault finds work that has not been committed.
my $tick = <<'SQL';
CREATE TABLE tick (job text, fire timestamptz, execution uuid DEFAULT gen_random_uuid());
CREATE FUNCTION tick(job text, nap float) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    RAISE LOG 'began % of %', qcron.scheduled_at(), job;
    INSERT INTO tick VALUES (job, qcron.scheduled_at());
    PERFORM pg_sleep(nap);
END $$;
SQL

# One run of "skipping" is always going on, so every crash cuts something off.
my $jobs = <<'SQL';
CREATE TABLE plan (job text, every interval, on_misfire text, command text,
                   first timestamptz DEFAULT date_trunc('second', now()) + '2 s');
INSERT INTO plan VALUES
    ('cron',       '1 s',    'run_all', $$SELECT tick('cron', 0)$$),
    ('slow',       '1 s',    'run_all', $$SELECT tick('slow', 0.1)$$),
    ('quick',      '100 ms', 'run_all', $$SELECT tick('quick', 0)$$),
    ('napping',    '110 ms', 'run_all', $$SELECT tick('napping', 0.015)$$),
    ('block',      '170 ms', 'run_all', $$BEGIN; SELECT tick('block', 0.02); COMMIT$$),
    ('unflushed',  '130 ms', 'run_all',
     $$SET synchronous_commit = off; SELECT tick('unflushed', 0.015)$$),
    ('skipping',   '150 ms', 'skip',    $$SELECT tick('skipping', 0.15)$$),
    ('committing', '230 ms', 'run_all',
     $$SELECT tick('committing', 0); COMMIT; SELECT pg_sleep(0.03)$$),
    ('elsewhere',  '190 ms', 'run_all', $$SELECT tick('elsewhere', 0.03)$$);

SELECT qcron.schedule(job, '* * * * * ?', command, starts_at => first, keep_runs => 1000000,
                      on_misfire => on_misfire, on_overlap => 'allow')
FROM plan WHERE every = '1 s';
SELECT qcron.schedule_every(job, every, command, starts_at => first, keep_runs => 1000000,
                            on_misfire => on_misfire, on_overlap => 'allow',
                            database => CASE job WHEN 'elsewhere' THEN 'elsewhere' END)
FROM plan WHERE every < '1 s';
SQL

# SEED in the environment gives other rounds.
sub seed_random
{
	my $seed = $ENV{SEED} // 1;

	note "SEED=$seed";
	srand $seed;
	return;
}

sub _clock
{
	my ($node) = @_;

	return $node->safe_psql('postgres', 'SELECT now()');
}

# Enough runners to catch up quickly after each fault. Compiling the checks' queries would take seconds.
sub workload_settings
{
	return "qcron.max_workers = 12\nmax_worker_processes = 18\njit = off\n";
}

# Returns once every job has run.
sub start_workload
{
	my ($node) = @_;

	$node->safe_psql('postgres', 'CREATE DATABASE elsewhere');
	$node->safe_psql('elsewhere', "CREATE EXTENSION qcron; $tick");
	$node->safe_psql('postgres', "$tick BEGIN; $jobs COMMIT");
	wait_for_sql($node,
		"SELECT count(DISTINCT name) = (SELECT count(*) FROM plan) FROM qcron.runs WHERE status = 'succeeded'"
	);
	return;
}

sub _wait_for_earlier_runs
{
	my ($node) = @_;
	my $now = _clock($node);

	wait_for_sql($node,
		"SELECT NOT EXISTS (SELECT FROM qcron.runs WHERE status IN ('queued', 'running') AND scheduled_at <= '$now')"
	);
	return;
}

# How many executions in these logs were of a fire that had begun before.
sub repeated_runs
{
	my @logs = @_;
	my %begun;

	return scalar grep { $begun{$_}++ } map { slurp_file($_) =~ /LOG: \s+ began \s (.*)/xg } @logs;
}

# Compares each fire up to now, as generate_series() has them, with its records and its effects.
sub check_workload
{
	my ($node, $when) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	my $now = _clock($node);

	eventually($node, <<"SQL", q{}, "$when: every job goes on, and no run stays queued or running");
SELECT job FROM plan
EXCEPT SELECT name FROM qcron.runs GROUP BY name
HAVING bool_or(status = 'succeeded' AND scheduled_at > '$now')
   AND NOT bool_or(status IN ('queued', 'running') AND scheduled_at <= '$now')
SQL

	my $elsewhere = $node->safe_psql('elsewhere', 'COPY tick TO STDOUT');
	my $fires = <<"SQL";
CREATE TEMP TABLE remote_tick (LIKE tick);
COPY remote_tick FROM STDIN;
$elsewhere
\\.
WITH due AS (SELECT job, generate_series(first, '$now', every) AS fire FROM plan),
     recorded AS (SELECT job, fire, string_agg(status, ',') AS status
                  FROM plan JOIN qcron.runs ON name = job,
                       generate_series(scheduled_at, last_scheduled_at, every) AS fire
                  GROUP BY job, fire),
     done AS (SELECT job, fire, count(*) AS effects
              FROM (TABLE tick UNION ALL TABLE remote_tick) AS t GROUP BY job, fire),
     fires AS (SELECT job, fire, due.job IS NOT NULL AS is_due,
                      coalesce(status, 'none') AS status, coalesce(effects, 0) AS effects
               FROM due FULL JOIN recorded USING (job, fire) FULL JOIN done USING (job, fire)
               WHERE fire <= '$now')
SQL

	is($node->safe_psql('postgres', <<"SQL"), q{}, "$when: no fire is lost or doubled");
$fires SELECT * FROM fires
WHERE NOT (is_due AND (status = 'succeeded' AND effects = 1
                       OR job = 'skipping' AND status = 'missed' AND effects = 0
                       OR job = 'committing' AND status = 'interrupted' AND effects = 1
                       OR job = 'elsewhere' AND status = 'interrupted' AND effects <= 1))
ORDER BY fire LIMIT 20
SQL
	note $node->safe_psql('postgres', <<"SQL");
$fires SELECT format('%s fires %s', count(*), status) FROM fires GROUP BY status ORDER BY status
SQL
	eventually($node, 'SELECT healthy, problem FROM qcron.status',
		't|', "$when: the scheduler is healthy");
	return;
}

# Signals a launcher, a scheduler or a busy runner, and waits until the server is rid of it.
sub signal_process
{
	my ($node, $signal, $kind) = @_;
	my $pid;

	wait_until(
		sub {
			$pid = $node->safe_psql('postgres', <<"SQL");
SELECT pid FROM pg_stat_activity
WHERE backend_type = 'qcron $kind' AND ('$kind' <> 'runner' OR state = 'active')
ORDER BY datname <> 'postgres', query_start DESC LIMIT 1
SQL
			return $pid ne q{} && kill $signal, $pid;
		}) or die "found no $kind to signal\n";

	# A killed process stays listed until the server has restarted.
	wait_for_sql($node, "SELECT NOT EXISTS (SELECT FROM pg_stat_activity WHERE pid = $pid)");
	return;
}

sub _inflict
{
	my ($node, $fault) = @_;
	my ($action, $target) = split q{ }, $fault;

	# Not a wait: it chooses the moment.
	usleep(rand 150_000);
	return signal_process($node, $action, $target) if $action ne 'stop';
	$node->stop($target);
	$node->start;
	return;
}

# Deals the faults, such as "KILL runner" or "stop immediate", in shuffled turns.  A quarter of the
# rounds strike again while the server catches up; a third blow would rightly interrupt a run.
sub inflict_rounds
{
	my ($node, $rounds, @faults) = @_;
	my @turn;
	my $count = 0;
	my $start = time;

	for my $round (1 .. $rounds)
	{
		@turn = shuffle @faults if !@turn;
		my @blows = (shift @turn, rand() < 0.25 ? $faults[ rand @faults ] : ());

		note "round $round: ", join ', ', @blows;
		_inflict($node, $_) for @blows;
		$count += @blows;
		_wait_for_earlier_runs($node);

		# Unlike a note, this is shown at once.
		diag sprintf 'round %d of %d, %d faults, %.2f s a round', $round, $rounds, $count, (time - $start) / $round
		  if $round % $ROUNDS_PER_REPORT == 0;
	}
	return $count;
}

# A streaming copy of a node, which with synchronous => 1 every commit waits for.
sub start_standby
{
	my ($primary, $name, %options) = @_;
	my $standby = PostgreSQL::Test::Cluster->new($name);

	$primary->backup($name);
	$standby->init_from_backup($primary, $name, has_streaming => 1);
	$standby->start;
	return $standby if !$options{synchronous};

	$primary->append_conf('postgresql.conf', "synchronous_standby_names = '$name'");
	$primary->reload;
	wait_for_sql($primary,
		"SELECT sync_state = 'sync' FROM pg_stat_replication WHERE application_name = '$name'");
	return $standby;
}

1;
