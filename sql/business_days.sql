-- The terms nB, LB, L-nB and nP in each function that searches, compares or indexes.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';

-- May 2027 starts on a Saturday, and ends on a Monday.
SELECT qcron.create_calendar('bank'), qcron.add_holiday('bank', '2027-05-03'), qcron.add_holiday('bank', '2027-05-31');
SELECT qcron.create_calendar('gulf', '{FRI,SAT}'), qcron.create_calendar('shop', '{}');
CREATE FUNCTION days_of(s cronexpr, calendar text) RETURNS text LANGUAGE sql
    RETURN (SELECT string_agg(to_char(f, 'MM-DD'), ' ') FROM fires_between(s, '2027-04-01', '2027-07-01', 'UTC', calendar) f);
SELECT s, days_of(s, '') AS none, days_of(s, 'bank') AS bank, days_of(s, 'gulf') AS gulf, days_of(s, 'shop') AS shop
FROM unnest(ARRAY['0 9 3B 5 *', '0 9 LB 5 *', '0 9 L-2B 5 *', '0 9 21B 5 *', '0 9 2P 5 *', '0 9 31P 5-6 *',
                  '0 9 1P,2P,3P 5 *', '0 9 1B,15 5 *']::cronexpr[]) AS s;

-- A model in SQL: number the working days, and look back from each date.
WITH open AS (
    SELECT day::date, row_number() OVER (PARTITION BY date_trunc('month', day) ORDER BY day) AS nth,
           row_number() OVER (PARTITION BY date_trunc('month', day) ORDER BY day DESC) - 1 AS before_last
    FROM generate_series(timestamp '2026-12-01', '2028-01-31', '1 day') AS day
    WHERE extract(isodow FROM day) < 6 AND day NOT IN ('2027-05-03', '2027-05-31')),
model (term, day) AS (
    SELECT nth || 'B', day FROM open
    UNION ALL SELECT 'L-' || before_last || 'B', day FROM open
    UNION ALL SELECT extract(day FROM start) || 'P', (SELECT max(day) FROM open WHERE day <= start)
              FROM generate_series(timestamp '2027-01-01', '2028-01-31', '1 day') AS start),
expected AS (
    SELECT format('0 0 %s * *', term)::cronexpr AS s, array_agg(day::timestamptz ORDER BY day) AS fires
    FROM model WHERE extract(year FROM day) = 2027 GROUP BY term)
SELECT count(*) AS terms, count(*) FILTER (WHERE NOT (
           fires = ARRAY(SELECT fires_between(s, '2027-01-01', '2028-01-01', 'UTC', 'bank')) AND
           fires = ARRAY(SELECT prev_fires(s, '2028-01-01', cardinality(fires), 'UTC', 'bank') ORDER BY 1) AND
           cardinality(fires) = count_fires(s, '2027-01-01', '2028-01-01', 'UTC', 'bank') AND
           fires_at(s, fires[1], 'UTC', 'bank'))) AS wrong
FROM expected;

SELECT s, cron_min_gap(s), next_fire(s, '2027-01-01')
FROM unnest(ARRAY['0 9 1B,LB * *', '0 9 1B,3B * *', '0 9 25P * *', '0 9 24B * *']::cronexpr[]) AS s;
SELECT a, b, a = b AS equal, cron_overlaps(a, b), cron_contains(a, b)
FROM (VALUES (cronexpr '0 9 LB * *', cronexpr '0 0 9 L-0B * ?'), ('0 9 LB * *', '0 9 LW * *'),
             ('0 9 25P * *', '0 9 25C * *'), ('0 9 * * MON-FRI', '0 9 3B * *'), ('0 9 3B * *', '0 9 6-31 * *'),
             ('0 9 3B * *', '0 9 5 * *')) AS pairs (a, b);

-- Each kind of index finds what a scan does.
CREATE TABLE business AS
SELECT format('0 9 %s * *', format(term, n))::cronexpr AS s
FROM generate_series(1, 30) AS n, unnest('{%sB, L-%sB, %sP, %sC, %s}'::text[]) AS term;
CREATE VIEW business_answers AS
SELECT day, ARRAY(SELECT s::text FROM business WHERE s @> day ORDER BY 1) AS matching,
       ARRAY(SELECT s::text FROM business WHERE s && tsrange(day, day + '3 days') ORDER BY 1) AS overlapping
FROM generate_series(timestamp '2027-05-01 09:00', '2027-06-30', '1 day') AS day;
CREATE TABLE by_scan AS TABLE business_answers;
CREATE INDEX ON business USING gin (s);
CREATE INDEX business_by_hash ON business USING hash (s);
CREATE UNIQUE INDEX ON business (s);
SET enable_seqscan = off;
SET jit = off;
SELECT count(*) AS days, count(*) FILTER (WHERE a = b) AS alike FROM by_scan a JOIN business_answers b USING (day);
SELECT matching FROM business_answers WHERE day = '2027-05-05 09:00';
SELECT s FROM business WHERE s = '0 0 9 3b * ?';
RESET enable_seqscan;

DROP TABLE business, by_scan CASCADE;
DROP FUNCTION days_of;
SELECT qcron.drop_calendar('bank'), qcron.drop_calendar('gulf'), qcron.drop_calendar('shop');
