-- Easter, substitute days and arithmetic at their edges.  test/t/business_days.pl compares them with other programs.
SET datestyle = ISO;
\pset null (null)
\pset tuples_only on
\pset format unaligned
CREATE FUNCTION pg_temp.closed(calendar text, first date, last date) RETURNS text
RETURN (SELECT string_agg(to_char(first + i, 'Dy MM-DD'), ', ' ORDER BY i) FROM generate_series(0, last - first) i
        WHERE NOT qcron.calendar_includes(calendar, first + i));

-- Easter 2027 is on 28 March, and the Orthodox one on 2 May.  An offset may reach another year.
SELECT qcron.create_calendar('feasts', '{}'), qcron.add_easter_holiday('feasts'),
       qcron.add_easter_holiday('feasts', 1, 'Monday', orthodox => true), qcron.add_easter_holiday('feasts', -100);
SELECT pg_temp.closed('feasts', '2026-12-01', '2027-06-01');
SELECT qcron.add_easter_holiday('feasts', 0, 'Sunday'), qcron.add_easter_holiday('feasts', 1, orthodox => true);
SELECT * FROM qcron.easter_holidays ORDER BY days;
SELECT rules, (SELECT count(*) FROM qcron.calendar_entries WHERE kind = 'easter') FROM qcron.calendars;
SELECT qcron.remove_easter_holiday('feasts', 1), qcron.remove_easter_holiday('feasts', 1, true),
       qcron.remove_easter_holiday('feasts');
SELECT pg_temp.closed('feasts', '2026-12-01', '2027-06-01');
SELECT qcron.add_easter_holiday('feasts', 367);
SELECT qcron.add_easter_holiday('feasts', NULL);
SELECT qcron.add_easter_holiday('unknown');
SELECT qcron.drop_calendar('feasts');
SELECT count(*) FROM qcron.calendar_easter;

-- Substitutes follow the calendar's own weekend, pass over other holidays, and queue into the next year.
SELECT qcron.create_calendar('gulf', '{FRI,SAT}'), qcron.add_holiday_rule('gulf', '0 0 31 12 *', true),
       qcron.add_holiday_rule('gulf', '0 0 1 1 *', true), qcron.add_holiday('gulf', '2028-01-03'),
       qcron.set_substitution('gulf', ' Next_Free ');
SELECT * FROM qcron.calendar_substitutions;
SELECT pg_temp.closed('gulf', '2027-12-30', '2028-01-06');
SELECT qcron.add_workday('gulf', '2028-01-02');
SELECT pg_temp.closed('gulf', '2027-12-30', '2028-01-06');
SELECT qcron.remove_workday('gulf', '2028-01-02'), qcron.set_substitution('gulf', 'nearest');
SELECT pg_temp.closed('gulf', '2027-12-30', '2028-01-06');
SELECT qcron.set_substitution('gulf', 'monday');
SELECT qcron.set_substitution('gulf', NULL);

-- From a Friday, which is closed.
SELECT n, qcron.shift_workdays('gulf', '2027-06-04', n), qcron.count_workdays('gulf', '2027-06-04', date '2027-06-04' + n)
FROM unnest('{-2, -1, 0, 1, 3, NULL}'::integer[]) n;
SELECT qcron.shift_workdays('gulf', 'infinity', 1);
SELECT qcron.count_workdays('gulf', '2027-01-01', '5000000-01-01');
SELECT qcron.shift_workdays('gulf', '4700-01-01 BC', -2147483648);
SELECT qcron.shift_workdays('gulf', '294270-01-01', 2147483647);
SELECT qcron.count_workdays('unknown', '2027-01-01', '2027-01-01');

-- A calendar with one day, far away.
SELECT qcron.create_calendar('shut', '{MON,TUE,WED,THU,FRI,SAT,SUN}'), qcron.add_workday('shut', '3000-01-01');
SELECT qcron.shift_workdays('shut', '2027-01-01', 1), qcron.shift_workdays('shut', '2027-01-01', 2),
       qcron.shift_workdays('shut', '2027-01-01', -1), qcron.count_workdays('shut', '4000-01-01', '2027-01-01');
SELECT count(qcron.drop_calendar(name)) FROM qcron.calendars;
