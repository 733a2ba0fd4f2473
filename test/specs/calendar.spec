# Calendars across sessions: when a change shows, and changes that meet.

setup
{
    CREATE TABLE reminders (calendar text REFERENCES qcron.calendar);

    -- A table's first lock makes the session read its invalidations.
    CREATE FUNCTION wait_and_ask() RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN
        PERFORM pg_advisory_xact_lock(1);
        PERFORM FROM reminders;
        RETURN qcron.calendar_includes('office', '2026-12-25');
    END $$;
    SELECT qcron.create_calendar('office');
}

teardown
{
    DROP TABLE reminders;
    DROP FUNCTION wait_and_ask;
    SELECT qcron.drop_calendar('office', if_exists => true);
}

session a
step a_begin  { BEGIN; }
step a_add    { SELECT qcron.add_holiday('office', '2026-12-25'); }
step a_drop   { SELECT qcron.drop_calendar('office'); }
step a_create { SELECT qcron.create_calendar('office', ARRAY['FRI']); }
step a_commit { COMMIT; }
step a_abort  { ROLLBACK; }
step a_hold   { SELECT pg_advisory_xact_lock(1); }

session b
step b_begin    { BEGIN; }
step b_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step b_ask      { SELECT qcron.calendar_includes('office', '2026-12-25') AS works; }
step b_add      { SELECT qcron.add_holiday('office', '2026-12-25'); }
step b_commit   { COMMIT; }
step b_count    { SELECT count(*) FROM qcron.calendar_entries; }
step b_query
{
    SELECT qcron.calendar_includes('office', '2026-12-25') AS before, pg_advisory_xact_lock(1),
           qcron.calendar_includes('office', '2026-12-25') AS after;
}
step b_new_lock
{
    SELECT qcron.calendar_includes('office', day) AS works
    FROM (VALUES (1, date '2026-12-25'), (2, '2026-12-25')) AS days (i, day)
    WHERE i = 1 OR wait_and_ask() IS NOT NULL;
}
step b_declare
{
    DECLARE days CURSOR FOR
    SELECT qcron.calendar_includes('office', day) AS works
    FROM (VALUES (date '2026-12-25'), ('2026-12-25')) AS days (day);
}
step b_fetch    { FETCH days; }
step b_refer    { INSERT INTO reminders VALUES ('office'); }
step b_procedure
{
    DO $$ BEGIN
        FOR i IN 1..2 LOOP
            RAISE NOTICE 'works: %', qcron.calendar_includes('office', '2026-12-25');
            PERFORM pg_advisory_xact_lock(1);
        END LOOP;
    END $$;
}

# A change shows at its commit, also in an open transaction that takes no new lock.
permutation b_begin b_ask a_begin a_add b_ask a_commit b_ask b_commit
permutation b_ask a_begin a_add a_abort b_ask
permutation b_ask a_drop b_ask a_create b_ask

# One query keeps to one version, but a procedure's next statement moves on.
permutation a_begin a_add a_hold b_query a_commit
permutation a_begin a_add a_hold b_procedure a_commit

# An old snapshot does not leave the old days in the cache.
permutation b_snapshot a_add b_ask b_commit b_ask

# The second of two equal changes waits, and adds nothing.
permutation b_snapshot a_begin a_add b_add a_commit b_commit b_count

# A drop leaves no entry behind, whichever comes first.
permutation a_begin a_drop b_add a_commit b_count
permutation b_begin b_add a_drop b_commit b_count
permutation a_begin a_drop a_create b_add a_commit b_count

# A statement keeps its answer when it takes a new lock, and when a function inside it has seen the change.
permutation a_begin a_add a_hold b_new_lock a_commit b_ask
permutation b_snapshot a_begin a_add a_hold b_new_lock a_commit b_ask b_commit
permutation a_begin a_drop a_create a_add a_hold b_new_lock a_commit b_ask

# A foreign key holds whichever comes first, and does not stand in the way of an edit.
permutation b_begin b_refer a_add a_drop b_commit
permutation a_begin a_drop b_refer a_commit
permutation b_snapshot a_add b_refer b_commit

# A cursor is one statement.
permutation b_begin b_declare b_fetch a_add b_fetch b_ask b_commit
permutation b_snapshot b_declare b_fetch a_add b_fetch b_ask b_commit
