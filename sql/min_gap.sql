-- cron_min_gap
SET IntervalStyle = postgres;

SELECT count(*) AS cases,
	   array_agg(expr) FILTER (WHERE cron_min_gap(expr::cronexpr) IS DISTINCT FROM gap::interval) AS wrong
FROM (VALUES
	('* * * * * ?', '1 second'),
	('*/5 * * * *', '5 minutes'),
	-- From the end of one minute, hour, day or year into the next
	('0,50 * * * * ?', '10 seconds'),
	('0,50 0 * * * ?', '50 seconds'),
	('*/7 * * * *', '4 minutes'),
	('*/7 9 * * *', '7 minutes'),
	('0 1,23 * * *', '2 hours'),
	('0 1,23 * * MON', '22 hours'),
	('0 0 1,31 1,12 *', '1 day'),
	('0 9 * * MON,FRI', '3 days'),
	('0 0 13 * FRI', '1 day'),
	('@monthly', '28 days'),
	('0 0 1 * * 2028', '29 days'),
	('0 0 LW * *', '28 days'),
	('@yearly', '365 days'),
	('0 0 29 2 *', '1461 days'),
	('0 0 * 2 MON#5', '4382 days'),
	('0 0 1 1 * 1970,2099', '47117 days'),
	-- Fewer than two fires
	('0 0 12 20 AUG ? 2009', NULL),
	('* * * 30 2 ?', NULL)) AS t (expr, gap);

SELECT cron_min_gap(expr => '0 9,17 * * MON'), cron_min_gap('0 9,17 1 1 * 2030,2031') AS in_one_day,
	   cron_min_gap('@weekly') AS weekly;

CREATE TEMP TABLE plan (s cronexpr CHECK (cron_min_gap(s) >= '5 min'));
INSERT INTO plan VALUES ('*/5 * * * *'), ('0 0 12 20 AUG ? 2009');
INSERT INTO plan VALUES ('*/7 * * * *');
