-- The GIN index: its answers, the plans that use it, and the planner's estimates.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO, YMD';
SET max_parallel_workers_per_gather = 0;
DO $$ BEGIN PERFORM setseed(0.25); END $$;

SELECT amvalidate(c.oid) FROM pg_opclass c JOIN pg_am a ON a.oid = opcmethod
WHERE opcintype = 'cronexpr'::regtype AND amname = 'gin';

CREATE FUNCTION below(n integer) RETURNS integer RETURN floor(random() * n);
CREATE FUNCTION one_of(VARIADIC choices text[]) RETURNS text
    RETURN choices[1 + below(cardinality(choices))];
CREATE FUNCTION time_field(n integer) RETURNS text
    RETURN one_of('0', '*', below(n)::text, below(n) || ',' || below(n),
                  below(n) || '-' || below(n), below(n) || '/' || 1 + below(n - 1));
CREATE FUNCTION any_schedule() RETURNS cronexpr RETURN one_of(
    concat_ws(' ', time_field(60), time_field(60), time_field(24),
              one_of('* * ?', '? * 2-6', 'L * ?', 'L-3 * ?', '15W * ?', 'LW * ?', '9C * ?', '? * 3C',
                     '? * 6L', '? * 2#' || 1 + below(5), 1 + below(31) || ' */2 ?', '30 2 ?'),
              one_of('*', '*', '2027', '2028-2099')),
    concat_ws(' ', time_field(60), time_field(24), 1 + below(31), '*', below(7)));

CREATE TABLE mixed (id integer, s cronexpr) WITH (autovacuum_enabled = off);
INSERT INTO mixed SELECT n, any_schedule() FROM generate_series(1, 2000) AS n;
INSERT INTO mixed VALUES (0, NULL);
CREATE INDEX mixed_s ON mixed USING gin (s);

CREATE TABLE probes AS
SELECT t, tsrange(t, t + random() * width::interval, one_of('[)', '[]', '(]', '()')) AS r
FROM (SELECT timestamp '2027-12-20' + below(20) * interval '1 day' +
             one_of('00:00', '23:59:30', below(24) || ':00', below(24) || ':' || below(60),
                    below(86400) || '.5 s')::interval AS t,
             one_of('0', '2 s', '2 min', '20 min', '2 h', '30 h', '40 days') AS width
      FROM generate_series(1, 150)) AS starts;
INSERT INTO probes VALUES ('infinity', 'empty'), ('-infinity', '(,)'), (NULL, NULL),
    ('4714-11-24 BC', '(, 1970-01-01)'), ('294276-12-31 23:59:59', '[2100-01-01, infinity]');

-- IS TRUE keeps a condition from the index.
CREATE VIEW compared AS
SELECT count(*) FILTER (WHERE at_by_index <> at_by_scan OR in_by_index <> in_by_scan) AS wrong,
       count(*) FILTER (WHERE at_by_scan <> '{}' AND in_by_scan <> '{}') > 75 AS most_find_rows
FROM (SELECT ARRAY(SELECT id FROM mixed WHERE s @> t ORDER BY id) AS at_by_index,
             ARRAY(SELECT id FROM mixed WHERE (s @> t) IS TRUE ORDER BY id) AS at_by_scan,
             ARRAY(SELECT id FROM mixed WHERE s && r ORDER BY id) AS in_by_index,
             ARRAY(SELECT id FROM mixed WHERE (s && r) IS TRUE ORDER BY id) AS in_by_scan
      FROM probes OFFSET 0) AS results;

CREATE FUNCTION plan_of(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    RETURN plan -> 0 -> 'Plan';
END $$;
CREATE FUNCTION indexes_in(query text) RETURNS jsonb
    RETURN jsonb_path_query_array(plan_of(query), 'strict $.**."Index Name"');

SET enable_seqscan = off;
SET jit = off;
SELECT indexes_in('TABLE compared');
TABLE compared;

-- Changed rows, first in the pending list and then merged
INSERT INTO mixed SELECT n, any_schedule() FROM generate_series(2001, 2500) AS n;
UPDATE mixed SET s = any_schedule() WHERE id % 7 = 1;
DELETE FROM mixed WHERE id % 7 = 2;
TABLE compared;
VACUUM mixed;
TABLE compared;

-- Several conditions on one index
SELECT count(*) > 0 AND count(*) = (
           SELECT count(*) FROM mixed
           WHERE (s @> ANY ('{2027-12-31, 2028-01-03}'::timestamp[]) AND
                  s && '[2027-12-24 10:00, 2027-12-24 11:00)') IS TRUE) AS agrees
FROM mixed
WHERE s @> ANY ('{2027-12-31, 2028-01-03}'::timestamp[]) AND s && '[2027-12-24 10:00, 2027-12-24 11:00)';
RESET enable_seqscan;

-- Every minute of the day has 35 daily, weekly or monthly rows; 500 more fire each quarter hour.
CREATE TABLE many (id integer, s cronexpr) WITH (autovacuum_enabled = off, fillfactor = 20);
INSERT INTO many
SELECT n, format('%s %s %s', n % 60, n / 60 % 24,
                 one_of('* * *', '* * ' || below(7), 1 + below(28) || ' * *'))::cronexpr
FROM generate_series(1, 35 * 1440) AS n;
INSERT INTO many SELECT n, '*/15 * * * *' FROM generate_series(-500, -1) AS n;
INSERT INTO many SELECT 0, NULL FROM generate_series(1, 10000);
CREATE INDEX many_s ON many USING gin (s);
SELECT indexes_in($$SELECT * FROM many WHERE s @> '2027-03-10 14:35'$$) AS before_analyze;
ANALYZE many;

SELECT condition, indexes_in('SELECT * FROM many WHERE ' || condition) FROM (VALUES
    ($$s @> '2027-03-10 14:35'$$),
    ($$s && '[2027-03-10 14:35, 2027-03-10 14:36)'$$),
    ($$s @> date_trunc('minute', now() AT TIME ZONE 'Europe/Berlin')$$),
    ($$s && tsrange(localtimestamp, localtimestamp + '1 min')$$),
    ($$s @> (SELECT max(t) FROM probes)$$)
) AS cases (condition);

SET plan_cache_mode = force_generic_plan;
PREPARE due AS SELECT id FROM many WHERE s && $1;
EXPLAIN (COSTS OFF) EXECUTE due('[2027-03-10 14:35, 2027-03-10 14:36)');
DEALLOCATE due;
RESET plan_cache_mode;

-- ANALYZE samples at random, so estimates are only held to a wide margin.
CREATE FUNCTION estimate_is_near(condition text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    estimate numeric := plan_of('SELECT * FROM many WHERE ' || condition) -> 'Plan Rows';
    actual numeric;
BEGIN
    EXECUTE 'SELECT greatest(count(*), 1) FROM many WHERE ' || condition INTO actual;
    RETURN estimate BETWEEN actual / 8 AND actual * 8;
END $$;
SELECT condition, estimate_is_near(condition) FROM (VALUES
    ($$s @> '2027-03-10 14:35'$$),
    ($$s @> '2027-03-10 14:30'$$),
    ($$s @> '2027-03-10 14:30:01'$$),
    ($$s && '[2027-03-10 14:31, 2027-03-10 14:41)'$$),
    ($$s && '[2027-03-10, 2027-03-11)'$$),
    ($$s && '(,)'$$),
    ($$s && 'empty'$$)
) AS cases (condition);

-- A bitmap that outgrows work_mem names whole pages.
SET work_mem = '64kB';
SET enable_seqscan = off;
SELECT count(*) FROM many WHERE s && '(,)';
SELECT count(*) = (SELECT count(*) FROM many WHERE (s && r) IS TRUE) AS agrees
FROM many, tsrange('2027-03-10 12:20', '2027-03-11 09:10') AS r WHERE s && r GROUP BY r;
RESET work_mem;
RESET enable_seqscan;

-- Row-level security does not keep the index from a query.
CREATE ROLE regress_qcron_tenant;
GRANT SELECT ON many TO regress_qcron_tenant;
ALTER TABLE many ENABLE ROW LEVEL SECURITY;
CREATE POLICY even ON many USING (id % 2 = 0);
SET ROLE regress_qcron_tenant;
SELECT indexes_in($$SELECT * FROM many WHERE s @> '2027-03-10 14:35'$$);
RESET ROLE;

DROP VIEW compared;
DROP TABLE mixed, probes, many;
DROP ROLE regress_qcron_tenant;
DROP FUNCTION estimate_is_near, indexes_in, plan_of, any_schedule, time_field, one_of, below;
