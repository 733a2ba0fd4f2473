-- Creates the table "schedules" with :rows schedules of the kinds that an application's customers
-- choose: psql -v rows=1000000 -f test/bench/schedules.sql
--
-- The data is the same on every run. Four in ten are on a quarter hour, as people like
-- round times, so the share that is due varies. About 0.1% are due at 2027-03-10 14:35.

\if :{?rows}
\else
\set rows 1000000
\endif

DROP TABLE IF EXISTS schedules;
CREATE TABLE schedules (id integer NOT NULL, s cronexpr NOT NULL);

DO $$ BEGIN PERFORM setseed(0.5); END $$;

INSERT INTO schedules
SELECT id, CASE
    WHEN kind < 0.300 THEN format('%s %s * * *', minute, hour)
    WHEN kind < 0.450 THEN format('%s %s * * MON-FRI', minute, hour)
    WHEN kind < 0.650 THEN format('%s %s * * %s', minute, hour, weekday)
    WHEN kind < 0.780 THEN format('%s %s %s * *', minute, hour, day)
    WHEN kind < 0.810 THEN format('%s %s %s * * ?', second, minute, hour)
    WHEN kind < 0.840 THEN format('%s %s,%s * * *', minute, hour % 12, hour % 12 + 12)
    WHEN kind < 0.860 THEN format('0 %s %s L * ?', minute, hour)
    WHEN kind < 0.875 THEN format('0 %s %s %sW * ?', minute, hour, day)
    WHEN kind < 0.895 THEN format('0 %s %s ? * %s#%s', minute, hour, weekday, day % 4 + 1)
    WHEN kind < 0.915 THEN format('%s %s 1 */3 *', minute, hour)
    WHEN kind < 0.940 THEN format('%s %s %s %s *', minute, hour, day, month)
    WHEN kind < 0.955 THEN format('0 %s %s %s %s ? %s', minute, hour, day, month, year)
    WHEN kind < 0.975 THEN format('%s */%s * * *', minute, 2 + day % 3 * 2)
    WHEN kind < 0.987 THEN format('%s * * * *', minute)
    WHEN kind < 0.995 THEN format('%s %s-%s * * MON-FRI', minute, 6 + hour % 4, 16 + day % 4)
    WHEN kind < 0.9995 THEN format('*/%s * * * *', (ARRAY[10, 15, 30])[1 + day % 3])
    ELSE format('*/5 %s-%s * * *', 6 + hour % 4, 16 + day % 4)
    END::cronexpr
FROM (
    SELECT id,
           random() AS kind,
           floor(random() * 60)::integer AS second,
           CASE WHEN random() < 0.35 THEN floor(random() * 4) * 15
                ELSE floor(random() * 60) END::integer AS minute,
           floor(random() * 24)::integer AS hour,
           1 + floor(random() * 28)::integer AS day,
           1 + floor(random() * 12)::integer AS month,
           (ARRAY['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'])[1 + floor(random() * 7)] AS weekday,
           2025 + floor(random() * 5)::integer AS year
    FROM generate_series(1, :rows) AS id
) AS choices;

VACUUM (ANALYZE) schedules;
