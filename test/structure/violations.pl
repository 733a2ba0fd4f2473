# Each rule of the layout fails on a violation, and passes its nearest lawful neighbour.
use strict;
use warnings;

use File::Basename qw(dirname);
use File::Path qw(make_path);
use File::Temp qw(tempdir);
use FindBin;
use Test::More;

# Checks a tree of these files, and gives what is printed, which must agree with the exit status.
sub findings
{
	my ($rule, %files) = @_;
	my $tree = tempdir(CLEANUP => 1);

	for my $path (keys %files)
	{
		make_path(dirname("$tree/$path"));
		open my $file, '>', "$tree/$path" or die "$path: $!\n";
		print {$file} $files{$path};
		close $file or die "$path: $!\n";
	}
	my $output = qx(cd $tree && $^X $FindBin::Bin/check.pl $rule @{[ $rule eq 'calls' ? $tree : keys %files ]});
	die "the status is $? after: $output\n" if ($? == 0) != ($output eq q{});
	chomp $output;
	return $output;
}

# A C file that defines the first function, which calls the others.
sub calling
{
	my ($name, @callees) = @_;
	return "void $name(void) {" . join(q{}, map { "void $_(void); $_();" } @callees) . "}\n";
}

is(findings(calls => 'type/a.c' => calling(qw(a b)), 'cron/read/b.c' => calling('b')), q{}, 'a call down');
is( findings(calls => 'type/a.c' => calling('a'), 'cron/read/b.c' => calling(qw(b a))),
	'cron/read/b.c uses a of type/a.c, which is in a layer above it', 'a call up');
is( findings(calls => 'jobs/runner/a.c' => 'int a = 1;', 'jobs/store/b.c' => 'extern int a; int *b = &a;'),
	'jobs/store/b.c uses a of jobs/runner/a.c, which is in a layer above it', 'a variable of a layer above');
is( findings(calls => 'type/a.h' => q{}, 'calendar/b.h' => '#include "type/a.h"'),
	'calendar/b.h includes type/a.h, which is in a layer above it', 'an include up');
like(findings(calls => 'new/a.c' => calling('a')), qr{^new/a.c is in no layer}, 'a folder with no place');

is( findings(
		calls => 'jobs/api/a.c' => calling(qw(a b)),
		'jobs/hooks/b.c' => calling('b'),
		'jobs/hooks/c.c' => calling(qw(c a))),
	'folders call each other in a circle: jobs/api -> jobs/hooks (b from jobs/api/a.c) -> jobs/api (a from jobs/hooks/c.c)',
	'calls both ways between the folders of one layer');

my %chain = ('type/a.c' => calling(qw(a b)), 'type/b.c' => calling(qw(b c)));
is(findings(calls => %chain, 'type/c.c' => calling(qw(c c)), 'type/d.c' => calling(qw(d a c))),
	q{}, 'two ways to a file, and a recursion in it');
is( findings(calls => %chain, 'type/c.c' => calling(qw(c a))),
	'files call each other in a circle: type/a.c -> type/b.c (b) -> type/c.c (c) -> type/a.c (a)', 'a circle of files');

my %frames = (
	'f.c' => [ "f(int a,\n  int b)\n{\n", "}\n" ],
	'f.pl' => [ "sub f\n{\n", "}\n" ],
	'f.sh' => [ "f() {\n", "}\n" ],
	'f.sql' => [ "CREATE FUNCTION f() RETURNS void\nAS \$\$\n", "\$\$;\n" ]);
for my $path (sort keys %frames)
{
	my ($head, $end) = @{ $frames{$path} };
	my $body = "\tstep;\n" x (60 - "$head$end" =~ tr/\n//);

	is(findings(length => $path => "$head$body$end" x 2), q{}, "$path: two functions of 60 lines");
	is(findings(length => $path => "$head$body\n$end"), "$path: f has 61 lines, more than 60", "$path: one of 61");
}

done_testing();
