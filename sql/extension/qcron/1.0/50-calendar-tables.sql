-- Calendars: their tables and views.
--
-- The tables have no foreign keys, because a parallel restore loads them in any order.

CREATE TABLE qcron.calendar (
    name text COLLATE "C" PRIMARY KEY,
    owner qcron.role_ref NOT NULL,
    weekend text[] NOT NULL
) USING heap;
COMMENT ON TABLE qcron.calendar IS 'storage for calendars; see the view qcron.calendars';

CREATE TABLE qcron.calendar_holiday (
    calendar text COLLATE "C",
    day date,
    last_day date CHECK (last_day >= day),
    label text,
    PRIMARY KEY (calendar, day, last_day)
) USING heap;
COMMENT ON TABLE qcron.calendar_holiday IS 'storage for holidays; see the view qcron.calendar_entries';

CREATE TABLE qcron.calendar_workday (
    calendar text COLLATE "C",
    day date,
    PRIMARY KEY (calendar, day)
) USING heap;
COMMENT ON TABLE qcron.calendar_workday IS 'storage for workdays; see the view qcron.calendar_entries';

CREATE TABLE qcron.calendar_rule (
    calendar text COLLATE "C",
    number bigint,
    rule @extschema@.cronexpr NOT NULL,
    observed boolean NOT NULL,
    first_day date NOT NULL,
    length integer NOT NULL CHECK (length BETWEEN 1 AND 366),
    label text,
    PRIMARY KEY (calendar, number)
) USING heap;
COMMENT ON TABLE qcron.calendar_rule IS 'storage for holiday rules; see the view qcron.calendar_entries';

SELECT pg_catalog.pg_extension_config_dump('qcron.calendar', '');
SELECT pg_catalog.pg_extension_config_dump('qcron.calendar_holiday', '');
SELECT pg_catalog.pg_extension_config_dump('qcron.calendar_workday', '');
SELECT pg_catalog.pg_extension_config_dump('qcron.calendar_rule', '');

CREATE VIEW qcron.calendars AS
SELECT c.name,
       qcron.role_of(c.owner) AS owner,
       c.weekend,
       (SELECT count(*) FROM qcron.calendar_holiday h WHERE h.calendar = c.name) AS holidays,
       (SELECT count(*) FROM qcron.calendar_rule r WHERE r.calendar = c.name) AS rules,
       (SELECT count(*) FROM qcron.calendar_workday w WHERE w.calendar = c.name) AS workdays
FROM qcron.calendar c;
COMMENT ON VIEW qcron.calendars IS 'each calendar, with its owner, weekend and number of entries';

CREATE VIEW qcron.calendar_entries AS
SELECT calendar, 'holiday'::text AS kind, day, last_day,
       NULL::@extschema@.cronexpr AS rule, NULL::boolean AS observed, NULL::integer AS length, label
FROM qcron.calendar_holiday
UNION ALL
SELECT calendar, 'rule', nullif(first_day, '-infinity'), NULL, rule, observed, length, label
FROM qcron.calendar_rule
UNION ALL
SELECT calendar, 'workday', day, day, NULL, NULL, NULL, NULL
FROM qcron.calendar_workday;
COMMENT ON VIEW qcron.calendar_entries IS 'the holidays, rules and workdays of each calendar';
