# qcron.control names the version. The files that cannot derive it from there must agree with it.
use strict;
use warnings;

use JSON::PP qw(decode_json);
use PostgreSQL::Test::Utils;
use Test::More;

sub default_version
{
	my ($file) = @_;

	return (slurp_file($file) =~ /^default_version \s = \s '(.+)'$/xm)[0];
}

my $version = default_version('qcron.control');
my $meta = decode_json(slurp_file('META.json'));

ok(-d "sql/extension/qcron/$version" || (() = glob "sql/extension/qcron/*--$version"), 'a script leads to it');
is(default_version('qcron_compat.control'), $version, 'qcron_compat.control');
is($_->{version}, "$version.0", 'META.json') for $meta, values %{ $meta->{provides} };
like(slurp_file('debian/changelog'), qr/\A qcron \s [(] \Q$version\E [.]0 -/x, 'debian/changelog');

done_testing();
