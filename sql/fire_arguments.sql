-- A call keeps its constant arguments from row to row, and must keep nothing else.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';
SELECT qcron.create_calendar('weekdays'), qcron.create_calendar('gulf', '{FRI,SAT}');

-- Each argument varies in turn.  2027-01-01 is a Friday.
SELECT next_fire(s, '2027-01-01', 'UTC', 'weekdays') AS by_expr,
       next_fire('0 9 * * *', '2027-01-01', zone, 'weekdays') AS by_zone,
       next_fire('0 9 * * *', '2027-01-01', 'UTC', calendar) AS by_calendar
FROM (VALUES (cronexpr '0 9 LB * *', 'Europe/Berlin', 'gulf'), ('0 9 * * MON#2', 'Asia/Tokyo', ''),
             ('0 9 2 * * 2029', 'UTC', 'gulf'), ('0 9 * * *', 'UTC', 'weekdays')) AS rows (s, zone, calendar);

-- PL/pgSQL evaluates one place many times, while variables, settings and calendars change.
DO $$
DECLARE
    s cronexpr;
    zone text;
BEGIN
    FOR day IN 4..6 LOOP
        s := format('0 9 %s * *', day);
        zone := format('Etc/GMT-%s', day);
        PERFORM set_config('TimeZone', zone, true), qcron.add_holiday('weekdays', make_date(2027, 1, day));
        ASSERT next_fire(s, '2027-01-01Z', zone) = make_timestamptz(2027, 1, day, 9 - day, 0, 0, 'UTC');
        ASSERT next_fire('0 9 * * *', '2027-01-01Z') = make_timestamptz(2027, 1, 1, 9 - day, 0, 0, 'UTC');
        ASSERT next_fire('0 9 * * *', '2027-01-02Z', 'UTC', 'weekdays') =
               make_timestamptz(2027, 1, day + 1, 9, 0, 0, 'UTC');
    END LOOP;
END
$$;

-- A bad constant is refused every time.
DO $$
DECLARE
    fire timestamptz;
BEGIN
    FOR attempt IN 1..2 LOOP
        BEGIN
            fire := next_fire('0 9 * * *', clock_timestamp(), 'Mars/Olympus');
        EXCEPTION WHEN invalid_parameter_value THEN
            RAISE NOTICE '%', SQLERRM;
        END;
    END LOOP;
END
$$;

SELECT qcron.drop_calendar('weekdays'), qcron.drop_calendar('gulf');
