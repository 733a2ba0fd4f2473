-- The manual's recipe for rows with their own zones finds what next_fire does, across clock changes.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO, YMD';

CREATE TABLE zones (zone text PRIMARY KEY);
INSERT INTO zones VALUES ('UTC'), ('Europe/Berlin'), ('Europe/Paris'), ('Australia/Lord_Howe'),
    ('Pacific/Apia');
-- A zone that is also an abbreviation, on a server that has the legacy names.
INSERT INTO zones SELECT name FROM pg_timezone_names WHERE name = 'CET';
CREATE TABLE reminders AS
SELECT row_number() OVER () AS id, format('%s %s * * *', minute, hour)::cronexpr AS s, zone
FROM zones, unnest('{0, 15, 30, 59, */15}'::text[]) AS minute,
     unnest('{0, 1, 2, 3, 23, *}'::text[]) AS hour;
CREATE INDEX ON reminders USING gin (s);

CREATE FUNCTION due_reminders(start timestamptz, stop timestamptz) RETURNS SETOF reminders
LANGUAGE sql STABLE AS $$
    SELECT r.*
    FROM (SELECT tsrange(least(a, b - span), greatest(b, a + span), '()') AS wall_clock,
                 array_agg(zone) AS zones
          FROM zones,
               LATERAL (SELECT (start - interval '1 s') AT TIME ZONE (':' || zone) AS a,
                               stop AT TIME ZONE (':' || zone) AS b,
                               stop - start + interval '1 s' AS span) AS ends
          GROUP BY 1) AS z
    JOIN reminders r ON r.s && z.wall_clock AND r.zone = ANY (z.zones)
    WHERE next_fire(r.s, start - interval '1 microsecond', r.zone) < stop
$$;

SET enable_seqscan = off;
SET jit = off;
SELECT change, count(*) FILTER (WHERE by_recipe <> by_search) AS wrong,
       count(*) FILTER (WHERE by_search <> '{}') > 20 AS finds_rows
FROM unnest('{2027-03-28 01:00, 2027-10-31 01:00, 2027-04-03 15:00, 2027-10-02 15:30,
              2011-12-30 10:00}'::timestamptz[]) AS change,
     unnest('{-61 min, -30 min, -1 min, -0.5 s, 0, 0.5 s, 1 min, 15 min, 30 min, 59 min, 1 h}'
            ::interval[]) AS shift,
     unnest('{1 s, 1 min, 20 min, 3 h}'::interval[]) AS width,
     LATERAL (SELECT ARRAY(SELECT id FROM due_reminders(change + shift, change + shift + width)
                           ORDER BY id) AS by_recipe,
                     ARRAY(SELECT id FROM reminders
                           WHERE next_fire(s, change + shift - interval '1 microsecond', zone)
                                 < change + shift + width
                           ORDER BY id) AS by_search) AS results
GROUP BY change ORDER BY change;

DROP FUNCTION due_reminders;
DROP TABLE reminders, zones;
