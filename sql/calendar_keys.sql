-- Applications' foreign keys to qcron.calendar.
\pset null (null)
\pset tuples_only on
\pset format unaligned
\set VERBOSITY terse
CREATE ROLE regress_keeper;
CREATE ROLE regress_app;
CREATE SCHEMA app AUTHORIZATION regress_app;
GRANT USAGE ON SCHEMA qcron TO regress_keeper, regress_app;
GRANT REFERENCES ON qcron.calendar TO regress_app;
SET ROLE regress_keeper;
SELECT count(qcron.create_calendar(name)) FROM unnest('{plain, restricted, deferred, acting, unused}'::text[]) name;

SET ROLE regress_app;
CREATE TABLE app.uses (
    plain varchar(20) REFERENCES qcron.calendar,
    restricted text REFERENCES qcron.calendar ON DELETE RESTRICT,
    deferred text REFERENCES qcron.calendar INITIALLY DEFERRED,
    nulled text REFERENCES qcron.calendar ON DELETE SET NULL);
CREATE TABLE app.parts (calendar text REFERENCES qcron.calendar ON DELETE CASCADE) PARTITION BY LIST (calendar);
CREATE TABLE app.part PARTITION OF app.parts DEFAULT;
CREATE FUNCTION app.tell() RETURNS trigger LANGUAGE plpgsql AS
$$ BEGIN RAISE NOTICE 'deleted as %', current_user; RETURN NULL; END $$;
CREATE TRIGGER tell AFTER DELETE ON app.parts FOR EACH ROW EXECUTE FUNCTION app.tell();
INSERT INTO app.uses VALUES ('plain', 'restricted', 'deferred', 'acting');
INSERT INTO app.parts VALUES ('acting'), ('plain');
INSERT INTO app.parts VALUES ('unknown');

-- A cast from the role's own type would run as the owner of qcron.calendar.  PostgreSQL 18 refuses this one itself.
CREATE TYPE app.place AS ENUM ('plain');
CREATE FUNCTION app.name_of(app.place) RETURNS text RETURN 'plain';
CREATE CAST (app.place AS text) WITH FUNCTION app.name_of AS IMPLICIT;
DO $$ BEGIN CREATE TABLE app.typed (calendar app.place REFERENCES qcron.calendar);
EXCEPTION WHEN insufficient_privilege OR internal_error THEN RAISE NOTICE 'refused'; END $$;
-- So it would if a superuser made the key.
RESET ROLE;
DO $$ BEGIN CREATE TABLE app.typed (calendar app.place REFERENCES qcron.calendar);
EXCEPTION WHEN insufficient_privilege OR internal_error THEN RAISE NOTICE 'refused'; END $$;

-- Each key does what it says.  The application's triggers do not get the rights of whoever drops.
SET ROLE regress_keeper;
SELECT qcron.add_holiday('plain', '2027-01-01');
SELECT qcron.drop_calendar('plain');
DO $$ BEGIN PERFORM qcron.drop_calendar('restricted');
EXCEPTION WHEN integrity_constraint_violation THEN RAISE NOTICE 'refused'; END $$;
BEGIN;
SELECT qcron.drop_calendar('deferred');
COMMIT;
BEGIN;
SELECT qcron.drop_calendar('deferred');
SELECT qcron.create_calendar('deferred', '{SUN}');
COMMIT;
SELECT qcron.drop_calendar('unused');
RESET ROLE;
SELECT qcron.drop_calendar('acting');
TABLE app.uses;
TABLE app.parts;
SELECT name, weekend, holidays FROM qcron.calendars ORDER BY name;

DROP CAST (app.place AS text);
DROP OWNED BY regress_app;
SELECT count(qcron.drop_calendar(name)) FROM qcron.calendars;
DROP OWNED BY regress_keeper;
DROP ROLE regress_app, regress_keeper;
