-- An untyped value on the left of && tsrange is a range or a schedule, as its text says.
SET DateStyle = 'ISO, YMD';
CREATE DOMAIN stay AS tsrange;
CREATE TABLE booking (id integer, during tsrange, stay stay, EXCLUDE USING gist (during WITH &&));
INSERT INTO booking
SELECT n, r, r FROM generate_series(0, 999) n,
    tsrange(timestamp '2030-01-01' + n * interval '6 h', timestamp '2030-01-01' + (n + 1) * interval '6 h') r;
ANALYZE booking;

-- A day holds four bookings, and every fourth booking holds 09:00.
SELECT count(*) FILTER (WHERE '[2030-01-01,2030-01-02)' && during) AS literal,
       count(*) FILTER (WHERE E' \t(2030-01-01,2030-01-02] ' && during) AS spaced,
       count(*) FILTER (WHERE ' Empty' && during) AS empty,
       count(*) FILTER (WHERE '(,)' && during) AS unbounded,
       count(*) FILTER (WHERE (NULL && during) IS NULL) AS null,
       count(*) FILTER (WHERE '[2030-01-01,2030-01-02)' && stay) AS domain,
       count(*) FILTER (WHERE '[2030-01-01,2030-01-02)' && ANY (ARRAY[during, 'empty'])) AS any,
       count(*) FILTER (WHERE '[2030-01-01,2030-01-02)' && ALL (ARRAY[stay, stay])) AS all
FROM booking;
SELECT count(*) FILTER (WHERE '0 9 * * *' && during) AS literal,
       count(*) FILTER (WHERE '0 9 * * *'::text && during) AS text,
       count(*) FILTER (WHERE 'cron(0 9 * * ? *)' && stay) AS domain,
       count(*) FILTER (WHERE '0 9 * * *' && ANY (ARRAY[during, 'empty'])) AS any
FROM booking;
SELECT '[2030-01-01,2030-01-02)' && ANY (SELECT during FROM booking) AS subquery;

-- Each kind of text gets its own type's error.
\set VERBOSITY terse
SELECT '[2030-01-01,' && during FROM booking;
SELECT '[2030-01-02,2030-01-01)' && during FROM booking;
SELECT '0 25 * * *' && during FROM booking;
\set VERBOSITY default

-- A constant becomes the real operator, and a parameter reaches the index in a generic plan too.
SET enable_bitmapscan = off;
EXPLAIN (COSTS OFF) SELECT id FROM booking WHERE '[2030-01-01,2030-01-02)' && during;
EXPLAIN (COSTS OFF) SELECT id FROM booking WHERE '0 9 * * *' && during;
PREPARE overlapping AS SELECT count(*), min(id) FROM booking WHERE $1 && during;
EXECUTE overlapping('[2030-01-02,2030-01-03)');
EXECUTE overlapping('0 9 * * *');
SET plan_cache_mode = force_generic_plan;
SET enable_seqscan = off;
SET jit = off;
DEALLOCATE overlapping;
PREPARE overlapping AS SELECT count(*), sum(id) FROM booking WHERE $1 && during;
EXPLAIN (COSTS OFF) EXECUTE overlapping('empty');
EXECUTE overlapping('[2030-01-02,2030-01-03)');
EXECUTE overlapping(tsrange('2030-01-02', '2030-01-03'));
EXECUTE overlapping('0 9 * * *');
EXECUTE overlapping('0 9 * * *'::cronexpr);
EXECUTE overlapping(NULL);

-- The statement may go on to use the parameter as what it is.
PREPARE as_schedule AS SELECT $1 && tsrange('2030-01-01', '2030-01-02') AS due, cron_min_gap($1) = '1 day' AS daily;
EXECUTE as_schedule('0 9 * * *');
EXECUTE as_schedule('[2030-01-01,)');
PREPARE as_range AS
WITH clash AS (SELECT FROM booking WHERE $1 && during)
INSERT INTO booking (during) SELECT $1 WHERE NOT EXISTS (TABLE clash) RETURNING during;
EXECUTE as_range('[2030-01-01,2030-01-02)');
EXECUTE as_range('[2040-01-01,2040-01-02)');
RESET plan_cache_mode;

-- A stored expression keeps the range that its text meant when it was written.
SET DateStyle = 'ISO, DMY';
CREATE INDEX early ON booking (id) WHERE '[01/02/2030,02/02/2030)' && during;
SET DateStyle = 'ISO, MDY';
CREATE INDEX at_nine ON booking (id) WHERE '0 9 * * *'::cronexpr && during;
SELECT pg_get_expr(indpred, indrelid) FROM pg_index WHERE indexrelid = 'early'::regclass;
ALTER TABLE booking DROP CONSTRAINT booking_during_excl;
EXPLAIN (COSTS OFF) SELECT id FROM booking WHERE '[2030-02-01,2030-02-02)' && during;
EXPLAIN (COSTS OFF) SELECT id FROM booking WHERE during && '[2030-02-01,2030-02-02)';
SELECT id FROM booking WHERE '[2030-02-01,2030-02-02)' && during ORDER BY id;
EXPLAIN (COSTS OFF) SELECT id FROM booking WHERE '0 9 * * *' && during;

-- In binary it takes what a client sends for a tsrange, a cronexpr or text, and its own output.
\getenv results PG_ABS_BUILDDIR
\set file :results '/results/range_operand.bin'
-- psql reads and writes the file, since the server may be another user.
\set load '\\copy received FROM ' :'file' ' (FORMAT binary)'
CREATE TABLE received (a cronexpr_or_tsrange, b cronexpr_or_tsrange, c cronexpr_or_tsrange,
                       d cronexpr_or_tsrange, e cronexpr_or_tsrange, f cronexpr_or_tsrange);
COPY (SELECT tsrange('2030-01-01', NULL), 'empty'::tsrange, '(,)'::tsrange,
             '0 9 * * *'::cronexpr, '@daily'::text, '(,2030-01-01]'::text) TO STDOUT (FORMAT binary) \g :file
:load
COPY received TO STDOUT (FORMAT binary) \g :file
:load
TABLE received;

DROP TABLE booking, received;
DROP DOMAIN stay;
