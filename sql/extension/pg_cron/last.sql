
-- qcron_compat keeps these only because it has released them.
DROP FUNCTION cron.check_node, cron.delete_run, cron.rename_job, cron.is_mine;

-- Before pg_cron 1.5 a job's name was of type name, and grants in dumps and scripts say so.
CREATE FUNCTION cron.unschedule(job_name name) RETURNS boolean LANGUAGE sql STRICT RETURN cron.unschedule(job_name::text);
COMMENT ON FUNCTION cron.unschedule(name) IS 'remove one''s own job of that name; an error if there is none';
GRANT EXECUTE ON FUNCTION cron.unschedule(name) TO PUBLIC;
DO $$ BEGIN EXECUTE format('ALTER FUNCTION cron.unschedule(name) OWNER TO %s', 10::regrole); END $$;

-- The privileges that pg_cron starts with, where they differ from those above.
REVOKE INSERT, UPDATE, DELETE ON cron.job FROM PUBLIC;
REVOKE ALL ON FUNCTION cron.alter_job, cron.schedule_in_database FROM PUBLIC;
GRANT SELECT ON SEQUENCE cron.jobid_seq, cron.runid_seq TO PUBLIC;

-- Here cron.jobid_seq can be behind qcron's own, so dumps hold the positions.  The database's owner may make dumps.
SELECT pg_extension_config_dump('cron.jobid_seq', '');
SELECT pg_extension_config_dump('cron.runid_seq', '');
GRANT USAGE ON SCHEMA cron TO pg_database_owner;

-- As in pg_cron, ids start anew with the extension.  Only those of the jobs that are still here are passed over.
SELECT setval('cron.jobid_seq', coalesce(max(job_id), 1), max(job_id) IS NOT NULL)
FROM qcron.job WHERE tombstone = 0 OR revised_at > 'epoch';

-- The settings act only on jobs that have a summary of them, which those from qcron_compat lack.  This one is out of
-- date, so the scheduler brings them in line, and it lets any zone but the default count as the job's own.
UPDATE qcron.job SET pg_cron_settings = 'GMT'
WHERE tombstone = 0 AND pg_cron_settings IS NULL AND coalesce(pg_cron_made, pg_cron_text IS NOT NULL);

-- After a take-over, the extension still has the real pg_cron's comment.
COMMENT ON EXTENSION pg_cron IS 'qcron''s stand-in for pg_cron, not pg_cron itself';
