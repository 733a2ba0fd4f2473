
-- Crontabs

CREATE FUNCTION qcron.read_crontab(crontab text)
    RETURNS TABLE (line integer, schedule @extschema@.cronexpr, zone text, command text, stdin text)
    AS 'MODULE_PATHNAME', 'qcron_read_crontab' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE ROWS 20;
COMMENT ON FUNCTION qcron.read_crontab(text) IS
    'the entries of a user''s crontab; schedule is null for @reboot';
