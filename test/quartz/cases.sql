-- Prints, for Check.java, seeded random texts that qcron says Quartz takes: where each came from,
-- the text, and its first fires in seconds since 1970.

SET seed = 0.25;

CREATE FUNCTION pg_temp.pick(low integer, high integer) RETURNS integer
	RETURN low + floor(random() * (high - low + 1));

CREATE FUNCTION pg_temp.one_of(VARIADIC choices text[]) RETURNS text
	RETURN choices[pg_temp.pick(1, cardinality(choices))];

CREATE FUNCTION pg_temp.value(low integer, high integer, names text[]) RETURNS text AS $$
	SELECT coalesce(pg_temp.one_of(NULL, NULL, left(names[n], 3), upper(left(names[n], 3)), names[n]),
					pg_temp.one_of('', '', '0') || n)
	FROM pg_temp.pick(low, high) AS n
$$ LANGUAGE sql;

-- Most fields are plain, so that a few fires go through all values of those that are not.
CREATE FUNCTION pg_temp.field(plain text, low integer, high integer, names text[] DEFAULT '{}',
							  specials text[] DEFAULT '{}') RETURNS text AS $$
	SELECT CASE WHEN random() < 0.6 AND specials = '{}' THEN plain ELSE (
		SELECT string_agg(format(
				   pg_temp.one_of(VARIADIC '{%s,%s,%s-%s,%s-%s,%s-%s/%s,%s/%3$s,*/%3$s,/%3$s,*}' || specials),
				   pg_temp.value(low, high, names), pg_temp.value(low, high, names),
				   pg_temp.one_of(pg_temp.pick(1, 5)::text, pg_temp.pick(1, high - low + 1)::text),
				   pg_temp.pick(0, 30), pg_temp.pick(1, 5)), ',')
		FROM generate_series(1, pg_temp.one_of('1', '1', '1', '2', '3')::integer)) END
$$ LANGUAGE sql;

CREATE TEMP TABLE typed AS
SELECT concat_ws(pg_temp.one_of(' ', ' ', ' ', '  ', ' ', ' '),
	pg_temp.field('0', 0, 59),
	pg_temp.field('15', 0, 59),
	pg_temp.field('10', 0, 23),
	CASE WHEN i % 2 = 0 OR i % 25 = 0
		THEN pg_temp.field('*', 1, 31, specials => '{L,l,$,L-%4$s,%sW,LW,L-%4$sW,%sC}')
		ELSE pg_temp.one_of('?', '?', '?', '*') END,
	pg_temp.field('*', 1, 12, '{January,February,March,April,May,June,July,August,September,October,November,December}'),
	CASE WHEN i % 2 = 1
		THEN pg_temp.field('*', 1, 7, '{Sunday,Monday,Tuesday,Wednesday,Thursday,Friday,Saturday}', '{L,%sL,%s#%5$s,%sC,?}')
		ELSE pg_temp.one_of('?', '?', '?', '*') END,
	pg_temp.field(NULL, 1970, 2099)) AS spelling
FROM generate_series(1, 12000) AS i;

CREATE FUNCTION pg_temp.formatted(spelling text) RETURNS text AS $$
BEGIN
	RETURN cron_format(to_cronexpr(spelling, 'quartz'), 'quartz');
EXCEPTION WHEN data_exception THEN
	RETURN NULL;
END
$$ LANGUAGE plpgsql;

-- A formatted text is held to the fires of the text that it came from.
COPY (
	SELECT origin, offered, array_to_string(ARRAY(
		SELECT extract(epoch FROM fire)::bigint
		FROM next_fires(to_cronexpr(spelling, 'quartz'), '2001-01-01 00:00Z', 70, 'UTC') AS fire
		WHERE fire < '2100-01-01 00:00Z'), ' ')
	FROM typed, LATERAL (VALUES
		('cron_is_valid', CASE WHEN cron_is_valid(spelling, 'quartz') THEN spelling END),
		('cron_format', pg_temp.formatted(spelling))) AS offer (origin, offered)
	WHERE offered IS NOT NULL
) TO STDOUT;
