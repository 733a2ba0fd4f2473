# What the tests of rights and of the DBA's commands share.
package QcronAdmin;

use strict;
use warnings;

use Exporter qw(import);
use Gate qw(open_gate close_gate $GATE_SQL);
use PostgreSQL::Test::Utils;
use Qcron qw(eventually wait_for_sql wait_until);
use Test::More;

our @EXPORT_OK = qw(answer refusal all_denied outcome ticks_on start_gated_run gated_run_pid
  close_gate open_gate count_in_log $TICK_JOB $GATE_FUNCTION);

# A job that shows whether its database is being served.
our $TICK_JOB = q{
	CREATE TABLE tick (fire timestamptz);
	SELECT qcron.schedule_every('tick', '200 ms', 'INSERT INTO tick VALUES (qcron.scheduled_at())');
};

*GATE_FUNCTION = \$GATE_SQL;

sub _run_as
{
	my ($node, $role, $sql, $database) = @_;

	return $node->psql($database // 'postgres',
		$sql, extra_params => [ '-v', 'VERBOSITY=verbose', defined $role ? ('-U', $role) : () ]);
}

# What a role's SQL prints, or else the SQLSTATE of its error. No role means the superuser.
sub answer
{
	my @arguments = @_;
	my ($failed, $output, $messages) = _run_as(@arguments);

	return $output unless $failed;
	note $messages;
	return $messages =~ /ERROR:\s+(\w{5}):/ ? $1 : $messages;
}

# The errors, warnings and notices that a role's SQL gets.
sub refusal
{
	my @arguments = @_;

	return (_run_as(@arguments))[2];
}

# A test for each statement: that the role lacks the privilege for it.
sub all_denied
{
	my ($node, $role, @statements) = @_;
	my $script = join q{}, "\\set ON_ERROR_STOP off\n\\o /dev/null\n", map { "$_;\n\\echo :SQLSTATE\n" } @statements;
	my @sqlstates = split /\n/, answer($node, $role, $script);
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	is(shift @sqlstates, '42501', "$role may not: $_") for @statements;
	return;
}

# Runs one of a role's jobs now, and gives the run's status, and its SQLSTATE if it has one.
sub outcome
{
	my ($node, $role, $job, $database) = @_;
	my $run = answer($node, $role, "SELECT qcron.run_now('$job')", $database);
	my $row = "FROM qcron.runs WHERE run_id = $run";

	wait_for_sql($node, "SELECT finished_at IS NOT NULL $row", $database);
	return answer($node, undef, "SELECT concat_ws(' ', status, sqlstate) $row", $database);
}

# One test: that the tick job runs for a fire that has yet to come.
sub ticks_on
{
	my ($node, $database, $name) = @_;
	my $now = $node->safe_psql('postgres', 'SELECT now()');
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	return eventually($node, "SELECT max(fire) > '$now' FROM tick", 't', $name, $database);
}

# Waits for a run to stand at the gate, and gives its process.
sub gated_run_pid
{
	my ($node, $database) = @_;
	my $runner = "FROM pg_stat_activity WHERE datname = '$database' AND backend_type = 'qcron runner'
		AND query LIKE '%wait_at_gate%' AND wait_event = 'PgSleep'";
	my $pid;

	wait_until(sub { $pid = $node->safe_psql('postgres', "SELECT pid $runner") })
	  or die "no run in $database came to the gate\n";
	return $pid;
}

# Starts the job "gated", which adds a row to the table "effect" and waits. Gives its process.
sub start_gated_run
{
	my ($node, $database) = @_;

	$node->safe_psql(
		$database, $GATE_SQL . q{
		CREATE TABLE effect (pid integer DEFAULT pg_backend_pid());
		SELECT qcron.schedule_at('gated', now(), 'INSERT INTO effect DEFAULT VALUES; CALL wait_at_gate()');
	});
	return gated_run_pid($node, $database);
}

sub count_in_log
{
	my ($node, $pattern, $offset) = @_;
	my @matches = slurp_file($node->logfile, $offset) =~ /$pattern/g;

	return scalar @matches;
}

1;
