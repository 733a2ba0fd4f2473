-- Calendars: their entries, their effect on fires, and who may change them.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned

CREATE FUNCTION pg_temp.excluded(calendar text, day date, last_day date) RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg(to_char(day + i, 'Dy MM-DD'), ', ' ORDER BY i)
    FROM generate_series(0, last_day - day) i WHERE NOT qcron.calendar_includes(calendar, day + i)
$$;

-- Weekends
SELECT qcron.create_calendar('office'), qcron.create_calendar('always', '{}'),
       qcron.create_calendar(name => 'gulf', weekend => '{saturday," Fri",SAT}');
SELECT name, weekend, owner::text = quote_ident(current_user) FROM qcron.calendars ORDER BY name;
SELECT pg_temp.excluded('office', '2026-12-21', '2026-12-27');
SELECT pg_temp.excluded('gulf', '2026-12-21', '2026-12-27');
SELECT qcron.set_weekend('gulf', '{Thurs}');
SELECT pg_temp.excluded('gulf', '2026-12-21', '2026-12-27');

-- Holidays and workdays.  Adding one again changes only its label.
SELECT qcron.add_holiday('office', '2026-12-24', '2027-01-01', 'closed');
SELECT qcron.add_holiday('office', '2026-12-24', '2027-01-01', 'shutdown');
SELECT qcron.add_holiday('office', '2026-12-24', '2027-01-01');
SELECT qcron.add_workday('office', '2026-12-26'), qcron.add_workday('office', '2026-12-26');
SELECT qcron.remove_holiday('office', '2026-12-29', '2026-12-30'), qcron.remove_holiday('office', '2026-12-29');
SELECT kind, day, last_day, label FROM qcron.calendar_entries ORDER BY day;
SELECT pg_temp.excluded('office', '2026-12-21', '2027-01-04');
SELECT qcron.remove_workday('office', '2026-12-26'), qcron.remove_workday('office', '2026-12-26');

-- Nothing fires on an excluded day; W stays in the month, and C rolls out of it.
SELECT next_fires('0 0 9 * * ?', '2026-12-23', 4, 'UTC', 'office');
SELECT next_fire('0 0 9 LW * ?', '2026-12-01', 'UTC', 'office');
SELECT next_fire('0 0 9 31C 12 ?', '2026-12-01', 'UTC', 'office');

-- Rules.  1 January is a Saturday in 2022, and 31 December a Sunday in 2023.
SELECT qcron.add_holiday_rule('always', '0 0 0 1 1 ?'), qcron.add_holiday_rule('always', '0 0 0 31 12 ? 2023', true);
SELECT pg_temp.excluded('always', '2021-12-25', '2022-01-05');
SELECT qcron.add_holiday_rule('always', '@yearly', observed => true, label => 'New Year');
SELECT rule, observed, label FROM qcron.calendar_entries WHERE kind = 'rule' ORDER BY label;
SELECT pg_temp.excluded('always', '2021-12-25', '2022-01-05');
SELECT qcron.remove_holiday_rule('always', '0 0 1 1 *'), qcron.remove_holiday_rule('always', '0 0 1 1 *');
SELECT pg_temp.excluded('always', '2023-12-25', '2024-01-05');

-- The search proves that no day is left, yet finds a far one.
SELECT qcron.create_calendar('never', '{MON,TUE,WED,THU,FRI,SAT,SUN}');
SELECT count(*) FROM next_fires('0 0 9 1C * ?', '2026-01-01', 5, 'UTC', 'never');
SELECT qcron.add_workday('never', '9000-06-15'), qcron.add_workday('never', '0044-03-15 BC');
SELECT next_fires('0 0 9 * * ?', '2026-01-01', 5, 'UTC', 'never');
SELECT prev_fires('0 0 9 * * ?', '2026-01-01', 5, 'UTC', 'never');
SELECT qcron.add_holiday('gulf', '2026-01-03', 'infinity'), qcron.add_holiday('gulf', '-infinity', '2026-01-01');
SELECT next_fires('0 0 9 * * ?', '1000-01-01', 5, 'UTC', 'gulf');
SELECT qcron.remove_holiday('gulf', '5874897-12-31'), qcron.remove_holiday('gulf', '4714-11-24 BC');
SELECT day, last_day FROM qcron.calendar_entries WHERE calendar = 'gulf' ORDER BY day;
SELECT qcron.remove_holiday('gulf', '-infinity', 'infinity');
SELECT holidays FROM qcron.calendars WHERE name = 'gulf';

-- A transaction sees its own changes, and forgets them at a rollback.
BEGIN;
SELECT qcron.add_holiday('always', '2030-01-02');
SAVEPOINT s;
SELECT qcron.add_holiday('always', '2030-01-03'), qcron.create_calendar('brief');
SELECT pg_temp.excluded('always', '2030-01-01', '2030-01-04'), qcron.calendar_includes('brief', '2030-01-01');
ROLLBACK TO s;
SELECT pg_temp.excluded('always', '2030-01-01', '2030-01-04');
SELECT qcron.calendar_includes('brief', '2030-01-01');
ROLLBACK;
SELECT pg_temp.excluded('always', '2030-01-01', '2030-01-04') IS NULL;

-- An open cursor keeps the days it started with.
BEGIN;
DECLARE fires CURSOR FOR SELECT next_fires('0 0 9 1 * ?', '2030-01-01', 3, 'UTC', 'always');
FETCH fires;
SELECT qcron.add_holiday('always', '2030-02-01');
SELECT next_fire('0 0 9 1 * ?', '2030-01-02', 'UTC', 'always');
SELECT qcron.drop_calendar('always'), qcron.calendar_includes('office', '2030-01-01');
FETCH ALL fires;
ROLLBACK;

-- Versions that nothing uses are freed, also within one statement.
SELECT count(*) FROM generate_series(1, 200) i,
    LATERAL (SELECT qcron.add_holiday('always', date '2040-01-01' + i)::text) added(result)
WHERE NOT qcron.calendar_includes('always' || result, date '2040-01-01' + i);
SELECT count(*) FROM pg_backend_memory_contexts WHERE name = 'qcron calendar';

-- Bad input
SELECT qcron.create_calendar('office');
SELECT qcron.create_calendar('');
SELECT qcron.create_calendar(repeat('x', 201));
SELECT qcron.create_calendar(NULL);
SELECT qcron.create_calendar('bad', '{6,7}');
SELECT qcron.create_calendar('bad', '{SAT,NULL}');
SELECT qcron.add_holiday('Office', '2026-01-01');
SELECT qcron.add_holiday('office', NULL);
SELECT qcron.add_holiday('office', 'infinity');
SELECT qcron.add_holiday('office', '2026-01-02', '2026-01-01');
SELECT qcron.add_holiday_rule('office', NULL);
SELECT qcron.add_workday('office', '-infinity');
SELECT qcron.calendar_includes('office', '5000000-01-01');
SELECT next_fire('@daily', '2026-01-01', 'UTC', 'unknown');
SELECT qcron.drop_calendar('unknown');
SELECT qcron.drop_calendar('unknown', if_exists => true);
SELECT count(qcron.add_holiday_rule('gulf', format('%s %s 1 1 *', i % 60, i / 60)::cronexpr)) FROM generate_series(0, 1000) i;
BEGIN READ ONLY;
SELECT qcron.add_workday('office', '2026-01-01');
ROLLBACK;

-- Anyone may use a calendar; only its owner and the owner's members change it.
CREATE ROLE regress_calendar_owner;
CREATE ROLE regress_calendar_member IN ROLE regress_calendar_owner;
CREATE ROLE regress_calendar_writer IN ROLE pg_write_all_data;
CREATE ROLE regress_calendar_stranger;
GRANT USAGE ON SCHEMA qcron TO regress_calendar_owner;
SET ROLE regress_calendar_owner;
SELECT qcron.create_calendar('team');
SET ROLE regress_calendar_member;
SELECT qcron.add_holiday('team', '2026-01-01');
SELECT * FROM qcron.calendars WHERE name = 'team';
SET ROLE regress_calendar_writer;
SELECT qcron.add_holiday('team', '2026-01-02');
SELECT qcron.drop_calendar('team', if_exists => true);
INSERT INTO qcron.calendar_workday VALUES ('team', '2026-01-01');
SET ROLE regress_calendar_stranger;
SELECT next_fire('@daily', '2025-12-31', 'UTC', 'team');
RESET ROLE;

-- Rows that a superuser writes count at once, and bad ones are an error.
INSERT INTO qcron.calendar_workday VALUES ('team', '2026-01-01'), ('team', 'infinity'), ('orphan', '2026-01-03');
SELECT next_fire('@daily', '2025-12-31', 'UTC', 'team');
UPDATE qcron.calendar SET weekend = '{{SAT},{someday}}' WHERE name = 'team';
SELECT next_fire('@daily', '2025-12-31', 'UTC', 'team');
SELECT qcron.create_calendar('orphan');
SELECT qcron.calendar_includes('orphan', '2026-01-03');

SELECT count(qcron.drop_calendar(name)) FROM qcron.calendars;
SELECT count(*) FROM qcron.calendar_entries;
REVOKE USAGE ON SCHEMA qcron FROM regress_calendar_owner;
DROP ROLE regress_calendar_member, regress_calendar_owner, regress_calendar_writer, regress_calendar_stranger;
