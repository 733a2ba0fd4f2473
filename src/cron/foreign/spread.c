/*
 * spread.c
 *		Jenkins's H and cronie's ~, which leave the choice of a value to a key.
 *
 * The text is copied with a plain term in the place of each such term, and the
 * parser then reads the copy.
 */
#include "cron/foreign/spread.h"

#include "cron/foreign/md5.h"
#include "cron/read/reader.h"
#include "cron/read/terms.h"
#include "cron/write/field_text.h"
#include "cron/write/format.h"

/* The generator that java.util.Random specifies. */
#define RANDOM_MULTIPLIER UINT64_C(0x5DEECE66D)
#define RANDOM_INCREMENT 11
#define RANDOM_BITS 48

/* A bare H takes no day that February lacks. */
#define LAST_DRAWN_DAY 28

#define OMITTED (-1)

typedef struct Spreader
{
	const CronParsed *source; /* split, but not read */
	uint64_t random;
	bool has_h;
	CronPhrase resolved;
	CronError *error;
} Spreader;

/* A term that leaves its value to the key. */
typedef struct Choice
{
	CronField field;
	const char *text; /* not terminated */
	int length;
	const char *cursor;

	int low; /* in the dialect's numbering */
	int high;
	int step;
	bool by_name; /* a weekday, to be written as its name */
} Choice;

static uint64_t
seed_from(const char *key, size_t length)
{
	uint8_t digest[CRON_MD5_SIZE];
	uint64_t seed = 0;

	cron_md5(key, length, digest);
	for (int i = 0; i < 8; i++)
		seed = seed << 8 | (digest[i] ^ digest[i + 8]);
	return seed ^ RANDOM_MULTIPLIER;
}

/* The next number below a bound, as Random.nextInt gives it. */
static int
draw(uint64_t *random, int bound)
{
	for (;;)
	{
		int64_t bits;

		*random = (*random * RANDOM_MULTIPLIER + RANDOM_INCREMENT) & cron_bits_below(RANDOM_BITS);
		bits = (int64_t) (*random >> (RANDOM_BITS - 31));
		if ((bound & (bound - 1)) == 0)
			return (int) (bits * bound >> 31);

		/* The last, incomplete turn of remainders would favour the low ones. */
		if (bits - bits % bound + bound - 1 <= INT32_MAX)
			return (int) (bits % bound);
	}
}

static bool
take(Choice *choice, char c)
{
	if (cron_lower(*choice->cursor) != c)
		return false;
	choice->cursor++;
	return true;
}

/* Steps over a number or a name, and returns it or OMITTED. */
static int
take_bound(Choice *choice, const CronDialectRules *rules)
{
	int letters = cron_count_letters(choice->cursor);
	int index;

	if (letters == 0 || (choice->field != CRON_MONTH && choice->field != CRON_WEEKDAY))
		return cron_take_number(&choice->cursor);
	index = cron_name_lookup(choice->field, choice->cursor, letters);
	if (index < 0)
		return OMITTED;
	choice->cursor += letters;
	choice->by_name = choice->field == CRON_WEEKDAY;

	/* Sunday can also close a range, as in FRI~SUN. */
	if (choice->by_name && index == 0 && rules->sunday == 0 && choice->low > 0)
		return 7;
	return cron_field_min(choice->field, rules) + index;
}

/* H, H(a-b), or a~b with either end left out; then an optional step. */
static bool
scan_choice(Choice *choice, const CronDialectRules *rules)
{
	if (!take(choice, 'h'))
	{
		choice->low = take_bound(choice, rules);
		if (!take(choice, '~'))
			return false;
		choice->high = take_bound(choice, rules);
	}
	else if (take(choice, '('))
	{
		choice->low = take_bound(choice, rules);
		if (choice->low == OMITTED || !take(choice, '-'))
			return false;
		choice->high = take_bound(choice, rules);
		if (choice->high == OMITTED || !take(choice, ')'))
			return false;
	}
	if (take(choice, '/'))
		choice->step = cron_take_number(&choice->cursor);
	return choice->step >= 0 && choice->cursor == choice->text + choice->length;
}

/* The highest value that a bare H may take. */
static int
usual_high(CronField field, const CronDialectRules *rules)
{
	if (field == CRON_DAY)
		return LAST_DRAWN_DAY;
	return cron_field_min(field, rules) + cron_field_size(field) - 1;
}

static void
fill_in_bounds(Choice *choice, const CronParsed *source)
{
	const CronDialectRules *rules = &cron_dialects[source->dialect];
	int high = usual_high(choice->field, rules);

	/* Where no number was typed, none may be written that another dialect reads otherwise. */
	if (choice->field == CRON_WEEKDAY && choice->low == OMITTED && choice->high == OMITTED)
		choice->by_name = source->dialect != CRON_UNIX || source->rival != CRON_UNIX;
	if (choice->low == OMITTED)
		choice->low = cron_field_min(choice->field, rules);
	if (choice->high == OMITTED)
		choice->high = choice->low > high ? cron_fields[choice->field].max : high;
}

static bool
refuse(const Choice *choice, CronErrorCode code, const char *problem, CronError *error)
{
	return cron_fail(error, code, "%s \"%.*s%s\": %s", cron_field_name(choice->field),
					 CRON_QUOTE(choice->text, choice->length), problem);
}

static bool
check_bounds(const Choice *choice, const CronDialectRules *rules, CronError *error)
{
	int min = cron_field_min(choice->field, rules);
	int max = cron_fields[choice->field].max;
	int count = choice->high - choice->low + 1;

	if (choice->low < min || choice->low > max || choice->high < min || choice->high > max)
		return cron_fail(error, CRON_ERROR_RANGE, "%s \"%.*s%s\" is out of range %d-%d",
						 cron_field_name(choice->field), CRON_QUOTE(choice->text, choice->length),
						 min, max);
	if (count < 1)
	{
		refuse(choice, CRON_ERROR_RANGE, "range runs backwards", error);
		return cron_hint(error, "A range to choose from cannot wrap. Put the lower value first.");
	}
	if (choice->step < 1 || choice->step > count)
	{
		refuse(choice, CRON_ERROR_RANGE, "step is out of range", error);
		return cron_hint(error, "From %d to %d, a step can be 1-%d.", choice->low, choice->high,
						 count);
	}
	return true;
}

static void
write_value(Spreader *spreader, const Choice *choice, int value)
{
	if (choice->by_name)
		cron_write_weekday_name(&spreader->resolved,
								value - cron_dialects[spreader->source->dialect].sunday);
	else
		cron_say_number(&spreader->resolved, value);
}

static void
write_choice(Spreader *spreader, const Choice *choice)
{
	int count = choice->step > 1 ? choice->step : choice->high - choice->low + 1;

	write_value(spreader, choice, choice->low + draw(&spreader->random, count));
	if (choice->step == 1)
		return;

	/* Dialects differ in where an open step of weekdays ends. */
	if (choice->high < cron_fields[choice->field].max || choice->field == CRON_WEEKDAY)
	{
		cron_say(&spreader->resolved, "-");
		write_value(spreader, choice, choice->high);
	}
	cron_say(&spreader->resolved, "/%d", choice->step);
}

static bool
resolve_term(Spreader *spreader, CronField field, const char *text, int length)
{
	const CronDialectRules *rules = &cron_dialects[spreader->source->dialect];
	Choice choice = {field, text, length, text, OMITTED, OMITTED, 1, false};
	bool is_h = cron_lower(*text) == 'h';

	if (!is_h && memchr(text, '~', (size_t) length) == NULL)
	{
		cron_say(&spreader->resolved, "%.*s", length, text);
		return true;
	}
	if (!scan_choice(&choice, rules))
	{
		refuse(&choice, CRON_ERROR_SYNTAX, is_h ? "not a form of H" : "not a form of ~",
			   spreader->error);
		return cron_hint(spreader->error, "The forms are %s.",
						 is_h ? "H, H(0-29), H/10 and H(0-29)/10" : "~, 0~29, ~/10 and 0~29/10");
	}
	if (field == CRON_YEAR && (choice.low == OMITTED || choice.high == OMITTED))
		return refuse(&choice, CRON_ERROR_SYNTAX, "a year needs a range to choose from",
					  spreader->error);
	fill_in_bounds(&choice, spreader->source);
	if (!check_bounds(&choice, rules, spreader->error))
		return false;
	write_choice(spreader, &choice);
	spreader->has_h |= is_h;
	return true;
}

/* Copies the source, term by term from the left, which is the order of Jenkins's draws. */
static bool
resolve_text(Spreader *spreader)
{
	const CronParsed *source = spreader->source;
	const char *copied = source->text;

	for (int field = 0; field < CRON_FIELD_COUNT; field++)
	{
		const char *term = cron_slice_text(source, source->fields[field]);
		const char *end = term + source->fields[field].length;

		for (; term < end; term = copied + 1)
		{
			const char *comma = memchr(term, ',', (size_t) (end - term));

			cron_say(&spreader->resolved, "%.*s", (int) (term - copied), copied);
			copied = comma != NULL ? comma : end;
			if (!resolve_term(spreader, (CronField) field, term, (int) (copied - term)))
				return false;
		}
	}
	cron_say(&spreader->resolved, "%s", copied);
	return true;
}

/* What a macro stands for in Jenkins, or NULL. */
static const char *
hashed_macro(const CronParsed *source)
{
	static const char *const macros[][2] = {
		{"@hourly", "H * * * *"},	{"@daily", "H H * * *"},   {"@midnight", "H H(0-2) * * *"},
		{"@weekly", "H H * * H"},	{"@monthly", "H H H * *"}, {"@yearly", "H H H H *"},
		{"@annually", "H H H H *"},
	};

	for (size_t i = 0; i < sizeof(macros) / sizeof(macros[0]); i++)
	{
		if (cron_is_word(cron_slice_text(source, source->body), source->body.length, macros[i][0]))
			return macros[i][1];
	}
	return NULL;
}

/* Whether the input can be split into fields, with a macro replaced by its own. */
static bool
split_source(const char *input, size_t length, CronParsed *source)
{
	const char *fields;

	if (!cron_clean(input, length, source, NULL) || !cron_split(source, NULL, NULL))
		return false;
	if (!source->macro)
		return true;
	fields = hashed_macro(source);
	return fields != NULL && cron_clean(fields, strlen(fields), source, NULL) &&
		   cron_split(source, NULL, NULL);
}

/* Jenkins wants both day fields to match, where Unix cron is content with either. */
static bool
require_both_days(CronParsed *parsed, CronError *error)
{
	CronExpr both = {0};

	if (!cron_read_fields(parsed, &both, error) ||
		!cron_read_weekdays(parsed, parsed->dialect, &both, error))
		return false;
	return cron_compare(&both, &parsed->expr) == 0 || cron_spell_expr(&both, parsed, error);
}

bool
cron_spread(const char *input, size_t length, const char *key, size_t key_length,
			CronParsed *parsed, CronError *error)
{
	/* One byte over the limit fits, so that the parser refuses text that has grown too long. */
	char text[CRON_MAX_TEXT + 2];
	Spreader spreader = {.source = parsed,
						 .random = seed_from(key, key_length),
						 .resolved = cron_phrase_in(text, sizeof(text)),
						 .error = error};

	/* The parser has the best words for what is wrong with it. */
	if (!split_source(input, length, parsed))
		return cron_parse(input, length, parsed, error);

	return resolve_text(&spreader) && cron_parse(text, spreader.resolved.length, parsed, error) &&
		   (!spreader.has_h || require_both_days(parsed, error));
}
