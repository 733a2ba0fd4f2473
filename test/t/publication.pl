# A publication FOR ALL TABLES includes qcron's, and still each job runs in one place only.
use strict;
use warnings;

use Qcron qw(start_cluster eventually wait_for_sql wait_until);
use Test::More;

# Two databases of one cluster, so the slots are made beforehand.
my $node = start_cluster('publication',
	"wal_level = logical\nmax_wal_senders = 10\nmax_worker_processes = 16\n"
	  . "max_logical_replication_workers = 6\nwal_retrieve_retry_interval = 100ms\n");
my $tick = 'CREATE TABLE tick (fire timestamptz, place text DEFAULT current_database())';

sub subscription
{
	my ($name, $publication) = @_;
	my $connection = $node->connstr('postgres') =~ s/'/''/xgr;

	$node->safe_psql('postgres', "SELECT pg_create_logical_replication_slot('$name', 'pgoutput')");
	return "CREATE SUBSCRIPTION $name CONNECTION '$connection' PUBLICATION $publication "
	  . 'WITH (create_slot = false)';
}

$node->safe_psql('postgres', 'CREATE DATABASE bare; CREATE DATABASE copy');
$node->safe_psql($_, $tick) for qw(postgres bare copy);
$node->safe_psql('copy', 'CREATE EXTENSION qcron');
$node->safe_psql('postgres', <<'SQL');
CREATE PUBLICATION everything FOR ALL TABLES;
CREATE PUBLICATION application FOR TABLES IN SCHEMA public;
SELECT qcron.schedule_every('tick', '200 ms', 'INSERT INTO tick VALUES (qcron.scheduled_at())',
                            on_misfire => 'run_all', on_overlap => 'allow', keep_runs => 5);
SQL
eventually($node, 'SELECT count(*) > 5 FROM tick', 't', 'jobs run on a publisher');

my (undef, undef, $error) = $node->psql('bare', subscription('refused', 'everything'));
like($error, qr/schema \s "qcron" \s does \s not \s exist/x,
	'a database without the extension cannot subscribe to all tables');
$node->safe_psql('bare', subscription('bare', 'application'));
eventually($node, 'SELECT count(*) > 5 FROM tick', 't', 'but can to the other schemas', 'bare');

$node->safe_psql('copy', subscription('copy', 'everything'));
wait_for_sql($node, "SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel", 'copy');
$node->safe_psql('postgres', "SELECT qcron.schedule_at('once', now(), 'SELECT 1')");
eventually($node, "SELECT status FROM qcron.runs WHERE name = 'once'",
	'succeeded', 'one with the extension receives jobs and runs', 'copy');

# A restart makes every database look for work.
$node->restart;
my $restart = $node->safe_psql('postgres', 'SELECT now()');
wait_for_sql($node, "SELECT max(fire) > timestamptz '$restart' + '3 s' FROM tick", 'copy');
is($node->safe_psql('copy', 'SELECT DISTINCT place FROM tick'), 'postgres', 'and runs none itself');
unlike(PostgreSQL::Test::Utils::slurp_file($node->logfile), qr/duplicate \s key/x, 'nor tries to');
like($node->safe_psql('copy', 'SELECT problem FROM qcron.status'),
	qr/Drop \s the \s subscription/x, 'its status says why');

$node->safe_psql('copy', 'DROP SUBSCRIPTION copy');
eventually($node, "SELECT count(*) > 5 FROM tick WHERE place = 'copy'",
	't', 'it takes over when the subscription is dropped', 'copy');

my $takeover = $node->safe_psql('copy', 'SELECT now()');
eventually($node, <<"SQL", q{}, 'with no fire lost or doubled', 'copy');
SELECT fire, count(place)
FROM generate_series((SELECT min(fire) FROM tick), '$takeover', '200 ms') AS fire LEFT JOIN tick USING (fire)
GROUP BY fire HAVING count(place) <> 1
SQL

# Before PostgreSQL 16 only a superuser can create a subscription.
$node->safe_psql('postgres', 'CREATE PUBLICATION state FOR TABLE qcron.job_state; CREATE ROLE demoted SUPERUSER');
$node->safe_psql('copy',
	'SET ROLE demoted; ' . subscription('foreign_state', 'state') =~ s/[)]$/, enabled = false)/xr);
$node->safe_psql('copy', "ALTER ROLE demoted NOSUPERUSER; SELECT qcron.schedule_at('own', now(), 'SELECT 1')");
eventually($node, "SELECT status FROM qcron.runs WHERE name = 'own'",
	'succeeded', "an ordinary role's subscription stops no job", 'copy');

# No constraint looks at a DELETE, and logical replication fires no trigger for statements.
my $own_rights = $node->safe_psql('postgres', 'SHOW server_version_num') >= 160_000
  ? ', run_as_owner = true, password_required = false' : q{};
$node->safe_psql('postgres',
	"CREATE PUBLICATION deletes FOR TABLE qcron.job WITH (publish = 'delete'); CREATE ROLE writer LOGIN SUPERUSER");
$node->safe_psql('copy',
	'SET ROLE writer; ' . subscription('deletes', 'deletes') =~ s/[)]$/, copy_data = false$own_rights)/xr);
$node->safe_psql('copy', 'ALTER ROLE writer NOSUPERUSER; GRANT pg_write_all_data, pg_read_all_data TO writer');
$node->safe_psql('postgres', "DELETE FROM qcron.job WHERE name = 'once'");
ok(wait_until(sub { $node->log_contains(qr/Only \s a \s superuser \s may \s write/x) }),
	"the guard refuses an ordinary role's subscription");
is($node->safe_psql('copy', "SELECT count(*) FROM qcron.jobs WHERE name = 'once'"), 1, 'which deletes no job');

$node->stop;
done_testing();
