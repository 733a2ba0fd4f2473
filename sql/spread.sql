-- cron_spread.  test/unit/test_spread.c has its properties.
\pset format unaligned
\pset fieldsep ' | '
\pset tuples_only on

-- The times that Jenkins gives to jobs of these names
SELECT key, cron_spread('H H * * *', key), cron_spread('H/15 * * * *', key), cron_spread('@midnight', key),
       cron_spread(text => '@monthly', key => key)
FROM unnest(ARRAY['stuff', 'junk', 'tenant-42', 'berichte/täglich']) AS key;

-- ~ is drawn as H is, but only H makes both day fields match
SELECT t, cron_spread(t, 'stuff') FROM unnest(ARRAY[
    '~ ~ * * *', '0~59 0~23 * * *', '~59 0~ * * *', '~/15 * * * *', ' "h  H * * *" ', 'H(0-59)/1 H * * *',
    'H H 13 * FRI', '~ ~ 13 * FRI', 'H H 1-31 * 1', 'H H 13 * */2', '0 0 13 * FRI',
    'H 0 9 * * ?', 'cron(H H ? * MON *)']) AS t;

\pset tuples_only off
SELECT cron_spread('H(30-10) * * * *', 'k');
SELECT cron_spread('H(0-60) * * * *', 'k');
SELECT cron_spread('H(0-9)/11 * * * *', 'k');
SELECT cron_spread('H/0 * * * *', 'k');
SELECT cron_spread('H5 * * * *', 'k');
SELECT cron_spread('1~2~3 * * * *', 'k');
SELECT cron_spread('0 0 0 1 1 ? H', 'k');
SELECT cron_spread('H 24 * * *', 'k');
SELECT cron_spread('H H * *', 'k');
SELECT cron_spread('@reboot', 'k');
SELECT cron_spread(repeat('H,', 2000) || 'H * * * *', 'k');

-- It can fill a generated column, and spreads tenants over every minute
CREATE TEMP TABLE tenants (id integer, s cronexpr GENERATED ALWAYS AS (cron_spread('H * * * *', id::text)) STORED);
INSERT INTO tenants SELECT generate_series(1, 6000);
SELECT count(*) AS minutes, min(n) > 60 AND max(n) < 140 AS even FROM (SELECT count(*) AS n FROM tenants GROUP BY s) c;
