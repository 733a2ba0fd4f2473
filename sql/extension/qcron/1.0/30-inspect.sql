
-- What an application asks about a stored schedule.

CREATE FUNCTION cron_describe(expr cronexpr) RETURNS text
    AS 'MODULE_PATHNAME', 'cronexpr_describe' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION cron_describe(cronexpr) IS 'a schedule in plain English';

CREATE FUNCTION cron_format(expr cronexpr, dialect text) RETURNS text
    AS 'MODULE_PATHNAME', 'cronexpr_format' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION cron_format(cronexpr, text) IS 'a schedule as text for quartz, unix, spring or aws';

CREATE FUNCTION cron_is_valid(text text, dialect text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_is_strictly_valid' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION cron_is_valid(text, text) IS 'whether that engine itself takes the text and reads it the same way';

CREATE FUNCTION cron_error(text text, dialect text) RETURNS text
    AS 'MODULE_PATHNAME', 'cronexpr_strict_error' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION cron_error(text, text) IS 'why the text is not valid for that engine, or NULL';

CREATE FUNCTION cron_min_gap(expr cronexpr) RETURNS interval
    AS 'MODULE_PATHNAME', 'cronexpr_min_gap' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION cron_min_gap(cronexpr) IS 'the shortest wall-clock interval between two fires, or NULL';

-- Even with a zone these look at the clock.
CREATE FUNCTION cron_warnings(expr cronexpr) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'cronexpr_warnings' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 200 ROWS 1;
COMMENT ON FUNCTION cron_warnings(cronexpr) IS 'ways in which a schedule may surprise, in the session''s time zone';

CREATE FUNCTION cron_warnings(expr cronexpr, zone text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'cronexpr_warnings' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 200 ROWS 1;
COMMENT ON FUNCTION cron_warnings(cronexpr, text) IS 'ways in which a schedule may surprise, in a time zone';

CREATE FUNCTION cron_preview(expr cronexpr, month date) RETURNS text
    AS 'MODULE_PATHNAME', 'cronexpr_preview' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cron_preview(cronexpr, date) IS 'a month as a grid with its fires marked, in the session''s time zone';

CREATE FUNCTION cron_preview(expr cronexpr, month date, zone text) RETURNS text
    AS 'MODULE_PATHNAME', 'cronexpr_preview' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cron_preview(cronexpr, date, text) IS 'a month as a grid with its fires marked, in a time zone';

CREATE FUNCTION cron_preview(expr cronexpr, month date, zone text, calendar text) RETURNS text
    AS 'MODULE_PATHNAME', 'cronexpr_preview' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cron_preview(cronexpr, date, text, text) IS 'a month as a grid with its fires marked, in a time zone and on a calendar';

CREATE FUNCTION cron_preview(expr cronexpr, month date, calendar qcron.calendar_name) RETURNS text
    AS 'MODULE_PATHNAME', 'cronexpr_preview' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cron_preview(cronexpr, date, qcron.calendar_name) IS 'a month as a grid with its fires marked, in the session''s time zone and on a calendar';
