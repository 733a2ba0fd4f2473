/*
 * order.c
 *		The order and the hash of expressions.
 *
 * Indexes and partitions on disk depend on both, so neither may ever change.
 * They use only integer values, and so are the same on every platform.
 */
#include "cron/search/wall.h"

/* The last two words hold B and P.  Only a value that has those hashes them. */
#define KEY_WORDS 12
#define PLAIN_KEY_WORDS 10

/* Every member of an expression, in the order in which they break ties. */
static inline void
make_key(const CronExpr *expr, uint64_t key[KEY_WORDS])
{
	uint64_t weekday_rules = expr->weekdays | (uint64_t) expr->last_weekdays << 48 |
							 (uint64_t) expr->rolled_weekdays << 56;

	for (int i = 0; i < 5; i++)
		weekday_rules |= (uint64_t) expr->nth_weekdays[i] << (8 + 8 * i);

	key[0] = expr->hours;
	key[1] = expr->minutes;
	key[2] = expr->seconds;
	key[3] = expr->months | (uint64_t) expr->days << 12;
	key[4] = expr->last_days | (uint64_t) expr->nearest_days << 32;
	key[5] = expr->nearest_last_days | (uint64_t) expr->rolled_days << 32;
	key[6] = weekday_rules;
	key[7] = expr->years[0];
	key[8] = expr->years[1];
	key[9] = expr->years[2] | (uint64_t) expr->any_year << 2 | (uint64_t) expr->either_day << 3;
	key[10] = expr->workdays | (uint64_t) expr->last_workdays << 32;
	key[11] = expr->rolled_back_days;
}

int
cron_compare(const CronExpr *a, const CronExpr *b)
{
	int earlier = cron_first_time_of_day(a) - cron_first_time_of_day(b);
	uint64_t a_key[KEY_WORDS];
	uint64_t b_key[KEY_WORDS];

	if (earlier != 0)
		return earlier < 0 ? -1 : 1;

	/* Whichever has the lowest value that the other lacks is first: MON before TUE. */
	make_key(a, a_key);
	make_key(b, b_key);
	for (int i = 0; i < KEY_WORDS; i++)
	{
		if (a_key[i] != b_key[i])
			return (a_key[i] >> cron_first_bit(a_key[i] ^ b_key[i]) & 1) ? -1 : 1;
	}
	return 0;
}

/* A bijection that spreads each bit over all the others, with SplitMix64's constants. */
static inline uint64_t
mix(uint64_t value)
{
	value = (value ^ value >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
	value = (value ^ value >> 27) * UINT64_C(0x94D049BB133111EB);
	return value ^ value >> 31;
}

uint64_t
cron_hash(const CronExpr *expr, uint64_t seed)
{
	uint64_t key[KEY_WORDS];
	uint64_t hash = mix(seed);
	int words = cron_has_business_days(expr) ? KEY_WORDS : PLAIN_KEY_WORDS;

	make_key(expr, key);
	for (int i = 0; i < words; i++)
		hash = mix(hash ^ key[i]);
	return hash;
}
