
-- Business days: holidays that follow Easter, substitute days, and arithmetic.

-- The default also serves the rows of a dump from 1.0.
ALTER TABLE qcron.calendar
    ADD COLUMN substitution text NOT NULL DEFAULT 'nearest' CHECK (substitution IN ('nearest', 'next_free'));

CREATE TABLE qcron.calendar_easter (
    calendar text COLLATE "C",
    days integer CHECK (days BETWEEN -366 AND 366),
    orthodox boolean,
    label text,
    PRIMARY KEY (calendar, days, orthodox)
) USING heap;
COMMENT ON TABLE qcron.calendar_easter IS 'storage for holidays that follow Easter; see the view qcron.easter_holidays';
SELECT pg_extension_config_dump('qcron.calendar_easter', '');

CREATE VIEW qcron.easter_holidays AS
SELECT calendar, days, orthodox, label FROM qcron.calendar_easter;
COMMENT ON VIEW qcron.easter_holidays IS 'the holidays of each calendar that follow Easter';

CREATE VIEW qcron.calendar_substitutions AS
SELECT name AS calendar, substitution AS rule FROM qcron.calendar;
COMMENT ON VIEW qcron.calendar_substitutions IS 'how each calendar moves its observed holidays';

CREATE OR REPLACE VIEW qcron.calendars AS
SELECT c.name,
       qcron.role_of(c.owner) AS owner,
       c.weekend,
       (SELECT count(*) FROM qcron.calendar_holiday h WHERE h.calendar = c.name) AS holidays,
       (SELECT count(*) FROM qcron.calendar_rule r WHERE r.calendar = c.name)
           + (SELECT count(*) FROM qcron.calendar_easter e WHERE e.calendar = c.name) AS rules,
       (SELECT count(*) FROM qcron.calendar_workday w WHERE w.calendar = c.name) AS workdays
FROM qcron.calendar c;

CREATE OR REPLACE VIEW qcron.calendar_entries AS
SELECT calendar, 'holiday'::text AS kind, day, last_day,
       NULL::@extschema@.cronexpr AS rule, NULL::boolean AS observed, NULL::integer AS length, label
FROM qcron.calendar_holiday
UNION ALL
SELECT calendar, 'rule', nullif(first_day, '-infinity'), NULL, rule, observed, length, label
FROM qcron.calendar_rule
UNION ALL
SELECT calendar, 'workday', day, day, NULL, NULL, NULL, NULL
FROM qcron.calendar_workday
UNION ALL
SELECT calendar, 'easter', NULL, NULL, NULL, NULL, NULL, label
FROM qcron.calendar_easter;

CREATE FUNCTION qcron.add_easter_holiday(
    calendar text, days integer DEFAULT 0, label text DEFAULT NULL, orthodox boolean DEFAULT false)
RETURNS void AS 'MODULE_PATHNAME', 'calendar_add_easter_holiday' LANGUAGE c;
COMMENT ON FUNCTION qcron.add_easter_holiday(text, integer, text, boolean)
IS 'exclude the day that lies so many days after Easter Sunday, in every year';

CREATE FUNCTION qcron.remove_easter_holiday(calendar text, days integer DEFAULT 0, orthodox boolean DEFAULT false)
RETURNS boolean AS 'MODULE_PATHNAME', 'calendar_remove_easter_holiday' LANGUAGE c;
COMMENT ON FUNCTION qcron.remove_easter_holiday(text, integer, boolean)
IS 'undo add_easter_holiday; false if there was no such holiday';

CREATE FUNCTION qcron.set_substitution(calendar text, rule text)
RETURNS void AS 'MODULE_PATHNAME', 'calendar_set_substitution' LANGUAGE c;
COMMENT ON FUNCTION qcron.set_substitution(text, text)
IS 'choose how observed holidays move: nearest or next_free';

CREATE FUNCTION qcron.shift_workdays(calendar text, day date, n integer)
RETURNS date AS 'MODULE_PATHNAME', 'calendar_shift_workdays' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.shift_workdays(text, date, integer)
IS 'the nth included day after a day, or before it if n is negative';

CREATE FUNCTION qcron.count_workdays(calendar text, start date, stop date)
RETURNS integer AS 'MODULE_PATHNAME', 'calendar_count_workdays' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.count_workdays(text, date, date)
IS 'the number of included days from start and before stop; negative if they are reversed';

COMMENT ON FUNCTION qcron.add_holiday_rule(text, @extschema@.cronexpr, boolean, text)
IS 'exclude the days that a rule fires on; observed gives those on a weekend a substitute';
COMMENT ON FUNCTION qcron.drop_calendar(text, boolean)
IS 'drop a calendar that no job uses, as far as the foreign keys to it allow';
