# What a job can ask about its own run, through functions and settings.
use strict;
use warnings FATAL => 'all';

use QcronJobs qw(start_job_cluster sql sql_is run_once history_becomes stop_job);
use Test::More;

my $node = start_job_cluster('main');
my @names = qw(run_id attempt scheduled_at last_success parent_runs);
my $functions = join ', ', map { "qcron.$_()" } @names;
my $settings = q{
	nullif(current_setting('qcron.run_id'), '')::bigint AS run_id,
	nullif(current_setting('qcron.attempt'), '')::int AS attempt,
	nullif(current_setting('qcron.scheduled_at'), '')::timestamptz AS scheduled_at,
	nullif(current_setting('qcron.last_success'), '')::timestamptz AS last_success,
	nullif(current_setting('qcron.parent_runs'), '')::bigint[] AS parent_runs};

sql_is($node, "SELECT num_nulls($functions), s FROM (SELECT $settings) s", '5|(,,,,)', 'outside a job there is nothing');
for my $name (@names)
{
	my (undef, undef, $error) = $node->psql('postgres', "SET qcron.$name = '1'");

	like($error, qr/cannot be changed/, "qcron.$name cannot be set");
}

sql($node, qq{
	CREATE ROLE plain LOGIN;
	CREATE TABLE seen AS SELECT '' AS way, $settings LIMIT 0;
	CREATE TABLE one AS SELECT 1;
	GRANT ALL ON seen, one TO plain});

# A zone whose abbreviation, IST, reads back as another zone's.
run_once(
	$node, 'plain', qq{
	RESET ALL; SET DateStyle = 'SQL, DMY'; SET TimeZone = 'Asia/Kolkata';
	INSERT INTO seen SELECT 'settings', $settings; COMMIT;
	SELECT 1 / (current_setting('qcron.attempt')::int - 1)},
	q{run_as => 'plain'}, 'retries => 1', q{retry_delay => '0'});
history_becomes($node, 'plain', 'failed 22012, succeeded', 'a role that may not use the schema reads the settings');
sql_is($node, q{SELECT attempt, last_success FROM seen JOIN qcron.runs USING (run_id, attempt, scheduled_at) ORDER BY 1},
	"1|\n2|", 'they agree with the record of each attempt');

run_once(
	$node, 'parallel', qq{
	SELECT set_config(name, 'on', false) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
	CREATE TABLE from_worker AS SELECT $settings FROM one;
	SELECT 1 / count(*) FROM from_worker WHERE run_id = qcron.run_id();
	SELECT 1 / count(nullif(current_setting('qcron.run_id'), '')) FROM one});
history_becomes($node, 'parallel', 'succeeded', 'so do the workers of a parallel query');

# Every third run fails, the history keeps one run, and the server crashes half-way.
sql($node, qq{
	TRUNCATE seen;
	CREATE SEQUENCE turn;
	SELECT qcron.schedule_every('windows', '100 ms', \$\$
		INSERT INTO seen SELECT 'functions', $functions UNION ALL SELECT 'settings', $settings;
		SELECT 1 / (nextval('turn') % 3)\$\$, keep_runs => 1, on_overlap => 'queue');
	SELECT await('count(*) >= 10 FROM seen')});
$node->stop('immediate');
$node->start;
sql($node, q{SELECT count(*) + 10 AS enough FROM seen \gset
	SELECT await('count(*) >= ' || :enough || ' FROM seen')});
stop_job($node, 'windows');
sql_is(
	$node, q{
	SELECT way, bool_and(last_success IS NOT DISTINCT FROM before)
	FROM (SELECT *, lag(scheduled_at) OVER (PARTITION BY way ORDER BY scheduled_at) AS before FROM seen) s
	GROUP BY 1 ORDER BY 1},
	"functions|t\nsettings|t", 'the windows from last_success to scheduled_at cover all time once');

sql(
	$node, q{
	SELECT qcron.run_later('SELECT') \gset
	SELECT await('fires(''(run_later)'', ''succeeded'') = 1');
	SELECT qcron.run_later('SELECT qcron.last_success() IS NULL') \gset
	SELECT await('fires(''(run_later)'', ''succeeded'') = 2')});
sql_is($node, q{SELECT result FROM qcron.run_details WHERE name = '(run_later)' ORDER BY run_id DESC LIMIT 1},
	't', 'one command of run_later is no earlier success of another');

$node->stop;
done_testing();
