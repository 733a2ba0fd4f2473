# What pg_regress cannot try of the cronexpr type: binary input, other encodings, soft errors,
# cancelling, parallel workers and a dump.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init(extra => [ '--encoding=UTF8', '--no-locale' ]);
$node->append_conf('postgresql.conf', "timezone = 'UTC'");
$node->start;
$node->safe_psql('postgres', 'CREATE EXTENSION qcron; CREATE TABLE received (s cronexpr)');

# Sends bytes through COPY BINARY, and returns the value that they make, or the error.
sub receive
{
	my ($bytes) = @_;
	my $file = $node->basedir . '/value.bin';
	my ($status, $out, $error) = $node->psql(
		'postgres', qq{
		TRUNCATE received;
		COPY (SELECT $bytes) TO '$file' (FORMAT binary);
		COPY received FROM '$file' (FORMAT binary);
		SELECT s FROM received});
	return $status == 0 ? $out : $error;
}

is(receive(q{'spring: 0 0 9 * * 1-5'::cronexpr}), 'spring: 0 0 9 * * 1-5', 'binary round trip');
like(receive(q{''::bytea}), qr/binary value is empty/, 'no bytes');
like(receive(q{'\002@daily'::bytea}), qr/unsupported binary format version 2/, 'another version');
like(receive(q{'\0010 24 * * *'::bytea}), qr/hour 24 is out of range/, 'bad text');
like(receive(q{'\001@daily\000'::bytea}), qr/unexpected character U\+0000/, 'a zero byte');
like(receive(q{'\001'::bytea || repeat(' ', 5000)::bytea}), qr/longer than 4096/, 'too long');

# In WIN1252, A0 is a no-break space and 96 a dash, and Unicode has nothing for 81.
$node->safe_psql('postgres', q{CREATE DATABASE windows ENCODING 'WIN1252' TEMPLATE template0});
is( $node->safe_psql(
		'windows', q{
		CREATE EXTENSION qcron;
		SELECT E'0\xA09 * * MON\x96FRI'::cronexpr, cron_is_valid(E'0 9 * * \x81'), cron_error(E'0 9 * * \xE9')}),
	'0 9 * * MON-FRI|f|invalid cron expression: unexpected character U+00E9',
	'paste debris in another encoding');

SKIP:
{
	skip 'soft errors need PostgreSQL 16', 1 if $node->pg_version < 16;
	is( $node->safe_psql(
			'postgres', q{
			SELECT pg_input_is_valid('@daily', 'cronexpr'), sql_error_code, hint
			FROM pg_input_error_info('0 24 * * *', 'cronexpr')}),
		't|22008|Midnight is hour 0.',
		'soft errors');
}

for my $call (
	q{next_fires('* * * * * ?', now(), 2147483647)},
	q{prev_fires('* * * * * ?', now(), 2147483647)},
	q{fires_between('* * * * * ?', '-infinity', 'infinity')})
{
	my (undef, undef, $error) = $node->psql('postgres',
		"SET statement_timeout = 100; SET temp_file_limit = 0; SET work_mem = 64; SELECT count(*) FROM (SELECT $call) f"
	);
	like($error, qr/statement timeout/, "$call stores nothing, and can be cancelled");
}

my $parallel = $node->pg_version < 16 ? 'force_parallel_mode' : 'debug_parallel_query';
is( $node->safe_psql(
		'postgres', qq{
		INSERT INTO received VALUES ('0 9 * * *');
		SET $parallel = on;
		SET TimeZone = 'Asia/Tokyo';
		SELECT next_fire(s, '2026-01-01'), next_fire(s, '2026-01-01', 'Europe/Paris') FROM received}),
	'2026-01-01 09:00:00+09|2026-01-01 17:00:00+09',
	'in a parallel worker');

# A dump keeps each value's spelling and meaning, and views keep their overloads.
my $dump = $node->basedir . '/dump.sql';
my $contents = q{
	SELECT s, cronexpr_hash(s) FROM received ORDER BY s;
	SELECT * FROM on_calendar};
$node->safe_psql(
	'postgres', q{
	INSERT INTO received VALUES (to_cronexpr('0 0 9 ? * 1', 'spring')), ('0 0 9 ? * 1');
	SELECT qcron.create_calendar('office');
	CREATE VIEW on_calendar AS SELECT next_fire('@daily', '2026-05-01', calendar => 'office');
	CREATE DATABASE restored});
$node->command_ok([ 'pg_dump', '--file', $dump, 'postgres' ], 'dump');
$node->command_ok([ 'psql', '-Xq', '-v', 'ON_ERROR_STOP=1', '--file', $dump, 'restored' ], 'restore');
is($node->safe_psql('restored', $contents), $node->safe_psql('postgres', $contents), 'restored the same');

done_testing();
