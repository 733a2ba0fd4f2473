-- Writing through the views.  The triggers only call what their caller could.
-- A SQL-standard body binds its names now, so needs no USAGE on schema qcron.

CREATE FUNCTION cron.check_node(nodename text, nodeport integer) RETURNS void
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN qcron.check_pg_cron_node(nodename, nodeport);
COMMENT ON FUNCTION cron.check_node IS 'internal: refuses a nodename and nodeport of another server';

CREATE FUNCTION cron.delete_run(runid bigint) RETURNS boolean
    LANGUAGE sql
    RETURN qcron.delete_run(runid);
COMMENT ON FUNCTION cron.delete_run IS 'internal: DELETE of a row of cron.job_run_details';

CREATE FUNCTION cron.rename_job(job_id bigint, job_name text) RETURNS void
    AS 'MODULE_PATHNAME', 'qcron_pgcron_rename_job' LANGUAGE C;
COMMENT ON FUNCTION cron.rename_job IS 'internal: UPDATE of cron.job.jobname';

CREATE FUNCTION cron.write_job() RETURNS trigger
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        -- A join can name a row twice, and another session can have removed it since the scan.
        PERFORM cron.unschedule(jobid) FROM cron.job WHERE jobid = OLD.jobid;
        RETURN CASE WHEN FOUND THEN OLD END;
    END IF;

    IF NEW.jobid IS DISTINCT FROM OLD.jobid THEN
        RAISE generated_always USING MESSAGE = 'column "jobid" of cron.job cannot be set';
    ELSIF num_nulls(NEW.schedule, NEW.command, NEW.database, NEW.username, NEW.active) > 0 THEN
        RAISE not_null_violation USING MESSAGE = 'only column "jobname" of cron.job can be null';
    END IF;
    PERFORM cron.check_node(NEW.nodename, NEW.nodeport);

    IF TG_OP = 'INSERT' THEN
        NEW.jobid := cron.schedule_in_database(gen_random_uuid()::text, NEW.schedule, NEW.command,
                                               NEW.database, NEW.username, NEW.active);
    ELSIF (NEW.schedule, NEW.command, NEW.database, NEW.username, NEW.active) <>
          (OLD.schedule, OLD.command, OLD.database, OLD.username, OLD.active) THEN
        -- Only what differs, so that another session's change to the rest stands.
        PERFORM cron.alter_job(NEW.jobid, nullif(NEW.schedule, OLD.schedule),
                               nullif(NEW.command, OLD.command), nullif(NEW.database, OLD.database),
                               nullif(NEW.username, OLD.username), nullif(NEW.active, OLD.active));
    END IF;

    -- An inserted job is named last, since a clash must fail and not replace a job.
    IF TG_OP = 'INSERT' OR NEW.jobname IS DISTINCT FROM OLD.jobname THEN
        PERFORM cron.rename_job(NEW.jobid, NEW.jobname);
    END IF;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION cron.write_job IS 'trigger: INSERT, UPDATE and DELETE on cron.job';

CREATE TRIGGER write INSTEAD OF INSERT OR UPDATE OR DELETE ON cron.job
    FOR EACH ROW EXECUTE FUNCTION cron.write_job();

ALTER VIEW cron.job ALTER nodename SET DEFAULT 'localhost';
ALTER VIEW cron.job ALTER nodeport SET DEFAULT current_setting('port')::integer;
ALTER VIEW cron.job ALTER database SET DEFAULT current_database();
ALTER VIEW cron.job ALTER username SET DEFAULT current_user;
ALTER VIEW cron.job ALTER active SET DEFAULT true;

CREATE FUNCTION cron.delete_run_details() RETURNS trigger
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF cron.delete_run(OLD.runid) THEN
        RETURN OLD;
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION cron.delete_run_details IS 'trigger: DELETE on cron.job_run_details';

CREATE TRIGGER write INSTEAD OF DELETE ON cron.job_run_details
    FOR EACH ROW EXECUTE FUNCTION cron.delete_run_details();
