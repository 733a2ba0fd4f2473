-- What a job can ask about its own run.  Each has a setting of the same name, as qcron.scheduled_at() has.

CREATE FUNCTION qcron.run_id() RETURNS bigint
    AS 'MODULE_PATHNAME', 'qcron_run_id' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.run_id() IS 'inside a job, the id of this run; elsewhere NULL';

CREATE FUNCTION qcron.attempt() RETURNS integer
    AS 'MODULE_PATHNAME', 'qcron_attempt' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.attempt() IS 'inside a job, which attempt at its fire this run is, from 1; elsewhere NULL';

CREATE FUNCTION qcron.last_success() RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'qcron_last_success' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.last_success() IS 'inside a job, its latest fire that has succeeded; NULL if there is none';

CREATE FUNCTION qcron.parent_runs() RETURNS bigint[]
    AS 'MODULE_PATHNAME', 'qcron_parent_runs' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.parent_runs() IS 'inside a follower or a failure handler, the runs that led to this one; elsewhere NULL';
