# No install or update script runs or binds to anything that a user made. The traps are derived from the scripts'
# text, so a new part is covered as it is.
use strict;
use warnings;

use File::Find qw(find);
use List::Util qw(uniq);
use PostgreSQL::Test::Utils;
use Qcron qw(new_cluster);
use QcronRelease qw(release_missing new_released_cluster install_package catalog_of);
use Test::More;

my $version_1_0 = "CREATE EXTENSION qcron VERSION '1.0'; CREATE EXTENSION qcron_compat VERSION '1.0'";
my $install = 'CREATE EXTENSION qcron; CREATE EXTENSION qcron_compat';
my $update = 'ALTER EXTENSION qcron UPDATE; ALTER EXTENSION qcron_compat UPDATE';

# The names in all scripts, as psql's variables for test/update/traps.sql.
sub names_in_scripts
{
	my $text = q{};

	find(sub { $text .= lc slurp_file($_) if /[.]sql$/x }, 'sql/extension');
	$text =~ s/^ \s* -- .*//xgm;

	# The grammar also makes operators of IN, BETWEEN, LIKE and their kin.
	my %names = (
		words => [ $text =~ /(\w+)/xg ],
		calls => [ $text =~ /(\w+) \s* [(]/xg ],
		operators => [ qw(= <> < <= > >= ~~ !~~ ~~* !~~*), $text =~ m{([-+*/<>=~!@%^&|?\#]+)}xg ]);

	return map { ('-v', "$_={" . join(q{,}, map { qq{"$_"} } uniq @{ $names{$_} }) . '}') } keys %names;
}

# Lays the traps that are not yet there, but for those that need a type which is still missing.
sub lay
{
	my ($node, $database, @traps) = @_;
	my $list = join q{,}, map { "\$trap\$$_\$trap\$" } @traps;

	return $node->safe_psql($database, <<"SQL");
SET ROLE mallory; SET search_path = pg_catalog; SET check_function_bodies = off;
DO \$do\$
DECLARE
	statement text;
BEGIN
	FOREACH statement IN ARRAY ARRAY[$list] LOOP
		BEGIN
			EXECUTE statement;
		EXCEPTION WHEN undefined_object OR invalid_schema_name OR duplicate_object OR duplicate_function THEN
		END;
	END LOOP;
END \$do\$
SQL
}

# A database of Mallory's, with the traps and with settings that change what SQL means.
sub create_trapped
{
	my ($node, @traps) = @_;

	$node->safe_psql('postgres', 'CREATE ROLE mallory; CREATE DATABASE trapped OWNER mallory');
	$node->safe_psql('trapped', <<'SQL');
CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
SET ROLE mallory;
ALTER DATABASE trapped SET default_table_access_method = other;
ALTER DATABASE trapped SET search_path = public, pg_catalog;
ALTER DATABASE trapped SET transform_null_equals = on;
SQL
	return lay($node, 'trapped', @traps);
}

# What a superuser's statements print, errors included, and then all that has come to depend on a trap.
sub sprung
{
	my ($node, $statements) = @_;
	my (undef, $bound, $messages) = $node->psql('trapped', <<"SQL");
$statements;
SET search_path = pg_catalog;
WITH trap AS (SELECT classid, objid FROM pg_shdepend WHERE refobjid = 'mallory'::regrole AND deptype = 'o')
SELECT pg_describe_object(classid, objid, 0) || ' is bound to ' || pg_describe_object(refclassid, refobjid, 0)
FROM pg_depend
WHERE (refclassid, refobjid) IN (TABLE trap) AND (classid, objid) NOT IN (TABLE trap) AND deptype = 'n'
  AND (classid, objid) NOT IN (SELECT tableoid, oid FROM pg_constraint WHERE contypid <> 0)
SQL

	return join "\n", uniq grep { length && !/NOTICE:/x } split /\n/x, "$messages\n$bound";
}

my $node = new_cluster('current', 'qcron.enabled = off');
$node->start;
$node->safe_psql('postgres', $install);
my $clean = catalog_of($node, 'postgres');
my @traps = split /\n/x,
  $node->safe_psql('postgres', slurp_file('test/update/traps.sql'), extra_params => [ names_in_scripts() ]);
note scalar(@traps) . ' traps';

# A body in quotes finds its names when it runs, on its caller's path unless it has its own.
is($node->safe_psql('postgres', <<'SQL'), q{}, 'no function looks for names on the path of its caller');
SELECT p.oid::regprocedure
FROM pg_proc p JOIN pg_language l ON l.oid = prolang JOIN pg_depend d ON (d.classid, d.objid) = (p.tableoid, p.oid)
WHERE deptype = 'e' AND lanname IN ('sql', 'plpgsql') AND prosqlbody IS NULL
  AND ('search_path=pg_catalog, pg_temp' = ANY (proconfig)) IS NOT TRUE
SQL

# The rows of qcron.request only tell the scheduler where to look.
is($node->safe_psql('postgres', <<'SQL'), 'qcron.request', 'every other table and sequence is in a dump');
SELECT c.oid::regclass FROM pg_class c
WHERE relnamespace = 'qcron'::regnamespace AND relkind IN ('r', 'S')
  AND c.oid NOT IN (SELECT unnest(extconfig) FROM pg_extension)
SQL

create_trapped($node, @traps);
like(sprung($node, "SET search_path = pg_catalog, public; SELECT $_"), qr/trap \s sprung/x, "a trap catches $_")
  for q{10::oid = 'public'::regnamespace}, q{'TABLE ' || 'pg_class'::regclass}, q{current_setting('port')},
  q{pg_get_userbyid(10::regrole)}, q{format('%s', 10::regrole)};

is(sprung($node, $install), q{}, 'an install springs no trap');
is_deeply(catalog_of($node, 'trapped'), $clean, 'and makes what it makes elsewhere');

# Another superuser installs, whose default privileges open every table and close every function.
is(sprung($node, <<"SQL"), q{}, 'nor does one by another superuser');
DROP EXTENSION qcron_compat, qcron;
CREATE ROLE installer SUPERUSER;
SET ROLE installer;
ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO mallory;
ALTER DEFAULT PRIVILEGES GRANT ALL ON SEQUENCES TO mallory;
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
$install
SQL
is($node->safe_psql('trapped', <<'SQL'), q{}, "each table is a guarded heap, and none is the installer's or Mallory's");
SET search_path = pg_catalog;
SELECT c.oid::regclass FROM pg_class c LEFT JOIN pg_am a ON a.oid = relam
WHERE relnamespace IN ('qcron'::regnamespace, 'cron'::regnamespace)
  AND (relowner <> 10 OR relacl::text ~ 'mallory|installer'
       OR relkind = 'r' AND (amname <> 'heap' OR has_table_privilege('public', c.oid, 'SELECT')
                             OR (SELECT count(*) FROM pg_trigger WHERE tgrelid = c.oid AND tgname ~ '^guard') <> 2))
SQL
is($node->safe_psql('trapped', <<'SQL'), q{}, "and each function in schema qcron is open, and not the installer's");
SET search_path = pg_catalog;
SELECT oid::regprocedure FROM pg_proc
WHERE pronamespace = 'qcron'::regnamespace AND (proowner <> 10 OR NOT has_function_privilege('public', oid, 'EXECUTE'))
SQL

is(sprung($node, "DROP EXTENSION qcron_compat, qcron; $version_1_0"), q{}, "VERSION '1.0' springs no trap");
lay($node, 'trapped', grep { /cronexpr|role_ref/x } @traps);
is(sprung($node, $update), q{}, "nor does the update, with traps for the extension's own types too");
is_deeply(catalog_of($node, 'trapped'), $clean, 'which also makes what it makes elsewhere');
is(sprung($node, <<'SQL'), q{}, "qcron_compat on qcron 1.0 does not take a user's view for one of 1.1");
SET client_min_messages = warning;
DROP EXTENSION qcron_compat, qcron CASCADE;
CREATE EXTENSION qcron VERSION '1.0';
CREATE EXTENSION qcron_compat VERSION '1.0';
GRANT ALL ON SCHEMA qcron TO mallory;
SET ROLE mallory;
CREATE VIEW qcron.pg_cron_job_rows AS TABLE qcron.pg_cron_jobs;
CREATE VIEW qcron.pg_cron_run_rows AS TABLE qcron.pg_cron_runs;
RESET ROLE;
ALTER EXTENSION qcron_compat UPDATE;
DROP VIEW qcron.pg_cron_job_rows, qcron.pg_cron_run_rows
SQL
$node->stop;

SKIP:
{
	skip release_missing(), 4 if release_missing();

	# The released script fails on a user's function that has the name of one of its own, and on the domain "length".
	my $too_much = qr/RETURN \s public[.] | DOMAIN \s public[.]length \b/x;
	my $released = new_released_cluster('released', q{});
	$released->start;
	create_trapped($released, grep { !/$too_much/x } @traps);
	like(sprung($released, $install), qr/trap \s sprung .* is \s bound \s to/xs, 'the released 1.0 falls into them');
	$released->safe_psql('trapped', 'CREATE VIEW mine AS SELECT nodeport, d.username FROM cron.job, cron.job_run_details d');

	install_package('current');
	lay($released, 'trapped', grep { /cronexpr|role_ref|$too_much/x } @traps);
	is(sprung($released, $update), q{}, 'the update frees it of all, and runs none');
	is_deeply(catalog_of($released, 'trapped'), $clean, 'it then is as a fresh install');
	is($released->safe_psql('trapped', 'SELECT pg_catalog.count(*) FROM mine'), 0, "and a user's view still works");
	$released->stop;
}

done_testing();
