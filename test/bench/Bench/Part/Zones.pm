# The memory of a session that has used every time zone, beyond what the server needs for that.
package Bench::Part::Zones;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;

my $MOST_MEMORY = 4e6;
my $BY_SERVER = 'instant AT TIME ZONE name';
my $BY_QCRON = "next_fire('0 9 * * *', instant, name)";

# The private memory that a new session gains by computing the values in every zone.
sub growth
{
	my ($server, @values) = @_;

	$server->close_session;
	$server->open_session;
	$server->sql("SELECT count($BY_SERVER), count($BY_QCRON) FROM uses WHERE name = 'UTC'");
	my $before = $server->session_memory;
	check($_, $server->sql("SELECT count($_) = count(*) FROM uses"), 't') for @values;
	return $server->session_memory - $before;
}

sub measure
{
	my @servers = Bench::Server->for_each_commit('jit=off');

	$_->sql(
		"CREATE TABLE uses AS
		 SELECT name, make_timestamptz(year, 7, 1, 0, 0, 0) AS instant
		 FROM pg_timezone_names, unnest('{1990, 2026, 2030, 2100}'::integer[]) AS year
		 WHERE name !~ 'localtime|posixrules'") for @servers;
	my $zones = number($servers[0]->sql('SELECT count(DISTINCT name) FROM uses'));
	my $base = growth($servers[0], $BY_SERVER);
	my $row = sub {
		my ($work, @values) = @_;
		return beside(
			work => $work,
			costs => [ map { growth($_, @values) - $base } @servers ],
			format => \&bytes,
			limit => $MOST_MEMORY);
	};
	return {
		rows => [
			beside(work => "the server's own, after `AT TIME ZONE` in $zones zones", costs => [$base], format => \&bytes),
			$row->('more than that, after `next_fire` in them instead', $BY_QCRON),
			$row->('more than that, after both', $BY_SERVER, $BY_QCRON)
		]
	};
}

1;
