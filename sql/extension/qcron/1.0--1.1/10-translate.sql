-- Other people's schedules.

CREATE FUNCTION @extschema@.cron_spread(text text, key text) RETURNS @extschema@.cronexpr
    AS 'MODULE_PATHNAME', 'cronexpr_spread' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION @extschema@.cron_spread(text, text)
    IS 'read a cron expression with Jenkins''s H or cronie''s ~, whose values the key chooses';

COMMENT ON FUNCTION @extschema@.to_cronexpr(text, text) IS 'read a schedule as quartz, unix, spring, aws or systemd';
COMMENT ON FUNCTION @extschema@.cron_format(@extschema@.cronexpr, text)
    IS 'a schedule as text for quartz, unix, spring, aws or systemd';
