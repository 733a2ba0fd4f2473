-- Creates the table "instants": :rows moments over ten years, each with an expression and a zone of
-- its own. The data is the same on every run. No expression fires in the small hours, where
-- Quartz has another rule for clock changes.
--
-- Also creates "lists", with a fifth as many texts that list 12 minutes, 8 hours and 9 days.

CREATE TABLE instants (after timestamptz, text text, expression cronexpr, zone text);

DO $$ BEGIN PERFORM setseed(0.5); END $$;

INSERT INTO instants
SELECT after, text, text::cronexpr, zone
FROM (
    SELECT timestamptz '2025-01-01' + floor(random() * 3650 * 86400) * interval '1 second' AS after,
           format((ARRAY['0 %s %s * * ?', '0 %s %s ? * MON-FRI', '0 0/5 %2$s,23 * * ?', '0 %s %s L * ?',
                         '0 %s %s 15W * ?', '0 %s %s ? * 6#3', '0 %s %s 29 2 ?'])[1 + floor(random() * 7)],
                  floor(random() * 60), 4 + floor(random() * 19)) AS text,
           (ARRAY['America/New_York', 'America/Los_Angeles', 'America/Sao_Paulo', 'Europe/London',
                  'Europe/Berlin', 'Africa/Lagos', 'Asia/Kolkata', 'Asia/Shanghai', 'Asia/Tokyo',
                  'Australia/Sydney', 'Pacific/Auckland', 'UTC'])[1 + floor(random() * 12)] AS zone
    FROM generate_series(1, :rows)
) AS choices;

CREATE TABLE lists AS
SELECT format('0 %s %s %s * ?',
              (SELECT string_agg((5 * n + (i * n + i / 7) % 5)::text, ',') FROM generate_series(0, 11) AS n),
              (SELECT string_agg((3 * n + (i * n + i / 11) % 3)::text, ',') FROM generate_series(0, 7) AS n),
              (SELECT string_agg((3 * n + 1 + (i * n + i / 13) % 3)::text, ',') FROM generate_series(0, 8) AS n)) AS text
FROM generate_series(1, :rows / 5) AS i;

VACUUM (ANALYZE, FREEZE) instants, lists;
