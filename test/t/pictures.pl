# qcron.timeline and qcron.draw_chain, on rows with exact times.
use strict;
use warnings FATAL => 'all';

use QcronJobs qw(sql);
use QcronRows qw(start_still_cluster);
use Test::More;

my $node = start_still_cluster('pictures', extra => [ '--encoding=UTF8', '--no-locale' ]);

sub picture_is
{
	my ($query, $expected, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return is("\n" . sql($node, $query) . "\n", "\n$expected", $name);
}

sub error_of
{
	my ($query) = @_;

	return ($node->psql('postgres', $query))[2];
}

my $hour = q{SELECT qcron.timeline('2020-05-01 10:00', '2020-05-01 11:00')};

sql(
	$node, q{
	CALL add_jobs('alice', 6); CALL add_jobs('bob', 1);
	CALL add_runs('alice 1', 'succeeded', '2020-05-01 09:58', '3 min 30 s');
	CALL add_runs('alice 1', 'succeeded', '2020-05-01 10:15');
	CALL add_runs('alice 1', 'timed_out', '2020-05-01 10:30', '2 min 30 s');
	CALL add_runs('alice 1', 'succeeded', '2020-05-01 10:32:40', '1 min');
	CALL add_runs('alice 1', 'succeeded', '2020-05-01 11:00');
	CALL add_runs('alice 2', 'skipped', '2020-05-01 10:05');
	CALL add_runs('alice 2', 'missed', '2020-05-01 10:20');
	UPDATE qcron.run SET fires = 5, last_scheduled_at = '2020-05-01 10:24' WHERE status = 'missed';
	CALL add_runs('alice 2', 'cancelled', '2020-05-01 10:40');
	CALL add_claims('alice 2', '2020-05-01 10:57');
	CALL add_claims('alice 3', '2020-05-01 10:50'); CALL record_claims('alice 3', 'running');
	CALL add_runs('alice 5', 'failed', '2020-05-01 10:59:59');
	UPDATE qcron.job SET tombstone = job_id WHERE job_id IN (5, 6)});

picture_is("SET ROLE alice; $hour", <<'END', 'a timeline has the jobs that one may see');
                       2020-05-01 10:00:00 to 2020-05-01 11:00:00 UTC
                       10:00          10:15          10:30          10:45
                       |--------------|--------------|--------------|--------------
alice 1                ##.............#..............XXX#..........................
alice 2                .....s..............mmmmm...............c................qqq
alice 3                ..................................................>>>>>>>>>>
alice 4                ............................................................
alice 5 (unscheduled)  ...........................................................X

# succeeded  q queued  > running  s skipped  m missed  c cancelled  X failed
END
like(sql($node, $hour), qr/^alice:[ ]alice[ ]4[ ]+[.]{60}\n.*^bob:[ ]bob[ ]7[ ]+[.]{60}$/msx,
	'owners are named when there are several');
like(sql($node, "SET timezone = 'Asia/Tokyo'; SELECT qcron.timeline('2020-05-01 00:00Z', '2020-05-05 00:00Z')"),
	qr/JST\n[ ]+May[ ]01[ ]09:00[ ]+May[ ]02[ ]09:00[ ]/x, 'times are in the session\'s zone');
like(sql($node, q{SELECT qcron.timeline('4714-11-24 BC', '294276-12-31')}), qr/alice[ ]1[ ]+[.]X[.]{58}$/mx,
	'all of time fits');
like(sql($node, 'SELECT qcron.timeline()'), qr/alice[ ]3[ ]+>{60}$/mx, 'by default it is the last day');
like(error_of(q{SELECT qcron.timeline(now(), now())}), qr/must be after its start/, 'an empty stretch is refused');
like(error_of(q{SELECT qcron.timeline('-infinity', now())}), qr/must be finite/, 'and an endless one');

sql(
	$node, q{
	CREATE PROCEDURE add_chain_job(job text, after text[], status text, condition text DEFAULT 'succeeded')
	LANGUAGE sql AS $$
		CALL add_jobs('bob', 1);
		UPDATE qcron.job SET name = $1, kind = 'follower', schedule = NULL, run_if = condition, root_id = 7
		WHERE job_id = currval('qcron.job_id_seq');
		INSERT INTO qcron.link SELECT currval('qcron.job_id_seq'), job_id FROM qcron.job WHERE name = ANY (after);
		CALL add_runs(CASE WHEN status IS NOT NULL THEN $1 END, status) $$;
	UPDATE qcron.job SET name = 'nightly', root_id = 7 WHERE job_id = 7;
	CALL add_runs('nightly', 'succeeded'); CALL add_runs('nightly', 'skipped');
	CALL add_chain_job('fetch', '{nightly}', 'failed');
	CALL add_chain_job('extract', '{nightly}', 'succeeded');
	CALL add_chain_job('archive', '{extract}', NULL);
	CALL add_chain_job('load', '{fetch, extract}', 'skipped');
	CALL add_chain_job('alarm', '{fetch, extract, load}', 'succeeded', 'failed');
	CALL add_chain_job('tidy', '{load}', 'succeeded', 'finished');
	CALL add_claims('tidy');
	UPDATE qcron.job SET active = false WHERE name = 'archive'});

my $chain = <<'END';
nightly         succeeded
|- extract      succeeded
|  `- archive   not run, paused
`- fetch        failed
   `- load      skipped          After extract and fetch succeed
      |- alarm  succeeded        After extract, fetch or load fails
      `- tidy   queued           After load finishes
END

picture_is(q{SET ROLE bob; SELECT qcron.draw_chain('nightly')}, $chain, 'a job is drawn once, after all that it follows');
picture_is(q{SELECT qcron.draw_chain('load', owner => 'bob')}, $chain, 'any job names its whole chain');
picture_is(q{SELECT qcron.draw_chain('alice 3', 'alice')}, "alice 3  running\n", 'a lone job is a chain of one');
is(sql($node, q{SELECT description FROM qcron.jobs WHERE name IN ('archive', 'load') ORDER BY name}),
	"After extract succeeds\nAfter extract and fetch succeed", 'qcron.jobs has the same words');
like(error_of(q{SELECT qcron.draw_chain('load')}), qr/job "load" does not exist.*give owner/s, 'names are per owner');
like(error_of("SET ROLE alice; SELECT qcron.draw_chain('$_', 'bob')"), qr/permission denied to see the jobs of role "bob"/,
	"a stranger does not learn whether there is a job $_")
  for qw(load nothing);
like(error_of('SELECT qcron.draw_chain(NULL)'), qr/name must not be null/, 'a name is needed');

sql(
	$node, q{
	CALL add_jobs('bob', 1990);
	UPDATE qcron.job SET kind = 'follower', schedule = NULL, root_id = 7 WHERE name LIKE 'bob %';
	INSERT INTO qcron.link SELECT job_id, job_id - 1 FROM qcron.job WHERE name LIKE 'bob %'});
is(sql($node, q{SELECT count(*), max(length(line)) < 120 FROM qcron.draw_chain('nightly', 'bob') line}),
	'1997|t', 'the longest chain stays on the screen');

# Gives the labels of a timeline of jobs with these names, in a database of that encoding.
sub labels
{
	my ($encoding, @names) = @_;
	my $database = lc $encoding;

	sql($node, "CREATE DATABASE $database TEMPLATE template0 ENCODING $encoding");
	my $picture = $node->safe_psql($database,
		"SET client_encoding = UTF8; SET client_min_messages = error; CREATE EXTENSION qcron;\n"
		  . join(q{}, map { "SELECT qcron.schedule($_, '0 0 * * *', 'SELECT 1') \\gset\n" } @names)
		  . $hour);
	return [ $picture =~ /^(.*)[.]{60}$/mgx ];
}

is_deeply(
	labels('UTF8', q{E'a\nb\tc'}, q{E'\x1b[2J'}, q{E'x\u202Ey'}, "'日本語'", q{'%s "q" ''|'}),
	[ 'a\nb\x09c  ', '\x1B[2J    ', 'x\u202Ey   ', '日本語     ', q{%s "q" '|  } ],
	'control characters are escaped, and wide ones take two columns');
is_deeply(
	labels('EUC_JP', q{repeat('日', 30)}, q{'a'}),
	[ '日' x 18 . '...  ', 'a' . q{ } x 40 ],
	'a long name is cut between characters');
is_deeply(labels('LATIN1', q{'Köln'}, q{'ab'}), [ 'Köln  ', 'ab    ' ], 'a single-byte encoding');
is_deeply(labels('SQL_ASCII', q{'Köln'}), ['K\xC3\xB6ln  '], 'bytes of no known encoding are escaped');

done_testing();
