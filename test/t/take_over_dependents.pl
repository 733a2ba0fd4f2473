# What users have added to pg_cron's tables, or built on them, in a take-over.
use strict;
use warnings FATAL => 'all';

use PgCron qw(need_pg_cron start_pg_cron);
use QcronAdmin qw(answer refusal);
use QcronJobs qw(sql sql_is);
use Test::More;

need_pg_cron();
my $node = start_pg_cron();
my $take_over = 'DO $$ BEGIN PERFORM qcron.take_over_pg_cron(); END $$';

sql($node, <<'SQL');
CREATE EXTENSION qcron;
CREATE ROLE ann LOGIN;
GRANT USAGE ON SCHEMA cron TO ann;
GRANT CREATE ON SCHEMA public TO ann;
SELECT cron.schedule('kept', '0 0 30 2 *', 'SELECT');
SQL

# The server checks a domain as it reads a constant array of it, so to define these is to call the function.
my $checked = <<'SQL';
SET ROLE ann;
CREATE FUNCTION tell() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE 'checked by %', current_user; RETURN true; END $$;
SET client_min_messages = warning;
CREATE DOMAIN checked AS integer CHECK (tell());
CREATE VIEW listed AS SELECT jobid, '{1}'::checked[] FROM cron.job;
CREATE MATERIALIZED VIEW stored AS SELECT jobid, '{1}'::checked[] FROM cron.job;
CREATE INDEX ON stored (jobid) WHERE checked <> '{2}';
CREATE FUNCTION counted() RETURNS bigint RETURN (SELECT count('{1}'::checked[]) FROM cron.job);
CREATE FUNCTION taking(cron.job, checked[] DEFAULT '{1}') RETURNS integer RETURN 1;
RESET client_min_messages;
RESET ROLE;
SQL
my %checkers = map { $_ => 1 } refusal($node, undef, "BEGIN; $checked $take_over") =~ /(checked\ by\ \w+|ERROR.*)/gx;
is_deeply([ keys %checkers ], ['checked by ann'], "a role's objects are made again with its rights");
sql_is($node, <<"SQL", 'ann', 'and stay its own');
BEGIN; $checked $take_over;
SELECT relowner::regrole FROM pg_class WHERE relname IN ('listed', 'stored')
UNION SELECT proowner::regrole FROM pg_proc WHERE proname IN ('counted', 'taking')
SQL
like(refusal($node, undef, "BEGIN; $checked REVOKE CREATE ON SCHEMA public FROM ann; $take_over"),
	qr/ERROR: .* role\ ann .* schema\ public .* public\.listed .* HINT/xs, 'a right that it lacks for that is named');
is(answer($node, 'ann', q{SELECT qcron.execute_as('ann', 'SELECT')}), '42501', 'only a superuser acts as an owner');

sql_is($node, <<"SQL", 'kept', "the owner's code leaves no setting changed");
BEGIN;
SET ROLE ann;
CREATE DOMAIN setting AS integer CHECK (set_config('application_name', 'changed', false) <> '');
CREATE VIEW setter AS SELECT jobid, '{1}'::setting[] FROM cron.job;
RESET ROLE;
SET application_name = kept;
$take_over;
SHOW application_name
SQL

sql_is($node, <<"SQL", '1|cron.job entry', 'a text that names the table is not taken for an alias');
BEGIN;
CREATE VIEW labelled AS SELECT jobid, 'cron.job entry' AS label, command FROM cron.job GROUP BY jobid;
$take_over;
SELECT jobid, label FROM labelled
SQL

sql_is($node, <<"SQL", 'kept', "a function's body may rely on its caller's path");
BEGIN;
CREATE TABLE watched AS SELECT 1 AS jobid;
CREATE FUNCTION watched_jobs() RETURNS SETOF cron.job LANGUAGE sql AS 'SELECT j.* FROM cron.job j JOIN watched USING (jobid)';
$take_over;
SELECT jobname FROM watched_jobs()
SQL

sql_is($node, <<"SQL", 'kept 1', 'what users have put into schema cron may name its tables and one another');
BEGIN;
CREATE DOMAIN cron.amount AS integer;
CREATE FUNCTION cron.label(j cron.job, n cron.amount) RETURNS text LANGUAGE sql AS \$\$SELECT j.jobname || ' ' || n\$\$;
$take_over;
SELECT cron.label(job, 1) FROM cron.job
SQL

sql_is($node, <<"SQL", 'kept', "a job that goes on as its resumed copy keeps its id to itself");
BEGIN;
UPDATE cron.job SET jobid = (SELECT last_value + 2 FROM qcron.job_id_seq);
DO \$\$ BEGIN PERFORM qcron.import_pg_cron(paused => false); END \$\$;
$take_over;
DROP EXTENSION qcron_compat;
CREATE EXTENSION qcron_compat;
DO \$\$ BEGIN PERFORM qcron.schedule('own ' || i, '\@yearly', 'SELECT') FROM generate_series(1, 3) i; END \$\$;
SELECT jobname FROM cron.job WHERE jobid = (SELECT jobid FROM cron.job WHERE jobname = 'kept')
SQL

sql_is($node, <<"SQL", 'f|f', 'default privileges open nothing that was closed');
BEGIN;
CREATE MATERIALIZED VIEW closed AS TABLE cron.job;
CREATE FUNCTION all_jobs() RETURNS SETOF cron.job LANGUAGE sql SECURITY DEFINER AS 'TABLE cron.job';
REVOKE ALL ON FUNCTION all_jobs FROM PUBLIC;
ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO PUBLIC;
ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT EXECUTE ON FUNCTIONS TO ann;
$take_over;
SELECT has_table_privilege('ann', 'closed', 'SELECT'), has_function_privilege('ann', 'all_jobs()', 'EXECUTE')
SQL

like(refusal($node, undef, "BEGIN; ALTER TABLE cron.job_run_details ADD remark text; $take_over"),
	qr/cannot\ take\ over .* column\ remark\ of\ table\ cron\.job_run_details/xs, 'an added column is not dropped with the table');
is(answer($node, undef, "BEGIN; ALTER TABLE cron.job_run_details ADD remark text; ALTER TABLE cron.job_run_details DROP remark; $take_over"),
	q{}, 'one that is gone is not in the way');

is(answer($node, undef, "BEGIN ISOLATION LEVEL REPEATABLE READ; $take_over"), '25000', 'a snapshot that could miss jobs is refused');

done_testing();
