-- cron_is_valid and cron_error with a dialect
\pset format unaligned
\pset fieldsep ' => '
\pset tuples_only on

CREATE FUNCTION pg_temp.verdicts(dialect text, VARIADIC texts text[]) RETURNS TABLE (t json, verdict text)
AS $$
	SELECT to_json(t), CASE WHEN cron_is_valid(t, dialect) <> (cron_error(t, dialect) IS NULL)
							THEN 'the two functions disagree'
							ELSE coalesce(cron_error(t, dialect), 'valid') END
	FROM unnest(texts) AS t
$$ LANGUAGE sql;

SELECT * FROM pg_temp.verdicts('quartz',
	'0 15 10 ? * 6L', E' 0\t0  22-2 ? nov-feb mon-Friday 2030 ', '0 /15 * 15,L-2W * ?', '0 0-59/60 * ? * L',
	'0 0 9 * * MON', '0 0 9 ? * ?', '0 9 * * *', '@daily', 'quartz: 0 0 9 * * ?', '"0 0 9 * * ?"',
	'0 0 9 ? * MON, FRI', U&'0 0 9 ? * MON\2013FRI', E'0 0 9 * * ? \n', '0 */60 * * * ?', '0 0 */24 * * ?',
	'0 0 9 $ * ?', '0 0 9 5C * ?', '0 0 9 ? * MON,6L', '0 0 9 ? * 2#1,2#3', '0 0 9 ? * MON-FRI/2',
	'0 0 9 1 JAN/3 ?', '0 0 9 ? * Monday-Friday', '0 0 9 ? * MON-6', '0 0 9 ? * 0');

SELECT * FROM pg_temp.verdicts('unix',
	'*/5 9-17/2 1,15 jan-mar 5-7', E'*/90\t*\t*\t*\t*', '@daily',
	'@Daily', '0 0 9 * * *', '0 9 * * * 2030', '0 9 ? * 1', '0 9 L * *', '0 9 * * 5L', '0 9 15W * *',
	'0 9 * * 5#2', '5/15 * * * *', '/15 * * * *', '0 22-2 * * *', '0 9 * * SAT-SUN', '0 9 * * Monday');

SELECT * FROM pg_temp.verdicts('spring',
	'0 0 9 * * 1-5', '0 5/15 9 13 * FRI', '0 0 9 ? * ?', '0 0 9 1,L-3,LW * *', '0 0 9 * * fril,MON#2',
	'0 0 9 * * SUN-THU', '0 0 9 * * SAT-SUN', '@Daily',
	'0 9 * * *', '0 0 9 * * * 2030', E'0\t0 9 * * *', '0 /15 * * * *', '0 0 22-2 * * *', '0 0 9 * * SUN-SUN',
	'0 0 9 * * L', '0 0 9 L-0 * *', '0 0 9 L-3W * *', '0 0 9 lw * *', '0 0 9 * June *');

SELECT * FROM pg_temp.verdicts('aws',
	'cron(0 18 ? * MON-FRI *)', '0/30 20-2 ? * 6L 2030-2035', 'cron(0 9 3W * ? *)',
	'CRON(0 9 * * ? *)', 'cron(0 9 * * * *)', '0 9 * * ?', '@daily', '0 9 ? * 2/2 *', '0 9 ? * 3#1,6#3 *',
	'0 9 1,L * ? *', '/5 * * * ? *');

-- Text that the type itself refuses raises nothing
SELECT * FROM pg_temp.verdicts('unix', '', '60 * * * *', 'cron(0 9 * * ? *)');
SELECT cron_is_valid(repeat('1,', 100000), 'unix'), cron_is_valid(NULL, 'unix') IS NULL,
	   cron_is_valid(text => '@daily', dialect => 'UNIX');

-- An unknown dialect is the caller's mistake, not the text's
SELECT cron_is_valid('@daily', 'klingon');

CREATE TEMP TABLE crontab (line varchar CHECK (cron_is_valid(line, 'unix')));
INSERT INTO crontab VALUES ('0 9 * * 1-5');
INSERT INTO crontab VALUES ('0 9 L * *');

-- No engine has business days
SELECT cron_error(t, dialect)
FROM (VALUES ('quartz', '0 0 9 %s * ?'), ('unix', '0 9 %s * *'), ('spring', '0 0 9 %s * *'), ('aws', 'cron(0 9 %s * ? *)'))
         AS shapes (dialect, shape),
     unnest(ARRAY['3B', 'L-2B', '1,25P']) AS term, format(shape, term) AS t;
