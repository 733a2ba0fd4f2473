\echo Use "CREATE EXTENSION qcron" to load this file. \quit

-- The extension's schema may hold anyone's objects, and in an expression a user's operator or function can be a
-- better match than the server's.  So that schema is on the path only for parts 10 to 41, which have no expression.
-- The server restores the caller's path after the script.
SET LOCAL search_path = pg_catalog, pg_temp;

-- Whoever owned an existing schema could swap the tables that qcron trusts.
DO $$
BEGIN
    IF EXISTS (SELECT FROM pg_catalog.pg_namespace WHERE nspname OPERATOR(pg_catalog.=) 'qcron') THEN
        RAISE duplicate_schema USING
            MESSAGE = 'schema "qcron" already exists',
            DETAIL = 'The extension creates this schema itself, and keeps its tables there.',
            HINT = 'Rename or drop the schema, and create the extension in another, such as "public".';
    END IF;
END
$$;

CREATE SCHEMA qcron;
COMMENT ON SCHEMA qcron IS 'scheduled jobs and calendars';

CREATE TYPE qcron.role_ref;

CREATE FUNCTION qcron.role_ref_in(cstring) RETURNS qcron.role_ref
    AS 'MODULE_PATHNAME', 'qcron_role_ref_in' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.role_ref_in IS 'I/O';

CREATE FUNCTION qcron.role_ref_out(qcron.role_ref) RETURNS cstring
    AS 'MODULE_PATHNAME', 'qcron_role_ref_out' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.role_ref_out IS 'I/O';

CREATE TYPE qcron.role_ref (INPUT = qcron.role_ref_in, OUTPUT = qcron.role_ref_out, LIKE = pg_catalog.int8);
COMMENT ON TYPE qcron.role_ref IS 'an owner: stored by OID, dumped by name, and never another role once dropped';

-- Lends it bigint's operators and index class.
CREATE CAST (qcron.role_ref AS pg_catalog.int8) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (qcron.role_ref AS pg_catalog.int8) IS 'the role''s OID, or a negative number if it is gone';

CREATE FUNCTION qcron.role_of(qcron.role_ref) RETURNS pg_catalog.regrole
    AS 'MODULE_PATHNAME', 'qcron_role_of' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.role_of IS 'an owner as a regrole';
