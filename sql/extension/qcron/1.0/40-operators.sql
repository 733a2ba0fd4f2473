
-- Searching: when a schedule matches, and how two schedules relate

CREATE FUNCTION cron_overlaps(a cronexpr, b cronexpr) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_overlaps' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION cron_overlaps(cronexpr, cronexpr) IS
    'whether some wall-clock second matches both schedules';

CREATE FUNCTION cron_contains(a cronexpr, b cronexpr) RETURNS boolean
    AS 'MODULE_PATHNAME', 'cronexpr_contains' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION cron_contains(cronexpr, cronexpr) IS 'whether every match of b is one of a';

-- No value makes these two fail. Being leakproof, they can use an index under row-level security.
CREATE FUNCTION cronexpr_matches(cronexpr, timestamp) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION cronexpr_matches(cronexpr, timestamp) IS 'implementation of @> operator';

CREATE FUNCTION cronexpr_matches_in(cronexpr, tsrange) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION cronexpr_matches_in(cronexpr, tsrange) IS 'implementation of && operator';

CREATE FUNCTION cronexpr_match_sel(internal, oid, internal, integer) RETURNS double precision
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_match_sel(internal, oid, internal, integer) IS
    'restriction selectivity of @> and &&';

CREATE FUNCTION cronexpr_match_joinsel(internal, oid, internal, smallint, internal)
    RETURNS double precision
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cronexpr_match_joinsel(internal, oid, internal, smallint, internal) IS
    'join selectivity of @> and &&';

-- There are no commutators: "tsrange && cronexpr" would capture the untyped operand in every
-- "during && $1" that is meant for two ranges.
CREATE OPERATOR @> (
    LEFTARG = cronexpr, RIGHTARG = timestamp, FUNCTION = cronexpr_matches,
    RESTRICT = cronexpr_match_sel, JOIN = cronexpr_match_joinsel
);
COMMENT ON OPERATOR @> (cronexpr, timestamp) IS 'matches that wall-clock second';

CREATE OPERATOR && (
    LEFTARG = cronexpr, RIGHTARG = tsrange, FUNCTION = cronexpr_matches_in,
    RESTRICT = cronexpr_match_sel, JOIN = cronexpr_match_joinsel
);
COMMENT ON OPERATOR && (cronexpr, tsrange) IS 'matches some wall-clock second in the range';
