-- Creating the extension changes no query that worked: each of its operators' names resolves as before, for every pair
-- of operand types.  A plan shows the operator that was chosen, by the casts and the types of its constants.
BEGIN;
CREATE DOMAIN pg_temp.stay AS tsrange;
CREATE DOMAIN pg_temp.label AS varchar(20);
CREATE TEMP TABLE sample (type regtype, literal text);
INSERT INTO sample VALUES
    ('text', 'a'), ('varchar', 'a'), ('bpchar', 'a'), ('name', 'a'), ('"char"', 'a'), ('label', 'a'), ('bytea', 'a'),
    ('integer', '1'), ('bigint', '1'), ('oid', '1'), ('date', '2030-01-01'), ('timestamp', '2030-01-01'),
    ('timestamptz', '2030-01-01'), ('tsrange', '[2030-01-01,)'), ('stay', '[2030-01-01,)'),
    ('tstzrange', '[2030-01-01,)'), ('daterange', '[2030-01-01,)'), ('tsmultirange', '{[2030-01-01,)}'),
    ('text[]', '{a}'), ('tsrange[]', '{empty}'), ('jsonb', '{}'), ('inet', '::1'), ('box', '(1,1),(0,0)'),
    ('tsquery', 'a');
SELECT format('CREATE TEMP TABLE operand (%s)', string_agg(format('%I %s', type, type), ', ')) AS statement
FROM sample \gset
:statement;

CREATE TEMP TABLE query AS
WITH name AS (SELECT DISTINCT oprname FROM pg_operator o JOIN pg_depend d ON (d.classid, d.objid) = (o.tableoid, o.oid)
              WHERE d.deptype = 'e')
SELECT format('%I %s %I', l.type, oprname, r.type) AS condition FROM name, sample l, sample r
UNION
SELECT format(form, literal, oprname, type)
FROM name, sample, unnest(ARRAY['%L %s %I', '%3$I %2$s %1$L', '%1$L %2$s %1$L', '%L %s ANY (ARRAY[%I])',
                                '%3$I %2$s ANY (ARRAY[%1$L])']) AS form;

CREATE FUNCTION pg_temp.plan(condition text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE format('EXPLAIN (VERBOSE, FORMAT json) SELECT %s FROM operand', condition) INTO plan;
    RETURN plan #>> '{0,Plan,Output,0}';
EXCEPTION WHEN syntax_error_or_access_rule_violation OR data_exception THEN
    RETURN NULL;
END $$;

CREATE TEMP TABLE with_qcron AS SELECT condition, pg_temp.plan(condition) FROM query;
SET LOCAL client_min_messages = warning;
DROP EXTENSION qcron CASCADE;
CREATE TEMP TABLE without_qcron AS SELECT condition, pg_temp.plan(condition) FROM query;

SELECT count(plan) > 700 AS many_resolve FROM without_qcron;

-- The planner does not simplify ANY, so these two keep the operator that asks the value what it is.
-- range_operand.sql checks their answers.
SELECT condition FROM without_qcron a JOIN with_qcron b USING (condition)
WHERE a.plan IS NOT NULL AND a.plan IS DISTINCT FROM b.plan ORDER BY condition COLLATE "C";
SELECT condition FROM without_qcron a JOIN with_qcron b USING (condition)
WHERE a.plan IS NOT NULL AND b.plan IS NULL;
ROLLBACK;
