-- qcron.import_ical.  The reader's own cases are in test/unit/test_ical.c.
SET DateStyle = 'ISO';
\pset tuples_only on
\pset format unaligned

-- A file with an event for each argument, in which a space separates lines.
CREATE FUNCTION pg_temp.ics(VARIADIC events text[]) RETURNS text LANGUAGE sql AS $$
    SELECT replace('BEGIN:VCALENDAR ' || string_agg('BEGIN:VEVENT ' || event || ' END:VEVENT ', '')
                   || 'END:VCALENDAR ', ' ', E'\r\n')
    FROM unnest(events) event
$$;
SELECT qcron.create_calendar('imported', '{}');

-- Importing twice adds nothing.
SELECT pg_temp.ics(
    'DTSTART;VALUE=DATE:20260403 DTEND;VALUE=DATE:20260407 SUMMARY:Easter\,''x''',
    'DTSTART;VALUE=DATE:20210619 RRULE:FREQ=YEARLY SUMMARY:Juneteenth',
    'DTSTART;VALUE=DATE:20261231 DURATION:P3D RRULE:FREQ=YEARLY EXDATE;VALUE=DATE:20271231') AS file \gset
SELECT qcron.import_ical('imported', :'file');
SELECT qcron.import_ical('imported', U&'\FEFF' || :'file');
SELECT qcron.import_ical('imported', convert_to(:'file', 'UTF8'));
SELECT kind, day, last_day, rule, length, label FROM qcron.calendar_entries ORDER BY day;

-- A rule holds from its start, for its length, past the years that a cron expression can name.
SELECT day, qcron.calendar_includes('imported', day)
FROM unnest('{2020-06-19, 2021-06-19, 2500-06-19, 2026-04-06, 2026-04-07, 2026-01-01, 2027-01-02,
              2027-12-31, 2028-01-01, 2028-12-31, 2029-01-02, 2029-01-03}'::date[]) day;
SELECT qcron.remove_holiday_rule('imported', '0 0 19 6 *'), qcron.remove_holiday_rule('imported', '0 0 31 12 *'),
       qcron.remove_holiday('imported', '-infinity', 'infinity');

-- An error names the line, and nothing is imported.
SELECT qcron.import_ical('imported', pg_temp.ics('DTSTART:20260101', 'DTSTART:20260230'));
\echo :LAST_ERROR_SQLSTATE
SELECT qcron.import_ical('imported', pg_temp.ics('DTSTART:20260101', 'DTSTART:20260102 RRULE:FREQ=WEEKLY'));
\echo :LAST_ERROR_SQLSTATE
SELECT qcron.import_ical('imported', convert_to(pg_temp.ics(U&'DTSTART:20261225 SUMMARY:No\00EBl'), 'WIN1252'));
SELECT qcron.import_ical('imported', 'holidays.ics');
SELECT qcron.import_ical('imported', NULL);
SELECT qcron.import_ical('imported', rpad(pg_temp.ics('DTSTART:20260101'), 16 * 1024 * 1024 + 1, E'\n'));
SELECT count(*) FROM qcron.calendar_entries;
SELECT qcron.import_ical('imported', rpad(pg_temp.ics('DTSTART:20260101'), 16 * 1024 * 1024, E'\n'));

-- What is left out, or might be unwanted, is said.
SELECT qcron.import_ical('imported', pg_temp.ics('DTSTART:20260102', 'DTSTART:20260105T090000Z DURATION:PT1H'));
SELECT qcron.import_ical('imported', E'BEGIN:VCALENDAR\nEND:VCALENDAR');
SELECT pg_temp.ics('DTSTART:20260214 DESCRIPTION:Observance\nMore', 'DTSTART:20260216 DESCRIPTION:Public') AS file \gset
SELECT qcron.import_ical('imported', :'file', observances => false);
SELECT qcron.import_ical('imported', :'file');
SELECT day FROM qcron.calendar_entries ORDER BY day;

SELECT qcron.drop_calendar('imported');
