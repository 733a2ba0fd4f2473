# The rules of the source's layout. Each check gives a line for each violation.
package Structure;

use strict;
use warnings;

use Exporter qw(import);
use File::Basename qw(dirname);
use File::Find qw(find);
use File::Temp qw(tempdir);
use List::Util qw(first);

our @EXPORT_OK = qw(call_violations long_functions);

my $MOST_LINES = 60;

# A file may use its own layer and those below. A folder's subfolders are in its layer.
my @LAYERS = (
	[qw(qcron.c guard.c)],
	[qw(pgcron/)],
	[qw(jobs/api/ jobs/hooks/ jobs/launcher/ jobs/runner/ jobs/scheduler/)],
	[qw(jobs/ipc/ jobs/store/)],
	[qw(jobs/rules/)],
	[qw(type/)],
	[qw(calendar/)],
	[qw(catalog/ pg_version.h)],
	[qw(cron/)]);

# A function's text in C, Perl, shell and SQL, from its name to its end.
my @FUNCTIONS = (
	qr/^(\w+)\((?:.*\n[ \t])*.*\n\{\n(?:(?!\}).*\n)*\}/m,
	qr/^sub (\w+)\n\{\n(?:(?!\}$).*\n)*\}/m,
	qr/^(\w+)\(\) \{\n(?:(?!\}$).*\n)*\}/m,
	qr/^CREATE (?:OR REPLACE )?(?:FUNCTION|PROCEDURE) ([\w.@]+)[^;]*?(\$\w*\$).*?\2/ms);

sub read_file
{
	my ($path) = @_;
	open my $file, '<', $path or die "$path: $!\n";
	my $text = do { local $/ = undef; <$file> };
	close $file;
	return $text;
}

sub long_functions
{
	my (@paths) = @_;
	my @violations;

	for my $path (@paths)
	{
		my $text = read_file($path);
		for my $function (@FUNCTIONS)
		{
			while ($text =~ /$function/gp)
			{
				my ($name, $lines) = ($1, 1 + ${^MATCH} =~ tr/\n//);
				push @violations, "$path: $name has $lines lines, more than $MOST_LINES" if $lines > $MOST_LINES;
			}
		}
	}
	return @violations;
}

sub layer_of
{
	my ($file) = @_;
	return first { grep { index($file, $_) == 0 } @{ $LAYERS[$_] } } 0 .. $#LAYERS;
}

# For each C file, the files whose functions or variables it uses, each with one such name.
# The object files tell, so a call counts even if a macro or a shared header hides it.
sub calls
{
	my ($source, $files, $flags) = @_;
	my $objects = tempdir(CLEANUP => 1);
	my (%home, %uses, %calls);

	for my $file (grep { /\.c$/ } @$files)
	{
		system('gcc', '-O0', '-w', "-I$source", @$flags, '-c', '-o', "$objects/o", "$source/$file") == 0
		  or die "$source/$file does not compile\n";
		for (qx(nm --portability --extern-only $objects/o))
		{
			my ($name, $kind) = split;
			$kind eq 'U' ? push @{ $uses{$file} }, $name : ($home{$name} = $file);
		}
	}
	for my $file (keys %uses)
	{
		$calls{$file}{ $home{$_} } //= $_ for grep { $home{$_} } @{ $uses{$file} };
	}
	return \%calls;
}

# Includes count as well, since an inline function leaves no trace among the symbols.
sub upward_uses
{
	my ($source, $file, $called) = @_;
	my $layer = layer_of($file) // return "$file is in no layer: add its folder to test/structure/Structure.pm";
	my @included = grep { -e "$source/$_" } read_file("$source/$file") =~ /^#\s*include "(.*)"/mg;
	my %how = ((map { $_ => 'includes' } @included), map { $_ => "uses $called->{$_} of" } keys %$called);

	return map { "$file $how{$_} $_, which is in a layer above it" }
	  grep { (layer_of($_) // $layer) < $layer } sort keys %how;
}

# The shortest way from a node back to itself, or nothing.
sub circle_through
{
	my ($graph, $start) = @_;
	my @paths = ([$start]);
	my %seen;

	while (my $path = shift @paths)
	{
		for my $next (sort keys %{ $graph->{ $path->[-1] } // {} })
		{
			return (@$path, $start) if $next eq $start;
			push @paths, [ @$path, $next ] unless $seen{$next}++;
		}
	}
	return;
}

sub circles
{
	my ($kind, $graph) = @_;
	my (@violations, %reported);

	for my $start (sort keys %$graph)
	{
		next if $reported{$start};
		my @circle = circle_through($graph, $start) or next;
		$reported{$_} = 1 for @circle;
		push @violations, "$kind call each other in a circle: $start" . join q{},
		  map { " -> $circle[$_] ($graph->{$circle[$_ - 1]}{$circle[$_]})" } 1 .. $#circle;
	}
	return @violations;
}

sub between_folders
{
	my ($calls) = @_;
	my %folders;

	for my $file (sort keys %$calls)
	{
		$folders{ dirname($file) }{ dirname($_) } //= "$calls->{$file}{$_} from $file"
		  for grep { dirname($_) ne dirname($file) } sort keys %{ $calls->{$file} };
	}
	return \%folders;
}

# Takes the folder of the sources, and the compiler's flags.
sub call_violations
{
	my ($source, @flags) = @_;
	my @files;

	find({ no_chdir => 1, wanted => sub { push @files, substr $_, 1 + length $source if /\.[ch]$/ } }, $source);
	my $calls = calls($source, \@files, \@flags);
	return (map { upward_uses($source, $_, $calls->{$_} // {}) } sort @files),
	  circles('folders', between_folders($calls)), circles('files', $calls);
}

1;
