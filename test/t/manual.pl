# Runs the SQL examples of README.md and docs/*.md, each page in one session on a fresh cluster.
#
# A ```sql block must not fail. A ```text block directly after it is psql's aligned output, and may
# show an error. Trailing spaces, blank lines and row counts are ignored; command tags may be left out.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $separator = '-- end of example --';
my $command_tag = qr/^[A-Z]+(?: [A-Z]+)*(?: \d+)*$/;

sub read_examples
{
	my ($page) = @_;
	my $text = slurp_file($page);
	my @examples;

	while ($text =~ /^[ ]*```sql\n(.*?)^[ ]*```\n(?:\s*^([ ]*)```text\n(.*?)^[ ]*```$)?/msg)
	{
		my ($sql, $indent, $output, $offset) = ($1, $2, $3, $-[0]);
		my $line = 1 + (substr($text, 0, $offset) =~ tr/\n//);

		$output =~ s/^$indent//mg if $indent;
		push @examples, { sql => $sql, output => $output, name => "$page:$line" };
	}
	return @examples;
}

sub significant_lines
{
	my ($output) = @_;
	return grep { !/^(?:\(\d+ rows?\))?$/ } map { s/\s+$//r } split /\n/, $output;
}

# Returns what psql printed for each example, messages included.
sub run_examples
{
	my ($page, @examples) = @_;
	my $node = PostgreSQL::Test::Cluster->new($page =~ s/\W/_/gr);

	$node->init(extra => [ '--encoding=UTF8', '--no-locale' ]);
	$node->append_conf('postgresql.conf', "shared_preload_libraries = 'qcron'\ntimezone = 'UTC'");
	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION qcron');

	# The semicolon sends a last statement that lacks its own.
	my $script = join '', map { "$_->{sql};\n\\echo '$separator'\n" } @examples;
	IPC::Run::run([ 'psql', '-X', '-d', $node->connstr('postgres') ],
		'<', \$script, '>&', \my $printed, IPC::Run::timeout($PostgreSQL::Test::Utils::timeout_default));
	$node->stop;

	my @outputs = split /^\Q$separator\E\n/m, $printed, -1;
	is(@outputs - 1, scalar @examples, "$page runs to its end");
	return @outputs;
}

sub check_example
{
	my ($example, $printed) = @_;

	return unlike($printed, qr/^(?:ERROR:|FATAL:|invalid command|\S+: error:)/m, "$example->{name} runs")
	  unless defined $example->{output};

	my @expected = significant_lines($example->{output});
	my @got = significant_lines($printed);

	@got = grep { !/$command_tag/ } @got unless grep { /$command_tag/ } @expected;
	return is(join("\n", '', @got), join("\n", '', @expected), "$example->{name} prints what the page shows");
}

my $checked = 0;
for my $page ('README.md', glob 'docs/*.md')
{
	my @examples = read_examples($page) or next;
	my @outputs = run_examples($page, @examples);

	check_example($_, shift(@outputs) // '') for @examples;
	$checked += @examples;
}
cmp_ok($checked, '>', 0, 'the manual has examples');

done_testing();
