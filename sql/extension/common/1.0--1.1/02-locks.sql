
-- Locks the extension's tables and views before any is changed.  The views of extensions that require it are locked
-- too, since the same transaction may update those next.
--
-- Jobs and sessions use these in any order, so to wait for one while holding another could deadlock.  Each round
-- therefore queues for one only, the one that was in the way, and takes the others together once all are free.
-- Jobs stand still during a round, so it is short at first, and a pause as long follows it.  Rounds grow with the
-- time spent, until one outlasts runs that always overlap.  The caller's lock_timeout limits the whole.
DO $$
DECLARE
    began CONSTANT timestamptz := clock_timestamp();
    callers_timeout CONSTANT text := current_setting('lock_timeout');
    -- LOCK would also lock what is under a view.  Naming its present owner locks the view alone, and changes nothing.
    locks CONSTANT text[] := ARRAY(
        SELECT format('ALTER TABLE %s OWNER TO %s', c.oid::regclass, c.relowner::regrole)
        FROM pg_extension e, pg_depend d JOIN pg_class c ON (d.classid, d.objid) = (c.tableoid, c.oid)
        WHERE e.extname = '@extension@' AND d.refclassid = e.tableoid AND d.deptype = 'e'
          AND (d.refobjid = e.oid AND c.relkind IN ('r', 'v')
               OR c.relkind = 'v' AND d.refobjid IN (SELECT objid FROM pg_depend
                                                     WHERE (classid, refclassid, refobjid) = (e.tableoid, e.tableoid, e.oid)))
        ORDER BY c.relkind DESC, c.oid);
    next_lock text := locks[1];
    patience interval;
    round_ends timestamptz;
BEGIN
    WHILE next_lock IS NOT NULL LOOP
        patience := least(interval '50 ms' + (clock_timestamp() - began) / 10::float8, interval '10 s');
        round_ends := clock_timestamp() + patience;
        BEGIN
            PERFORM set_config('lock_timeout', extract(epoch FROM patience)::text || 's', true);
            EXECUTE next_lock;
            PERFORM set_config('lock_timeout', '1 ms', true);
            WHILE next_lock IS NOT NULL LOOP
                BEGIN
                    FOREACH next_lock IN ARRAY locks LOOP
                        EXECUTE next_lock;
                    END LOOP;
                    next_lock := NULL;
                EXCEPTION WHEN lock_not_available THEN
                    IF clock_timestamp() > round_ends THEN
                        RAISE;
                    END IF;
                    PERFORM pg_sleep_for('10 ms');
                END;
            END LOOP;
        EXCEPTION WHEN lock_not_available THEN
            IF callers_timeout <> '0' AND clock_timestamp() > began + callers_timeout::interval THEN
                RAISE lock_not_available USING
                    MESSAGE = 'could not lock the tables and views of extension "@extension@" within lock_timeout',
                    HINT = 'Let the transactions that use them end, such as a dump or a long job, and try again.';
            END IF;
            PERFORM pg_sleep_for(patience);
        END;
    END LOOP;
    PERFORM set_config('lock_timeout', callers_timeout, true);
END
$$;
