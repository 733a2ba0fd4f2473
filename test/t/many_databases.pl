# A hundred databases, each with a job a minute, on the default number of worker slots.
use strict;
use warnings FATAL => 'all';

use Gate qw($GATE_SQL);
use Qcron qw(new_cluster eventually);
use QcronAdmin qw(count_in_log);
use Test::More;
use Time::HiRes qw(time);

my @databases = map { "tenant$_" } 1 .. 100;
my $node = new_cluster('main');
$node->start;
is($node->safe_psql('postgres', 'SHOW max_worker_processes'), 8, 'the server has the default slots');

$node->safe_psql(
	'template1', $GATE_SQL . q{
	CREATE EXTENSION qcron;
	CREATE TABLE effect (job text, fire timestamptz DEFAULT qcron.scheduled_at());
	CREATE FUNCTION has_run(job text) RETURNS boolean LANGUAGE sql
		AS 'SELECT EXISTS (SELECT FROM qcron.runs WHERE name = job AND finished_at IS NOT NULL)';
});
$node->safe_psql('postgres', join q{}, map { "CREATE DATABASE $_ STRATEGY file_copy;" } @databases);

# Runs SQL in each database, and gives how many printed each line.
sub tally
{
	my ($sql) = @_;
	my %count;

	$count{$_}++ for split /\n/, $node->safe_psql('postgres', join q{}, map { "\\c $_\n$sql;\n" } @databases);
	return \%count;
}

# SQL that waits for a job's first run, and gives its status and the number of its effects.
sub first_run
{
	my ($job) = @_;

	return qq{SELECT await(\$\$has_run('$job')\$\$) \\g /dev/null
		SELECT status, (SELECT count(*) FROM effect WHERE job = name AND fire = scheduled_at)
		FROM qcron.runs WHERE name = '$job' ORDER BY run_id LIMIT 1};
}

my $began = time;
is_deeply(
	tally(q{SELECT qcron.schedule_at_startup('boot', $$INSERT INTO effect VALUES ('boot')$$)}),
	{ 1 => 100 },
	'each database takes a job');

# A second that will still be ahead when the last database has its job.
my $second = (int(time + 1.5 * (time - $began)) + 2) % 60;
tally(qq{SELECT qcron.schedule('minutely', '$second * * * * ?', \$\$INSERT INTO effect VALUES ('minutely')\$\$,
	on_misfire => 'skip')});

is_deeply(
	tally(first_run('minutely')),
	{ 'succeeded|1' => 100 },
	'jobs due in the same second all run, once each');

eventually($node, q{SELECT string_agg(backend_type, ', ') FROM pg_stat_activity WHERE backend_type LIKE 'qcron%'},
	'qcron launcher', 'between fires only the launcher holds a slot');

$node->restart;
is_deeply(
	tally(first_run('boot')),
	{ 'succeeded|1' => 100 },
	'after a restart every database is found again');
eventually($node, 'SELECT healthy, problem FROM qcron.status', 't|', 'the status is healthy', $databases[-1]);
is(count_in_log($node, qr/ERROR:/), 0, 'no error was logged');

done_testing();
