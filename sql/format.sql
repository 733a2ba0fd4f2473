-- cron_format
\pset format unaligned
\pset fieldsep ' | '

-- The text, if it reads back equal and is strictly valid; else what the dialect cannot say
CREATE FUNCTION pg_temp.checked(expr cronexpr, dialect text) RETURNS text AS $$
DECLARE
	result text;
BEGIN
	result := cron_format(expr => expr, dialect => dialect);
	ASSERT to_cronexpr(result, dialect) = expr;
	ASSERT cron_is_valid(result, dialect);
	RETURN result;
EXCEPTION WHEN invalid_parameter_value THEN
	RETURN substring(SQLERRM FROM '": (' || dialect || '.*)');
END
$$ LANGUAGE plpgsql;

SELECT e, pg_temp.checked(e, 'quartz') AS quartz, pg_temp.checked(e, 'unix') AS unix,
	   pg_temp.checked(e, 'aws') AS aws
FROM unnest('{
"@daily", "0 9 * * 1-5", "0,15,30,45 9,10,11 * * *", "0,30 * * * *", "0,45 * * * *", "5/15 * * * *",
"0-30/5,47 * * * *", "0 22-2 * * *", "0 0 1 NOV-FEB *", "0 0 1 1,4,7,10 *", "0 9 * * 0,6",
"0 9 * * FRI-SUN", "0 9 * * FRI-MON", "0 15 10 ? * 6L", "0 9 * * 5#2", "0 9 $ * *", "0 9 L-3W * *",
"0 9 15,L * *", "0 9 * * MON#1,FRI#1", "0 9 5C * *", "30 0 9 * * ?", "0 9 1 1 * 2030-2035",
"0 0 0 1 1 ? 2000/4", "0 0 1-31/2 * 3", "0 0 */2 * 3", "spring: 0 0 0 1-7 * SUN",
"spring: 0 0 0 1-7 * MON"}'::cronexpr[]) AS e;

SELECT e, pg_temp.checked(e, 'spring') AS spring
FROM unnest('{
"0 9 * * 1-5", "0 9 * * 0,6", "0 9 * * FRI-MON", "0 22-2 * * *", "0 15 10 ? * 6L",
"0 9 * * MON#1,FRI#1", "0 9 15,L * *", "0 9 L-3W * *", "0 0 */2 * 3", "0 0 13 * 5",
"0 9 1 1 * 2030"}'::cronexpr[]) AS e;

SELECT cron_format('@daily', 'Quartz');
SELECT cron_format('spring: 0 0 0 13 * FRI', 'unix');
\echo :SQLSTATE
SELECT cron_format('@daily', 'klingon');
