-- qcron.import_crontab.  test/t/crontab_import.pl compares its jobs with what sh and psql do.
\pset tuples_only on
\pset format unaligned
\set SHOW_CONTEXT never
SET client_min_messages = error;
SET timezone = 'Asia/Tokyo';
CREATE ROLE regress_clerk LOGIN;
CREATE ROLE regress_group;
GRANT USAGE ON SCHEMA qcron TO regress_clerk;

-- What becomes of each line.  HERE stands for this database, and PORT for this server's port.
CREATE FUNCTION pg_temp.import(crontab text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    entry record;
BEGIN
    crontab := replace(replace(crontab, '=HERE', '=' || current_database()), '=PORT', '=' || current_setting('port'));
    FOR entry IN SELECT * FROM qcron.import_crontab(crontab) LOOP
        RETURN NEXT concat_ws(' | ', entry.line, entry.outcome,
            (SELECT concat_ws(' | ', nullif(owner::text, current_user), database, nullif(settings, '{}'), to_json(command))
             FROM qcron.jobs WHERE name = entry.name),
            replace(entry.note, current_database(), 'HERE'));
    END LOOP;
    PERFORM qcron.unschedule(name, owner::text::regrole) FROM qcron.jobs WHERE name LIKE 'crontab %';
END
$$;

-- Quotes, options and redirections.
SELECT pg_temp.import($crontab$PGDATABASE=HERE
0 2 * * * psql -d template1 -c "DELETE FROM events WHERE at < now() - interval '90 days'"
0 3 * * * /usr/bin/psql -c 'SELECT '\''$HOME'\'', 10 \% 3' # a comment
0 6 * * * psql -c "VACUUM \"Orders\"" >/dev/null 2>&1
0 7 * * * PGAPPNAME=night psql -XqAtcANALYZE >> $HOME/analyze.log
0 8 * * * -n psql --no-align -F, --comm="DO \$\$ BEGIN END \$\$" &> /dev/null &
0 9 * * * psql -c "SELECT 'a\b' ~ '^a$'" -o /dev/null < /dev/null;
~ 9 * * * psql -c SELECT\ 1 -- template1
$crontab$);

-- What psql commits one by one, the job does too.
SELECT pg_temp.import($crontab$PGDATABASE=HERE
0 4 * * * psql -c "SELECT 1" -c "SELECT 2"
0 4 * * * psql -1 -c "SELECT 1;" -c "" -c "SELECT 2"
0 4 * * * psql -v ON_ERROR_STOP=1 -c "SELECT 1 -- one;" -c "SELECT 2; SELECT 3"
0 4 * * * psql --set ON_ERROR_STOP=on -c BEGIN -c "SELECT 1" -c COMMIT -c VACUUM
0 4 * * * psql%SELECT ';'; SELECT%2 %
0 4 * * * psql -c "SELECT 1"%SELECT 2
$crontab$);

-- The role, the database and settings.
SELECT pg_temp.import($crontab$@daily psql -c ANALYZE
@daily regress_clerk psql -c ANALYZE
@daily root PGDATABASE=template1 psql -U regress_clerk -c ANALYZE
@daily psql template1 regress_clerk -h /run/postgresql -c ANALYZE
@daily psql -h far -U nobody -d "host=localhost port=PORT dbname = 'template1' user=regress_clerk password=x" -c ANALYZE
@daily psql 'postgresql://regress_clerk:secret@[::1]/template\%31?sslmode=require' -c ANALYZE
PGUSER = "regress_clerk"
PGDATABASE=template1
PGHOST=far
@daily psql -c ANALYZE
@daily PGHOST= PGTZ=UTC PGOPTIONS='-c work_mem=8MB --search-path=a,\ b -cgeqo=off' psql -c ANALYZE
$crontab$);

-- What no job can do, or not exactly.
SELECT pg_temp.import($crontab$@daily /usr/local/bin/backup --all $HOME
@daily nice psql -U regress_clerk -c ANALYZE
@daily sudo -u postgres psql -c ANALYZE
@daily psql -h db.example.com -c ANALYZE
@daily psql postgres://app:secret@localhost,db.example.com/sales -c ANALYZE
@daily psql -p 1 -c ANALYZE
@daily psql service=sales -c ANALYZE
@daily psql dbnam=sales -c ANALYZE
@daily psql postgres:///\%ff -c ANALYZE
@daily psql -c ANALYZE -f nightly.sql
@daily psql < nightly.sql
@daily psql <<< ANALYZE
@daily psql -c "TABLE t" -o report.txt
@daily psql -c "TABLE t" | mail ops
@daily psql -c ANALYZE && touch done
@daily cd /tmp; psql -c ANALYZE
@daily psql -c "DO $$ BEGIN END $$"
@daily psql -d $DB -c ANALYZE
@daily psql -c "SELECT '`date`'"
@daily psql -c ANALYZE > log.$(date +\%F)
@daily psql -c SELECT\ *
@daily psql -c "DELETE FROM t WHERE a LIKE 'x%'"
@daily psql -c "SELECT '" -c "'"
@daily psql -c DELETE FROM t WHERE a
@daily psql -c '\copy t TO t.csv'
@daily psql -c 'COPY t TO STDOUT' > t.csv
@daily psql -c BEGIN -c 'DELETE FROM t'
@daily psql -v AUTOCOMMIT=off -c 'DELETE FROM t'
@daily psql -v n=1%SELECT a[1:n] FROM t
@daily psql -l
@daily psql --single -c ANALYZE
@daily psql -c
@daily psql
@daily psql -d unknown -c ANALYZE
@daily psql -U unknown -c ANALYZE
@daily psql -U regress_group -c ANALYZE
@daily PGOPTIONS=-e psql -c ANALYZE
@daily psql -c ANALYZE \
0 25 * * * psql -c ANALYZE
0 0 12 * * ? psql -c ANALYZE
1 5 nightly psql -c ANALYZE
CRON_TZ=Mars/Olympus
@daily psql -c ANALYZE
CRON_TZ=
SHELL=/bin/csh
@daily psql -c ANALYZE
$crontab$);
SELECT length(note) < 400 FROM qcron.import_crontab('@daily psql -c "SELECT ''' || repeat('long ', 1000) || '"');
SELECT qcron.import_crontab(NULL);
RESET client_min_messages;
SELECT qcron.import_crontab('# nothing');
SET client_min_messages = error;
BEGIN READ ONLY;
SELECT qcron.import_crontab('@daily psql -c ANALYZE');
ROLLBACK;

-- A role imports only as whom it may act.
SET ROLE regress_clerk;
SELECT outcome, note FROM qcron.import_crontab('@daily psql -U regress_group -c ANALYZE');
RESET ROLE;

-- Importing again finds the same jobs, however the file was saved and wherever its lines have moved.
CREATE TEMP VIEW imported AS
SELECT schedule, zone, command, active, retries FROM qcron.jobs WHERE name LIKE 'crontab %' ORDER BY job_id;
CREATE TEMP TABLE first_import AS SELECT * FROM qcron.import_crontab(
    E'0 1 * * * psql -c "SELECT 1"\n0 1 * * * psql -c "SELECT 1"\nCRON_TZ=europe/berlin\n0 1 * * * psql -c "SELECT 1"\n'
    '@reboot psql -c "SELECT 2"');
TABLE imported;
SELECT qcron.alter_job(name, retries => 3) FROM first_import WHERE line = 1;
SELECT qcron.pause(name) FROM first_import WHERE line = 4;
SELECT line, outcome, name IN (SELECT name FROM first_import) FROM qcron.import_crontab(
    E'\uFEFF0 2 * * * psql -c "SELECT 3"\r\n0\t1 * * *\u00A0psql\u00A0-c ''SELECT 1'' \r\n0 1 * * * psql -c "SELECT 1"\r\n'
    'CRON_TZ="Europe/Berlin"\r\n@reboot psql -c "SELECT 2"\r\n0 1 * * * psql -c "SELECT 1"\r\n\x1A', paused => false);
TABLE imported;

SELECT count(qcron.unschedule(name)) FROM qcron.jobs WHERE name LIKE 'crontab %';
REVOKE USAGE ON SCHEMA qcron FROM regress_clerk;
DROP ROLE regress_clerk, regress_group;
