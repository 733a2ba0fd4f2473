-- Zone names, clock changes, and agreement with the server's own conversions.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';

SELECT zone, next_fire('0 9 * * *', '2026-06-30 23:00', zone)
FROM unnest('{Asia/Kolkata, aSIA/kOLKATA, utc, GMT, Etc/GMT+3}'::text[]) zone;
SELECT next_fire('@daily', now(), 'UTC+3');
SELECT next_fire('@daily', now(), 'Mars/Olympus');
SELECT next_fire('@daily', now(), 'LocalTime');
\set VERBOSITY terse
SELECT next_fire('@daily', now(), '+03:00');
SELECT next_fire('@daily', now(), 'Etc/GMT+15');
SELECT next_fire('@daily', now(), 'posixrules');
SELECT next_fire('@daily', now(), 'PDT');
SELECT next_fire('@daily', now(), 'Europe');
SELECT next_fire('@daily', now(), ':UTC');
SELECT next_fire('@daily', now(), 'Etc/../UTC');
SELECT next_fire('@daily', now(), '');
SELECT next_fire('@daily', now(), repeat('x', 1000));
\set VERBOSITY default

-- Berlin skips 02:00-03:00 on 29 March 2026, and repeats it on 25 October.
SET TimeZone = 'Europe/Berlin';
SELECT s, array_agg(to_char(f, 'HH24:MIOF')) AS fires, count_fires(s, start, stop) AS count
FROM unnest(ARRAY['30 2 * * *', '0,30 2,3 * * *', '30 * * * *', '*/15 2 * * *']::cronexpr[]) WITH ORDINALITY AS u (s, place),
     (VALUES (timestamptz '2026-03-29 01:00', timestamptz '2026-03-29 04:00'), ('2026-10-25 01:00', '2026-10-25 04:00')) AS v (start, stop),
     fires_between(s, start, stop) f
GROUP BY start, stop, place, s ORDER BY start, place;

-- The session's zone may be anything that the server takes.
SET TIME ZONE INTERVAL '+05:45' HOUR TO MINUTE;
SELECT next_fire('0 9 * * *', '2026-01-01');
SET TimeZone = 'AAA3BBB,M3.2.0,M11.1.0';
SELECT next_fire('30 2 ? 3 SUN#2', t), prev_fire('30 1 ? 11 SUN#1', t)
FROM unnest('{1000-01-01 BC, 1400-01-01, 2026-01-01, 2600-01-01, 290000-01-01}'::timestamptz[]) t;
SET TimeZone = 'UTC';

-- In every zone and age, the next and the previous 13:37 are the server's.  It would read CET as an abbreviation.
SELECT count(*) > 300 * 100 AS enough,
       count(*) FILTER (WHERE next_fire('37 13 * * *', t - interval '1 min', name) <> t OR
                              prev_fire('37 13 * * *', t + interval '1 min', name) <> t) AS wrong
FROM pg_timezone_names,
     unnest('{-4000, 1399, 1400, 1850, 1943, 1996, 2026, 2037, 2038, 2599, 2600, 3000, 294000}'::int[]) AS year,
     generate_series(1, 12) AS month,
     timezone(name, make_timestamp(year, month, 9, 13, 37, 0)) AS t
WHERE name !~ '^posix|localtime' AND name NOT IN (SELECT abbrev FROM pg_timezone_abbrevs);

-- With a zone, the result can be indexed.
CREATE TEMP TABLE due (s cronexpr, last_run timestamptz, zone text);
CREATE INDEX ON due (next_fire(s, last_run, zone));
\set VERBOSITY sqlstate
CREATE INDEX ON due (next_fire(s, last_run));
