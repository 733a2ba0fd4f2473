
-- Crontabs

CREATE FUNCTION qcron.import_crontab(crontab text, paused boolean DEFAULT true)
    RETURNS TABLE (line integer, name text, outcome text, note text)
    AS 'MODULE_PATHNAME', 'qcron_import_crontab' LANGUAGE C ROWS 20;
COMMENT ON FUNCTION qcron.import_crontab(text, boolean) IS
    'make a job of each entry of a crontab that has psql run SQL, and report on all entries';
