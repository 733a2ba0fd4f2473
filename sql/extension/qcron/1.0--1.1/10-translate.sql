-- Other people's schedules.

CREATE FUNCTION @extschema@.cron_spread(text text, key text) RETURNS @extschema@.cronexpr
    AS 'MODULE_PATHNAME', 'cronexpr_spread' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION @extschema@.cron_spread(text, text)
    IS 'read a cron expression with Jenkins''s H or cronie''s ~, whose values the key chooses';
