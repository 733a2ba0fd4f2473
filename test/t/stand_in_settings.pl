# pg_cron's settings, in its stand-in.
use strict;
use warnings FATAL => 'all';

use PgCron qw(start_stand_in);
use Qcron qw(eventually wait_for_sql);
use QcronAdmin qw(answer count_in_log);
use QcronJobs qw(sql sql_is);
use Test::More;

my $node = start_stand_in(<<'CONF');
cron.timezone = 'Asia/Tokyo'
cron.max_running_jobs = 2
cron.database_name = 'postgres'
cron.use_background_workers = on
cron.log_min_messages = 'error'
CONF

sub configure
{
	my ($name, $value) = @_;

	$node->append_conf('postgresql.conf', "$name = '$value'");
	$node->reload;
	return wait_for_sql($node, "SELECT current_setting('$name') = '$value'");
}

# Returns once a job of this name has run for a fire that has yet to come.
sub runs_on
{
	my ($name) = @_;
	my $now = sql($node, 'SELECT now()');

	return wait_for_sql($node, "SELECT max(scheduled_at) > '$now' FROM qcron.runs WHERE name = '$name' AND status = 'succeeded'");
}

sub active_become
{
	my ($expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return eventually($node, q{SELECT string_agg(name, ' ' ORDER BY name) FROM qcron.jobs WHERE active}, $expected, $name);
}

sql($node, <<'SQL');
CREATE ROLE ann LOGIN;
GRANT USAGE ON SCHEMA cron TO ann;
SELECT cron.schedule('monday', '0 9 1-7 * 1', 'SELECT');
SELECT cron.schedule_in_database('tick', '1 second', 'SELECT 42', 'postgres', 'ann');
SELECT cron.schedule_in_database('off', '1 second', 'SELECT', 'postgres', 'ann', false);
SELECT qcron.schedule_every('own', '1.1 s', 'SELECT 43');
SQL
sql_is($node, q{SELECT count(*) FROM pg_settings WHERE name ~ '^cron\.'}, 11, 'the settings exist');
sql_is($node, 'SELECT max_workers FROM qcron.status', 2, 'cron.max_running_jobs limits the runs at a time');

my $hour = q{SELECT (next_fire AT TIME ZONE 'UTC')::time FROM qcron.jobs WHERE name = 'monday'};
sql_is($node, $hour, '00:00:00', 'cron.timezone is the zone of schedules');
configure('cron.timezone', 'Asia/Kolkata');
eventually($node, $hour, '03:30:00', 'and a change moves the jobs');

my $fires = q{SELECT count(*) FROM qcron.jobs, next_fires(schedule, '2030-01-01', 200, zone) AS fire
	WHERE name = 'monday' AND fire < '2031-01-01'};
sql_is($node, $fires, 124, 'either day field is enough');
configure('cron.match_dom_and_dow', 'on');
eventually($node, $fires, 12, 'but not with cron.match_dom_and_dow');
sql_is($node, q{SELECT schedule FROM cron.job WHERE jobname = 'monday'}, '0 9 1-7 * 1', 'the text stays');

my $session = $node->background_psql('postgres');
$session->query_safe(q{BEGIN; SELECT cron.alter_job(1, command => 'SELECT 1')});
configure('cron.launch_active_jobs', 'off');
active_become('monday own', 'cron.launch_active_jobs holds the jobs of schema cron');
runs_on('own');
$session->query_safe('ROLLBACK');
$session->quit;
active_become('own', 'one that a session was changing follows, and has held up no other');
sql($node, q{SELECT cron.schedule('new', '0 0 1 1 *', 'SELECT')});
active_become('own', 'new ones too');
sql_is($node, 'SELECT jobname FROM cron.job WHERE NOT active', 'off', 'which cron.job shows as active');
configure('cron.launch_active_jobs', 'on');
active_become('monday new own tick', 'it releases those that it held');

sql($node, q{SELECT cron.schedule(name, '@yearly', 'SELECT') FROM unnest('{paused, replaced}'::text[]) name});
configure('cron.launch_active_jobs', 'off');
wait_for_sql($node, 'SELECT count(*) = 1 FROM qcron.jobs WHERE active');
sql($node, q{SELECT qcron.pause('paused'), qcron.schedule('replaced', '@monthly', 'SELECT')});
configure('cron.launch_active_jobs', 'on');
active_become('monday new own tick', 'a job that its owner has paused meanwhile stays so');
sql_is($node, 'SELECT jobname FROM cron.job WHERE NOT active ORDER BY 1', "off\npaused\nreplaced", 'cron.job shows what stays paused');

sql($node, q{SELECT qcron.schedule_after('tail', '{new}', 'SELECT')});
$session = $node->background_psql('postgres');
$session->query_safe(q{BEGIN; SELECT qcron.pause('tail')});
configure('cron.launch_active_jobs', 'off');
active_become('new own tail', 'the root of a chain that a session is changing holds up no other either');
$session->query_safe('ROLLBACK');
$session->quit;
sql($node, q{SELECT qcron.unschedule('tail')});
active_become('own', 'and follows');
configure('cron.launch_active_jobs', 'on');
active_become('monday new own tick', 'and is released');

configure('cron.enable_superuser_jobs', 'off');
active_become('own tick', "cron.enable_superuser_jobs holds superusers' jobs");
is(answer($node, undef, $_), '42501', "and refuses $_") for q{SELECT FROM cron.schedule('@daily', 'SELECT')},
  q{SELECT FROM cron.alter_job(2, username => current_user)};
is(answer($node, 'ann', q{SELECT cron.unschedule(cron.schedule('@daily', 'SELECT'))}), 't', "but not others'");

runs_on('tick');
cmp_ok(count_in_log($node, qr/cron\ job\ 2\ starting:\ SELECT\ 42/x), '>', 0, 'cron.log_statement logs commands');
is(count_in_log($node, qr/starting:\ SELECT\ 43/x), 0, "though not those of qcron's own jobs");
configure('cron.log_statement', 'off');
configure('cron.log_run', 'off');
wait_for_sql($node, q{SELECT pg_cron_unlogged IS NOT NULL FROM qcron.job WHERE name = 'tick'});
runs_on('tick');

my $offset = -s $node->logfile;
my $shown = 'SELECT count(*) FROM cron.job_run_details WHERE jobid = 2';
my $before = sql($node, $shown);
runs_on('tick');
is(count_in_log($node, qr/cron\ job\ 2/x, $offset), 0, 'and when off logs none');
sql_is($node, $shown, $before, 'without cron.log_run the history does not grow');
configure('cron.log_run', 'on');
eventually($node, "SELECT ($shown) > $before", 't', 'and with it, it does');

sql($node, 'DROP EXTENSION pg_cron');
$node->append_conf('postgresql.conf', "shared_preload_libraries = 'qcron'\ncron.enable_superuser_jobs = on");
$node->restart;
sql($node, q{CREATE EXTENSION qcron_compat; SET cron.timezone = 'Europe/Berlin'; SELECT cron.schedule('inherited', '@yearly', 'SELECT')});
$node->append_conf('postgresql.conf', "shared_preload_libraries = 'pg_cron'");
$node->restart;
sql($node, 'DROP EXTENSION qcron_compat; CREATE EXTENSION pg_cron');
configure('cron.launch_active_jobs', 'off');
active_become('own', 'the settings also act on a job that was made through qcron_compat');
sql_is($node, q{SELECT zone FROM qcron.jobs WHERE name = 'inherited'}, 'Europe/Berlin', 'which keeps a zone that it was given');

done_testing();
