/*
 * test_relate.c
 *		Overlap and containment agree with listing every day and every second.
 */
#include "cron/search/overlap.h"
#include "naive.h"
#include "random.h"
#include "tap.h"

#define POOL_SIZE 96

/* From before the first year that can be named until 40 years after the last */
#define FIRST_YEAR 1968
#define DAY_WORDS 1000
#define SECOND_WORDS (NAIVE_DAY / 64)

typedef struct Listed
{
	Generated generated;
	uint64_t days[DAY_WORDS];
	uint64_t seconds[SECOND_WORDS];
} Listed;

typedef struct Tally
{
	int wrong;
	int answers[2]; /* how often each was the right one */
} Tally;

static Listed pool[POOL_SIZE];

static void
list_matches(Listed *listed)
{
	const Meaning *meaning = &listed->generated.meaning;
	int first_day = naive_day(FIRST_YEAR, 1, 1);

	for (int i = 0; i < DAY_WORDS * 64; i++)
		listed->days[i / 64] |= (uint64_t) naive_day_matches(meaning, NULL, first_day + i)
								<< (i % 64);
	for (int i = 0; i < NAIVE_DAY; i++)
		listed->seconds[i / 64] |= (uint64_t) naive_time_matches(meaning, i) << (i % 64);
}

/* Whether a has a member that is in b (if in_b), or one that is not. */
static bool
has_member(const uint64_t *a, const uint64_t *b, int words, bool in_b)
{
	for (int i = 0; i < words; i++)
		if (a[i] & (in_b ? b[i] : ~b[i]))
			return true;
	return false;
}

static void
record(Tally *tally, bool got, bool expected, const Listed *a, const Listed *b)
{
	tally->answers[expected]++;
	if (got != expected && tally->wrong++ < 5)
		tap_diag("\"%s\" and \"%s\": expected %d", a->generated.text, b->generated.text, expected);
}

/* Random times of day seldom meet, so with same_times b borrows a's and the days decide. */
static void
check_pair(const Listed *a, const Listed *b, bool same_times, Tally *overlap, Tally *containment)
{
	const CronExpr *a_expr = &a->generated.expr;
	const uint64_t *b_seconds = same_times ? a->seconds : b->seconds;
	CronExpr b_expr = b->generated.expr;

	if (same_times)
	{
		b_expr.seconds = a_expr->seconds;
		b_expr.minutes = a_expr->minutes;
		b_expr.hours = a_expr->hours;
	}
	record(overlap, cron_exprs_overlap(a_expr, &b_expr),
		   has_member(a->days, b->days, DAY_WORDS, true) &&
			   has_member(a->seconds, b_seconds, SECOND_WORDS, true),
		   a, b);
	record(containment, cron_expr_contains(a_expr, &b_expr),
		   !has_member(b->days, b->days, DAY_WORDS, true) ||
			   (!has_member(b->days, a->days, DAY_WORDS, false) &&
				!has_member(b_seconds, a->seconds, SECOND_WORDS, false)),
		   a, b);
}

static void
report(const Tally *tally, const char *name)
{
	tap_ok(tally->wrong == 0, "%s agrees with enumeration", name);
	tap_ok(tally->answers[false] > 500 && tally->answers[true] > 500,
		   "%s was false %d times and true %d times", name, tally->answers[false],
		   tally->answers[true]);
}

int
main(void)
{
	Tally overlap = {0};
	Tally containment = {0};

	for (int i = 0; i < POOL_SIZE; i++)
	{
		if (random_one_in(3))
			generate_frequent_expression(&pool[i].generated);
		else
			generate_expression(&pool[i].generated);
		list_matches(&pool[i]);
	}
	for (const Listed *a = pool; a < pool + POOL_SIZE; a++)
		for (const Listed *b = pool; b < pool + POOL_SIZE; b++)
		{
			check_pair(a, b, false, &overlap, &containment);
			check_pair(a, b, true, &overlap, &containment);
		}
	report(&overlap, "overlap");
	report(&containment, "containment");
	return tap_done();
}
