-- The functions that find, list and count fires.
--
-- Each has four forms.  Only the one with a zone and no calendar is IMMUTABLE: the others read TimeZone or a calendar.

-- The form with a calendar alone needs a type of its own, or it would collide with the form with a zone alone.  The
-- server prefers text for an argument given by position, so only "calendar => ..." selects this one.
CREATE DOMAIN qcron.calendar_name AS text;
COMMENT ON DOMAIN qcron.calendar_name IS 'lets a function take calendar => ''name'' with no zone';

CREATE FUNCTION cronexpr_n_fires_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'cronexpr_n_fires_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_n_fires_support(internal) IS 'planner support for next_fires and prev_fires';

CREATE FUNCTION cronexpr_fires_between_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'cronexpr_fires_between_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_fires_between_support(internal) IS 'planner support for fires_between';

CREATE FUNCTION next_fire(expr cronexpr) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fire' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION next_fire(cronexpr) IS 'the first fire after now(), in the session''s zone';

CREATE FUNCTION next_fire(expr cronexpr, after timestamptz) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fire' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION next_fire(cronexpr, timestamptz) IS 'the first fire after an instant, in the session''s zone';

CREATE FUNCTION next_fire(expr cronexpr, after timestamptz, zone text) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fire' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION next_fire(cronexpr, timestamptz, text) IS 'the first fire after an instant, in a zone';

CREATE FUNCTION next_fire(expr cronexpr, after timestamptz, zone text, calendar text) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fire' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION next_fire(cronexpr, timestamptz, text, text)
    IS 'the first fire after an instant, in a zone and on a calendar';

CREATE FUNCTION next_fire(expr cronexpr, after timestamptz, calendar qcron.calendar_name) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fire' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION next_fire(cronexpr, timestamptz, qcron.calendar_name)
    IS 'the first fire after an instant, in the session''s zone and on a calendar';

CREATE FUNCTION prev_fire(expr cronexpr) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fire' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION prev_fire(cronexpr) IS 'the last fire before now(), in the session''s zone';

CREATE FUNCTION prev_fire(expr cronexpr, before timestamptz) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fire' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION prev_fire(cronexpr, timestamptz) IS 'the last fire before an instant, in the session''s zone';

CREATE FUNCTION prev_fire(expr cronexpr, before timestamptz, zone text) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fire' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION prev_fire(cronexpr, timestamptz, text) IS 'the last fire before an instant, in a zone';

CREATE FUNCTION prev_fire(expr cronexpr, before timestamptz, zone text, calendar text) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fire' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION prev_fire(cronexpr, timestamptz, text, text)
    IS 'the last fire before an instant, in a zone and on a calendar';

CREATE FUNCTION prev_fire(expr cronexpr, before timestamptz, calendar qcron.calendar_name) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fire' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION prev_fire(cronexpr, timestamptz, qcron.calendar_name)
    IS 'the last fire before an instant, in the session''s zone and on a calendar';

CREATE FUNCTION next_fires(expr cronexpr, after timestamptz, n integer) RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 10 SUPPORT cronexpr_n_fires_support;
COMMENT ON FUNCTION next_fires(cronexpr, timestamptz, integer)
    IS 'the first n fires after an instant, in the session''s zone';

CREATE FUNCTION next_fires(expr cronexpr, after timestamptz, n integer, zone text) RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fires' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    ROWS 10 SUPPORT cronexpr_n_fires_support;
COMMENT ON FUNCTION next_fires(cronexpr, timestamptz, integer, text)
    IS 'the first n fires after an instant, in a zone';

CREATE FUNCTION next_fires(expr cronexpr, after timestamptz, n integer, zone text, calendar text)
    RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 10 SUPPORT cronexpr_n_fires_support;
COMMENT ON FUNCTION next_fires(cronexpr, timestamptz, integer, text, text)
    IS 'the first n fires after an instant, in a zone and on a calendar';

CREATE FUNCTION next_fires(expr cronexpr, after timestamptz, n integer, calendar qcron.calendar_name)
    RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_next_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 10 SUPPORT cronexpr_n_fires_support;
COMMENT ON FUNCTION next_fires(cronexpr, timestamptz, integer, qcron.calendar_name)
    IS 'the first n fires after an instant, in the session''s zone and on a calendar';

CREATE FUNCTION prev_fires(expr cronexpr, before timestamptz, n integer) RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 10 SUPPORT cronexpr_n_fires_support;
COMMENT ON FUNCTION prev_fires(cronexpr, timestamptz, integer)
    IS 'the last n fires before an instant, latest first, in the session''s zone';

CREATE FUNCTION prev_fires(expr cronexpr, before timestamptz, n integer, zone text) RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fires' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    ROWS 10 SUPPORT cronexpr_n_fires_support;
COMMENT ON FUNCTION prev_fires(cronexpr, timestamptz, integer, text)
    IS 'the last n fires before an instant, latest first, in a zone';

CREATE FUNCTION prev_fires(expr cronexpr, before timestamptz, n integer, zone text, calendar text)
    RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 10 SUPPORT cronexpr_n_fires_support;
COMMENT ON FUNCTION prev_fires(cronexpr, timestamptz, integer, text, text)
    IS 'the last n fires before an instant, latest first, in a zone and on a calendar';

CREATE FUNCTION prev_fires(expr cronexpr, before timestamptz, n integer, calendar qcron.calendar_name)
    RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_prev_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 10 SUPPORT cronexpr_n_fires_support;
COMMENT ON FUNCTION prev_fires(cronexpr, timestamptz, integer, qcron.calendar_name)
    IS 'the last n fires before an instant, latest first, in the session''s zone and on a calendar';

CREATE FUNCTION fires_between(expr cronexpr, start timestamptz, stop timestamptz) RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_fires_between' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 100 SUPPORT cronexpr_fires_between_support;
COMMENT ON FUNCTION fires_between(cronexpr, timestamptz, timestamptz)
    IS 'the fires in [start, stop), in the session''s zone';

CREATE FUNCTION fires_between(expr cronexpr, start timestamptz, stop timestamptz, zone text) RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_fires_between' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    ROWS 100 SUPPORT cronexpr_fires_between_support;
COMMENT ON FUNCTION fires_between(cronexpr, timestamptz, timestamptz, text)
    IS 'the fires in [start, stop), in a zone';

CREATE FUNCTION fires_between(expr cronexpr, start timestamptz, stop timestamptz, zone text, calendar text)
    RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_fires_between' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 100 SUPPORT cronexpr_fires_between_support;
COMMENT ON FUNCTION fires_between(cronexpr, timestamptz, timestamptz, text, text)
    IS 'the fires in [start, stop), in a zone and on a calendar';

CREATE FUNCTION fires_between(expr cronexpr, start timestamptz, stop timestamptz, calendar qcron.calendar_name)
    RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'cronexpr_fires_between' LANGUAGE C STABLE STRICT PARALLEL SAFE
    ROWS 100 SUPPORT cronexpr_fires_between_support;
COMMENT ON FUNCTION fires_between(cronexpr, timestamptz, timestamptz, qcron.calendar_name)
    IS 'the fires in [start, stop), in the session''s zone and on a calendar';

CREATE FUNCTION count_fires(expr cronexpr, start timestamptz, stop timestamptz) RETURNS bigint
    AS 'MODULE_PATHNAME', 'cronexpr_count_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION count_fires(cronexpr, timestamptz, timestamptz)
    IS 'the number of fires in [start, stop), in the session''s zone';

CREATE FUNCTION count_fires(expr cronexpr, start timestamptz, stop timestamptz, zone text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'cronexpr_count_fires' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION count_fires(cronexpr, timestamptz, timestamptz, text)
    IS 'the number of fires in [start, stop), in a zone';

CREATE FUNCTION count_fires(expr cronexpr, start timestamptz, stop timestamptz, zone text, calendar text)
    RETURNS bigint
    AS 'MODULE_PATHNAME', 'cronexpr_count_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION count_fires(cronexpr, timestamptz, timestamptz, text, text)
    IS 'the number of fires in [start, stop), in a zone and on a calendar';

CREATE FUNCTION count_fires(expr cronexpr, start timestamptz, stop timestamptz, calendar qcron.calendar_name)
    RETURNS bigint
    AS 'MODULE_PATHNAME', 'cronexpr_count_fires' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION count_fires(cronexpr, timestamptz, timestamptz, qcron.calendar_name)
    IS 'the number of fires in [start, stop), in the session''s zone and on a calendar';

CREATE FUNCTION fires_at(expr cronexpr, instant timestamptz) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_fires_at' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION fires_at(cronexpr, timestamptz)
    IS 'whether an instant''s second is a fire, in the session''s zone';

CREATE FUNCTION fires_at(expr cronexpr, instant timestamptz, zone text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_fires_at' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION fires_at(cronexpr, timestamptz, text) IS 'whether an instant''s second is a fire, in a zone';

CREATE FUNCTION fires_at(expr cronexpr, instant timestamptz, zone text, calendar text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_fires_at' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION fires_at(cronexpr, timestamptz, text, text)
    IS 'whether an instant''s second is a fire, in a zone and on a calendar';

CREATE FUNCTION fires_at(expr cronexpr, instant timestamptz, calendar qcron.calendar_name) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_fires_at' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION fires_at(cronexpr, timestamptz, qcron.calendar_name)
    IS 'whether an instant''s second is a fire, in the session''s zone and on a calendar';
