-- Pictures for psql, as rows of text.

CREATE FUNCTION qcron.timeline(start timestamptz DEFAULT now() - interval '1 day', stop timestamptz DEFAULT now())
    RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'qcron_timeline' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED ROWS 50;
COMMENT ON FUNCTION qcron.timeline IS 'draws the runs in [start, stop), a line for each job one may see';

CREATE FUNCTION qcron.draw_chain(name text, owner regrole DEFAULT NULL) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'qcron_draw_chain' LANGUAGE C STABLE PARALLEL RESTRICTED ROWS 10;
COMMENT ON FUNCTION qcron.draw_chain IS 'draws the chain that a job is in, with each job''s last status';

