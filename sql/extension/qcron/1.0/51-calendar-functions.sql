-- Calendars: the functions.  Those that change one are not strict, so that a null is an error.

CREATE FUNCTION qcron.create_calendar(name text, weekend text[] DEFAULT '{SAT,SUN}')
RETURNS void AS 'MODULE_PATHNAME', 'calendar_create' LANGUAGE c;
COMMENT ON FUNCTION qcron.create_calendar(text, text[])
IS 'create a calendar that includes every day but its weekend';

CREATE FUNCTION qcron.set_weekend(calendar text, weekend text[])
RETURNS void AS 'MODULE_PATHNAME', 'calendar_set_weekend' LANGUAGE c;
COMMENT ON FUNCTION qcron.set_weekend(text, text[])
IS 'replace the days of the week that a calendar excludes';

CREATE FUNCTION qcron.drop_calendar(name text, if_exists boolean DEFAULT false)
RETURNS void AS 'MODULE_PATHNAME', 'calendar_drop' LANGUAGE c;
COMMENT ON FUNCTION qcron.drop_calendar(text, boolean)
IS 'drop a calendar that no job uses';

CREATE FUNCTION qcron.add_holiday(
    calendar text, day date, last_day date DEFAULT NULL, label text DEFAULT NULL)
RETURNS void AS 'MODULE_PATHNAME', 'calendar_add_holiday' LANGUAGE c;
COMMENT ON FUNCTION qcron.add_holiday(text, date, date, text)
IS 'exclude a day, or the days through last_day, from a calendar';

CREATE FUNCTION qcron.remove_holiday(calendar text, day date, last_day date DEFAULT NULL)
RETURNS boolean AS 'MODULE_PATHNAME', 'calendar_remove_holiday' LANGUAGE c;
COMMENT ON FUNCTION qcron.remove_holiday(text, date, date)
IS 'take a day, or the days through last_day, out of a calendar''s holidays; false if none was one';

CREATE FUNCTION qcron.add_holiday_rule(
    calendar text, rule @extschema@.cronexpr, observed boolean DEFAULT false, label text DEFAULT NULL)
RETURNS void AS 'MODULE_PATHNAME', 'calendar_add_holiday_rule' LANGUAGE c;
COMMENT ON FUNCTION qcron.add_holiday_rule(text, @extschema@.cronexpr, boolean, text)
IS 'exclude the days that a rule fires on; observed moves Saturday to Friday and Sunday to Monday';

CREATE FUNCTION qcron.remove_holiday_rule(calendar text, rule @extschema@.cronexpr)
RETURNS boolean AS 'MODULE_PATHNAME', 'calendar_remove_holiday_rule' LANGUAGE c;
COMMENT ON FUNCTION qcron.remove_holiday_rule(text, @extschema@.cronexpr)
IS 'remove a holiday rule; false if there was none';

CREATE FUNCTION qcron.add_workday(calendar text, day date)
RETURNS void AS 'MODULE_PATHNAME', 'calendar_add_workday' LANGUAGE c;
COMMENT ON FUNCTION qcron.add_workday(text, date)
IS 'include a day in a calendar, whatever its weekend, holidays and rules say';

CREATE FUNCTION qcron.remove_workday(calendar text, day date)
RETURNS boolean AS 'MODULE_PATHNAME', 'calendar_remove_workday' LANGUAGE c;
COMMENT ON FUNCTION qcron.remove_workday(text, date)
IS 'undo add_workday; false if the day was not added';

CREATE FUNCTION qcron.import_ical(calendar text, ics text, observances boolean DEFAULT true)
RETURNS integer AS 'MODULE_PATHNAME', 'calendar_import_text' LANGUAGE c;
COMMENT ON FUNCTION qcron.import_ical(text, text, boolean)
IS 'add the all-day events of an iCalendar file as holidays; returns the number of new entries';

CREATE FUNCTION qcron.import_ical(calendar text, ics bytea, observances boolean DEFAULT true)
RETURNS integer AS 'MODULE_PATHNAME', 'calendar_import_bytes' LANGUAGE c;
COMMENT ON FUNCTION qcron.import_ical(text, bytea, boolean)
IS 'the same for a file''s bytes, in UTF-8 or UTF-16';

CREATE FUNCTION qcron.calendar_includes(calendar text, day date)
RETURNS boolean AS 'MODULE_PATHNAME', 'calendar_includes' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.calendar_includes(text, date)
IS 'whether a calendar includes a day';
