# The gate, at which a job stands still until its test lets it go on.
#
# An open gate is a file in the data directory. So it holds for every database, and opening it needs
# no session and no commit, which a test may have made impossible.
package Gate;

use strict;
use warnings;

use Exporter qw(import);
use PostgreSQL::Test::Utils;

our @EXPORT_OK = qw(open_gate close_gate $GATE_SQL);

# To be run in each database whose jobs wait. await() is wait_for_sql() inside a session.
our $GATE_SQL = <<'SQL' =~ s/TIMEOUT/$PostgreSQL::Test::Utils::timeout_default/r;
CREATE OR REPLACE FUNCTION await(condition text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
	holds boolean;
BEGIN
	FOR try IN 1..20 * TIMEOUT LOOP
		EXECUTE 'SELECT ' || condition INTO holds;
		IF holds THEN
			RETURN;
		END IF;
		PERFORM pg_sleep(0.05);
	END LOOP;
	RAISE 'timed out on: %', condition;
END $$;

CREATE OR REPLACE FUNCTION is_open(gate text) RETURNS boolean LANGUAGE sql SECURITY DEFINER
	AS $$SELECT (pg_stat_file(gate || '.gate', missing_ok => true)).size IS NOT NULL$$;
CREATE OR REPLACE FUNCTION pass(gate text) RETURNS void LANGUAGE sql
	AS $$SELECT public.await(format('public.is_open(%L)', gate))$$;
CREATE OR REPLACE PROCEDURE wait_at_gate() LANGUAGE sql AS $$SELECT public.pass('main')$$;
SQL

sub _file
{
	my ($node, $gate) = @_;

	return $node->data_dir . '/' . ($gate // 'main') . '.gate';
}

# Gates start closed. Without a name, these two mean the gate of wait_at_gate().
sub open_gate
{
	my @gate = @_;

	return append_to_file(_file(@gate), q{});
}

sub close_gate
{
	my @gate = @_;

	return unlink _file(@gate);
}

1;
