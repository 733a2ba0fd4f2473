# What scheduling says of a job that will not run, or not as its author may think.
use strict;
use warnings FATAL => 'all';

use QcronJobs qw(start_job_cluster sql sql_is);
use Test::More;

my $node = start_job_cluster('main', "timezone = 'UTC'");
my $never = 'WARNING:  the job will never fire:';
my @cases = (
	[ q{schedule('job', '0 0 30 2 *', 'SELECT')}, "$never its schedule names no date that is yet to come" ],
	[ q{schedule('job', '0 0 0 1 1 ? 2020', 'SELECT')}, "$never its schedule names no date that is yet to come" ],
	[ q{schedule('job', '@daily', 'SELECT', ends_at => '2020-01-01')}, "$never its ends_at is in the past" ],
	[ q{schedule_every('job', '1 hour', 'SELECT', ends_at => '2020-01-01')}, "$never its ends_at is in the past" ],
	[
		q{schedule('job', '@yearly', 'SELECT', starts_at => '2090-02-01', ends_at => '2090-03-01')},
		"$never it has no fire from starts_at to ends_at"
	],
	[ q{schedule('job', '0 9 * * SAT', 'SELECT', calendar => 'weekdays')}, "$never its calendar excludes all of its days" ],
	[ q{schedule_at('job', '2090-01-07', 'SELECT', calendar => 'weekdays')}, "$never its calendar excludes all of its days" ],
	[ q{schedule_at('job', '2020-01-01', 'SELECT', on_misfire => 'skip')}, "$never its time is past, and on_misfire is skip" ],
	[ q{alter_job('saturday', calendar => 'weekdays')}, "$never its calendar excludes all of its days" ],
	[ q{schedule('job', '0 0 9 ? * 1', 'SELECT')}, 'NOTICE:  the schedule may not mean what you expect' ],
	[ q{alter_job('saturday', schedule => '0 0 9 ? * 1')}, 'NOTICE:  the schedule may not mean what you expect' ],
	[ q{schedule('job', '0 0 9 25P * ?', 'SELECT')}, 'NOTICE:  the job has no calendar, so C and P in its schedule move no fire' ],
	[ q{backfill('saturday', now(), now() + '8 days')}, 'WARNING:  the backfill includes fires that are yet to come' ],
	[ q{schedule('job', '0 0 9 25P * ?', 'SELECT', calendar => 'weekdays')}, q{} ],
	[ q{schedule('job', '0 0 9 ? * MON', 'SELECT')}, q{} ],
	[ q{schedule_at('job', '2020-01-01', 'SELECT')}, q{} ],
	[ q{schedule_at_startup('job', 'SELECT')}, q{} ]);

sql($node, q{SELECT qcron.create_calendar('weekdays'), qcron.schedule('saturday', '0 9 * * SAT', 'SELECT')});
for my $case (@cases)
{
	my ($call, $expected) = @{$case};
	my (undef, undef, $messages) = $node->psql('postgres', "\\set VERBOSITY terse\nBEGIN; SELECT qcron.$call; ROLLBACK");

	is($messages =~ s/^psql:\S+ \s//xr, $expected, $call);
}

sql_is(
	$node, q{
	CREATE SEQUENCE mine START 4711;
	SELECT nextval('mine') \gset
	SELECT FROM qcron.schedule('new', '@daily', 'SELECT'), qcron.run_now('new'), qcron.run_later('SELECT');
	SELECT lastval()},
	4711, q{the caller's lastval() stays its own});

done_testing();
