-- qcron.read_crontab
\pset null (null)
\set SHOW_CONTEXT never

SELECT * FROM qcron.read_crontab($crontab$# m h dom mon dow command
SHELL=/bin/sh
MAILTO = "ops@example.com"
'A NAME' = 1
EMPTY=

5 0 * * *       $HOME/bin/daily >> $HOME/log 2>&1
   # an indented comment
  0 22 * * 1-5  LANG=C report --to=all # not a comment
CRON_TZ=europe/berlin
@daily rotate
@Reboot warm-cache
CRON_TZ = "America/New_York"
TZ=Asia/Tokyo
CRON_TZ_OLD=Mars
-0 4 1,15 * sun unlogged
CRON_TZ=':Asia/Tokyo'
0 0 * * 7 7z a backup
CRON_TZ=""
0 0 * * * mon$crontab$);

-- Schedules are read as unix, and print so that they read back.
SELECT line, schedule = expected AS as_unix, schedule::text::cronexpr = schedule AS reads_back
FROM qcron.read_crontab(E'0 9 * * 1 a\n*/90 * * * * b\n0 0 */2 * 1 c')
JOIN (VALUES (1, '0 0 9 ? * MON'::cronexpr), (2, '0 * * * *'), (3, 'spring: 0 0 0 1/2 * MON'))
    AS cases (line, expected) USING (line)
ORDER BY line;

-- Percent signs
SELECT line, to_json(command) AS command, to_json(stdin) AS stdin
FROM qcron.read_crontab($crontab$@daily date +\%F
@daily mail joe%Joe,%%100\% done%
@daily cat %
@daily echo \\%in\\%put
@daily grep '\.txt$' \
@daily a % b $crontab$);

-- However the file was saved, it reads the same.
SELECT saved_with, array_agg(entry ORDER BY line) FROM (VALUES
    ('LF', E'CRON_TZ=UTC\n\n0 9 * * * a%b\n'),
    ('no final newline', E'CRON_TZ=UTC\n\n0 9 * * * a%b'),
    ('CRLF', E'CRON_TZ=UTC\r\n\r\n0 9 * * * a%b\r\n'),
    ('CR', E'CRON_TZ=UTC\r\r0 9 * * * a%b\r'),
    ('tabs', E'\tCRON_TZ\t=\tUTC\t\n\t\n0\t9\t*\t*\t*\t\ta%b\n'),
    ('byte-order marks', E'\uFEFFCRON_TZ=UTC\n\n\uFEFF0 9 * * * a%b\n'),
    ('no-break spaces', E'CRON_TZ=UTC\u00A0\n\u00A0\n0\u00A09 * * *\u00A0a%b\n'),
    ('Ctrl-Z', E'CRON_TZ=UTC\r\n\r\n0 9 * * * a%b\r\n\x1A')
) AS files (saved_with, file), qcron.read_crontab(file) AS entry
GROUP BY saved_with ORDER BY saved_with COLLATE "C";

SELECT command = E'echo caf\u00E9' AS kept FROM qcron.read_crontab(E'@daily echo caf\u00E9');
SELECT count(*) FROM unnest(ARRAY['', E'\n', '# nothing', NULL]) AS file, qcron.read_crontab(file);
SELECT count(*), max(line) FROM qcron.read_crontab(repeat(E'#\n0 9 * * * a\n', 50000));

-- Flags before a command are dropped.
SELECT command FROM qcron.read_crontab(E'0 * * * * -n poll\n@daily -sq -n poll -n\n0 * * * * -x poll\n0 * * * * - poll');

-- A ~ is drawn by the command, wherever its line stands.
SELECT line, schedule = cron_spread(typed, command) AS spread
FROM qcron.read_crontab(E'~ * * * * poll\n5 6~18 * * * report\n#\n~\t*\t* * *  poll \r\n0~29/10 * 1 * 1~5 ~/bin/poll')
JOIN (VALUES (1, '~ * * * *'), (2, '5 6~18 * * *'), (4, '~ * * * *'), (5, '0~29/10 * 1 * 1~5')) AS cases (line, typed)
    USING (line)
ORDER BY line;

-- An anacrontab is named, however many words its commands have.
SELECT qcron.read_crontab(E'START_HOURS_RANGE=3-22\n1\t5\tnightly\t/usr/local/bin/nightly');
\set VERBOSITY terse
SELECT qcron.read_crontab('7 25 cron.weekly nice run-parts /etc/cron.weekly');
SELECT qcron.read_crontab('@monthly 45 cron.monthly run-parts /etc/cron.monthly');
SELECT qcron.read_crontab('1 5 MON * * not-anacron');
\set VERBOSITY default

-- Errors name the line.
SELECT qcron.read_crontab(E'# one\r\n\r\n0 25 * * * a');
\echo :SQLSTATE
SELECT qcron.read_crontab(E'\nCRON_TZ=Mars/Olympus');
SELECT qcron.read_crontab(E'@daily a\n0 9 * * *');
SELECT qcron.read_crontab('0 0 12 * * ? a');
\set VERBOSITY terse
SELECT qcron.read_crontab('0 0 9 * * MON-FRI a');
SELECT qcron.read_crontab('0 0 9 * * mon-fri a');
SELECT qcron.read_crontab('0 0 9 * * Monday a');
SELECT qcron.read_crontab('0 0 9 * * FRIL a');
SELECT qcron.read_crontab('0 0 9 * * Mon, Wed a');
SELECT command FROM qcron.read_crontab(E'0 9 * * * sun-times\n0 9 * * * SAT-solver x\n0 9 * * * friday');
SELECT qcron.read_crontab('0 9 * * * 2030 a');
SELECT qcron.read_crontab('0 9 * * /bin/backup --all');
SELECT qcron.read_crontab('@reboot');
SELECT qcron.read_crontab('@daily %input');
SELECT qcron.read_crontab('@fortnightly a');
SELECT qcron.read_crontab('CRON_TZ="UTC');
