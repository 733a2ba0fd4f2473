/*
 * test_stored.c
 *		Values keep their bytes, hash, index keys and order for good.
 *
 * The digests cover every combination of some times, days and years.  Those of
 * the values that qcron 1.0 can read were computed by its engine.
 */
#include <inttypes.h>
#include <stdio.h>

#include "cron/stored/index_key.h"
#include "cron/stored/stored.h"
#include "generate.h"
#include "tap.h"

#define MAX_STORED 600
#define MAX_VALUES 300

static const char *const times[] = {"0 0 0",	"17 30 9",	"*/7 0,59 0,23",
									"0 5 8-18", "* */5 23", "* * *"};
static const char *const years[] = {"", " 2030", " 1970,2033-2035,2099"};

static const char *const plain_days[] = {
	"* * ?",	"1,31 2 ?", "L * ?",	   "L-30,3 * ?", "15W 1-6 ?",		 "LW,L-2W * ?",
	"1C,9 * ?", "? * 2-6",	"? * 6L",	   "? 11 5#4",	 "? * 1#1,7#5,MONL", "? * FRIC",
	"31C * ?",	"L,LW * ?", "? DEC SAT,1C"};
static const char *const business_days[] = {"1B * ?",	 "2B * ?",	"31B * ?",		  "LB * ?",
											"L-30B 2 ?", "25P * ?", "1P,1C,1B,1W * ?"};

/* FNV-1a */
static void
digest(uint64_t *sum, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		*sum = (*sum ^ bytes[i]) * UINT64_C(0x100000001B3);
}

static void
digest_number(uint64_t *sum, uint64_t number)
{
	for (int shift = 0; shift < 64; shift += 8)
		digest(sum, &(uint8_t){(uint8_t) (number >> shift)}, 1);
}

static size_t
store(const char *text, uint8_t *bytes)
{
	CronParsed parsed;

	(void) must_parse(text);
	(void) cron_parse(text, strlen(text), &parsed, NULL);
	return cron_store(&parsed, bytes);
}

typedef struct Corpus
{
	int count;
	CronExpr exprs[MAX_VALUES];
	uint64_t bytes;
	uint64_t hashes;
	uint64_t keys;
} Corpus;

static void
add_value(Corpus *corpus, const char *text)
{
	CronExpr *expr = &corpus->exprs[corpus->count++];
	CronKey keys[CRON_MAX_KEYS];
	uint8_t bytes[MAX_STORED];
	int key_count;

	*expr = must_parse(text);
	digest(&corpus->bytes, bytes, store(text, bytes));
	digest_number(&corpus->hashes, cron_hash(expr, 0));
	digest_number(&corpus->hashes, cron_hash(expr, UINT64_C(0x7A5B22367996DCFD)));
	key_count = cron_index_keys(expr, keys);
	for (int i = 0; i < key_count; i++)
		digest(&corpus->keys, keys[i].bytes, keys[i].size);
}

static void
test_digests(const char *const *days, int day_count, const char *expected, const char *name)
{
	static Corpus corpus;
	uint64_t order = 0;
	char text[128];

	corpus = (Corpus){0};
	add_value(&corpus, "0 0 13 * FRI");
	for (int i = 0; i < lengthof(times) * lengthof(years) * day_count; i++)
	{
		(void) snprintf(text, sizeof(text), "quartz: %s %s%s", times[i % lengthof(times)],
						days[i / lengthof(times) % day_count],
						years[i / lengthof(times) / day_count]);
		add_value(&corpus, text);
	}
	for (int a = 0; a < corpus.count; a++)
	{
		for (int b = 0; b < corpus.count; b++)
			digest_number(&order, (uint64_t) cron_compare(&corpus.exprs[a], &corpus.exprs[b]));
	}
	(void) snprintf(text, sizeof(text),
					"bytes %016" PRIx64 " hashes %016" PRIx64 " keys %016" PRIx64
					" order %016" PRIx64,
					corpus.bytes, corpus.hashes, corpus.keys, order);
	tap_is(text, expected, name);
}

/* Each random value loads as it was. */
static bool
values_survive(void)
{
	for (int i = 0; i < 3000; i++)
	{
		Generated generated;
		uint8_t bytes[MAX_STORED];
		size_t size;
		size_t text_start;
		CronExpr loaded;

		generate_expression(&generated);
		size = store(generated.text, bytes);
		text_start = cron_load(bytes, size, &loaded);
		if (text_start + strlen(generated.text) != size ||
			cron_compare(&loaded, &generated.expr) != 0)
			return tap_diag("%s", generated.text);
	}
	return true;
}

static bool
business_days_differ(void)
{
	static const char *const texts[] = {"0 0 1 * *",  "0 0 1B * *",	  "0 0 1W * *",	 "0 0 1C * *",
										"0 0 1P * *", "0 0 2P * *",	  "0 0 LB * *",	 "0 0 LW * *",
										"0 0 2B * *", "0 0 L-1B * *", "0 0 1,1P * *"};

	for (int i = 0; i < lengthof(texts); i++)
	{
		for (int j = 0; j < i; j++)
		{
			CronExpr a = must_parse(texts[i]);
			CronExpr b = must_parse(texts[j]);

			if (cron_compare(&a, &b) == 0 || cron_hash(&a, 0) == cron_hash(&b, 0))
				return tap_diag("%s and %s", texts[i], texts[j]);
		}
	}
	return true;
}

/* Flips each bit of the version, and each flag beyond the four of version 1. */
static bool
refuses_the_unknown(const char *text)
{
	uint8_t bytes[MAX_STORED] = {0};
	CronExpr expr;

	for (int bit = 0; bit < 16; bit++)
	{
		(void) store(text, bytes);
		bytes[bit / 8] ^= 1 << (bit % 8);
		if ((bit < 8 || bit >= 12) && cron_load(bytes, sizeof(bytes), &expr) != 0)
			return tap_diag("%s loads with bit %d flipped", text, bit);
	}
	return true;
}

int
main(void)
{
	test_digests(plain_days, lengthof(plain_days),
				 "bytes 2fc4ecf60fe5c104 hashes 64a973550927899a keys 1aa0ea94d91aa9b4 "
				 "order 4ed9d29d943b93d9",
				 "the values of 1.0 are as they were");
	test_digests(business_days, lengthof(business_days),
				 "bytes 3dfbf1db9ee5eac0 hashes 07d64720e4e34b10 keys 8d9da6a250c86e5c "
				 "order 1c144ec943c35e19",
				 "so are those with B and P");
	tap_ok(values_survive(), "random values load as they were stored");
	tap_ok(business_days_differ(), "each B and P has a value and a hash of its own");
	tap_ok(refuses_the_unknown("0 9 * * *") && refuses_the_unknown("0 9 3B * *"),
		   "unknown versions and flags are refused");
	return tap_done();
}
