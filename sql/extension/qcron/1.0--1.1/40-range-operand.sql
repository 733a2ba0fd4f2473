
-- An untyped value on the left of && tsrange, which may be a range or a schedule.  See src/type/range_operand.h.

CREATE TYPE @extschema@.cronexpr_or_tsrange;

CREATE FUNCTION @extschema@.cronexpr_or_tsrange_in(cstring) RETURNS @extschema@.cronexpr_or_tsrange
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_in(cstring) IS 'I/O';

CREATE FUNCTION @extschema@.cronexpr_or_tsrange_out(@extschema@.cronexpr_or_tsrange) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_out(@extschema@.cronexpr_or_tsrange) IS 'I/O';

CREATE FUNCTION @extschema@.cronexpr_or_tsrange_recv(internal) RETURNS @extschema@.cronexpr_or_tsrange
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_recv(internal) IS 'I/O';

CREATE FUNCTION @extschema@.cronexpr_or_tsrange_send(@extschema@.cronexpr_or_tsrange) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_send(@extschema@.cronexpr_or_tsrange) IS 'I/O';

-- It is no domain over text, or a text operand would fit this type as well as cronexpr, and be ambiguous.
CREATE TYPE @extschema@.cronexpr_or_tsrange (
    INPUT = @extschema@.cronexpr_or_tsrange_in,
    OUTPUT = @extschema@.cronexpr_or_tsrange_out,
    RECEIVE = @extschema@.cronexpr_or_tsrange_recv,
    SEND = @extschema@.cronexpr_or_tsrange_send,
    INTERNALLENGTH = VARIABLE,
    ALIGNMENT = double,
    STORAGE = extended,
    CATEGORY = 'S'
);
COMMENT ON TYPE @extschema@.cronexpr_or_tsrange IS 'an untyped value on the left of && tsrange';

-- A parameter keeps the type of its first use, and the statement may go on to use it as what it is.
CREATE FUNCTION @extschema@.cronexpr_or_tsrange_to_cronexpr(@extschema@.cronexpr_or_tsrange)
    RETURNS @extschema@.cronexpr AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_to_cronexpr(@extschema@.cronexpr_or_tsrange)
    IS 'implementation of a cast';
CREATE CAST (@extschema@.cronexpr_or_tsrange AS @extschema@.cronexpr)
    WITH FUNCTION @extschema@.cronexpr_or_tsrange_to_cronexpr(@extschema@.cronexpr_or_tsrange) AS IMPLICIT;
COMMENT ON CAST (@extschema@.cronexpr_or_tsrange AS @extschema@.cronexpr) IS 'the schedule; an error for a range';

CREATE FUNCTION @extschema@.cronexpr_or_tsrange_to_tsrange(@extschema@.cronexpr_or_tsrange) RETURNS tsrange
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_to_tsrange(@extschema@.cronexpr_or_tsrange)
    IS 'implementation of a cast';
CREATE CAST (@extschema@.cronexpr_or_tsrange AS tsrange)
    WITH FUNCTION @extschema@.cronexpr_or_tsrange_to_tsrange(@extschema@.cronexpr_or_tsrange) AS IMPLICIT;
COMMENT ON CAST (@extschema@.cronexpr_or_tsrange AS tsrange) IS 'the range; an error for a schedule';

CREATE FUNCTION @extschema@.cronexpr_or_tsrange_bounds(@extschema@.cronexpr_or_tsrange) RETURNS tsrange
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_bounds(@extschema@.cronexpr_or_tsrange)
    IS 'planner support: the range to look for in an index';

CREATE FUNCTION @extschema@.cronexpr_or_tsrange_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_support(internal) IS 'planner support for && operator';

CREATE FUNCTION @extschema@.cronexpr_or_tsrange_overlaps(@extschema@.cronexpr_or_tsrange, tsrange) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE SUPPORT @extschema@.cronexpr_or_tsrange_support;
COMMENT ON FUNCTION @extschema@.cronexpr_or_tsrange_overlaps(@extschema@.cronexpr_or_tsrange, tsrange)
    IS 'implementation of && operator';

CREATE OPERATOR @extschema@.&& (
    LEFTARG = @extschema@.cronexpr_or_tsrange, RIGHTARG = tsrange,
    FUNCTION = @extschema@.cronexpr_or_tsrange_overlaps, RESTRICT = areasel, JOIN = areajoinsel
);
COMMENT ON OPERATOR @extschema@.&& (@extschema@.cronexpr_or_tsrange, tsrange)
    IS 'overlaps, or matches some wall-clock second in the range';
