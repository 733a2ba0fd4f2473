# Finding the rows that are due in a quiet minute, when each has its own zone and maybe a calendar.
package Bench::Part::Poller;

use strict;
use warnings;

use Bench::Measure qw(:all);
use Bench::Server;

my $ROUNDS = 5;
my $NOW = "'2027-03-10 14:35+00'";
my $FIRES = "fires_at(s, wake_at, zone, coalesce(calendar, ''))";

my $TABLE = <<'SQL';
SELECT qcron.create_calendar('west'), qcron.create_calendar('gulf', '{FRI,SAT}');
SELECT qcron.add_holiday_rule('west', '0 0 0 25 12 ?'), qcron.add_holiday('gulf', '2027-03-10');
CREATE TABLE reminders (
    id integer PRIMARY KEY, s cronexpr NOT NULL, zone text NOT NULL, calendar text, done timestamptz NOT NULL,
    wake_at timestamptz GENERATED ALWAYS AS (next_wake(s, done, zone, calendar)) STORED);
INSERT INTO reminders
SELECT id, s,
       (ARRAY['America/New_York', 'America/Los_Angeles', 'America/Sao_Paulo', 'Europe/London', 'Europe/Berlin',
              'Africa/Lagos', 'Asia/Dubai', 'Asia/Shanghai', 'Asia/Tokyo', 'Australia/Sydney', 'UTC'])[1 + id % 11],
       (ARRAY['west', 'gulf', NULL, NULL])[1 + id % 4], '2027-03-10 14:34+00'
FROM schedules;
DROP TABLE schedules;
CREATE INDEX ON reminders (wake_at);
VACUUM ANALYZE reminders
SQL

my $BY_SCAN = "SELECT count(*), sum(id) FROM reminders WHERE next_fire(s, done, zone, coalesce(calendar, '')) <= $NOW";
my $BY_WAKE = "SELECT count(*), sum(id) FROM reminders WHERE wake_at <= $NOW AND $FIRES";
my $TAKE = "BEGIN; WITH taken AS (
    UPDATE reminders SET done = wake_at
    WHERE id IN (SELECT id FROM reminders WHERE wake_at <= $NOW FOR UPDATE SKIP LOCKED)
    RETURNING id, fires_at(s, done, zone, coalesce(calendar, '')) AS due)
  SELECT count(*), sum(id) FROM taken WHERE due; ROLLBACK";

sub measure
{
	my @servers = grep { $_->has_function('next_wake') }
	  Bench::Server->for_each_commit('jit=off', 'max_parallel_workers_per_gather=0');
	my $rows = scaled(1_000_000);

	return { rows => [ lacking("the poller's query", 'next_wake') ] } if !@servers;
	$_->sql("SET client_min_messages = warning;\n\\set rows $rows\n\\i test/bench/schedules.sql\n$TABLE") for @servers;
	my $due = $servers[0]->sql($BY_SCAN);
	check('the rows found', scalar $_->sql($BY_WAKE), $due) for @servers;
	my ($scan, @searches) = least($ROUNDS, $servers[0]->cpu_trial($BY_SCAN), map { $_->cpu_trial($BY_WAKE) } @servers);
	my @takes = least($ROUNDS, map { $_->cpu_trial($TAKE) } @servers);
	check('the rows taken', scalar $_->sql($TAKE), $due) for @servers;

	my @beside_scan = (peer => $scan, peer_name => 'a scan');
	my $work = sprintf "the poller's query: %s rows due, of %s", map { number($_) } (split /\t/, $due)[0], $rows;
	return {
		rows => [
			beside(work => $work, costs => \@searches, @beside_scan, at_least => 100),
			beside(work => 'also locking and updating those rows', costs => \@takes, @beside_scan)
		]
	};
}

1;
