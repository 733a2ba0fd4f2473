/*
 * split.c
 *		Finds a text's dialect, and where each of its fields lies.
 */
#include "cron/read/reader.h"

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* The words of the body.  If there are more than fields, only the count is right. */
typedef struct Words
{
	int count;
	int starts[CRON_FIELD_COUNT + 1]; /* with one for a word after the last */
} Words;

static bool
name_dialect(CronParsed *parsed, CronDialect dialect, CronError *error)
{
	if (parsed->named && parsed->dialect != dialect)
		return cron_fail(error, CRON_ERROR_SYNTAX, "text in the %s dialect cannot be read as %s",
						 cron_dialect_name(parsed->dialect), cron_dialect_name(dialect));
	parsed->named = true;
	parsed->dialect = dialect;
	return true;
}

/* Takes so many bytes off the start of the body, and a space after them. */
static void
shorten_body(CronParsed *parsed, size_t length)
{
	length += cron_slice_text(parsed, parsed->body)[length] == ' ';
	parsed->body.start += length;
	parsed->body.length -= length;
}

/* Takes "name:" off the body, if it has that. */
static bool
take_prefix(CronParsed *parsed, CronError *error)
{
	int letters = cron_count_letters(parsed->text);

	if (parsed->text[letters] != ':')
		return true;
	if (!cron_dialect_lookup(parsed->text, (size_t) letters, &parsed->dialect))
	{
		char list[CRON_DIALECT_LIST_SIZE];

		cron_list_dialects(list, NULL);
		cron_fail(error, CRON_ERROR_SYNTAX, "unknown dialect \"%.*s%s\"",
				  CRON_QUOTE(parsed->text, letters));
		return cron_hint(error, "The dialects are %s.", list);
	}
	parsed->named = true;
	shorten_body(parsed, (size_t) letters + 1);
	return true;
}

/* Takes "cron(" and ")" off the body, if it has those. */
static bool
take_wrapper(CronParsed *parsed, CronError *error)
{
	for (int dialect = 0; dialect < CRON_DIALECT_COUNT; dialect++)
	{
		const char *wrapper = cron_dialects[dialect].wrapper;
		const char *last = parsed->text + parsed->length - 1;

		if (wrapper == NULL || !cron_starts_with(cron_slice_text(parsed, parsed->body), wrapper))
			continue;
		if (*last != ')')
			return cron_fail(error, CRON_ERROR_SYNTAX, "\"%s\" has no \")\" at the end", wrapper);
		shorten_body(parsed, strlen(wrapper));
		parsed->body.length -= parsed->body.length > 1 && last[-1] == ' ' ? 2 : 1;
		return name_dialect(parsed, (CronDialect) dialect, error);
	}
	return true;
}

/* Bit i is set if byte i of these eight is a space. */
static inline uint64_t
spaces_in_eight(const char *text)
{
	uint64_t bytes;

	memcpy(&bytes, text, sizeof(bytes));
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	bytes = __builtin_bswap64(bytes);
#endif

	/* A space becomes 0, the only byte whose top bit is clear both before and after the sum. */
	bytes ^= EACH_BYTE(' ');
	bytes = ~(((bytes & EACH_BYTE(0x7F)) + EACH_BYTE(0x7F)) | bytes) & EACH_BYTE(0x80);

	/* The product gathers the eight top bits in its highest byte. */
	return bytes * UINT64_C(0x0002040810204081) >> 56;
}

/*
 * Where the spaces fall cannot be predicted, so testing each byte for one is
 * slow.  They are collected in a bit set instead, for 56 bytes at a time.
 */
static inline void
find_words(const CronParsed *parsed, Words *words)
{
	int end = parsed->body.start + parsed->body.length;
	unsigned int count = 0;

	words->starts[0] = parsed->body.start;
	for (int block = parsed->body.start; block < end; block += 56)
	{
		int length = end - block < 56 ? end - block : 56;
		uint64_t spaces = 0;

		for (int i = 0; i < length; i += 8)
			spaces |= spaces_in_eight(parsed->text + block + i) << i;
		for (spaces &= cron_bits_below(length); spaces != 0; spaces &= spaces - 1)
			words->starts[++count % (CRON_FIELD_COUNT + 1)] = block + cron_first_bit(spaces) + 1;
	}
	count += parsed->body.length > 0;
	words->starts[count % (CRON_FIELD_COUNT + 1)] = end + 1;
	words->count = (int) count;
}

/* Whether a word has a number of four digits, not counting leading zeros. */
static bool
has_year(const char *word)
{
	int digits = 0;

	for (; *word != '\0' && digits < 4; word++)
		digits = cron_is_digit(*word) && (digits > 0 || *word != '0') ? digits + 1 : 0;
	return digits == 4;
}

static inline void
set_dialects(CronParsed *parsed, CronDialect dialect, CronDialect rival)
{
	parsed->dialect = dialect;
	parsed->rival = rival;
}

/*
 * The rule for text that names no dialect.  Dumps depend on it, so it is kept
 * for good, and a new dialect has no part in it.
 */
static inline void
infer_dialect(CronParsed *parsed, const Words *words)
{
	const char *text = parsed->text;
	const int *starts = words->starts;

	if (words->count == 5)
		set_dialects(parsed, CRON_UNIX, CRON_UNIX);
	else if (words->count != 6 || text[starts[3]] == '?' || text[starts[5]] == '?')
		set_dialects(parsed, CRON_QUARTZ, CRON_QUARTZ);
	else if (text[starts[2]] == '?' || text[starts[4]] == '?')
		set_dialects(parsed, CRON_UNIX, CRON_AWS);
	else if (has_year(text + starts[5]))
		set_dialects(parsed, CRON_UNIX, CRON_UNIX);
	else
		set_dialects(parsed, CRON_QUARTZ, CRON_SPRING);
}

static bool
refuse_field_count(const CronParsed *parsed, int count, CronError *error)
{
	const CronDialectRules *rules = &cron_dialects[parsed->dialect];
	const char *plural = count == 1 ? "" : "s";
	const char *year = cron_dialect_needs(rules, CRON_YEAR) ? " year" : " [year]";

	if (count == 0)
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "text is empty");
		return cron_hint(error, "For example, \"0 9 * * MON-FRI\" is 09:00 from Monday to Friday.");
	}
	if (!parsed->named)
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "found %d field%s, but 5, 6 or 7 are needed", count,
				  plural);
		return cron_hint(error, CRON_FIELDS_HINT);
	}

	if (rules->min_fields == rules->max_fields)
		cron_fail(error, CRON_ERROR_SYNTAX, "found %d field%s, but %s needs %d", count, plural,
				  rules->name, rules->min_fields);
	else
		cron_fail(error, CRON_ERROR_SYNTAX, "found %d field%s, but %s needs %d or %d", count,
				  plural, rules->name, rules->min_fields, rules->max_fields);
	return cron_hint(error, "Its fields are %sminute hour day month weekday%s.",
					 cron_dialect_takes(rules, CRON_SECOND) ? "second " : "",
					 cron_dialect_takes(rules, CRON_YEAR) ? year : "");
}

static inline bool
find_fields(CronParsed *parsed, CronError *error)
{
	const CronDialectRules *rules;
	CronSlice *fields;
	Words words;

	find_words(parsed, &words);
	if (!parsed->named)
		infer_dialect(parsed, &words);
	rules = &cron_dialects[parsed->dialect];
	if (words.count < rules->min_fields || words.count > rules->max_fields)
		return refuse_field_count(parsed, words.count, error);

	fields = parsed->fields + rules->first_field;
	for (int i = 0; i < words.count; i++)
	{
		fields[i].start = (uint16_t) words.starts[i];
		fields[i].length = (uint16_t) (words.starts[i + 1] - words.starts[i] - 1);

		/* Only in text that was not cleaned.  It must not pass for a field that is left out. */
		if (fields[i].length == 0)
			return cron_fail(error, CRON_ERROR_SYNTAX, "text has a space too many");
	}
	return true;
}

bool
cron_split(CronParsed *parsed, const CronDialect *dialect, CronError *error)
{
	parsed->dialect = CRON_UNIX;
	parsed->named = false;
	parsed->body = (CronSlice){0, (uint16_t) parsed->length};
	memset(parsed->fields, 0, sizeof(parsed->fields));

	if (cron_is_letter(parsed->text[0]) &&
		!(take_prefix(parsed, error) && take_wrapper(parsed, error)))
		return false;
	if (dialect != NULL && !name_dialect(parsed, *dialect, error))
		return false;
	parsed->rival = parsed->dialect;
	parsed->macro = *cron_slice_text(parsed, parsed->body) == '@';
	return parsed->macro || find_fields(parsed, error);
}
