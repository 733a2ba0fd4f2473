-- next_wake, the calendar '', and the checks for a zone.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';

-- From Wednesday 3 March 2027.  A calendar may close any day, and may open a Saturday.
SELECT s, next_wake(s, '2027-03-03 12:00', 'UTC') AS plain, next_wake(s, '2027-03-03 12:00', 'UTC', '') AS empty,
       next_wake(s, '2027-03-03 12:00', 'UTC', 'is never read') AS on_a_calendar
FROM unnest(ARRAY['0 9 20 * *', '0 9 * * SAT', '0 9 20W * *', '0 9 20W 5 *', '0 9 10B * *', '0 9 L-28B 4 *',
                  '0 9 20C 5 *', '0 9 20C 5 * 2027', '0 9 20P 5 * 2027', '0 9 20P 1 * 2027', '0 9 30C 2 *',
                  '0 9 31B 2 *']::cronexpr[]) AS s;
SELECT next_wake(NULL, now(), 'UTC', 'x') AS expr, next_wake('@daily', NULL, 'UTC', 'x') AS after,
       next_wake('@daily', now(), NULL, 'x') AS zone, next_wake('0 9 1C * *', 'infinity', 'UTC', 'x') AS infinity,
       next_wake(expr => '0 9 1P * *', after => '-infinity', zone => 'UTC', calendar => 'x') AS "-infinity";
SELECT next_wake('@daily', now(), 'Mars/Olympus');

-- Stepping from wake to wake meets just the fires, on any calendar and through clock changes.
SELECT qcron.create_calendar('wake office'), qcron.create_calendar('wake gulf', '{FRI,SAT}'),
       qcron.create_calendar('wake always', '{}');
SELECT count(qcron.add_holiday(name, '2027-03-24', '2027-04-06')), count(qcron.add_holiday(name, '2027-05-30', '2027-07-02')),
       count(qcron.add_workday(name, '2027-03-28'))
FROM qcron.calendars WHERE name LIKE 'wake %';

CREATE TABLE wakers (
    id serial, s cronexpr, zone text, calendar text, done timestamptz DEFAULT '2027-01-01',
    wake_at timestamptz GENERATED ALWAYS AS (next_wake(s, done, zone, calendar)) STORED);
CREATE TABLE woken (id integer, fire timestamptz);
INSERT INTO wakers (s, zone, calendar)
SELECT format('30 2 %s', days), zone, calendar
FROM unnest('{* * SUN, L * *, 27W * *, LW 3-6 *, 3B * *, L-2B * *, 1P * *, 5P 4 *, 25C 3 * 2027, * * SATC}'::text[]) AS days,
     unnest('{Europe/Berlin, America/New_York}'::text[]) AS zone,
     unnest('{NULL, "", wake office, wake gulf, wake always}'::text[]) AS calendar;
DO $$
BEGIN
    WHILE EXISTS (SELECT FROM wakers WHERE wake_at < '2027-08-01') LOOP
        WITH polled AS (
            UPDATE wakers SET done = wake_at
            WHERE id IN (SELECT id FROM wakers WHERE wake_at < '2027-08-01' LIMIT 1000 FOR UPDATE SKIP LOCKED)
            RETURNING id, done, fires_at(s, done, zone, coalesce(calendar, '')) AS due)
        INSERT INTO woken SELECT id, done FROM polled WHERE due;
    END LOOP;
END
$$;
SELECT count(*) > 500 AS enough, count(*) FILTER (WHERE woken IS NULL) AS lost,
       count(*) FILTER (WHERE owed IS NULL) AS extra
FROM woken FULL JOIN (SELECT id, fires_between(s, '2027-01-01 00:00:01', '2027-08-01', zone, coalesce(calendar, '')) AS fire
                      FROM wakers) AS owed USING (id, fire);
DROP TABLE wakers, woken;
SELECT count(qcron.drop_calendar(name)) FROM qcron.calendars WHERE name LIKE 'wake %';

-- The calendar '' is none, so this fires on a Saturday.  NULL gives NULL.
\x on
SELECT calendar, next_fire(s, t, 'UTC', calendar), prev_fire(s, t, 'UTC', calendar),
       ARRAY(SELECT next_fires(s, t, 1, 'UTC', calendar)) AS next_fires,
       ARRAY(SELECT prev_fires(s, t, 1, 'UTC', calendar)) AS prev_fires,
       ARRAY(SELECT fires_between(s, t, t + '7 days', 'UTC', calendar)) AS fires_between,
       count_fires(s, t, t + '7 days', 'UTC', calendar), fires_at(s, t + '3 days 9:00', 'UTC', calendar),
       cron_preview(s, t::date, 'UTC', calendar) = cron_preview(s, t::date, 'UTC') AS cron_preview,
       next_fire(s, t, calendar => calendar::qcron.calendar_name) AS by_name
FROM (VALUES (cronexpr '0 9 * * SAT', timestamptz '2027-03-03')) AS v (s, t), unnest('{"", NULL}'::text[]) AS calendar;
\x off
SELECT qcron.create_calendar('');

SELECT zone, cron_zone_is_valid(zone)
FROM unnest(ARRAY['Europe/Berlin', 'eUROPE/bERLIN', 'UTC', 'Etc/GMT+3', 'UTC+3', '+03:00', 'PDT', ':UTC', 'Europe',
                  'Europe/Berlin ', 'Etc/../UTC', 'localtime', 'zone.tab', 'Tokyo Standard Time', '', NULL]) AS zone;
SELECT cron_zone_is_valid(repeat('x', 100000)) AS long,
       (SELECT bool_and(cron_zone_is_valid(name)) FROM pg_timezone_names WHERE name !~ 'localtime|posixrules') AS listed;

-- That has loaded every zone.
SELECT total_bytes < 3500000 AS zones_are_small FROM pg_backend_memory_contexts WHERE name = 'qcron zones';

SELECT next_fire('@daily', now(), 'W. Europe Standard Time');
SELECT next_fire('@daily', now(), 'eastern daylight time');
SELECT next_wake('@daily', now(), 'Central Standard Time (Mexico)');
SELECT next_fire('@daily', now(), 'Central Daylight');
