-- The fire functions: their bounds, overloads and properties.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';

SELECT next_fires('0 15 10 ? * 6L', '2026-01-01', 3), prev_fires('0 15 10 ? * 6L', '2026-01-01', 3);
SELECT next_fire('* * * * * ?') = date_trunc('second', now()) + '1 s' AS next,
       prev_fire('* * * * * ?') = date_trunc('second', now() - interval '1 us') AS prev;

-- Fractions of a second, on both sides of PostgreSQL's epoch.
SELECT t, next_fire(s, t), prev_fire(s, t), fires_at('0 * * * * ?', t), count_fires(s, t, t + '1 us') AS count,
       (SELECT min(f) FROM fires_between(s, t, t + '1 s') f) AS first
FROM CAST('* * * * * ?' AS cronexpr) s,
     unnest('{1999-12-31 23:58:59.999999, 1999-12-31 23:59:00.5, 2000-01-01 00:00, 2000-01-01 00:00:00.000001}'::timestamptz[]) t;

-- The start is included and the stop is not.
SELECT fires_between('@daily', '2026-01-01', '2026-01-03');
SELECT count_fires('@daily', '2026-01-03', '2026-01-01') AS backwards,
       (SELECT count(*) FROM fires_between('@daily', '2026-01-03', '2026-01-01')) AS listed;
SELECT count_fires('* * * * * ?', '2000-01-01', '2100-01-01', 'America/New_York') = 36525 * 86400::bigint AS century,
       count_fires('0 0 29 2 *', '2000-01-01', '2400-01-01') AS leap_days,
       count_fires('spring: 0 0 0 13 * FRI', '2000-01-01', '2400-01-01') AS friday_13ths;

SELECT count(*) FROM next_fires('@daily', '2026-01-01', 0);
SELECT next_fires('@daily', '2026-01-01', -1);
SELECT prev_fires('@daily', '2026-01-01', -1);
SELECT count(*) FROM next_fires('@daily', '2026-01-01', NULL);
SELECT next_fires('* * * * * ?', '2026-01-01', 2147483647) LIMIT 2;

-- Never, no more, and far away.
SELECT s, prev_fire(s, '2072-03-01'), next_fire(s, '2072-03-01'), count_fires(s, '1900-01-01', '2200-01-01') AS count
FROM unnest('{0 0 0 30 2 ?, 0 0 0 1 1 ? 1970, 0 0 0 31 12 ? 2099, 0 0 0 ? 2 MON#5}'::cronexpr[]) s;

-- The ends of time.
SELECT t, prev_fire('* * * * * ?', t), next_fire('* * * * * ?', t), fires_at('* * * * * ?', t)
FROM unnest('{-infinity, 4714-11-24 00:00 BC, 0001-01-01 00:00, 294276-12-31 23:59:59.999999, infinity}'::timestamptz[]) t;
SELECT zone, next_fire('@daily', '-infinity', zone), prev_fire('@daily', 'infinity', zone)
FROM unnest('{UTC, Etc/GMT-14, Etc/GMT+12}'::text[]) zone;
SELECT next_fires('*/20 * * * * ?', '294276-12-31 23:59:00', 5), prev_fires('*/20 * * * * ?', '4714-11-24 00:00:30 BC', 5);
SELECT next_fire('0 0 1 1 * 2030', '-infinity'), prev_fire('0 0 1 1 * 2030', 'infinity'),
       count_fires('0 0 * * * 2030', '-infinity', 'infinity', 'Europe/Berlin') AS count,
       (SELECT count(*) FROM fires_between('0 0 * * * 2030', '-infinity', 'infinity')) AS listed;
SELECT count_fires('@daily', '-infinity', 'infinity') = date '294277-01-01' - date '4714-11-24 BC' AS all_days;

-- Every overload, by position and by name.  1 May 2026 is a Friday.
SELECT FROM qcron.create_calendar('fires_office');
SELECT FROM qcron.add_holiday('fires_office', '2026-05-01');
SELECT next_fire('0 9 * * *', '2026-05-01') AS plain,
       next_fire('0 9 * * *', '2026-05-01', 'America/New_York'::name) AS zone,
       next_fire('0 9 * * *', '2026-05-01', 'America/New_York', 'fires_office') AS both,
       next_fire('0 9 * * *', '2026-05-01', calendar => 'fires_office') AS calendar;
SELECT prev_fire(before => '2026-05-04', expr => '0 9 * * *', calendar => name) AS prev_fire,
       count_fires('0 9 * * *', start => '2026-05-01', stop => '2026-06-01', calendar => name) AS count,
       fires_at('0 9 * * *', instant => '2026-05-01 09:00', calendar => name) AS fires_at,
       next_fires('0 9 1C * *', after => '2026-04-30', n => 1, calendar => name) AS next_fires,
       prev_fires('0 9 1W * *', '2026-05-31', 1, calendar => name, zone => 'Asia/Tokyo') AS prev_fires,
       fires_between('0 9 * * *', '2026-05-01', '2026-05-05', calendar => name) AS between
FROM (VALUES ('fires_office'::varchar) OFFSET 0) AS v (name);
SELECT next_fire('@daily', '2026-05-01', 'UTC', 'nowhere');
SELECT next_fire('0 9 * * SAT', '2026-05-01', 'UTC', 'fires_office') AS next,
       prev_fire('0 9 * * SAT', 'infinity', 'UTC', 'fires_office') AS prev;
SELECT FROM qcron.drop_calendar('fires_office');

-- Only the forms with a zone and no calendar are immutable.
SELECT coalesce(substring(pg_get_function_arguments(oid) FROM '(?:zone|calendar) .*'), 'neither') AS takes,
       provolatile, proparallel, proisstrict, count(*)
FROM pg_proc WHERE proname ~ '^((next|prev)_fires?|fires_(between|at)|count_fires)$'
GROUP BY 1, 2, 3, 4 ORDER BY 1;

CREATE FUNCTION pg_temp.estimate(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) SELECT * FROM ' || call INTO plan;
    RETURN plan -> 0 -> 'Plan' ->> 'Plan Rows';
END $$;
SELECT call, pg_temp.estimate(call) FROM unnest(ARRAY[
    $$next_fires('@daily', now(), 7)$$,
    $$prev_fires(n => 70, before => now(), expr => '@daily', zone => 'UTC')$$,
    $$next_fires('@daily', now(), (random() * 5)::int)$$,
    $$fires_between('@hourly', now(), now() + '48 h')$$,
    $$fires_between('0 0 * * * 2030', '-infinity', 'infinity')$$,
    $$fires_between('@yearly', '2000-01-01', '4000-01-01')$$
]) AS call;

-- In FROM the rows are stored at once, and in the select list they come one by one: both give the same.
SELECT f.* FROM (VALUES (1), (2)) AS v (n),
     ROWS FROM (next_fires('@daily', '2026-01-01', n), prev_fires('@daily', '2026-01-01', n - 1),
                fires_between('@hourly', '2026-01-01', '2026-01-01 01:00')) WITH ORDINALITY AS f;
SET work_mem = '64kB';
SELECT ARRAY(SELECT f FROM next_fires('0 */7 * * * ?', '2026-01-01', 20000, 'Europe/Dublin') f)
     = ARRAY(SELECT next_fires('0 */7 * * * ?', '2026-01-01', 20000, 'Europe/Dublin')) AS same;
