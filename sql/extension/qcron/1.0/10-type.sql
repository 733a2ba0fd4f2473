-- The cronexpr type: input and output, casts and validation.

-- Up to part 41 there are only declarations, which find each function and operator by its exact signature.
-- pg_catalog is searched first, so no user's type can stand in for one of the server's.
SET LOCAL search_path = @extschema@, pg_temp;

CREATE TYPE cronexpr;

CREATE FUNCTION cronexpr_in(cstring) RETURNS cronexpr
    AS 'MODULE_PATHNAME', 'cronexpr_in' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_in(cstring) IS 'I/O';

CREATE FUNCTION cronexpr_out(cronexpr) RETURNS cstring
    AS 'MODULE_PATHNAME', 'cronexpr_out' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_out(cronexpr) IS 'I/O';

CREATE FUNCTION cronexpr_recv(internal) RETURNS cronexpr
    AS 'MODULE_PATHNAME', 'cronexpr_recv' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_recv(internal) IS 'I/O';

CREATE FUNCTION cronexpr_send(cronexpr) RETURNS bytea
    AS 'MODULE_PATHNAME', 'cronexpr_send' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_send(cronexpr) IS 'I/O';

CREATE TYPE cronexpr (
    INPUT = cronexpr_in,
    OUTPUT = cronexpr_out,
    RECEIVE = cronexpr_recv,
    SEND = cronexpr_send,
    INTERNALLENGTH = VARIABLE,
    STORAGE = extended
);
COMMENT ON TYPE cronexpr IS 'a cron expression in the Quartz, Unix, Spring or AWS dialect';

-- Strings become cronexpr implicitly, so that text columns and drivers' parameters need no cast.  The way back is the
-- server's own assignment cast: were it implicit too, comparing a cronexpr with text would be ambiguous.
CREATE FUNCTION cronexpr(text) RETURNS cronexpr
    AS 'MODULE_PATHNAME', 'cronexpr_from_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr(text) IS 'read a cron expression';
CREATE CAST (text AS cronexpr) WITH FUNCTION cronexpr(text) AS IMPLICIT;
COMMENT ON CAST (text AS cronexpr) IS 'read a cron expression';

CREATE FUNCTION cronexpr(varchar) RETURNS cronexpr
    AS 'MODULE_PATHNAME', 'cronexpr_from_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr(varchar) IS 'read a cron expression';
CREATE CAST (varchar AS cronexpr) WITH FUNCTION cronexpr(varchar) AS IMPLICIT;
COMMENT ON CAST (varchar AS cronexpr) IS 'read a cron expression';

CREATE FUNCTION cronexpr(bpchar) RETURNS cronexpr
    AS 'MODULE_PATHNAME', 'cronexpr_from_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr(bpchar) IS 'read a cron expression';
CREATE CAST (bpchar AS cronexpr) WITH FUNCTION cronexpr(bpchar) AS IMPLICIT;
COMMENT ON CAST (bpchar AS cronexpr) IS 'read a cron expression';

CREATE FUNCTION to_cronexpr(text text, dialect text) RETURNS cronexpr
    AS 'MODULE_PATHNAME', 'cronexpr_from_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION to_cronexpr(text, text) IS 'read a cron expression as quartz, unix, spring or aws';

CREATE FUNCTION cron_is_valid(text text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_is_valid' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cron_is_valid(text) IS 'whether cronexpr takes this text';

CREATE FUNCTION cron_error(text text) RETURNS text
    AS 'MODULE_PATHNAME', 'cronexpr_error' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cron_error(text) IS 'why cronexpr refuses this text, or NULL';
