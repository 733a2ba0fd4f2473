-- cron_warnings.  Its rules are tested, at a fixed date, in test/unit/test_warnings.c.
SET TimeZone = 'UTC';
\pset format unaligned
\pset fieldsep ' => '
\pset tuples_only on

SELECT e, w FROM unnest('{
"0 9 * * MON-FRI", "0 0 0 30 2 ?", "0 0 12 20 AUG ? 2009", "0 0 31 * *", "0 0 29 2 *", "0 0 L-29 * *",
"0 0 * * MON#5", "*/7 * * * *", "0 0 1 7/6 *", "0 0 13 * 5", "0 0 */2 * 3", "0 9 1,15W * *",
"* 5 * * *", "* 0 5 * * ?", "0 0 9 ? * 2-6", "quartz: 0 0 9 ? * 2-6"}'::cronexpr[]) AS e
LEFT JOIN cron_warnings(e) AS w ON true;

-- The clock changes that are next depend on today's date
SELECT regexp_replace(w, '\d{4}(-\d\d)-\d\d', 'YYYY\1-DD')
FROM cron_warnings(expr => '30 2 * * *', zone => 'Europe/Berlin') AS w;
SELECT count(*) FROM cron_warnings('30 2 * * *');
SET TimeZone = 'Europe/Berlin';
SELECT count(*) FROM cron_warnings('30 2 * * *');

SELECT split_part(cron_warnings('* */5 31 * *', 'UTC'), ':', 1);
SELECT count(*) FROM cron_warnings(NULL);
SELECT cron_warnings('@daily', 'Mars/Olympus');

-- On a calendar
SET TimeZone = 'UTC';
DO $$ BEGIN
    PERFORM qcron.create_calendar('warned');
    PERFORM qcron.add_holiday_rule('warned', '0 0 20-31 12 *');
END $$;
SELECT e, w FROM unnest('{"0 9 * * SAT", "0 9 25 12 *", "0 9 18B * *", "0 9 3B * *", "0 9 25C 12 *"}'::cronexpr[]) AS e
LEFT JOIN cron_warnings(e, 'UTC', 'warned') AS w ON true;
SELECT cron_warnings('0 9 * * SAT', calendar => 'warned');
SELECT count(*) FROM cron_warnings('0 9 * * SAT', 'UTC', '');
SELECT cron_warnings('@daily', 'UTC', 'missing');

-- The clocks change on Sundays, which the calendar excludes
SELECT count(*) FROM cron_warnings('30 2 * * *', 'Europe/Berlin', 'warned');

-- A second argument without a name is the zone, whatever its type
PREPARE untyped AS SELECT count(*) FROM cron_warnings($1, $2);
EXECUTE untyped('30 2 * * *', 'Europe/Berlin');
SELECT count(*) FROM cron_warnings('30 2 * * *', 'Europe/Berlin'::varchar);
SELECT count(*) FROM cron_warnings('30 2 * * *', 'Europe/Berlin'::name);
DO $$ BEGIN PERFORM qcron.drop_calendar('warned'); END $$;
