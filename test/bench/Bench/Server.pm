# A throwaway cluster with qcron or pg_cron, one session on it, and what its processes cost.
package Bench::Server;

use strict;
use warnings;

use Bench::Measure qw(%option check);
use File::Path qw(remove_tree);
use IPC::Open2 qw(open2);
use List::Util qw(min sum0);
use POSIX qw(_exit sysconf _SC_CLK_TCK);
use Time::HiRes qw(sleep time);

my $END_OF_RESULT = '<end of result>';
my $JOBS_PER_TRANSACTION = 1000;
my $next_port = 5432;

# A server for each commit: the checkout's, then the other one's if there is one.
sub for_each_commit
{
	my ($class, @settings) = @_;
	return map { $class->for_commit($_, @settings) } 0 .. ($ENV{other_bindir} ? 1 : 0);
}

sub with_qcron
{
	my ($class, @settings) = @_;
	return $class->for_commit(0, @settings);
}

sub for_commit
{
	my ($class, $is_other, @settings) = @_;
	local $ENV{PATH} = $is_other ? "$ENV{other_bindir}:$ENV{PATH}" : $ENV{PATH};
	return $class->create('qcron', @settings, @{ $option{set} });
}

# pg_cron is spared TCP, passwords and a log line for each run, as qcron has none of them.
sub with_pg_cron
{
	my ($class) = @_;
	return $class->create('pg_cron', "cron.host=$ENV{sandbox}", 'cron.log_statement=off');
}

sub create
{
	my ($class, $extension, @settings) = @_;
	my $self = bless { extension => $extension, port => $next_port++, path => $ENV{PATH} }, $class;

	$self->{data} = $self->shell('start_cluster "$@"; printf %s "$PGDATA"',
		"port=$self->{port}", "shared_preload_libraries=$extension", @settings);
	$self->open_session;
	for my $name (qw(fsync synchronous_commit full_page_writes))
	{
		check($name, $self->sql("SHOW $name"), 'on') unless grep { /^$name=/ } @settings;
	}
	$self->sql("CREATE EXTENSION $extension");
	$self->sql('CREATE TABLE tick (job integer, due timestamptz, at timestamptz)');

	# Else the first flushes would also pay for the files that initdb left unwritten.
	system 'sync', '--file-system', $self->{data};
	return $self;
}

sub DESTROY
{
	my ($self) = @_;
	local ($?, $@) = (0, '');

	# When the program ends, the sandbox stops what is left.
	return if ${^GLOBAL_PHASE} eq 'DESTRUCT' || !$self->{data};
	$self->stop('immediate');
	remove_tree($self->{data});
	return;
}

# Runs a script that may call the functions of sandbox.sh, and gives its output.
sub shell
{
	my ($self, $script, @arguments) = @_;
	local @ENV{qw(PATH PGPORT PGDATA PGUSER PGDATABASE)} =
	  ($self->{path}, $self->{port}, $self->{data} // '', 'postgres', 'postgres');

	open my $pipe, '-|', 'bash', '-ec', ". test/lib/sandbox.sh; $script", 'bench', @arguments
	  or die "bash: $!\n";
	my $output = do { local $/ = undef; <$pipe> };
	close $pipe or die "this failed: $script\n";
	return $output;
}

sub open_session
{
	my ($self) = @_;
	$self->{psql} = open2($self->{from}, $self->{to}, qw(psql -XqAt -v ON_ERROR_STOP=1),
		'-F', "\t", '-p', $self->{port}, qw(postgres postgres));
	$self->{backend} = $self->sql('SELECT pg_backend_pid()');
	($self->{postmaster}) = slurp("$self->{data}/postmaster.pid") =~ /^(\d+)/;
	return;
}

sub close_session
{
	my ($self) = @_;
	close $self->{to};
	waitpid $self->{psql}, 0;
	return;
}

sub stop
{
	my ($self, $mode) = @_;
	$self->shell('control_cluster stop --mode="$1"', $mode);
	return $self->close_session;
}

sub restart
{
	my ($self) = @_;
	$self->stop('fast');
	$self->shell('control_cluster start');
	$self->open_session;
	return;
}

# Calls a function with each server, all at once, each in a process and a session of its own.
sub set_up_together
{
	my ($set_up, @servers) = @_;
	my @children;

	$_->close_session for @servers;
	for my $server (@servers)
	{
		push @children, fork // die "fork: $!\n";
		next if $children[-1];
		eval { $server->open_session; $set_up->($server); $server->close_session; 1 } and _exit(0);
		print {*STDERR} $@;

		# A plain exit would stop the parent's servers.
		_exit(1);
	}
	check('set-ups that failed', scalar(grep { waitpid $_, 0; $? } @children), 0);
	$_->open_session for @servers;
	return;
}

# Gives the result's lines, or in scalar context the first.
sub sql
{
	my ($self, $sql) = @_;
	my @lines;

	print { $self->{to} } "$sql\n;\n\\echo $END_OF_RESULT\n";
	while (my $line = readline $self->{from})
	{
		chomp $line;
		return wantarray ? @lines : $lines[0] if $line eq $END_OF_RESULT;
		push @lines, $line;
	}
	die "this failed: $sql\n";
}

sub row
{
	my ($self, $sql) = @_;
	return split /\t/, $self->sql($sql);
}

sub has_function
{
	my ($self, $name) = @_;
	return $self->sql("SELECT count(*) FROM pg_proc WHERE proname = '$name'") > 0;
}

sub wait_for
{
	my ($self, $condition, $patience) = @_;
	my $deadline = time + ($patience // 300);

	until ($self->sql("SELECT $condition") eq 't')
	{
		die "gave up waiting for: $condition\n" if time > $deadline;
		sleep 0.25;
	}
	return;
}

# Makes a call of qcron's for each i from 1 to count, and waits until the scheduler has seen them.
sub load_jobs
{
	my ($self, $count, $call) = @_;

	for (my $first = 1; $first <= $count; $first += $JOBS_PER_TRANSACTION)
	{
		my $last = min($count, $first + $JOBS_PER_TRANSACTION - 1);
		$self->sql("SELECT count($call) FROM generate_series($first, $last) AS i");
	}
	$self->wait_for('NOT EXISTS (SELECT FROM qcron.request)');
	return;
}

# Leaves autovacuum and the checkpointer nothing to do. ANALYZE leaves dead rows of its own.
sub tidy
{
	my ($self) = @_;
	$self->sql('SELECT pg_stat_force_next_flush(); VACUUM ANALYZE');
	$self->sql('SELECT pg_stat_force_next_flush(); VACUUM; CHECKPOINT');
	return;
}

# The WAL bytes and the writing transactions so far.
sub written
{
	my ($self) = @_;
	return $self->row(
		"SELECT pg_current_wal_insert_lsn() - '0/0', pg_snapshot_xmax(pg_current_snapshot())");
}

# Empty if the file has gone, as those of a process do at any moment.
sub slurp
{
	my ($path) = @_;
	open my $file, '<', $path or return '';
	my $text = do { local $/ = undef; <$file> };
	close $file;
	return $text // '';
}

sub children
{
	my ($self) = @_;
	return grep { slurp("/proc/$_/stat") =~ /\) \S (\d+)/ && $1 == $self->{postmaster} }
	  map { m{(\d+)} } glob '/proc/[0-9]*';
}

# The extension's processes: for each its pid, its kind, and its resident and private bytes.
sub workers
{
	my ($self) = @_;
	my @workers;

	for my $pid ($self->children)
	{
		my ($kind) = slurp("/proc/$pid/cmdline") =~ /^postgres: $self->{extension} (\w+)/ or next;
		my %kb = slurp("/proc/$pid/status") =~ /^(VmRSS|RssAnon):\s+(\d+)/mg or next;
		push @workers,
		  { pid => $pid, kind => $kind, resident => $kb{VmRSS} * 1024, private => $kb{RssAnon} * 1024 };
	}
	return @workers;
}

sub session_memory
{
	my ($self) = @_;
	my ($kb) = slurp("/proc/$self->{backend}/status") =~ /^RssAnon:\s+(\d+)/m;
	return $kb * 1024;
}

sub cpu_of
{
	my (@pids) = @_;
	return 1e-9 * sum0 map { slurp("/proc/$_/schedstat") =~ /^(\d+)/ } @pids;
}

# The CPU seconds so far of these processes, and of all of the server's that have ended.
sub cpu_with_ended
{
	my ($self, @pids) = @_;
	my ($user, $system) = (split ' ', slurp("/proc/$self->{postmaster}/stat"))[ 15, 16 ];
	return cpu_of(@pids) + ($user + $system) / sysconf(_SC_CLK_TCK);
}

sub cpu
{
	my ($self) = @_;
	return $self->cpu_with_ended($self->{postmaster}, $self->children);
}

# A trial for least(): the CPU time that the session takes for a query.
sub cpu_trial
{
	my ($self, $query) = @_;

	return sub {
		my $before = $self->session_cpu;
		$self->sql($query);
		return $self->session_cpu - $before;
	};
}

# The kernel's count is only up to date once the process has left the CPU.
sub session_cpu
{
	my ($self) = @_;
	sleep 0.0005 while slurp("/proc/$self->{backend}/stat") =~ /\) R/;
	return cpu_of($self->{backend});
}

1;
