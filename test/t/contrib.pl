# The functions of contrib and of the server that depend on a session give a job what they give psql.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql run_once);
use Test::More;

my $node = start_job_cluster('main', "shared_preload_libraries = 'qcron, pg_stat_statements'\npg_prewarm.autoprewarm = off");
my ($host, $port) = ($node->host, $node->port);
my $connection = "host=$host port=$port dbname=postgres";

# The extension that each needs, and a command whose last statement gives one value.
my @cases = (
	[ plpgsql => 'SELECT (inet_client_addr(), inet_client_port(), inet_server_addr(), inet_server_port())' ],
	[ plpgsql => q{SET tcp_keepalives_idle = 5; SET tcp_user_timeout = 5; SET client_connection_check_interval = 1;
		SELECT (pg_sleep(0.01), current_setting('tcp_keepalives_idle'), current_setting('tcp_user_timeout'))} ],
	[ plpgsql => 'SELECT (session_user, current_catalog, pg_client_encoding(), current_query())' ],
	[ plpgsql => 'SELECT count(*) FROM pg_listening_channels()' ],
	[ sslinfo => q{SELECT (ssl_is_used(), ssl_version(), ssl_cipher(), ssl_client_cert_present(), ssl_client_serial(),
		ssl_client_dn(), ssl_issuer_dn(), ssl_client_dn_field('commonName'), ssl_issuer_field('commonName'))} ],
	[ sslinfo => 'SELECT count(*) FROM ssl_extension_info()' ],
	[ dblink => "SELECT (n, dblink_current_query()) FROM dblink('$connection', 'SELECT 1') t (n int)" ],
	[ dblink => qq{SELECT dblink_connect('c', '$connection'), dblink_exec('c', 'LISTEN x; NOTIFY x');
		SELECT notify_name FROM dblink_get_notify('c')} ],
	[ dblink => "SET ROLE plain; SELECT dblink_connect('$connection')" ],
	[ postgres_fdw => qq{
		CREATE SERVER IF NOT EXISTS here FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$host', port '$port', dbname 'postgres');
		CREATE USER MAPPING IF NOT EXISTS FOR PUBLIC SERVER here;
		CREATE FOREIGN TABLE IF NOT EXISTS remote (name text) SERVER here OPTIONS (table_name 'application');
		SET postgres_fdw.application_name = '%u in %d'; TABLE remote} ],
	[ postgres_fdw => 'SET ROLE plain; TABLE remote' ],
	[ file_fdw => q{CREATE SERVER IF NOT EXISTS files FOREIGN DATA WRAPPER file_fdw;
		CREATE FOREIGN TABLE IF NOT EXISTS version (v text) SERVER files OPTIONS (filename 'PG_VERSION'); TABLE version} ],
	[ insert_username => q{CREATE TEMP TABLE t (who text);
		CREATE TRIGGER t BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION insert_username(who); INSERT INTO t VALUES ('') RETURNING who} ],
	[ tcn => q{CREATE TEMP TABLE t (id int PRIMARY KEY);
		CREATE TRIGGER t AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION triggered_change_notification(); INSERT INTO t VALUES (1) RETURNING id} ],
	[ lo => q{CREATE TEMP TABLE t AS SELECT lo_from_bytea(0, 'abc')::lo AS id; SELECT loread(lo_open(id, 262144), 3) FROM t} ],
	[ pg_trgm => 'SELECT set_limit(0.5); SELECT show_limit()' ],
	[ pg_prewarm => q{SELECT pg_prewarm('pg_am'), autoprewarm_dump_now(); SELECT pg_prewarm('pg_am', 'read')} ],
	[ pg_stat_statements => q{SELECT pg_stat_statements_reset(); SELECT 1 AS counted;
		SELECT calls FROM pg_stat_statements WHERE query = 'SELECT $1 AS counted'} ],
	[ pgrowlocks => q{CREATE TEMP TABLE t AS SELECT 1; SELECT FROM t FOR UPDATE; SELECT pids = ARRAY[pg_backend_pid()] FROM pgrowlocks('t')} ],
	[ plpgsql => q{LOAD 'auto_explain'; SET auto_explain.log_min_duration = 0; SET auto_explain.log_level = notice; SELECT 1} ]);

my %available = map { $_ => 1 } split /\n/x, sql($node, 'SELECT name FROM pg_available_extensions');
sql($node, q{CREATE VIEW application AS SELECT current_setting('application_name') AS name;
	CREATE ROLE plain LOGIN; ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO plain});

for my $case (@cases)
{
	my ($extension, $command) = @$case;

  SKIP:
	{
		skip "the server was built without $extension", 1 unless $available{$extension};
		sql($node, "CREATE EXTENSION IF NOT EXISTS $extension");

		my ($output, $error) = run_command([ 'psql', '-XAtq', '-v', 'SHOW_ALL_RESULTS=off', '-d', $connection, '-c', $command ]);
		my $job = run_once($node, $command =~ s/\W+/ /gr =~ s/^(.{90}).*/$1/r, $command);

		wait_for_sql($node, "SELECT status <> 'running' FROM qcron.run WHERE job_id = $job");
		is(sql($node, "SELECT coalesce(result, message) FROM qcron.run WHERE job_id = $job"),
			$error =~ /ERROR:\s+(.*)/x ? $1 : $output, "$extension: " . ($output || 'an error'));
	}
}

# A function without arguments can only be about its session or the server. Many of them raise an error.
my @modules = grep { $available{$_} } qw(adminpack amcheck bloom dblink earthdistance intarray isn old_snapshot
  pageinspect pg_buffercache pg_freespacemap pg_logicalinspect pg_prewarm pg_stat_statements pg_trgm pg_visibility
  pg_walinspect pgcrypto pgstattuple postgres_fdw sslinfo tablefunc uuid-ossp xml2);
sql($node, join q{}, map { qq{CREATE EXTENSION IF NOT EXISTS "$_" CASCADE;} } @modules);
my $runs = sql($node, q{
	SELECT array_agg(qcron.run_later('SELECT ' || p.oid::regprocedure))
	FROM pg_proc p JOIN pg_depend d ON (d.classid, d.objid, d.deptype) = (p.tableoid, p.oid, 'e')
	JOIN pg_extension e ON e.oid = d.refobjid
	WHERE pronargs = 0 AND extname <> 'qcron'});
eventually($node, "SELECT count(*) = cardinality('$runs'::bigint[]) AND count(*) > 20 FROM qcron.run WHERE run_id = ANY ('$runs')",
	't', 'every function of these modules that takes no arguments is called');
unlike(slurp_file($node->logfile), qr/terminated by signal/, 'and none crashes the server');

$node->stop;
done_testing();
