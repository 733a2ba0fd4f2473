# Changes to a chain that meet each other: together they must not make what each would refuse.

setup
{
    SELECT FROM unnest(ARRAY['p', 'q']) name, qcron.schedule(name, '0 0 0 1 1 ? 2099', 'SELECT');
}

teardown
{
    DO $$ BEGIN
        PERFORM qcron.schedule(name, '0 0 0 1 1 ? 2099', 'SELECT') FROM qcron.jobs;
        PERFORM qcron.unschedule(name) FROM qcron.jobs;
    END $$;
}

session a
step a_begin      { BEGIN; }
step a_p_after_q  { SELECT FROM qcron.schedule_after('p', ARRAY['q'], 'SELECT'); }
step a_unschedule { SELECT qcron.unschedule('p'); }
step a_later      { SELECT FROM qcron.run_later('SELECT'); }
step a_commit     { COMMIT; }
step a_abort      { ROLLBACK; }

session b
setup             { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM qcron.jobs; }
step b_q_after_p  { SELECT FROM qcron.schedule_after('q', ARRAY['p'], 'SELECT'); }
step b_unschedule { SELECT qcron.unschedule('q'); }
step b_later      { SELECT FROM qcron.run_later('SELECT'); }
teardown          { ROLLBACK; }

# A loop, an orphan either way round, and no wait at all for run_later.
permutation a_begin a_p_after_q b_q_after_p a_commit
permutation a_begin a_p_after_q b_q_after_p a_abort
permutation a_begin a_p_after_q b_unschedule a_commit
permutation a_begin a_unschedule b_q_after_p a_commit
permutation a_begin a_later b_later a_abort
