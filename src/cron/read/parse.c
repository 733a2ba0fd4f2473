/*
 * parse.c
 *		Splits text into fields, decides its dialect, and joins the day fields.
 *
 * Expressions that are equal come out with identical members.
 */
#include <string.h>

#include "cron/read/reader.h"

typedef struct DialectInfo
{
	const char *name;
	CronField first_field;
	int min_fields;
	int max_fields;
	const char *fields;
} DialectInfo;

static const DialectInfo dialects[] = {
	[CRON_QUARTZ] = {"quartz", CRON_SECOND, 6, 7, "second minute hour day month weekday [year]"},
	[CRON_UNIX] = {"unix", CRON_MINUTE, 5, 6, "minute hour day month weekday [year]"},
	[CRON_SPRING] = {"spring", CRON_SECOND, 6, 6, "second minute hour day month weekday"},
	[CRON_AWS] = {"aws", CRON_MINUTE, 6, 6, "minute hour day month weekday year"},
};

#define MAX_WORDS 8

/* The words of the body.  If there are more than MAX_WORDS, only the count is right. */
typedef struct Words
{
	int count;
	uint16_t ends[MAX_WORDS];
} Words;

const char *
cron_dialect_name(CronDialect dialect)
{
	return dialects[dialect].name;
}

bool
cron_dialect_lookup(const char *name, size_t length, CronDialect *dialect)
{
	for (size_t i = 0; i < sizeof(dialects) / sizeof(dialects[0]); i++)
	{
		if (length == strlen(dialects[i].name) && cron_starts_with(name, dialects[i].name))
		{
			*dialect = (CronDialect) i;
			return true;
		}
	}
	return false;
}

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

/* Takes "name:" and "cron(...)" off the text, which leaves its body. */
static bool
find_body(CronParsed *parsed, CronError *error)
{
	const char *start = parsed->text;
	const char *end = start + parsed->length;
	int letters = cron_count_letters(start);

	parsed->named = false;
	parsed->body = (CronSlice){0, 0};
	if (letters > 0 && start[letters] == ':')
	{
		if (!cron_dialect_lookup(start, (size_t) letters, &parsed->dialect))
		{
			cron_fail(error, CRON_ERROR_SYNTAX, "unknown dialect \"%.*s%s\"",
					  CRON_QUOTE(start, letters));
			return cron_hint(error, "The dialects are quartz, unix, spring and aws.");
		}
		parsed->named = true;
		start += letters + 1;
		start += *start == ' ';
	}
	if (letters > 0 && cron_starts_with(start, "cron("))
	{
		if (*--end != ')')
			return cron_fail(error, CRON_ERROR_SYNTAX, "\"cron(\" has no \")\" at the end");
		if (!name_dialect(parsed, CRON_AWS, error))
			return false;
		start += strlen("cron(");
		start += *start == ' ';
		end -= end > start && end[-1] == ' ';
	}
	parsed->body = (CronSlice){(uint16_t) (start - parsed->text), (uint16_t) (end - start)};
	return true;
}

/* Cleaning has left one space between words, and none around them. */
static void
split_words(const CronParsed *parsed, Words *words)
{
	int start = parsed->body.start;
	int end = start + parsed->body.length;
	unsigned int count = 0;

	/* With no branch on the text: a word's end is overwritten until a space fixes it. */
	for (int at = start; at < end; at++)
	{
		words->ends[count % MAX_WORDS] = (uint16_t) at;
		count += parsed->text[at] == ' ';
	}
	words->ends[count % MAX_WORDS] = (uint16_t) end;
	words->count = (int) count + (start < end);
}

static inline CronSlice
word_at(const CronParsed *parsed, const Words *words, int index)
{
	int start = index == 0 ? parsed->body.start : words->ends[index - 1] + 1;

	return (CronSlice){(uint16_t) start, (uint16_t) (words->ends[index] - start)};
}

static bool
read_macro(CronParsed *parsed, CronError *error)
{
	static const struct
	{
		const char *name;
		uint32_t hours;
		uint32_t days;
		uint16_t months;
		uint8_t weekdays;
	} macros[] = {
		{"@hourly", CRON_ALL_HOURS, CRON_ALL_DAYS, CRON_ALL_MONTHS, CRON_ALL_WEEKDAYS},
		{"@daily", 1, CRON_ALL_DAYS, CRON_ALL_MONTHS, CRON_ALL_WEEKDAYS},
		{"@midnight", 1, CRON_ALL_DAYS, CRON_ALL_MONTHS, CRON_ALL_WEEKDAYS},
		{"@weekly", 1, CRON_ALL_DAYS, CRON_ALL_MONTHS, 1},
		{"@monthly", 1, 1, CRON_ALL_MONTHS, CRON_ALL_WEEKDAYS},
		{"@yearly", 1, 1, 1, CRON_ALL_WEEKDAYS},
		{"@annually", 1, 1, 1, CRON_ALL_WEEKDAYS},
	};
	const char *body = parsed->text + parsed->body.start;
	CronExpr *expr = &parsed->expr;

	for (size_t i = 0; i < sizeof(macros) / sizeof(macros[0]); i++)
	{
		if (parsed->body.length != strlen(macros[i].name) ||
			!cron_starts_with(body, macros[i].name))
			continue;
		expr->seconds = expr->minutes = 1;
		expr->hours = macros[i].hours;
		expr->days = macros[i].days;
		expr->months = macros[i].months;
		expr->weekdays = macros[i].weekdays;
		expr->any_year = true;
		if (!parsed->named)
			parsed->dialect = CRON_UNIX;
		return true;
	}
	cron_fail(error, CRON_ERROR_SYNTAX, "unknown macro \"%.*s%s\"",
			  CRON_QUOTE(body, parsed->body.length));
	return cron_hint(
		error,
		"The macros are @yearly, @annually, @monthly, @weekly, @daily, @midnight and @hourly.");
}

static bool
refuse_field_count(const CronParsed *parsed, int count, CronError *error)
{
	const char *plural = count == 1 ? "" : "s";
	const DialectInfo *info;

	if (count == 0)
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "text is empty");
		return cron_hint(error, "For example, \"0 9 * * MON-FRI\" is 09:00 from Monday to Friday.");
	}
	if (!parsed->named)
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "found %d field%s, but 5, 6 or 7 are needed", count,
				  plural);
		return cron_hint(
			error,
			"The fields are [second] minute hour day month weekday [year], with spaces between.");
	}

	info = &dialects[parsed->dialect];
	if (info->min_fields == info->max_fields)
		cron_fail(error, CRON_ERROR_SYNTAX, "found %d field%s, but %s needs %d", count, plural,
				  info->name, info->min_fields);
	else
		cron_fail(error, CRON_ERROR_SYNTAX, "found %d field%s, but %s needs %d or %d", count,
				  plural, info->name, info->min_fields, info->max_fields);
	return cron_hint(error, "Its fields are %s.", info->fields);
}

static bool
has_year(const char *text, CronSlice word)
{
	int digits = 0;

	for (int i = word.start; i < word.start + word.length && digits < 4; i++)
		digits = cron_is_digit(text[i]) && (digits > 0 || text[i] != '0') ? digits + 1 : 0;
	return digits == 4;
}

/* Sets parsed->dialect for unnamed text, and returns the other one it may be, or the same. */
static CronDialect
infer_dialect(CronParsed *parsed, const Words *words)
{
	const char *text = parsed->text;

	if (words->count != 6)
		return parsed->dialect = words->count == 5 ? CRON_UNIX : CRON_QUARTZ;
	if (text[word_at(parsed, words, 3).start] == '?' ||
		text[word_at(parsed, words, 5).start] == '?')
		return parsed->dialect = CRON_QUARTZ;

	parsed->dialect = CRON_UNIX;
	if (text[word_at(parsed, words, 2).start] == '?' ||
		text[word_at(parsed, words, 4).start] == '?')
		return CRON_AWS;
	if (has_year(text, word_at(parsed, words, 5)))
		return CRON_UNIX;

	parsed->dialect = CRON_QUARTZ;
	return CRON_SPRING;
}

/* Reads the fields that mean the same in every dialect: all but the weekday. */
static bool
read_common_fields(CronParsed *parsed, CronError *error)
{
	CronReader reader = {parsed, parsed->dialect, error, NULL, NULL};
	CronExpr *expr = &parsed->expr;

	if (!cron_read_common_fields(&reader, expr))
		return false;
	if (parsed->fields[CRON_SECOND].length == 0)
		expr->seconds = 1;
	if (parsed->fields[CRON_YEAR].length == 0 || expr->any_year)
	{
		expr->any_year = true;
		memset(expr->years, 0, sizeof(expr->years));
	}
	return true;
}

static void
unrestrict_days(CronExpr *expr)
{
	expr->days = CRON_ALL_DAYS;
	expr->last_days = expr->nearest_days = expr->nearest_last_days = expr->rolled_days = 0;
	expr->workdays = expr->last_workdays = expr->rolled_back_days = 0;
}

static void
unrestrict_weekdays(CronExpr *expr)
{
	expr->weekdays = CRON_ALL_WEEKDAYS;
	expr->last_weekdays = expr->rolled_weekdays = 0;
	memset(expr->nth_weekdays, 0, sizeof(expr->nth_weekdays));
}

/* Vixie cron's rule goes by the first character of each day field, not by its values. */
static bool
either_day_is_enough(const CronParsed *parsed)
{
	char day = parsed->text[parsed->fields[CRON_DAY].start];
	char weekday = parsed->text[parsed->fields[CRON_WEEKDAY].start];

	return day != '*' && day != '?' && weekday != '*' && weekday != '?';
}

static bool
refuse_day_pair(const CronParsed *parsed, const char *problem, const char *hint, CronError *error)
{
	CronSlice day = parsed->fields[CRON_DAY];
	CronSlice weekday = parsed->fields[CRON_WEEKDAY];

	cron_fail(error, CRON_ERROR_SYNTAX, "day of month \"%.*s%s\" and day of week \"%.*s%s\": %s",
			  CRON_QUOTE(parsed->text + day.start, day.length),
			  CRON_QUOTE(parsed->text + weekday.start, weekday.length), problem);
	return cron_hint(error, "%s", hint);
}

/* Reads the weekday field in one dialect, and settles how the two day fields combine. */
static bool
read_weekdays(const CronParsed *parsed, CronDialect dialect, CronExpr *expr, CronError *error)
{
	CronReader reader = {parsed, dialect, error, NULL, NULL};
	bool either = dialect == CRON_UNIX && either_day_is_enough(parsed);
	bool any_day;
	bool any_weekday;

	if (!cron_read_weekdays(&reader, expr))
		return false;

	any_day = !cron_day_is_restricted(expr);
	any_weekday = !cron_weekday_is_restricted(expr);
	if (any_day || (either && any_weekday))
		unrestrict_days(expr);
	if (any_weekday || (either && any_day))
		unrestrict_weekdays(expr);
	if (any_day || any_weekday)
		return true;

	if (expr->rolled_days != 0 || expr->rolled_weekdays != 0)
		return refuse_day_pair(parsed, "C cannot be used with both day fields restricted",
							   "Write ? in the day field that has no C.", error);
	if (expr->rolled_back_days != 0)
		return refuse_day_pair(parsed, "P cannot be used with both day fields restricted",
							   "Write ? in day of week.", error);
	if (dialect != CRON_UNIX && !(dialect == CRON_SPRING && parsed->named))
		return refuse_day_pair(
			parsed, "both day fields are restricted",
			"Write ? in one of them. For days that match both, write six fields from the second and put \"spring:\" first; for days that match either, write five from the minute.",
			error);
	expr->either_day = either;
	return true;
}

static bool
refuse_ambiguity(const CronParsed *parsed, CronError *error)
{
	CronSlice weekday = parsed->fields[CRON_WEEKDAY];
	const char *text = parsed->text;
	int length = parsed->length;

	/* A long text would crowd the second spelling out of the hint. */
	if (length > 2 * CRON_QUOTE_LIMIT)
	{
		text = "...";
		length = 3;
	}
	cron_fail(error, CRON_ERROR_SYNTAX,
			  "day of week \"%.*s%s\" is ambiguous: %s number weekdays differently",
			  CRON_QUOTE(parsed->text + weekday.start, weekday.length),
			  parsed->dialect == CRON_QUARTZ ? "Quartz and Spring" : "AWS and Unix cron");
	if (parsed->dialect == CRON_QUARTZ)
		return cron_hint(
			error,
			"List the days by name, as in MON-FRI, or write \"quartz: %.*s\" if 1 is Sunday or \"spring: %.*s\" if 1 is Monday.",
			length, text, length, text);
	return cron_hint(
		error,
		"List the days by name, as in MON-FRI, or write \"cron(%.*s)\" if 1 is Sunday or \"unix: %.*s\" if 1 is Monday.",
		length, text, length, text);
}

/* Takes the weekday field if two dialects read it alike, or only one can read it. */
static bool
read_weekdays_both_ways(CronParsed *parsed, CronDialect rival, CronError *error)
{
	CronExpr common = parsed->expr;
	CronExpr rival_expr = common;
	bool valid = read_weekdays(parsed, parsed->dialect, &parsed->expr, NULL);
	bool rival_valid = read_weekdays(parsed, rival, &rival_expr, NULL);

	if (valid && rival_valid && cron_compare(&parsed->expr, &rival_expr) != 0)
		return refuse_ambiguity(parsed, error);
	if (valid)
		return true;
	if (rival_valid)
	{
		parsed->dialect = rival;
		parsed->expr = rival_expr;
		return true;
	}

	/* The complaint of the dialect that also takes weekday 0 holds for both. */
	return read_weekdays(parsed, rival == CRON_SPRING ? CRON_SPRING : CRON_UNIX, &common, error);
}

static bool
read_body(CronParsed *parsed, CronError *error)
{
	const DialectInfo *info;
	CronDialect rival;
	Words words;

	memset(&parsed->expr, 0, sizeof(parsed->expr));
	memset(parsed->fields, 0, sizeof(parsed->fields));
	parsed->macro = parsed->text[parsed->body.start] == '@';
	if (parsed->macro)
		return read_macro(parsed, error);

	split_words(parsed, &words);
	rival = parsed->named ? parsed->dialect : infer_dialect(parsed, &words);
	info = &dialects[parsed->dialect];
	if (words.count < info->min_fields || words.count > info->max_fields)
		return refuse_field_count(parsed, words.count, error);
	for (int i = 0; i < words.count; i++)
		parsed->fields[info->first_field + i] = word_at(parsed, &words, i);

	if (!read_common_fields(parsed, error))
		return false;
	if (rival != parsed->dialect)
		return read_weekdays_both_ways(parsed, rival, error);
	return read_weekdays(parsed, parsed->dialect, &parsed->expr, error);
}

static bool
read_body_or_advise(CronParsed *parsed, CronError *error)
{
	if (read_body(parsed, error))
		return true;
	cron_advise(parsed, error);
	return false;
}

bool
cron_parse(const char *input, size_t length, CronParsed *parsed, CronError *error)
{
	return cron_clean(input, length, parsed, error) && find_body(parsed, error) &&
		   read_body_or_advise(parsed, error);
}

/* Whether text that does not name its dialect would read the same unaided. */
static bool
reads_back(const CronParsed *parsed)
{
	CronParsed unaided;

	return cron_clean(parsed->text, (size_t) parsed->length, &unaided, NULL) &&
		   find_body(&unaided, NULL) && read_body(&unaided, NULL) &&
		   cron_compare(&unaided.expr, &parsed->expr) == 0;
}

static bool
prefix_dialect(CronParsed *parsed, CronError *error)
{
	const char *name = cron_dialect_name(parsed->dialect);
	int added = (int) strlen(name) + 2;

	if (parsed->length + added > CRON_MAX_TEXT)
		return cron_fail(error, CRON_ERROR_TOO_LONG,
						 "text is longer than %d bytes with its dialect's name", CRON_MAX_TEXT);
	memmove(parsed->text + added, parsed->text, (size_t) parsed->length + 1);
	memcpy(parsed->text, name, (size_t) added - 2);
	parsed->text[added - 2] = ':';
	parsed->text[added - 1] = ' ';
	parsed->length += added;
	return find_body(parsed, error) && read_body(parsed, error);
}

bool
cron_parse_as(const char *input, size_t length, CronDialect dialect, CronParsed *parsed,
			  CronError *error)
{
	return cron_clean(input, length, parsed, error) && find_body(parsed, error) &&
		   name_dialect(parsed, dialect, error) && read_body_or_advise(parsed, error) &&
		   (parsed->body.start > 0 || reads_back(parsed) || prefix_dialect(parsed, error));
}
