# What becomes of runs that a crash or a restart cuts off, by what they had committed.
use strict;
use warnings;

use CutOff qw(cut_off_settings start_runs check_runs);
use Faults qw(signal_process);
use Qcron qw(start_cluster eventually);
use Test::More;

my $node = start_cluster('cut_off', cut_off_settings());
my %faults = (
	'a killed runner' => sub { signal_process($node, 'KILL', 'runner') },
	'an immediate stop' => sub { $node->stop('immediate'); $node->start },
	'a fast restart' => sub { $node->restart },
	'terminated runners' => sub {
		$node->safe_psql('postgres', <<'SQL');
SELECT pg_terminate_backend(pid, 180000) FROM pg_stat_activity WHERE backend_type = 'qcron runner'
SQL
	});

for my $fault (sort keys %faults)
{
	start_runs($node);
	$faults{$fault}->();
	check_runs($node, "after $fault");
	$node->safe_psql('postgres', <<'SQL');
DROP DATABASE other;
DROP SCHEMA public CASCADE;
CREATE SCHEMA public;
CREATE EXTENSION qcron;
SQL
}

$node->safe_psql('postgres', <<'SQL');
SELECT qcron.schedule('yearly', '0 0 0 1 1 ? 2099', 'SELECT 1', zone => 'Asia/Tokyo', retries => 2);
SELECT qcron.schedule('paused', '* * * * * ?', 'SELECT 2'), qcron.pause('paused');
SELECT qcron.schedule_at_startup('startup', 'SELECT 3');
SQL
my $definitions = "SELECT * FROM qcron.jobs WHERE name <> 'startup' ORDER BY name";
my $before = $node->safe_psql('postgres', $definitions);
my $starts = 0;

for my $fault ('a fast restart', 'an immediate stop', 'a killed launcher')
{
	($faults{$fault} // sub { signal_process($node, 'KILL', 'launcher') })->();
	$starts++;
	eventually($node, 'SELECT name, status, count(*) FROM qcron.runs GROUP BY name, status',
		"startup|succeeded|$starts", "after $fault: the start-up job runs once, and no other");
	is($node->safe_psql('postgres', $definitions), $before, "after $fault: jobs are as they were");
}

$node->stop;
done_testing();
