
-- qcron keeps these in step with its own: each new id is beyond both, and moves both.
CREATE SEQUENCE cron.jobid_seq;
COMMENT ON SEQUENCE cron.jobid_seq IS 'job ids';
CREATE SEQUENCE cron.runid_seq;
COMMENT ON SEQUENCE cron.runid_seq IS 'run ids';
SELECT setval('cron.jobid_seq', last_value, is_called) FROM qcron.job_id_seq;
SELECT setval('cron.runid_seq', last_value, is_called) FROM qcron.run_id_seq;
