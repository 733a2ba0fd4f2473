-- @>, &&, cron_overlaps and cron_contains. Each table of cases prints those that went wrong.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO, YMD';

SELECT * FROM (VALUES
    ('0 9 * * MON-FRI'::cronexpr, '2027-03-10 09:00:00'::timestamp, true),
    ('0 9 * * MON-FRI', '2027-03-10 09:00:00.999999', true),
    ('0 9 * * MON-FRI', '2027-03-10 08:59:59.999999', false),
    ('0 9 * * MON-FRI', '2027-03-10 09:00:01', false),
    ('0 9 * * MON-FRI', '2027-03-13 09:00:00', false),
    ('0 9 * * *', '1950-01-01 09:00:00.5', true),
    ('0 9 * * *', '1950-01-01 08:59:59.5', false),
    ('0 0 9 15W * ?', '2027-05-14 09:00', true),
    ('0 0 9 15W * ?', '2027-05-15 09:00', false),
    ('0 0 9 15C * ?', '2027-05-15 09:00', true),
    ('0 0 9 * * ? 1970-2099', '2100-01-01 09:00', false),
    ('0 0 9 * * ?', '2100-01-01 09:00', true),
    ('* * * * * ?', '4714-11-24 00:00:00 BC', true),
    ('* * * * * ?', '294276-12-31 23:59:59.999999', true),
    ('* * * * * ?', 'infinity', false),
    ('* * * * * ?', '-infinity', false),
    ('* * * * * ?', NULL, NULL)
) AS cases (s, t, expected) WHERE (s @> t) IS DISTINCT FROM expected;

SELECT * FROM (VALUES
    ('0 9 * * *'::cronexpr, '[2027-03-10 09:00, 2027-03-10 09:01)'::tsrange, true),
    ('0 9 * * *', '(2027-03-10 09:00, 2027-03-10 09:01)', false),
    ('0 9 * * *', '[2027-03-10 08:59, 2027-03-10 09:00)', false),
    ('0 9 * * *', '[2027-03-10 08:59, 2027-03-10 09:00]', true),
    ('0 9 * * *', '[2027-03-10 09:00, 2027-03-10 09:00]', true),
    ('0 9 * * *', '(2027-03-10 09:00, 2027-03-11 09:00)', false),
    ('0 9 * * *', '[2027-03-10 09:00:00.000001, 2027-03-10 09:01)', false),
    ('0 9 * * *', '(2027-03-10 08:59:59.999999, 2027-03-10 09:00:00.000001)', true),
    ('0 9 * * *', '[2027-03-10 08:59, 2027-03-10 08:59:59.999999]', false),
    ('0 9 * * *', '(1950-03-10 08:59:59.5, 1950-03-10 09:00:00.5)', true),
    ('0 0 1 1 *', '[2027-12-31 23:59:30, 2028-01-01 00:00:30)', true),
    ('* * * * * ?', '[2027-03-10 09:00:00.1, 2027-03-10 09:00:00.9]', false),
    ('* * * * * ?', 'empty', false),
    ('* * * * * ?', '(,)', true),
    ('* * * * * ?', '[-infinity, infinity]', true),
    ('* * * * * ?', '(-infinity, infinity)', true),
    ('* * * * * ?', '[infinity,)', false),
    ('* * * * * ?', '(infinity,)', false),
    ('* * * * * ?', '(, -infinity]', false),
    ('* * * * * ?', '(, -infinity)', false),
    ('* * * * * ?', '(, "4714-11-24 00:00:00 BC"]', true),
    ('* * * * * ?', '(, "4714-11-24 00:00:00 BC")', false),
    ('* * * * * ?', '[294276-12-31 23:59:59,)', true),
    ('* * * * * ?', '(294276-12-31 23:59:59,)', false),
    ('0 0 0 30 2 ?', '(,)', false),
    ('0 0 0 1 1 ? 2030', '(, 2030-01-01)', false),
    ('0 0 0 1 1 ? 2030', '(, 2030-01-01]', true),
    ('0 0 0 1 1 ? 2030', '(2030-01-01,)', false),
    ('0 0 0 29 2 ?', '[2096-03-01, 2104-02-29)', false),
    ('* * * * * ?', NULL, NULL)
) AS cases (s, r, expected) WHERE (s && r) IS DISTINCT FROM expected;

-- Untyped literals and parameters, text, and domains need no cast.
SELECT '0 9 * * *'::cronexpr @> '2027-03-10 09:00' AS a,
       '0 9 * * *'::cronexpr && '[2027-03-10, 2027-03-11)' AS b,
       '0 9 * * *' @> timestamp '2027-03-10 09:00' AS c,
       '0 9 * * *' && tsrange('2027-03-10', '2027-03-11') AS d,
       '0 9 * * *'::text @> '2027-03-10 09:00' AS e,
       '0 9 * * *'::varchar && '[2027-03-10, 2027-03-11)' AS f,
       '0 0 * * *'::cronexpr @> date '2027-03-10' AS g;
CREATE DOMAIN checked_cron AS cronexpr NOT NULL;
PREPARE untyped AS SELECT s @> $1 AS at, s && $2 AS within FROM CAST('0 9 * * *' AS checked_cron) AS s;
EXECUTE untyped('2027-03-10 09:00', '[2027-03-10, 2027-03-11)');
DEALLOCATE untyped;
DROP DOMAIN checked_cron;

-- The operators of ranges still take an untyped right operand.
SELECT r && '[2027-03-10, 2027-03-11)' AS a, r @> '[2027-03-10, 2027-03-11)' AS b
FROM tsrange('2027-01-01', '2028-01-01') AS r;

-- An instant has no wall-clock time until it is given a zone.
\set VERBOSITY sqlstate
SELECT '0 9 * * *'::cronexpr @> now();
\set VERBOSITY default

SELECT * FROM (VALUES
    -- a, b, they overlap, a contains b, b contains a
    ('*/5 * * * *'::cronexpr, '*/15 * * * *'::cronexpr, true, true, false),
    ('0 9 * * *', '0 0 9 * * ?', true, true, true),
    ('0 9 * * *', '1 0 9 * * ?', false, false, false),
    ('0 9 * * MON-FRI', '0 0 9 LW * ?', true, true, false),
    ('0 9 * * SAT,SUN', '0 0 9 1W * ?', false, false, false),
    ('0 9 13-17 * *', '0 0 9 15W * ?', true, true, false),
    ('0 9 14-16 * *', '0 0 9 15W * ?', true, true, false),
    ('0 9 1-2 * *', '0 0 9 1W * ?', true, false, false),
    ('0 9 15 * *', '0 0 9 15C * ?', true, true, true),
    ('0 9 * * MON', '0 0 9 ? * MONC', true, true, true),
    ('0 0 0 L 1 ?', '0 0 0 31 1 ?', true, true, true),
    ('0 0 0 L 2 ?', '0 0 0 28 2 ?', true, false, false),
    ('0 0 0 L 2 ? 2025-2027', '0 0 0 28 2 ? 2025-2027', true, true, true),
    ('0 0 0 ? * FRIL', '0 0 0 ? * FRI#5', true, true, false),
    ('0 0 0 ? * MON#1', '0 0 0 8-31 * ?', false, false, false),
    ('0 0 0 ? * MON#1', 'spring: 0 0 0 1-7 * MON', true, true, true),
    ('0 0 13 * FRI', '0 0 * * FRI', true, true, false),
    ('0 0 13 * FRI', '0 0 14 * MON', true, false, false),
    ('0 0 0 * * ?', '0 0 0 * * ? 1970-2099', true, true, false),
    ('0 0 0 * * ? 2030', '0 0 0 * * ? 2031', false, false, false),
    ('0 0 0 29 2 ? 2028', '0 0 0 29 2 ? 2027-2031', true, true, true),
    ('0 0 0 29 2 ?', '0 0 0 ? * MON 2017-2043', false, false, false),
    ('0 0 0 29 2 ?', '0 0 0 ? * MON 2017-2044', true, false, false),
    ('0 9 * * *', '0 0 0 30 2 ?', false, true, false),
    ('5 5 5 31 4 ?', '0 0 0 30 2 ?', false, true, true)
) AS cases (a, b, overlap, a_has_b, b_has_a)
WHERE (cron_overlaps(a, b), cron_overlaps(b, a), cron_contains(a, b), cron_contains(a => b, b => a))
      IS DISTINCT FROM (overlap, overlap, a_has_b, b_has_a);
