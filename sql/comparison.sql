-- Equality, order and hashes.  Indexes and partitions depend on them, so these results must never change.
SELECT '0 0 12 * * ?'::cronexpr = '0 12 * * *' AS dialects, '0 0 9 ? * 2-6'::cronexpr = '0 9 * * MON-FRI' AS weekdays,
       '0 0 L 1 *'::cronexpr <> '0 0 31 1 *' AS last_day, '0 0 * * * 1970-2099'::cronexpr <> '@daily' AS years;
SELECT a, b, a < b AS lt, a <= b AS le, a = b AS eq, a <> b AS ne, a >= b AS ge, a > b AS gt
FROM (VALUES ('@daily'::cronexpr, '0 1 * * *'::cronexpr), ('@daily', '@midnight'), ('0 1 * * *', '@daily')) AS v (a, b);

-- Earliest time of day first; then whichever has the lowest value that the other lacks, a set at a time.
CREATE TEMP TABLE ordered AS SELECT * FROM unnest(ARRAY[
    '* * * * * ?', '* * * * *', '@hourly', '0 0,12 * * *',
    '0 0 0 * * ? 1970', '0 0 0 * * ? 2034', '0 0 0 * * ? 2099', '@daily',
    '@weekly', '0 0 * * MON', '0 0 * * TUE', '0 0 * * MON#1', '0 0 * * SUN#2', '0 0 * * SUNL', '0 0 * * SUNC',
    '0 0 1 * MON', 'spring: 0 0 0 1 * MON', '0 0 2 * *', '0 0 L * *', '0 0 L-1 * *', '0 0 1W * *', '0 0 LW * *', '0 0 1C * *',
    '@yearly', '0 0 1 2 *', '1 0 0 * * ?', '1 0 * * *', '0 1-23 * * *', '59 59 23 * * ?'
]::cronexpr[]) WITH ORDINALITY AS u (s, place);
SELECT count(*) AS pairs, count(*) FILTER (WHERE cronexpr_cmp(a.s, b.s) <> sign(a.place - b.place)) AS out_of_order
FROM ordered a, ordered b;

-- The expected hashes come from a separate implementation.
SELECT s, cronexpr_hash(s::cronexpr) = hash AS hash, cronexpr_hash_extended(s::cronexpr, 0) = unseeded AS unseeded,
       cronexpr_hash_extended(s::cronexpr, 42) = seeded AS seeded
FROM (VALUES
    ('* * * * * ?', 1675506465, 8236749198018360097, -807126712671987087),
    ('0 15 10 ? * 6L', 83262907, -2596913290672702021, -7460431053707260136),
    ('0 0 1,L-1,2W,L-3W JAN MON,TUE#2 1970,2034,2099', -1467890583, 2921644470774645865, 2948953542735969606),
    ('0 0 0 5C * ?', 1422975908, 4558155334179414948, 5850873877802376851),
    ('0 0 0 ? * 2C', -1294935633, -7792820836757349969, 3372849870139048990)
) AS golden (s, hash, unseeded, seeded);

SELECT amname, amvalidate(c.oid) FROM pg_opclass c JOIN pg_am a ON a.oid = opcmethod
WHERE opcname = 'cronexpr_ops' AND amname IN ('btree', 'hash') ORDER BY 1;

CREATE TEMP TABLE report (s cronexpr UNIQUE);
INSERT INTO report VALUES ('0 12 * * *');
INSERT INTO report VALUES ('0 0 12 * * ?');

-- Each schedule in two spellings.
CREATE TEMP TABLE spelled AS
    SELECT format(pattern, m, h)::cronexpr AS s
    FROM generate_series(0, 59) m, generate_series(0, 23) h, unnest('{%s %s * * *,0 %s %s * * ?}'::text[]) pattern;
SET enable_seqscan = off;
SET enable_bitmapscan = off;
CREATE INDEX spelled_hash ON spelled USING hash (s);
EXPLAIN (COSTS OFF) SELECT s FROM spelled WHERE s = '30 09 * * *';
SELECT s FROM spelled WHERE s = '30 09 * * *' ORDER BY s::text;
DROP INDEX spelled_hash;

-- An index-only scan gives back each spelling.
CREATE INDEX spelled_btree ON spelled (s);
VACUUM ANALYZE spelled;
EXPLAIN (COSTS OFF) SELECT s FROM spelled WHERE s > '57 23 * * *';
SELECT s::text FROM spelled WHERE s > '57 23 * * *' ORDER BY 1;
RESET enable_seqscan;

SET enable_nestloop = off;
SET enable_mergejoin = off;
SELECT count(*) AS hash_join FROM spelled a JOIN spelled b USING (s);
SET enable_mergejoin = on;
SET enable_hashjoin = off;
SELECT count(*) AS merge_join, count(DISTINCT s) FROM spelled a JOIN spelled b USING (s);

CREATE TEMP TABLE parted (s cronexpr) PARTITION BY HASH (s);
CREATE TEMP TABLE part_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TEMP TABLE part_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted SELECT s FROM spelled;
SELECT count(DISTINCT (s, tableoid)) AS placements, count(*) FILTER (WHERE tableoid = 'part_0'::regclass) BETWEEN 1300 AND 1580 AS even
FROM parted;
SELECT count(*) FROM parted WHERE s = '@midnight';
