# Changes to jobs that meet each other, or a run.

setup
{
    CREATE PROCEDURE await(condition text) LANGUAGE plpgsql AS $$
    DECLARE
        holds boolean;
    BEGIN
        LOOP
            EXECUTE 'SELECT ' || condition INTO holds;
            EXIT WHEN holds;
            PERFORM pg_sleep(0.01);
        END LOOP;
    END $$;
    CREATE TABLE seen AS SELECT coalesce(max(job_id), 0) AS job_id FROM qcron.job;
    CREATE VIEW new_runs AS SELECT * FROM qcron.runs WHERE job_id > (TABLE seen);
    SELECT FROM qcron.create_calendar('shop');
}

teardown
{
    DO $$ BEGIN
        PERFORM qcron.unschedule(name) FROM qcron.jobs;
        PERFORM qcron.drop_calendar('shop', if_exists => true);
    END $$;
    DROP VIEW new_runs;
    DROP TABLE seen;
    DROP PROCEDURE await;
}

session a
step a_begin      { BEGIN; }
step a_schedule   { SELECT FROM qcron.schedule('job', '0 0 0 1 1 ? 2099', 'SELECT ''a'''); }
step a_priority   { SELECT FROM qcron.alter_job('job', priority => 1); }
step a_unschedule { SELECT qcron.unschedule('job'); }
step a_calendar   { SELECT FROM qcron.schedule('job', '0 0 0 * 1 ? 2099', 'SELECT', calendar => 'shop'); }
step a_commit     { COMMIT; }
step a_abort      { ROLLBACK; }
step a_hold       { SELECT FROM pg_advisory_lock(1); }
step a_release    { SELECT FROM pg_advisory_unlock(1); }
step a_start
{
    SELECT FROM qcron.schedule_at('job', now(),
        'SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT pg_advisory_lock(1)');
}
step a_started    { CALL await($$true FROM pg_locks WHERE locktype = 'advisory' AND NOT granted$$); }
step a_run        { SELECT FROM qcron.run_now('job'); }

session b
step b_begin      { BEGIN; }
step b_schedule   { SELECT FROM qcron.schedule('job', '0 0 0 1 1 ? 2099', 'SELECT ''b'''); }
step b_retries    { SELECT FROM qcron.alter_job('job', retries => 2); }
step b_pause      { SELECT FROM qcron.pause('job'); }
step b_unschedule { SELECT qcron.unschedule('job'); }
step b_drop       { SELECT FROM qcron.drop_calendar('shop'); }
step b_commit     { COMMIT; }
step b_ended      { CALL await('bool_and(finished_at IS NOT NULL) FROM new_runs'); }
step b_runs       { SELECT status FROM new_runs; }
step b_jobs       { SELECT name, command, priority, retries FROM qcron.jobs; }

# No change waits for a run, and a run, even at REPEATABLE READ, neither waits for one nor fails.
permutation a_hold a_start a_started b_retries b_pause b_schedule b_unschedule b_runs a_release b_ended b_runs
permutation a_hold a_start a_started b_begin b_retries a_release b_ended b_runs b_commit
permutation a_schedule b_begin b_retries a_run b_ended b_runs b_commit

# Two sessions that schedule one name make one job, and the later one's command stands.
permutation a_begin a_schedule b_schedule a_commit b_jobs
permutation a_begin a_schedule b_schedule a_abort b_jobs

# Neither of two changes is lost.
permutation a_schedule a_begin a_priority b_retries a_commit b_jobs

# A change that waited finds the job gone.
permutation a_schedule a_begin a_unschedule b_retries a_commit b_jobs
permutation a_schedule a_begin a_unschedule b_unschedule a_commit
permutation a_schedule a_begin a_unschedule b_schedule a_commit b_jobs

# No job is left with a calendar that has been dropped.
permutation a_begin a_calendar b_drop a_commit
permutation b_begin b_drop a_calendar b_commit
