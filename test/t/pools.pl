# Pools: at most so many runs at once, and waiting for one costs nothing.
use strict;
use warnings FATAL => 'all';

use Qcron qw(wait_for_sql eventually);
use QcronJobs qw(start_job_cluster sql sql_is history_becomes open_gate let_time_pass);
use Test::More;

my $node = start_job_cluster('main', "qcron.max_workers = 4\nmax_worker_processes = 12");

sub running_are
{
	my ($expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	my $running = q{SELECT string_agg(name, ' ' ORDER BY name) FROM qcron.runs WHERE status = 'running' AND name <> 'witness'};
	wait_for_sql($node, "SELECT ($running) = '$expected'");
	let_time_pass($node, '0');
	return sql_is($node, $running, $expected, $name);
}

sql($node, q{
	CREATE ROLE other LOGIN;
	BEGIN;
	SELECT qcron.schedule_at(job, now(), format('SELECT pass(%L)', job), priority => -ascii(job),
							 on_misfire => 'skip', misfire_after => '10 s'),
		qcron.set_pool(job, 'disk')
	FROM unnest('{a, b, c, d, e, f}'::text[]) job;
	COMMIT});
running_are('a', 'a pool has one place, and those who wait for it hold no runner');
sql_is($node, 'SELECT healthy FROM qcron.status', 't', 'the status is healthy');

sql($node, q{
	BEGIN;
	SELECT qcron.schedule_at('other', now(), $$SELECT pass('other')$$, run_as => 'other'), qcron.set_pool('other', 'disk', 'other');
	COMMIT});
running_are('a other', 'a pool belongs to an owner');
open_gate($node, 'other');

sql($node, q{SELECT qcron.set_pool_size('disk', 3)});
running_are('a b c', 'a larger size holds at once');

sql($node, q{SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type = 'qcron scheduler'});
running_are('a b c', 'a new scheduler knows which places are taken');

sql($node, q{SELECT qcron.set_pool_size('disk', 2)});
open_gate($node, 'a');
running_are('b c', 'after a smaller one, the next run waits until there is room');
open_gate($node, 'b');
running_are('c d', 'and then goes on, by priority');

sql($node, q{SELECT qcron.set_pool('f', NULL)});
running_are('c d f', 'NULL takes a job out');
sql($node, q{SELECT qcron.schedule_at('e', '9000-01-01', 'SELECT 1')});
running_are('c d f', 'scheduling a job again keeps it in');
open_gate($node, $_) for qw(c d f);
history_becomes($node, 'e', 'succeeded', 'waiting for a pool is no misfire');

sql($node, q{
	BEGIN;
	SELECT qcron.schedule_every('busy ' || i, '100 ms', 'SELECT pg_sleep(0.02)', ends_at => now() + '2 s',
								on_overlap => (ARRAY['skip', 'queue', 'allow'])[i % 3 + 1]),
		qcron.set_pool('busy ' || i, 'disk')
	FROM generate_series(1, 9) i;
	COMMIT});
let_time_pass($node, '2 s');
wait_for_sql($node, 'SELECT NOT EXISTS (TABLE qcron.claim)');
sql_is(
	$node, q{
	SELECT max((SELECT count(*) FROM qcron.runs b WHERE b.name ~ 'busy' AND b.started_at <= a.started_at AND a.started_at < b.finished_at))
	FROM qcron.runs a WHERE name ~ 'busy'},
	2, 'a busy pool is filled, and never over its size');

sql($node, q{
	BEGIN;
	SELECT qcron.schedule_at('hog', now(), 'CALL wait_at_gate()'), qcron.set_pool('hog', 'one'),
		qcron.schedule_every('meek', '100 ms', 'SELECT 1'), qcron.set_pool('meek', 'one');
	COMMIT});
eventually($node, q{SELECT message ~ 'waited for its pool' FROM qcron.runs WHERE name = 'meek' AND status = 'skipped'},
	't', 'a fire that is skipped meanwhile names the pool as the cause');

sql($node, q{
	CREATE ROLE heir LOGIN;
	SELECT qcron.set_pool_size('disk', 5, 'other'), qcron.set_pool_size('tape', 6, 'other');
	SELECT qcron.schedule('archive', '@yearly', 'SELECT', run_as => 'heir'), qcron.set_pool('archive', 'tape', 'heir');
	REASSIGN OWNED BY other TO heir});
sql_is($node, q{SELECT owner, size FROM qcron.pool WHERE size = 5}, 'heir|5', 'REASSIGN OWNED hands sizes over');
sql_is($node, q{SELECT owner, size FROM qcron.pools WHERE pool = 'tape'}, 'heir|1', 'but resizes no pool that the heir uses');
sql_is($node, q{DROP OWNED BY heir; SELECT count(*) FROM qcron.pool WHERE size = 5}, 0, 'DROP OWNED drops them');

open_gate($node);
done_testing();
