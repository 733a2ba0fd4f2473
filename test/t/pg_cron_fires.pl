# Of many schedules, the real pg_cron runs just those whose imported copies fire in that minute.
use strict;
use warnings FATAL => 'all';

use PgCron qw(need_pg_cron start_pg_cron);
use Qcron qw(wait_for_sql);
use Test::More;

need_pg_cron();
my $node = start_pg_cron("max_connections = 80\ncron.max_running_jobs = 60");

# Every pair of day fields, with today and without, since that is where readings of cron differ.
my $count = $node->safe_psql('postgres', <<'SQL');
SET client_min_messages = error;
CREATE EXTENSION qcron;
SELECT extract(day FROM now()) AS day, extract(isodow FROM now()) AS weekday \gset
SELECT count(cron.schedule_in_database(schedule, schedule, 'SELECT', 'postgres', active => false)) AS ignored
FROM (SELECT format('* * %s * %s', day, weekday)
      FROM unnest(ARRAY['*', '*/2', '1-31', :'day', (:day % 28 + 1)::text, '*/31,' || :day, :day || ',*/31']) day,
           unnest(ARRAY['*', '*/2', '0-7', '1-7/3', :'weekday', (:weekday % 7 + 1)::text, :weekday || '#5']) weekday
      UNION ALL
      VALUES ('*/2 * * * *'), ('1-59/2 * * * *'), ('* */23 * * *'), ('* * * */2 *'), ('* * * Feb-dec/2 *'),
             ('* * * * * 1999'), ('* * ' || :day || ' * * *')) AS s (schedule) \gset
SELECT count(*) FROM qcron.import_pg_cron() WHERE outcome = 'imported';
UPDATE cron.job SET active = true;
SQL
is($count, 56, 'all are imported');

# pg_cron records all of a minute's runs before the first ends.
wait_for_sql($node, 'SELECT count(*) > 0 AND count(*) = count(end_time) FROM cron.job_run_details');
my $minute = $node->safe_psql('postgres', q{SELECT date_trunc('minute', min(start_time)) FROM cron.job_run_details});
my @due = sort split /\n/x,
  $node->safe_psql('postgres', "SELECT name FROM qcron.jobs WHERE fires_at(schedule, '$minute', zone)");
my @run = sort split /\n/x, $node->safe_psql('postgres', <<"SQL");
SELECT jobname FROM cron.job JOIN cron.job_run_details USING (jobid)
WHERE date_trunc('minute', start_time) = '$minute'
SQL

is_deeply(\@due, \@run, "the same jobs at $minute");
ok(@due > 10 && @due < $count - 3, 'which are neither all nor none');

done_testing();
