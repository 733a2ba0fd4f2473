-- cron_describe
\pset format unaligned
\pset fieldsep ' => '
\pset tuples_only on

-- A few times are named
SELECT e, cron_describe(e) FROM unnest('{
"0 0 12 * * ?", "30 30 8 * * ?", "0 10,44 14 * * ?", "0 9,13,17 * * *", "0,30 8-10 * * *",
"0 1,2,4,8,9,13,21 * * *", "10,20 0 9 * * ?"}'::cronexpr[]) AS e;

-- Hours
SELECT e, cron_describe(e) FROM unnest('{
"@hourly", "15 * * * *", "1 * * * *", "30 15 * * * ?", "0 */2 * * *", "30 */2 * * *", "0 */5 * * *",
"0 9-17 * * *", "0 8-11,14-17 * * *", "0 22-2 * * *", "0 22-4 * * MON"}'::cronexpr[]) AS e;

-- Minutes.  A step that starts over unevenly is never just "every n minutes".
SELECT e, cron_describe(e) FROM unnest('{
"* * * * *", "*/5 * * * *", "3-59/15 * * * *", "*/7 * * * *", "0 0/5 14,18 * * ?", "* 14 * * *",
"0-5 14 * * *", "*/15 9-17 * * *", "*/10 22-5 * * *", "*/10 */2 * * *", "*/10 1,5,6,12,20 * * *",
"10,44 * * * *", "10,44 9-17 * * *", "2-59/3 1,9,22 * * *", "0-5,30 9,17 * * *"}'::cronexpr[]) AS e;

-- Seconds
SELECT e, cron_describe(e) FROM unnest('{
"* * * * * ?", "*/10 * * * * ?", "5/15 * * * * ?", "*/7 * * * * ?", "30 * * * * ?", "30 0/2 * * * ?",
"30 10,44 * * * ?", "*/10 * 9-17 * * ?", "* 0 5 * * ?", "*/10 */5 * * * ?", "5,10 * * * * ?",
"5,10 0,30 9-17 * * ?"}'::cronexpr[]) AS e;

-- Days of the month
SELECT e, cron_describe(e) FROM unnest('{
"0 9 15 * *", "0 9 1,2,22,23 * *", "0 9 11-26 * *", "0 9 31 * *", "0 9 */2 * *", "0 9 2-31/2 * *",
"0 9 1/3 * *", "0 9 L * *", "0 9 15,L * *", "0 9 L-1 * *", "0 9 L-3 * *", "0 9 L,L-1,L-2 * *",
"0 0 9 15W * ?", "0 9 1W,15W * *", "0 9 1,15W * *", "0 9 LW * *", "0 9 L-3W * *", "0 9 15W 9 *", "0 9 31W * *",
"0 9 1W * *", "0 9 1W,LW 3 *", "0 9 5C * *", "0 9 5C,20C * *"}'::cronexpr[]) AS e;

-- Days of the week
SELECT e, cron_describe(e) FROM unnest('{
"0 0 9 ? * 2-6", "0 9 * * 1,3,5", "0 9 * * 0,6", "0 9 * * FRI-MON", "*/5 * * * FRI", "0 0 9 ? * L",
"0 15 10 ? * 6L", "0 0 0 ? * 1#1", "0 9 * * MON#1,MON#3,FRIL", "0 9 * * MON,FRIL",
"0 9 * 3 MON,FRIL", "0 9 * * WED#5", "0 0 9 ? * 1C", "*/15 9-17 * * 1-5", "0 * * 3 FRI-SUN", "0 * * * 1-3,5"}'::cronexpr[]) AS e;

-- Both day fields
SELECT e, cron_describe(e) FROM unnest('{
"0 0 1-2 * 1-5", "0 0 13 3 5", "0 0 */2 * 3", "spring: 0 0 0 13 * FRI",
"spring: 0 0 0 1-7 * SAT,SUN"}'::cronexpr[]) AS e;

-- Months and years
SELECT e, cron_describe(e) FROM unnest('{
"@yearly", "0 0 1 */3 *", "0 0 1 NOV-FEB *", "0 0 1 1-3,7 *", "0 9 * 3 *", "0 9 * 3 WED", "0 0 0 ? 11 THU#4",
"0 0 12 20 AUG ? 2009", "0 15 10 ? * 6L 2002-2005", "0 0 0 1 1 ? 2030,2035",
"0 0 0 1 1 ? 2000/4"}'::cronexpr[]) AS e;

-- The words come from the meaning
SELECT cron_describe('0 0 9 ? * 2-6') = cron_describe(expr => '0 9 * JAN-DEC 1,2,3,4,5');

-- Business days
SELECT e, cron_describe(e) FROM unnest('{
"0 9 3B * *", "0 9 LB * *", "0 9 L-1B 3,9 *", "0 9 1B,2B,3B,10B,LB,L-2B * *", "0 9 25P * *",
"0 9 10P,25P 12 *", "0 9 1,L,15W,3B,5C,25P * *", "0 9 3B * MON", "spring: 0 0 9 LB * FRI",
"0 9 1,3B * *", "0 9 1,15,LB * *", "0 9 */2,LB * *", "0 9 */3,2B * *"}'::cronexpr[]) AS e;
