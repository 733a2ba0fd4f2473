-- Slips and other notations that people paste, and what each is told.
SET TimeZone = 'UTC';
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.answer(typed text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    RETURN concat_ws(E'\n    ', cron_describe(typed), (SELECT string_agg(w, E'\n    ') FROM cron_warnings(typed) AS w));
EXCEPTION WHEN data_exception THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN concat_ws(E'\n    ', replace(SQLERRM, 'invalid cron expression', 'refused'), nullif(hint, ''));
END $$;
CREATE FUNCTION pg_temp.answers(VARIADIC typed text[]) RETURNS SETOF text LANGUAGE sql
    AS $$ SELECT t || E'\n    ' || pg_temp.answer(t) FROM unnest(typed) AS t $$;

-- Valid, but probably misread
SELECT pg_temp.answers('0 */15 9-17 * * 1-5 *', '0 0 9 ? * 1', '0 0 9 ? * 6L 2090', '0 9 * * 1-5 *', '30 6 1 * * *',
    '0 9 * * MON-FRI *', '0 9 * JAN MON *', '0 0 1,3B * *', '0 0 10,25P * *');

-- Years that AWS has
SELECT pg_temp.answers('cron(0 0 1 1 ? 2199)', 'cron(0 0 1 1 ? 2030-2150)', '0 0 1 1 ? 2100', 'cron(0 0 1 1 ? 2200)');
SELECT cron_error('cron(0 0 1 1 ? 2199)', 'aws');

-- Separators
SELECT pg_temp.answers('cron(0/5, 9-18, ?, *, MON-FRI, *)', '0,9,*,*,*', '0;9;*;*;*', '0 0 12 ** ?', '0 0 12 * *?',
    '0 9* * *', '*5 * * * *', '50 21 \* \* 3,6', '\*/5 * * * *', '0 0 12 * * \?', '0 9 * * 1..5', '0 8:30 * * *');

-- Zones
SELECT pg_temp.answers('0 9 * * * America/New_York', '0 27 * * * ? * US/Pacific', '0 9 * * * UTC', '@daily Europe/Berlin',
    'TZ=UTC 0 9 * * *', '0 0 9 * * ? (PST)', '0 9 * * * +02:00', '0 9 * * 1-5 Asia/Tokyo', '0 9 * * * CET', '0 9 * * * Japan');

-- Other engines' terms
SELECT pg_temp.answers('6~15 * * * *', '~ * * * *', '0 0 * * 1~5', 'H/15 * * * *', '0 0 last * *', '0 0 -1 * *', '0 0 -3 * *',
    '0 7 * * mon#-1', '0 7 * * 5#L', '0 7 * * L5', '0 7 * * mon#-2', '0 13 * * wed%2', '0 13 * * sun%2+1');

-- Business days out of place
SELECT pg_temp.answers('0 9 0B * *', '0 9 32B * *', '0 9 L-31B * *', '0 9 B * *', '0 9 1-5B * *', '0 9 3B/2 * *', '0 9 3BW * *',
    '0 9 LP * *', '0 9 25P * MON', '0 9 * * MONP', '0 9 * * 2B', '0 9B * * *');

-- Other notations
SELECT pg_temp.answers('every day at 8:30', 'every 5 minutes', 'every monday', 'at noon', 'PT5M', 'Mon *-*-* 08:30:00', '*:0/15',
    'OnCalendar=daily', 'at(2026-11-20T13:00:00)', '2026-11-20 13:00', 'daily', 'Hourly', 'FREQ=WEEKLY;BYDAY=MO',
    'RRULE:FREQ=DAILY');

-- An East Asian keyboard's characters are taken, and print in ASCII
SELECT U&'0 0 12 * * \FF1F'::cronexpr, U&'\FF10\3000\FF19\FF0C17 \FF0A \FF0A \FF2D\FF2F\FF2E'::cronexpr;

-- Descriptions
SELECT pg_temp.answers('0 0 0-6,8-23 * * ?', '30 0-11,13-23 * * *', '*/10 0-1,4-23 * * *', '0 0-6,8-23 * * MON',
    '10,11 2,4-5,7-9 * * *', '15 6,10-20 * * *', '0 1,3,9-17 * * MON', '0 0 9 * * MON-WED,FRI', '0 9 * JAN-MAR,JUN *',
    '30 */5 * * * ?', '15 */10 * ? * MON', '10 * * * 1-5 *', '5/15 * * 1 *');

-- No message, hint or warning grows with its input
SELECT max(length(pg_temp.answer(format(shape, repeat(filler, 3000 / length(filler)))))) < 500
FROM unnest(ARRAY['%s', '@%s', '%s: 0 9 * * *', '%s * * * *', '0 9 * * %s', '0 9 * * * %s', '0 9 * * * Europe/%s', 'at(%s)',
                  'FREQ=%s', '0 9 * * MON#%s', '0 9 * * * /bin/%s', '0 9 * * * # %s', '0 9 * * MON-FRI,%s1 *', '*/%s7 * * * *',
                  '0 0 9 ? * %s2', '0 0 9 * * %s2', '0 0 9 %s1 * MON', 'rate(%s)', '1.%s * * * *']) AS shape,
     unnest(ARRAY['x', '0', '9', '1,', '*', '~', 'x ']) AS filler;
