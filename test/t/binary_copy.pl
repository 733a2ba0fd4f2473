# qcron's tables travel in binary, by COPY and by subscription, and their owners by name.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster eventually);
use Test::More;

my $source = start_cluster('source', "wal_level = logical\nmax_wal_senders = 10\n");
my $target = start_cluster('target', "wal_retrieve_retry_interval = 100ms\nmax_worker_processes = 16\n");

# The roles get each other's OIDs.
$source->safe_psql('postgres', 'CREATE ROLE "Ann B."; CREATE ROLE bob');
$target->safe_psql('postgres', 'CREATE ROLE bob; CREATE ROLE "Ann B."');
$source->safe_psql('postgres', <<'SQL');
ALTER ROLE "Ann B." LOGIN;
GRANT USAGE ON SCHEMA qcron TO PUBLIC;
CREATE PUBLICATION everything FOR ALL TABLES;
SET ROLE "Ann B.";
SELECT qcron.create_calendar('office'), qcron.add_holiday_rule('office', '0 0 0 25 12 ?');
SELECT qcron.schedule('before', '0 9 * * *', 'SELECT 1', calendar => 'office');
SQL

my $file = $source->basedir . '/owners.bin';
$source->safe_psql('postgres', <<"SQL");
COPY (SELECT owner FROM qcron.calendar UNION ALL SELECT '-5' UNION ALL SELECT NULL) TO '$file' (FORMAT binary)
SQL
is($target->safe_psql('postgres', <<"SQL"), qq{"Ann B."|"Ann B."\n-5|-\n|}, 'COPY keeps an owner, also one that is gone');
CREATE TEMP TABLE copied (owner qcron.role_ref);
COPY copied FROM '$file' (FORMAT binary);
SELECT owner, qcron.role_of(owner) FROM copied
SQL

my $connection = $source->connstr('postgres') =~ s/'/''/xgr;
$target->safe_psql('postgres',
	"CREATE SUBSCRIPTION copy CONNECTION '$connection' PUBLICATION everything WITH (binary = true)");
eventually($target, "SELECT bool_and(srsubstate IN ('s', 'r')) FROM pg_subscription_rel",
	't', 'a binary subscription ends its first copy');
is($target->safe_psql('postgres', 'SELECT name, owner, rules FROM qcron.calendars'),
	'office|"Ann B."|1', 'with the calendars');

$source->safe_psql('postgres', q{SET ROLE "Ann B."; SELECT qcron.schedule_at('after', now(), 'SELECT 1')});
eventually($target, "SELECT name, owner, schedule, last_status FROM qcron.jobs ORDER BY job_id",
	qq{before|"Ann B."|0 9 * * *|\nafter|"Ann B."||succeeded}, 'and then follows jobs and runs');

SKIP:
{
	skip 'soft errors came with PostgreSQL 16', 1 if $source->pg_version < 16;
	is($source->safe_psql('postgres', <<'SQL'), "t|\nt|\nf|42602\nf|42602\nf|42602\nf|42602", 'bad input is a soft error');
SELECT pg_input_is_valid(input, 'qcron.role_ref'), (pg_input_error_info(input, 'qcron.role_ref')).sql_error_code
FROM unnest(ARRAY['bob', '-5', 'a.b', '"open', '-x', '']) input
SQL
}

$_->stop for $target, $source;
done_testing();
