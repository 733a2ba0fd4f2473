-- cron_preview
SET TimeZone = 'UTC';
\pset format unaligned
\pset tuples_only on

-- Any day names its month
SELECT cron_preview('0 15 10 ? * 6L', '2001-12-21');
SELECT cron_preview(expr => '* * * * * ?', month => '2026-02-01');
SELECT cron_preview('0 0 30 2 *', '2024-02-29');

-- Samoa had no 30 December 2011, so that day's fire is on the 31st
SELECT cron_preview('0 12 1,30 * *', '2011-12-01', 'Pacific/Apia');
SET TimeZone = 'Pacific/Apia';
SELECT cron_preview('0 12 1,30 * *', '2011-12-01') = cron_preview('0 12 1,31 * *', '2011-12-01', 'UTC');
SET TimeZone = 'UTC';

-- Payday moves off a holiday
DO $$ BEGIN
	PERFORM qcron.create_calendar('preview');
	PERFORM qcron.add_holiday('preview', '2026-12-31');
END $$;
SELECT cron_preview('0 9 LW * *', '2026-12-01', 'UTC', 'preview');
SELECT cron_preview('0 9 LW * *', '2026-12-01', calendar => 'preview') = cron_preview('0 9 30 * *', '2026-12-01');
DO $$ BEGIN PERFORM qcron.drop_calendar('preview'); END $$;

-- The ends of time
SELECT cron_preview('@daily', '4714-11-24 BC');
SELECT cron_preview('0 0 L * *', '294276-12-31');
SELECT cron_preview('@daily', '294277-01-01');
SELECT cron_preview('@daily', '-infinity');
SELECT cron_preview('@daily', '2026-01-01', 'Mars/Olympus');
