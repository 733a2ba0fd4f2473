-- Random calendars agree with a day-by-day model in plain SQL, which uses nothing of qcron.
SET TimeZone = 'UTC';
SELECT setseed(0.25);

CREATE FUNCTION pg_temp.pick(low integer, high integer) RETURNS integer LANGUAGE sql
    RETURN low + floor(random() * (high - low + 1))::integer;

CREATE TEMP TABLE model (name text, weekend text[]);
INSERT INTO model
SELECT 'c' || i, (ARRAY['{SAT,SUN}', '{}', '{FRI,SAT}', '{MON,WED,SUN}'])[i % 4 + 1]::text[]
FROM generate_series(1, 24) i;

-- Rules crowd the ends of months and years, where an observed day crosses over.
CREATE TEMP TABLE rules AS
SELECT DISTINCT ON (name, day, month) *
FROM (SELECT name, (ARRAY[1, 1, 2, 28, 29, 30, 31, 31])[pg_temp.pick(1, 8)] AS day,
             (ARRAY[1, 1, 2, 3, 4, 7, 12, 12])[pg_temp.pick(1, 8)] AS month, random() < 0.7 AS observed
      FROM model, generate_series(1, 8)) drawn
ORDER BY name, day, month, observed;

-- Holidays are added and removed in the order of step.
CREATE TEMP TABLE steps AS
SELECT name, step, step % 3 <> 0 AS adds, date '2021-01-01' + pg_temp.pick(0, 1400) AS day,
       (ARRAY[0, 0, 1, 3, 20, 70])[pg_temp.pick(1, 6)] AS more_days
FROM model, generate_series(1, 45) step;
CREATE TEMP TABLE workdays AS
SELECT name, date '2021-01-01' + pg_temp.pick(0, 1400) AS day FROM model, generate_series(1, 20);

DO $$
DECLARE
    s steps;
BEGIN
    PERFORM qcron.create_calendar(name, weekend) FROM model;
    PERFORM qcron.add_holiday_rule(name, format('0 0 %s %s *', day, month)::cronexpr, observed) FROM rules;
    PERFORM qcron.add_workday(name, day) FROM workdays;
    FOR s IN SELECT * FROM steps ORDER BY step, name LOOP
        IF s.adds THEN
            PERFORM qcron.add_holiday(s.name, s.day, s.day + s.more_days);
        ELSE
            PERFORM qcron.remove_holiday(s.name, s.day, s.day + s.more_days);
        END IF;
    END LOOP;
END $$;

CREATE TEMP TABLE days AS
SELECT day, to_char(day, 'DY') AS weekday, date_trunc('month', day)::date AS month
FROM generate_series(0, date '2025-12-31' - date '2020-12-01') i, LATERAL (SELECT date '2020-12-01' + i) d(day);

CREATE TEMP TABLE ruled_out AS
SELECT name, d.day AS fire,
       d.day + CASE WHEN NOT observed THEN 0 WHEN weekday = 'SAT' THEN -1 WHEN weekday = 'SUN' THEN 1 ELSE 0 END AS day
FROM rules r JOIN days d ON r.day = extract(day FROM d.day) AND r.month = extract(month FROM d.day);
SELECT bool_or(extract(year FROM day) < extract(year FROM fire)) AS into_last_year,
       bool_or(extract(year FROM day) > extract(year FROM fire)) AS into_next_year
FROM ruled_out;

CREATE TEMP TABLE included AS
SELECT name, day FROM model, days WHERE weekday <> ALL (weekend)
EXCEPT SELECT name, day FROM ruled_out
EXCEPT SELECT name, day + i FROM steps, generate_series(0, more_days) i
       GROUP BY 1, 2 HAVING (array_agg(adds ORDER BY step DESC))[1]
UNION SELECT name, day FROM workdays;
CREATE INDEX ON included (name, day);
ANALYZE included;

-- The days of 2021 to 2024 on which each expression should fire.
CREATE TEMP TABLE expected AS
SELECT * FROM (
    SELECT name, '0 0 0 * * ?' AS expr, day FROM included
    UNION
    SELECT name, format('0 0 0 %sC * ?', n), (SELECT min(i.day) FROM included i WHERE i.name = m.name AND i.day >= d.day)
    FROM model m, unnest('{1,15,31}'::int[]) n JOIN days d ON extract(day FROM day) = n
    UNION
    SELECT name, format('0 0 0 %sW * ?', n),
           (SELECT i.day FROM included i
            WHERE i.name = m.name AND i.day >= d.month AND i.day < (d.month + interval '1 month')::date
              AND (weekend <> '{}' OR extract(isodow FROM i.day) < 6)
            ORDER BY abs(i.day - d.day), i.day LIMIT 1)
    FROM model m, unnest('{1,15,31}'::int[]) n JOIN days d ON extract(day FROM day) = n) fires
WHERE day BETWEEN '2021-01-01' AND '2024-12-31';

WITH actual AS (
    SELECT name, expr, fires_between(expr::cronexpr, '2021-01-01', '2025-01-01', 'UTC', name)::date AS day
    FROM model, (SELECT DISTINCT expr FROM expected) exprs)
SELECT expr, count(*) > 500 AS many, count(*) FILTER (WHERE a.day IS NULL OR e.day IS NULL) AS differences
FROM actual a FULL JOIN expected e USING (name, expr, day) GROUP BY expr ORDER BY expr COLLATE "C";

SELECT count(*) AS differences FROM model CROSS JOIN days LEFT JOIN included i USING (name, day)
WHERE day BETWEEN '2021-01-01' AND '2024-12-31' AND qcron.calendar_includes(name, day) <> (i.day IS NOT NULL);

SELECT count(qcron.drop_calendar(name)) FROM model;
