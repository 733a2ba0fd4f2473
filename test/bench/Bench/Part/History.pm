# A million runs, a tenth of them failing: memory must stay flat, and the tables bounded.
package Bench::Part::History;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;
use Bench::Ticks qw(tick_command);
use List::Util qw(max pairs);
use POSIX qw(ceil);
use Time::HiRes qw(time);

my $JOBS = 1000;
my $FAILING_JOBS = $JOBS / 10;
my $PERIOD = 0.1;
my $KEEP_RUNS = 100;

# A leak would double a figure between the second quarter of the runs and the last.
my $MOST_GROWTH = 1.25;
my $PATIENCE = 120;

my @FIGURES = (
	launcher => 'private memory of the launcher',
	scheduler => 'private memory of the scheduler',
	runner => 'private memory of the largest runner',
	rows => 'rows of history',
	size => "size of qcron's tables and indexes");

sub sample
{
	my ($server) = @_;
	my %sample;

	$sample{ $_->{kind} } = max($_->{private}, $sample{ $_->{kind} } // 0) for $server->workers;
	@sample{qw(runs rows size)} = $server->row(
		"SELECT (SELECT last_value FROM successes) + (SELECT last_value FROM failures),
		        (SELECT count(*) FROM qcron.run), sum(pg_total_relation_size(oid))
		 FROM pg_class WHERE relnamespace = 'qcron'::regnamespace AND relkind = 'r'");
	return \%sample;
}

sub sample_until
{
	my ($server, $runs) = @_;
	my @samples = sample($server);
	my $last_progress = time;

	while ($samples[-1]{runs} < $runs)
	{
		sleep_until(time + $option{scale});
		push @samples, sample($server);
		$last_progress = time if $samples[-1]{runs} > $samples[-2]{runs};
		die "the runs stopped at $samples[-1]{runs}\n" if time > $last_progress + $PATIENCE;
	}
	return @samples;
}

sub peak_in_quarter
{
	my ($quarter, $figure, @samples) = @_;
	my $runs = $samples[-1]{runs};

	return max(map { $_->{$figure} // () } grep { ceil(4 * $_->{runs} / $runs) == $quarter } @samples)
	  // die "no sample of the $figure in quarter $quarter: raise --scale\n";
}

sub measure
{
	# The runs of weeks are pressed into minutes, so autovacuum looks more often too, and no
	# commit waits for the disk.
	my $server = Bench::Server->with_qcron('autovacuum_naptime=5s', 'synchronous_commit=off');
	my $fires = scaled(1000);
	my $start = ceil(time) + 4;

	# Sequences count the runs, since a failure's other effects are rolled back.
	$server->sql('CREATE SEQUENCE successes; CREATE SEQUENCE failures');
	$server->load_jobs(
		$JOBS, "qcron.schedule_every('job ' || i, '$PERIOD s',
			CASE WHEN i <= $FAILING_JOBS THEN \$\$SELECT nextval('failures') / 0\$\$
			     ELSE ${\ tick_command()} || \$\$ RETURNING nextval('successes')\$\$ END,
			starts_at => to_timestamp($start), ends_at => to_timestamp($start + ($fires - 0.5) * $PERIOD),
			on_overlap => 'allow', on_misfire => 'run_all', keep_runs => ${\ scaled($KEEP_RUNS)})");
	my @samples = sample_until($server, $JOBS * $fires);
	$server->wait_for('NOT EXISTS (SELECT FROM qcron.claim)');

	my $successes = ($JOBS - $FAILING_JOBS) * $fires;
	check('rows, and distinct rows',
		join(' ', $server->row('SELECT count(*), count(DISTINCT (job, due)) FROM tick')), "$successes $successes");
	check('failures', $server->sql('SELECT last_value FROM failures'), $FAILING_JOBS * $fires);

	my @rows;
	for my $pair (pairs @FIGURES)
	{
		my ($figure, $label) = @$pair;
		my ($early, $late) = map { peak_in_quarter($_, $figure, @samples) } 2, 4;
		my $format = $figure eq 'rows' ? \&number : \&bytes;
		push @rows,
		  {
			work => $label,
			qcron => $format->($early),
			peer => $format->($late),
			ratio => ratio($late / $early),
			verdict('at most ' . ratio($MOST_GROWTH), $late / $early <= $MOST_GROWTH)
		  };
	}
	return {
		headings => {
			work => 'peak, over ' . number($JOBS * $fires) . ' runs',
			qcron => 'second quarter',
			peer => 'last quarter',
			ratio => 'growth'
		},
		rows => \@rows
	};
}

1;
