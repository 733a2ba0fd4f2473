-- systemd's OnCalendar, both ways.  test/t/systemd.pl compares random ones with systemd itself.
\pset format unaligned
\pset fieldsep ' => '
\pset tuples_only on

SELECT event, to_cronexpr(event, 'systemd') FROM unnest('{
minutely, hourly, daily, weekly, monthly, quarterly, semiannually, yearly,
"Mon *-*-* 08:30:00", "Mon..Fri 9..17:0/15", "Sat,Sunday 10:00:30", "Wed, 17:48", "OnCalendar=*-*-01 04:00",
"12-25", "2030-01-01", "30-1-1 12:00", "*-02~03", "*-*~01", "Mon *-05~07/1", "Tue *-*-08..14 03:00",
"Fri *-*-13", "Fri 2026-02-13", "*:*:0/10", "12:00:05.000"}'::text[]) AS event;

-- What systemd refuses, or cron cannot say
SELECT event, cron_error(event, 'systemd') FROM unnest('{
"", "*:*/5", "22..2:00", "Fri..Mon", "24:00", "*-13-01", "*-*~29", "*:0/60", "0 9 * * *", "12:00 Mon",
"12:00:05.5", "daily UTC", "Mon 09:00 Europe/Berlin", "2150-01-01", "@1700000000", "Fri 2030..2035-*-13",
"Mon 2026-02-13", "OnCalendar=daily"}'::text[]) AS event;
SELECT to_cronexpr('*:*/5', 'systemd');
SELECT length(cron_error(repeat('x', 4000), 'systemd')) < 120, cron_error(repeat('1', 5000), 'SystemD');

SELECT e, cron_format(e, 'systemd') FROM unnest('{
"@daily", "@weekly", "*/15 9-17 * * MON-FRI", "*/7 * * * *", "0 0 * * FRI-MON", "0 0 L * *", "0 0 L-2,L 2 *",
"0 15 10 ? * 6L", "0 0 9 ? * TUE#2", "0 0 9 ? * MON#1,MON#3", "spring: 0 0 0 13 * FRI",
"30 0 12 1 1 ? 2030-2035"}'::cronexpr[]) AS e;

-- What systemd cannot say
SELECT cron_format('0 0 13 * FRI', 'systemd');
SELECT cron_format('0 0 15W * *', 'systemd');
SELECT cron_format('0 0 15C * *', 'systemd');
SELECT cron_format('0 0 25P * *', 'systemd');
SELECT cron_format('0 0 3B * *', 'systemd');
SELECT cron_format('0 0 1,L * *', 'systemd');
SELECT cron_format('0 0 L-28 * *', 'systemd');
SELECT cron_format('0 0 * * MON#1,TUE#2', 'systemd');
SELECT cron_format('0 0 * * MON,FRIL', 'systemd');
