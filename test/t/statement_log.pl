# A job's command is logged as a client's is.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Qcron qw(wait_until);
use QcronJobs qw(start_job_cluster sql run_once wait_for_status);
use Test::More;

my $node = start_job_cluster(
	'main', q{
logging_collector = on
log_destination = 'stderr, csvlog, jsonlog'
log_filename = 'server.log'
log_line_prefix = '%q%u@%d [%a] '
});

sql($node, 'CREATE ROLE alice LOGIN SUPERUSER; CREATE DATABASE other; CREATE TABLE doomed ()');
my %jobs = (
	all => [ 'SELECT 101', 'log_statement=all' ],
	ddl => [ 'SELECT 102; DROP TABLE doomed', 'log_statement=ddl' ],
	'no ddl' => [ 'SELECT 103', 'log_statement=ddl' ],
	slow => [ 'SELECT 104, pg_sleep(0.02)', 'log_min_duration_statement=10' ],
	fast => [ 'SELECT 105', 'log_min_duration_statement=1h' ],
	both => [ 'SELECT 106', 'log_statement=all, log_duration=on' ]);
run_once($node, $_, $jobs{$_}[0], q{run_as => 'alice'}, "settings => '{$jobs{$_}[1]}'") for sort keys %jobs;
wait_for_status($node, $_, 'succeeded') for sort keys %jobs;
run_once($node, 'last', 'SELECT 107 / 0', q{run_as => 'alice'}, q{database => 'other'});

# The collector writes each file by itself, some time after the line was sent.
sub log_file
{
	my ($suffix) = @_;
	my $file = $node->data_dir . "/log/server.$suffix";

	wait_until(sub { slurp_file($file) =~ m{SELECT[ ]107[ ]/[ ]0}x });
	return slurp_file($file);
}

my $log = log_file('log');
my @lines = (
	'alice@postgres [qcron: all] LOG:  statement: SELECT 101',
	'alice@postgres [qcron: ddl] LOG:  statement: SELECT 102; DROP TABLE doomed',
	'alice@postgres [qcron: slow] LOG:  duration: N ms  statement: SELECT 104, pg_sleep(0.02)',
	'alice@postgres [qcron: both] LOG:  statement: SELECT 106',
	'alice@postgres [qcron: both] LOG:  duration: N ms',
	'alice@other [qcron: last] ERROR:  division by zero');
my @found = map { s/[\d.]+[ ]ms/N ms/xr } grep { /^alice.*(?:LOG|ERROR):/x } split /\n/x, $log;

is_deeply([ sort @found ], [ sort @lines ], 'the settings apply, and the prefix names the role, the database and the job');
like(log_file('csv'), qr/,"alice","postgres",.*"statement: SELECT 101",.*"qcron: all"/, 'also in csvlog');
like(log_file('json'), qr/"user":"alice","dbname":"postgres",.*SELECT 101.*"application_name":"qcron: all"/, 'and in jsonlog');

$node->stop;
done_testing();
