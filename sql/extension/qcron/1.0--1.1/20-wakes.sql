
-- What a table of schedules needs: a column that tells when to look at a row, and a check for its zone.

-- Not STRICT, since a NULL calendar is none.
CREATE FUNCTION @extschema@.next_wake(expr @extschema@.cronexpr, after timestamptz, zone text, calendar text DEFAULT NULL)
    RETURNS timestamptz AS 'MODULE_PATHNAME', 'cronexpr_next_wake' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.next_wake(@extschema@.cronexpr, timestamptz, text, text)
    IS 'the first instant after another that some calendar could make a fire; with no calendar, the first fire';

CREATE FUNCTION @extschema@.cron_zone_is_valid(zone text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_zone_is_valid' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cron_zone_is_valid(text) IS 'whether the fire functions take this time zone';
