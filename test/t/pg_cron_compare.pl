# The real pg_cron and both of qcron's extensions are given the same, and must answer the same.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PgCron qw(need_pg_cron start_pg_cron start_compat start_stand_in);
use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql);
use Test::More;

need_pg_cron();
my $pg_cron = start_pg_cron();
my $compat = start_compat();
my $stand_in = start_stand_in();

# Gives pg_cron's answer.
sub alike
{
	my ($name, $ask) = @_;
	my ($theirs, $of_stand_in, $of_compat) = map { $ask->($_) } $pg_cron, $stand_in, $compat;

	is_deeply([ split /\n/x, $of_stand_in ], [ split /\n/x, $theirs ], "the stand-in: $name");

	# Where pg_cron has XX000, qcron_compat has insufficient_privilege.
	is_deeply([ split /\n/x, $of_compat ], [ split /\n/x, $theirs =~ s/XX000(?=:\ must\ be\ superuser)/42501/gxr ],
		"qcron_compat: $name");
	return $theirs;
}

sub run_script
{
	my ($node, $name) = @_;
	my $script = slurp_file("test/pg_cron/$name.sql");

	IPC::Run::run([ 'psql', '-XaA', '-d', $node->connstr('postgres') ], '<', \$script, '>&', \my $printed);

	# Hints and details differ, and only qcron points out a schedule that is never due.
	$printed =~ s/^(?:LOCATION|HINT|DETAIL|WARNING:.*will\ never\ fire):.*\n//mgx;
	return $printed;
}

my $printed = alike('one script prints the same', sub { run_script($_[0], 'script') });
is(scalar(() = $printed =~ /^ERROR:/mgx), 20, 'with just the errors that it asks for');

is_deeply(
	[ split /\n/x, run_script($stand_in, 'tables') ],
	[ split /\n/x, $printed = run_script($pg_cron, 'tables') ],
	'the stand-in also has the same privileges, ids and SQLSTATEs');
is(scalar(() = $printed =~ /^ERROR:/mgx), 17, 'with just the errors that this script asks for');

# Near misses of schedules.  "$" and "@restart" are left out: not every pg_cron has them.
sub random_field
{
	my @terms = qw(* * * * 1 2 5 07 1-5 5-1 */2 */100 1-7/3);
	my @oddities = (qw(0 7 8 13 24 32 60 jan Mon monday fri-sun L 5L ? - / /2 /0 * @daily), q{,}, '#2', "\t", "\n", q{ });
	my $field = $terms[ rand @terms ];

	$field .= ",$terms[rand @terms]" if rand() < 0.2;
	$field .= $oddities[ rand @oddities ] if rand() < 0.1;
	return rand() < 0.1 ? $oddities[ rand @oddities ] : $field;
}

srand 6;
my @schedules = (
	q{}, qw(@reboot @hourly @daily @midnight @weekly @monthly @yearly @annually @DAILY @ @never),
	'@daily later', "# note\n\n 1 2 3 4 5", "1 2 3 4 5\r\n", '1 2 3 4 5' . q{ } x 990, '1 2 3 4 5' . q{ } x 991,
	map { join q{ }, map { random_field() } 1 .. (4, 5, 5, 5, 5, 6)[ rand 6 ] } 1 .. 2000);
my $takes = <<'SQL';
SET client_min_messages = error;
CREATE FUNCTION pg_temp.takes(schedule text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RETURN cron.unschedule(cron.schedule(schedule, 'SELECT'));
EXCEPTION WHEN invalid_parameter_value THEN
    RETURN false;
END $$;
SQL

# A step that is longer than its field is taken with a warning, which pg_cron refuses since 1.6.5.
my $refuses_long_steps = $pg_cron->psql('postgres', q{BEGIN; SELECT cron.schedule('*/60 * * * *', 'SELECT')}) != 0;
if ($refuses_long_steps)
{
	my $script = join q{}, "BEGIN;\n\\set ON_ERROR_ROLLBACK on\n",
	  map { "\\warn schedule $_\nSELECT cron.schedule('tried', \$\$$schedules[$_]\$\$, 'SELECT');\n" } keys @schedules;
	my (undef, undef, $messages) = $stand_in->psql('postgres', $script, on_error_stop => 0);
	my %warned = map { $_ => 1 } $messages =~ /^schedule\ (\d+)\n(?:(?!schedule\ ).*\n)*?.*a\ step\ longer/mgx;
	my $long = join q{,}, map { "(\$\$$schedules[$_]\$\$)" } keys %warned;

	is($pg_cron->safe_psql('postgres', "$takes SELECT DISTINCT pg_temp.takes(s) FROM (VALUES $long) AS s (s)"),
		'f', 'pg_cron refuses every schedule that has the warning');
	@schedules = @schedules[ grep { !$warned{$_} } keys @schedules ];
}

my $rows = join q{,}, map { "(\$\$$_\$\$)" } @schedules;
my $verdicts = alike(
	'the same schedules are taken and refused',
	sub { $_[0]->safe_psql('postgres', "$takes SELECT to_json(s), pg_temp.takes(s) FROM (VALUES $rows) AS s (s)") });
cmp_ok(scalar(() = $verdicts =~ /\|$_$/mgx), '>', 500, "many come out as $_") for qw(t f);

# Start-up jobs, so that no minute has to pass.
my @commands = (
	'SELECT 1', 'SELECT generate_series(1, 3)', 'SELECT WHERE false', 'INSERT INTO counted VALUES (1), (2)',
	'UPDATE counted SET n = 0 WHERE n < 0', 'VACUUM counted', 'DO $$ BEGIN END $$', 'SELECT 1 / 0',
	q{DO $$ BEGIN RAISE 'one' USING DETAIL = 'two', HINT = 'three'; END $$});
my $runs = alike(
	'runs are recorded in the same words',
	sub {
		my ($node) = @_;

		$node->safe_psql(
			'postgres', join q{},
			'CREATE TABLE counted (n int); ALTER TABLE counted OWNER TO ann; SET ROLE ann;',
			(map { "SELECT cron.schedule('\@reboot', \$job\$$_\$job\$);" } @commands),
			q{SELECT cron.schedule_in_database('there', '@reboot', 'ANALYZE', 'other')});
		$node->restart;
		wait_for_sql($node, 'SELECT count(end_time) = 10 FROM cron.job_run_details');
		return $node->safe_psql(
			'postgres', <<'SQL');
SET ROLE bob;
SELECT count(*) FROM cron.job_run_details;
DELETE FROM cron.job_run_details RETURNING runid;
SET ROLE ann;
SELECT cron.unschedule('there');
SELECT database, username, command, status, to_json(return_message), job_pid > 0, start_time <= end_time
FROM cron.job_run_details ORDER BY jobid;
SQL
	});
like($runs, qr/^postgres\|ann\|SELECT\ 1\ \/\ 0\|failed\|"ERROR:\ \ division\ by\ zero\\n"/mx, 'a failure among them');

alike(
	'an owner deletes its history',
	sub {
		wait_for_sql($_[0],
			q{SET ROLE ann; DELETE FROM cron.job_run_details WHERE status = 'succeeded';
			  SELECT count(*) = 2 FROM cron.job_run_details});
		return $_[0]->safe_psql('postgres', 'SELECT command FROM cron.job_run_details ORDER BY jobid');
	});

done_testing();
