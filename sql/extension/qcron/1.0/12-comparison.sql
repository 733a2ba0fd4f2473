-- Comparison of cronexpr by meaning, and its btree and hash classes.

CREATE FUNCTION cronexpr_eq(cronexpr, cronexpr) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_eq' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_eq(cronexpr, cronexpr) IS 'implementation of = operator';
CREATE OPERATOR = (
    LEFTARG = cronexpr, RIGHTARG = cronexpr, FUNCTION = cronexpr_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (cronexpr, cronexpr) IS 'the same schedule, however it is spelled';

CREATE FUNCTION cronexpr_ne(cronexpr, cronexpr) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_ne' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_ne(cronexpr, cronexpr) IS 'implementation of <> operator';
CREATE OPERATOR <> (
    LEFTARG = cronexpr, RIGHTARG = cronexpr, FUNCTION = cronexpr_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (cronexpr, cronexpr) IS 'a different schedule';

CREATE FUNCTION cronexpr_lt(cronexpr, cronexpr) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_lt' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_lt(cronexpr, cronexpr) IS 'implementation of < operator';
CREATE OPERATOR < (
    LEFTARG = cronexpr, RIGHTARG = cronexpr, FUNCTION = cronexpr_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (cronexpr, cronexpr) IS 'sorts before';

CREATE FUNCTION cronexpr_le(cronexpr, cronexpr) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_le' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_le(cronexpr, cronexpr) IS 'implementation of <= operator';
CREATE OPERATOR <= (
    LEFTARG = cronexpr, RIGHTARG = cronexpr, FUNCTION = cronexpr_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (cronexpr, cronexpr) IS 'sorts before or is equal';

CREATE FUNCTION cronexpr_gt(cronexpr, cronexpr) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_gt' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_gt(cronexpr, cronexpr) IS 'implementation of > operator';
CREATE OPERATOR > (
    LEFTARG = cronexpr, RIGHTARG = cronexpr, FUNCTION = cronexpr_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (cronexpr, cronexpr) IS 'sorts after';

CREATE FUNCTION cronexpr_ge(cronexpr, cronexpr) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_ge' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_ge(cronexpr, cronexpr) IS 'implementation of >= operator';
CREATE OPERATOR >= (
    LEFTARG = cronexpr, RIGHTARG = cronexpr, FUNCTION = cronexpr_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (cronexpr, cronexpr) IS 'sorts after or is equal';

CREATE FUNCTION cronexpr_cmp(cronexpr, cronexpr) RETURNS integer
    AS 'MODULE_PATHNAME', 'cronexpr_cmp' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_cmp(cronexpr, cronexpr) IS 'btree support';

-- Equal values can differ in their text, so there is no equalimage function: deduplication would lose spellings.
CREATE OPERATOR CLASS cronexpr_ops DEFAULT FOR TYPE cronexpr USING btree AS
    OPERATOR 1 <,
    OPERATOR 2 <=,
    OPERATOR 3 =,
    OPERATOR 4 >=,
    OPERATOR 5 >,
    FUNCTION 1 cronexpr_cmp(cronexpr, cronexpr);
COMMENT ON OPERATOR CLASS cronexpr_ops USING btree IS 'orders schedules by their earliest time of day';
COMMENT ON OPERATOR FAMILY cronexpr_ops USING btree IS 'orders schedules by their earliest time of day';

CREATE FUNCTION cronexpr_hash(cronexpr) RETURNS integer
    AS 'MODULE_PATHNAME', 'cronexpr_hash' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_hash(cronexpr) IS 'hash support';

CREATE FUNCTION cronexpr_hash_extended(cronexpr, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'cronexpr_hash_extended' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_hash_extended(cronexpr, bigint) IS 'hash support';

CREATE OPERATOR CLASS cronexpr_ops DEFAULT FOR TYPE cronexpr USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 cronexpr_hash(cronexpr),
    FUNCTION 2 cronexpr_hash_extended(cronexpr, bigint);
COMMENT ON OPERATOR CLASS cronexpr_ops USING hash IS 'hashes schedules by meaning';
COMMENT ON OPERATOR FAMILY cronexpr_ops USING hash IS 'hashes schedules by meaning';
