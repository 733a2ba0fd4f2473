# Holds docs/reference.md against the catalog, and the manual's links against its pages.
use strict;
use warnings FATAL => 'all';

use File::Basename qw(basename dirname);
use List::Util qw(uniq);
use PostgreSQL::Test::Utils;
use Qcron qw(start_cluster);
use Test::More;

my $node = start_cluster('main');
my $reference = slurp_file('docs/reference.md');
my @options = slurp_file('docs/jobs.md') =~ /^\#\#[ ]Options$ (.*?) ^\#/msx;
@options = map { /`(\w+)`/gx } $options[0] =~ /^\|([^|]*)/gmx;

$node->safe_psql('postgres', 'CREATE EXTENSION qcron_compat');

# A query's rows of two columns, as a hash.
sub from_catalog
{
	my ($query) = @_;

	return { map { split /\|/x, $_, 2 } split /\n/x, $node->safe_psql('postgres', $query) };
}

my %arguments;
while ($reference =~ /`([\w.]+) \( ([^`]*) \)`/gx)
{
	my ($name, $list) = ($1, $2);

	push @{ $arguments{$name} }, ($list =~ /(\w+)/gax), index($list, '…') >= 0 ? @options : ();
}
$arguments{cronexpr} = [];    # a cast's argument has no name

# role_of is what the views call to show an owner.
is_deeply(
	{ map { $_ => join q{ }, sort { $a cmp $b } uniq @{ $arguments{$_} } } keys %arguments },
	from_catalog(q{
		SELECT concat(nullif(pronamespace::regnamespace::text, 'public') || '.', proname),
			string_agg(DISTINCT argument COLLATE "C", ' ')
		FROM pg_proc LEFT JOIN unnest(proargnames[1:pronargs]) argument ON true
		WHERE pronamespace::regnamespace::text IN ('public', 'qcron', 'cron') AND proname <> 'role_of'
		  AND obj_description(oid, 'pg_proc') !~ '^(internal|trigger|I/O|implementation of|\w+ (support|selectivity))'
		GROUP BY 1}),
	'it lists every function, with its arguments');

is_deeply(
	{ $reference =~ /^\|[ ]\[`([\w.]+)`\] .* \|[ ]([\w, ]+)[ ]\|$/gmx },
	from_catalog(q{
		SELECT c.oid::regclass, string_agg(attname, ', ' ORDER BY attnum)
		FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
		WHERE relkind = 'v' AND relnamespace::regnamespace::text IN ('public', 'qcron', 'cron')
		  AND obj_description(c.oid, 'pg_class') !~ '^internal'
		GROUP BY 1}),
	'every view, with its columns');

is_deeply(
	{ $reference =~ /^\|[ ]`(qcron[.]\w+)`[ ]\|[ ]?(\w*)[ ]\|/gmx },
	from_catalog(q{SELECT name, boot_val FROM pg_settings WHERE name ~ '^qcron[.]'}),
	'and every setting, with its default');

sub anchors_of
{
	my ($page) = @_;

	return map { lc =~ s/[^\w -]//gr =~ tr/ /-/r } slurp_file($page) =~ /^\#+[ ](.*)$/gmx;
}

my @broken;
for my $page ('README.md', 'CHANGELOG.md', glob 'docs/*.md')
{
	for my $link (slurp_file($page) =~ /\]\( ([^):\s]+) \)/gx)
	{
		my ($file, $anchor) = split /\#/x, $link;
		my $target = $file eq q{} ? $page : dirname($page) . "/$file";

		push @broken, "$page: $link" unless -e $target && (!$anchor || grep { $_ eq $anchor } anchors_of($target));
	}
}
is(join("\n", @broken), q{}, q{the manual's links lead somewhere});

my $index = slurp_file('docs/README.md');
is(join(q{ }, grep { $_ ne 'README.md' && $index !~ /\(\Q$_\E/x } map { basename($_) } glob 'docs/*.md'),
	q{}, 'and its index to every page');

done_testing();
