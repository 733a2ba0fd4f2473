# A cluster whose wall clock a test can set, by libfaketime. The clock runs on from each setting.
package QcronClock;

use strict;
use warnings;

use Exporter qw(import);
use PostgreSQL::Test::Utils;
use QcronJobs qw(start_job_cluster);
use Time::HiRes qw(time);
use Time::Local qw(timegm);

our @EXPORT_OK = qw(start_cluster_at set_clock start_server);

my ($library) = grep { -e } glob '/usr/{lib/*,lib,lib64,local/lib}/faketime/libfaketime.so.1';
my %environment = (
	FAKETIME_NO_CACHE => 1,
	FAKETIME_DONT_FAKE_MONOTONIC => 1,
	NO_FAKE_STAT => 1);

# Takes a time in UTC, as in "2027-03-14 06:59:58".
sub set_clock
{
	my ($time) = @_;
	my ($year, $month, $day, $hour, $minute, $second) = split /\D/x, $time;
	my $offset_file = $environment{FAKETIME_TIMESTAMP_FILE};
	my $offset = timegm($second // 0, $minute, $hour, $day, $month - 1, $year) - time;

	# No process may see half a file.
	append_to_file("$offset_file.new", sprintf "%+.3f\n", $offset);
	rename "$offset_file.new", $offset_file or die "could not rename to $offset_file: $!\n";
	return;
}

sub start_server
{
	my ($node) = @_;
	local @ENV{ keys %environment } = values %environment;

	return $node->start;
}

sub start_cluster_at
{
	my ($time, @arguments) = @_;

	die "libfaketime is not installed: run test/setup test\n" unless defined $library;
	my $node = start_job_cluster(@arguments);
	my $shim = $node->basedir . '/plain_select.so';

	$node->stop;
	system_or_bail('cc', '-shared', '-fPIC', '-o', $shim, 'test/lib/plain_select.c', '-ldl');
	$environment{LD_PRELOAD} = "$shim $library";
	$environment{FAKETIME_TIMESTAMP_FILE} = $node->basedir . '/clock_offset';
	set_clock($time);
	start_server($node);
	return $node;
}

1;
