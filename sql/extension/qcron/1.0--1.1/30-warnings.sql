-- Warnings on a calendar.  A second argument of any other string type, or of none, is still the zone,
-- because text is the preferred type.

CREATE FUNCTION @extschema@.cron_warnings(expr @extschema@.cronexpr, zone text, calendar text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'cronexpr_warnings' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 200 ROWS 1;
COMMENT ON FUNCTION @extschema@.cron_warnings(@extschema@.cronexpr, text, text)
    IS 'ways in which a schedule may surprise, in a time zone and on a calendar';

CREATE FUNCTION @extschema@.cron_warnings(expr @extschema@.cronexpr, calendar qcron.calendar_name) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'cronexpr_warnings' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 200 ROWS 1;
COMMENT ON FUNCTION @extschema@.cron_warnings(@extschema@.cronexpr, qcron.calendar_name)
    IS 'ways in which a schedule may surprise, in the session''s time zone and on a calendar';
