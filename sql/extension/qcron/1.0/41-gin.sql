
-- The index for @> and &&

CREATE FUNCTION cronexpr_gin_extract_value(cronexpr, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_gin_extract_value(cronexpr, internal)
    IS 'GIN support: the keys of a schedule';

CREATE FUNCTION cronexpr_gin_extract_query(cronexpr, internal, smallint, internal, internal)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_gin_extract_query(cronexpr, internal, smallint, internal, internal)
    IS 'GIN support: the keys at which a search starts';

CREATE FUNCTION cronexpr_gin_compare_partial(bytea, bytea, smallint, internal) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_gin_compare_partial(bytea, bytea, smallint, internal)
    IS 'GIN support: whether a key matches a search';

CREATE FUNCTION cronexpr_gin_triconsistent(
    internal, smallint, cronexpr, integer, internal, internal, internal) RETURNS "char"
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_gin_triconsistent(internal, smallint, cronexpr, integer, internal, internal, internal)
    IS 'GIN support: whether a row may match a search';

CREATE OPERATOR CLASS cronexpr_ops DEFAULT FOR TYPE cronexpr USING gin AS
    OPERATOR 1 @> (cronexpr, timestamp),
    OPERATOR 2 && (cronexpr, tsrange),
    FUNCTION 1 pg_catalog.byteacmp(bytea, bytea),
    FUNCTION 2 cronexpr_gin_extract_value(cronexpr, internal),
    FUNCTION 3 cronexpr_gin_extract_query(cronexpr, internal, smallint, internal, internal),
    FUNCTION 5 cronexpr_gin_compare_partial(bytea, bytea, smallint, internal),
    FUNCTION 6 cronexpr_gin_triconsistent(internal, smallint, cronexpr, integer, internal, internal, internal),
    STORAGE bytea;
COMMENT ON OPERATOR CLASS cronexpr_ops USING gin IS 'finds the schedules that match at a time';
COMMENT ON OPERATOR FAMILY cronexpr_ops USING gin IS 'finds the schedules that match at a time';

SET LOCAL search_path = pg_catalog, pg_temp;

