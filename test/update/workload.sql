-- Jobs that leave a row for each fire, and that lock qcron's tables and views in opposite orders.
-- Runs of "overlapping" are never all over, so its view is never free by chance.
CREATE TABLE tick (job text, fire timestamptz DEFAULT qcron.scheduled_at());
CREATE TABLE plan (job text, every interval, command text,
                   first timestamptz DEFAULT date_trunc('second', now()) + '2 s');
INSERT INTO plan VALUES
    ('plain', '250 ms', ''),
    ('writes first', '1 s', $$SELECT qcron.schedule_at('a' || random(), '2100-01-01', 'SELECT 1'), pg_sleep(0.2);
                              SELECT count(*) FROM qcron.calendars; SELECT count(*) FROM cron.job$$),
    ('reads first', '1 s', $$SELECT count(*) FROM cron.job; SELECT count(*), pg_sleep(0.2) FROM qcron.calendars;
                             SELECT qcron.schedule_at('b' || random(), '2100-01-01', 'SELECT 1')$$),
    ('overlapping', '250 ms', 'SELECT count(*), pg_sleep(0.3) FROM qcron.runs');
SELECT qcron.schedule_every(job, every, format('INSERT INTO tick VALUES (%L); %s', job, command), starts_at => first,
                            on_overlap => 'allow', on_misfire => 'run_all', keep_runs => 100000)
FROM plan;
