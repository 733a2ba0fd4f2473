-- qcron.import_ical on files as publishers write them.
SET DateStyle = 'ISO';
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned

-- What a file leaves in a new calendar.  Each argument is an event, with | between its lines.
CREATE FUNCTION pg_temp.import(observances boolean, VARIADIC events bytea[]) RETURNS SETOF text
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM qcron.create_calendar('it''s');
    PERFORM qcron.import_ical('it''s', decode(replace(
        'BEGIN:VCALENDAR|' || string_agg('BEGIN:VEVENT|' || encode(event, 'escape') || '|END:VEVENT|', '')
        || 'END:VCALENDAR', '|', E'\r\n'), 'escape'), observances)
    FROM unnest(events) event;
    RETURN QUERY SELECT concat_ws(' ', kind, day, nullif(last_day, day), rule, label)
                 FROM qcron.calendar_entries ORDER BY day;
    PERFORM qcron.drop_calendar('it''s');
END
$$;

-- Where days off are marked, other events are observances.
SELECT pg_temp.import(true,
    'DTSTART;VALUE=DATE:20270205|DTEND;VALUE=DATE:20270213|SUMMARY:Spring break (off)|X-APPLE-SPECIAL-DAY:WORK-HOLIDAY',
    'DTSTART;VALUE=DATE:20270220|SUMMARY:Spring break (work)|X-APPLE-SPECIAL-DAY:ALTERNATE-WORKDAY',
    'DTSTART;VALUE=DATE:20270722|SUMMARY:A solar term');
SELECT pg_temp.import(false,
    'DTSTART;VALUE=DATE:20270205|DTEND;VALUE=DATE:20270213|SUMMARY:Spring break (off)|X-APPLE-SPECIAL-DAY:WORK-HOLIDAY',
    'DTSTART;VALUE=DATE:20270220|SUMMARY:Spring break (work)|X-APPLE-SPECIAL-DAY:ALTERNATE-WORKDAY',
    'DTSTART;VALUE=DATE:20270722|SUMMARY:A solar term');

-- An observance by its description.
SELECT pg_temp.import(true,
    'DTSTART;VALUE=DATE:20270301|SUMMARY:Tree Day|DESCRIPTION:State Observance - a day for planting');
SELECT pg_temp.import(false,
    'DTSTART;VALUE=DATE:20270301|SUMMARY:Tree Day|DESCRIPTION:State Observance - a day for planting');

-- One label in Windows-1252, and one in UTF-8.
SELECT pg_temp.import(true,
    'DTSTART;VALUE=DATE:20270301|SUMMARY:Founder\222s Day',
    'DTSTART;VALUE=DATE:20270302|SUMMARY:Plant closed \342\200\223 all sites');

-- A weekly rule.
SELECT pg_temp.import(true,
    'DTSTART;VALUE=DATE:20270103|RRULE:FREQ=WEEKLY|SUMMARY:Sunday',
    'DTSTART;VALUE=DATE:20270501|SUMMARY:May Day');

-- Damage that decides no day.
SELECT pg_temp.import(true,
    'DESCRIPTION:Kept in the north only|\\n\\nSee our site|DTSTART;VALUE=DATE:20270104|SUMMARY:Extra day');

-- A date that has a time.
SELECT pg_temp.import(true,
    'DTSTART;VALUE=DATE:20270326T150000Z|DTEND;VALUE=DATE:20270412T130000Z|SUMMARY:Spring break',
    'DTSTART;VALUE=DATE:20270501|SUMMARY:May Day');

-- Two rules for one event.
SELECT pg_temp.import(true,
    'DTSTART;VALUE=DATE:20270301|RRULE:FREQ=YEARLY;COUNT=2;BYMONTH=3;BYMONTHDAY=1|RRULE:FREQ=YEARLY;COUNT=2;BYMONTH=9;BYMONTHDAY=1|SUMMARY:Stocktaking');

-- A break that has times of day.
SELECT pg_temp.import(true,
    'DTSTART;TZID=Asia/Bangkok:20270204T230000|DTEND;TZID=Asia/Bangkok:20270208T235900|SUMMARY:New year break',
    'DTSTART;VALUE=DATE:20270501|SUMMARY:May Day');

-- A UTC time is read in the zone of its event.
SELECT pg_temp.import(true,
    'DTSTART;TZID=Pacific/Auckland:20301225T000000|DURATION:P1D|RRULE:FREQ=YEARLY;UNTIL=20321224T110000Z');
SELECT pg_temp.import(true,
    'DTSTART;TZID=Pacific/Honolulu:20301225T000000|DURATION:P1D|RRULE:FREQ=DAILY;UNTIL=20301227T090000Z');

-- What the caller would not expect is said.
SELECT pg_temp.import(false, 'DTSTART:20980101|RRULE:FREQ=DAILY;INTERVAL=400');

-- A message quotes a short piece of any input.
SELECT pg_temp.import(true, 'DTSTART:20270101',
    'DTSTART:20270104T090000|DURATION:P1DT8H|SUMMARY:' || repeat('long ', 1000)::bytea);
SELECT qcron.import_ical(repeat('long ', 1000), '');
SELECT qcron.create_calendar('x', ARRAY[repeat('long ', 1000)]);
