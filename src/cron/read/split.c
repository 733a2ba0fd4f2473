/*
 * split.c
 *		Finds a text's dialect, and where each of its fields lies.
 */
#include "cron/read/reader.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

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
static CRON_RARELY_CALLED bool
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
static CRON_RARELY_CALLED bool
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

/* Bit i is set if byte i of a block of text is a space. */
static inline uint32_t
spaces_in_block(const char *block)
{
	uint32_t spaces = 0;

#ifdef __SSE2__
	for (int i = 0; i < CRON_TEXT_BLOCK; i += 16)
	{
		__m128i bytes = _mm_loadu_si128((const __m128i *) (block + i));

		spaces |= (uint32_t) _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(' '))) << i;
	}
#else
	for (int i = 0; i < CRON_TEXT_BLOCK; i++)
		spaces |= (uint32_t) (block[i] == ' ') << i;
#endif
	return spaces;
}

/*
 * Puts the words of the body in parsed->fields, as many as fit, and returns how
 * many there are.  Where the spaces fall cannot be predicted, so a branch on
 * each byte is slow.  They are collected in a bit set instead.
 */
static inline int
find_words(CronParsed *parsed)
{
	int start = parsed->body.start;
	int end = start + parsed->body.length;
	size_t count = 0;

	if (start == end)
		return 0;
	for (int block = start; block <= end; block += CRON_TEXT_BLOCK)
	{
		uint32_t word_ends = spaces_in_block(parsed->text + block);

		if (end - block < CRON_TEXT_BLOCK)
			word_ends = (word_ends & cron_bits_below(end - block)) | UINT32_C(1) << (end - block);
		for (; word_ends != 0; word_ends &= word_ends - 1)
		{
			int word_end = block + cron_first_bit(word_ends);

			if (count < CRON_FIELD_COUNT)
				parsed->fields[count] = (CronSlice){start, word_end - start};
			count++;
			start = word_end + 1;
		}
	}
	return (int) count;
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
infer_dialect(CronParsed *parsed, const CronSlice *words, int count)
{
	const char *text = parsed->text;

	if (count == 5)
		set_dialects(parsed, CRON_UNIX, CRON_UNIX);
	else if (count != 6 || text[words[3].start] == '?' || text[words[5].start] == '?')
		set_dialects(parsed, CRON_QUARTZ, CRON_QUARTZ);
	else if (text[words[2].start] == '?' || text[words[4].start] == '?')
		set_dialects(parsed, CRON_UNIX, CRON_AWS);
	else if (has_year(text + words[5].start))
		set_dialects(parsed, CRON_UNIX, CRON_UNIX);
	else
		set_dialects(parsed, CRON_QUARTZ, CRON_SPRING);
}

static CRON_RARELY_CALLED bool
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

/* Moves each word up by one field. */
static inline void
leave_out_second(CronSlice *fields)
{
	CronSlice carried = {0};

#pragma GCC unroll 7
	for (int field = 0; field < CRON_FIELD_COUNT; field++)
	{
		CronSlice word = fields[field];

		fields[field] = carried;
		carried = word;
	}
}

static inline bool
find_fields(CronParsed *parsed, CronError *error)
{
	const CronDialectRules *rules;
	CronSlice *words = parsed->fields;
	int count = find_words(parsed);

	if (!parsed->named)
		infer_dialect(parsed, words, count);
	rules = &cron_dialects[parsed->dialect];
	if (count < rules->min_fields || count > rules->max_fields)
		return refuse_field_count(parsed, count, error);

	/* Only in text that was not cleaned.  It must not pass for a second or a year that is left out.
	 */
	if (words[0].length == 0 || words[count - 1].length == 0)
		return cron_fail(error, CRON_ERROR_SYNTAX, "text has a space too many");
	if (rules->first_field == CRON_MINUTE)
		leave_out_second(parsed->fields);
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
