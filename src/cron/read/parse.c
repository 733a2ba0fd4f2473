/*
 * parse.c
 *		Runs the steps of reading, settles how weekdays are numbered, and joins
 *		the two day fields.
 *
 * Expressions that are equal come out with identical members.
 */
#include "cron/read/explain.h"
#include "cron/read/reader.h"
#include "cron/read/terms.h"

static inline void
unrestrict_days(CronExpr *expr)
{
	expr->days = CRON_ALL_DAYS;
	expr->last_days = expr->nearest_days = expr->nearest_last_days = expr->rolled_days = 0;
	expr->workdays = expr->last_workdays = expr->rolled_back_days = 0;
}

static inline void
unrestrict_weekdays(CronExpr *expr)
{
	expr->weekdays = CRON_ALL_WEEKDAYS;
	expr->last_weekdays = expr->rolled_weekdays = 0;
	memset(expr->nth_weekdays, 0, sizeof(expr->nth_weekdays));
}

/* Vixie cron's rule goes by the first character of each day field, not by its values. */
static inline bool
is_starred(const CronParsed *parsed, CronField field)
{
	char first = *cron_slice_text(parsed, parsed->fields[field]);

	return first == '*' || first == '?';
}

static bool
refuse_day_pair(const CronParsed *parsed, const char *problem, const char *hint, CronError *error)
{
	CronSlice day = parsed->fields[CRON_DAY];
	CronSlice weekday = parsed->fields[CRON_WEEKDAY];

	cron_fail(error, CRON_ERROR_SYNTAX, "day of month \"%.*s%s\" and day of week \"%.*s%s\": %s",
			  CRON_QUOTE(cron_slice_text(parsed, day), day.length),
			  CRON_QUOTE(cron_slice_text(parsed, weekday), weekday.length), problem);
	return cron_hint(error, "%s", hint);
}

/* Whether both day fields may be restricted, as they are. */
static CRON_RARELY_CALLED bool
check_day_pair(const CronParsed *parsed, CronDayPair pair, const CronExpr *expr, CronError *error)
{
	if (expr->rolled_days != 0 || expr->rolled_weekdays != 0)
		return refuse_day_pair(parsed, "C cannot be used with both day fields restricted",
							   "Write ? in the day field that has no C.", error);
	if (expr->rolled_back_days != 0)
		return refuse_day_pair(parsed, "P cannot be used with both day fields restricted",
							   "Write ? in day of week.", error);

	/* Unnamed six fields may as well be a mistake in Quartz as Spring's way to ask for both. */
	if (pair == CRON_PAIR_REFUSED || (pair == CRON_PAIR_BOTH && !parsed->named))
		return refuse_day_pair(
			parsed, "both day fields are restricted",
			"Write ? in one of them. For days that match both, write six fields from the second and put \"spring:\" first; for days that match either, write five from the minute.",
			error);
	return true;
}

/* Settles how the two day fields combine in a dialect. */
static CRON_ALWAYS_INLINE bool
join_days(const CronParsed *parsed, CronDialect dialect, CronExpr *expr, CronError *error)
{
	CronDayPair pair = cron_dialects[dialect].day_pair;
	bool either = pair == CRON_PAIR_EITHER_UNLESS_STARRED && !is_starred(parsed, CRON_DAY) &&
				  !is_starred(parsed, CRON_WEEKDAY);
	bool any_day = !cron_day_is_restricted(expr);
	bool any_weekday = !cron_weekday_is_restricted(expr);

	/* A field with all its values needs no other term.  If either is enough, nor does the other. */
	if (any_day || (either && any_weekday))
		unrestrict_days(expr);
	if (any_weekday || (either && any_day))
		unrestrict_weekdays(expr);
	if (any_day || any_weekday)
		return true;

	expr->either_day = either;
	return check_day_pair(parsed, pair, expr, error);
}

static bool
read_days_as(const CronParsed *parsed, CronDialect dialect, CronExpr *expr, CronError *error)
{
	return cron_read_weekdays(parsed, dialect, expr, error) &&
		   join_days(parsed, dialect, expr, error);
}

/* Two readings of the same fields can differ only in their weekdays, and in what follows from
 * those. */
static inline bool
readings_agree(const CronExpr *a, const CronExpr *b)
{
	return cron_same_weekdays(a, b) && a->days == b->days && a->either_day == b->either_day;
}

/* Of a text's two readings, the one in which Sunday has this number. */
static CronDialect
reading_with_sunday(const CronParsed *parsed, int sunday)
{
	return cron_dialects[parsed->dialect].sunday == sunday ? parsed->dialect : parsed->rival;
}

static bool
refuse_ambiguity(const CronParsed *parsed, CronError *error)
{
	const CronDialectRules *from_sunday = &cron_dialects[reading_with_sunday(parsed, 1)];
	const CronDialectRules *from_monday = &cron_dialects[reading_with_sunday(parsed, 0)];
	bool wraps = from_sunday->wrapper != NULL;
	CronSlice weekday = parsed->fields[CRON_WEEKDAY];

	/* A long text would crowd the second spelling out of the hint. */
	const char *text = parsed->length > 2 * CRON_QUOTE_LIMIT ? "..." : parsed->text;

	cron_fail(error, CRON_ERROR_SYNTAX,
			  "day of week \"%.*s%s\" is ambiguous: %s and %s number weekdays differently",
			  CRON_QUOTE(cron_slice_text(parsed, weekday), weekday.length), from_sunday->engine,
			  from_monday->engine);
	return cron_hint(
		error,
		"List the days by name, as in MON-FRI, or write \"%s%s%s%s\" if 1 is Sunday or \"%s: %s\" if 1 is Monday.",
		wraps ? from_sunday->wrapper : from_sunday->name, wraps ? "" : ": ", text, wraps ? ")" : "",
		from_monday->name, text);
}

/* Takes the weekday field if two dialects read it alike, or only one can read it. */
static CRON_RARELY_CALLED bool
read_days_both_ways(CronParsed *parsed, CronError *error)
{
	CronExpr common = parsed->expr;
	CronExpr rival_expr = common;
	bool valid = read_days_as(parsed, parsed->dialect, &parsed->expr, NULL);
	bool rival_valid = read_days_as(parsed, parsed->rival, &rival_expr, NULL);

	if (valid && rival_valid && !readings_agree(&parsed->expr, &rival_expr))
		return refuse_ambiguity(parsed, error);
	if (valid)
		return true;
	if (rival_valid)
	{
		parsed->dialect = parsed->rival;
		parsed->expr = rival_expr;
		return true;
	}

	/* The complaint of the dialect that also takes weekday 0 holds for both. */
	return read_days_as(parsed, reading_with_sunday(parsed, 0), &common, error);
}

/* Fills in the rest of *parsed from its text.  With a NULL dialect, the text decides. */
static CRON_ALWAYS_INLINE bool
read_text(CronParsed *parsed, const CronDialect *dialect, CronError *error)
{
	if (!cron_split(parsed, dialect, error))
		return false;
	cron_clear_expr(&parsed->expr);
	if (parsed->macro)
		return cron_read_macro(parsed, error);
	if (!cron_read_fields(parsed, &parsed->expr, error))
		return false;
	if (parsed->rival != parsed->dialect)
		return read_days_both_ways(parsed, error);
	return join_days(parsed, parsed->dialect, &parsed->expr, error);
}

static CRON_RARELY_CALLED bool
clean_and_read(const char *input, size_t length, const CronDialect *dialect, CronParsed *parsed,
			   CronError *error)
{
	if (!cron_clean(input, length, parsed, error))
		return false;
	if (read_text(parsed, dialect, error))
		return true;
	if (error != NULL)
		cron_explain_text(parsed, error);
	return false;
}

/*
 * No step of reading takes anything that cleaning would change.  So text that
 * can be read as it stands is clean, and most text is spared that pass.
 */
static CRON_ALWAYS_INLINE bool
read_input(const char *input, size_t length, const CronDialect *dialect, CronParsed *parsed,
		   CronError *error)
{
	if (length > CRON_MAX_TEXT)
	{
		cron_refuse_length(error);
		return false;
	}
	memcpy(parsed->text, input, length);
	cron_end_text(parsed, length);
	return read_text(parsed, dialect, NULL) ||
		   clean_and_read(input, length, dialect, parsed, error);
}

bool
cron_parse(const char *input, size_t length, CronParsed *parsed, CronError *error)
{
	return read_input(input, length, NULL, parsed, error);
}

/* Whether text that does not name its dialect would read the same unaided. */
static bool
reads_back(const CronParsed *parsed)
{
	CronParsed unaided;

	return cron_parse(parsed->text, (size_t) parsed->length, &unaided, NULL) &&
		   unaided.fields[CRON_MINUTE].start == parsed->fields[CRON_MINUTE].start &&
		   readings_agree(&unaided.expr, &parsed->expr);
}

static bool
prefix_dialect(CronParsed *parsed, CronError *error)
{
	const char *name = cron_dialect_name(parsed->dialect);
	size_t added = strlen(name) + 2;
	size_t length = (size_t) parsed->length;

	if (length + added > CRON_MAX_TEXT)
		return cron_fail(error, CRON_ERROR_TOO_LONG,
						 "text is longer than %d bytes with its dialect's name", CRON_MAX_TEXT);
	memmove(parsed->text + added, parsed->text, length);
	memcpy(parsed->text, name, added - 2);
	memcpy(parsed->text + added - 2, ": ", 2);
	cron_end_text(parsed, length + added);
	return read_text(parsed, NULL, error);
}

bool
cron_parse_as(const char *input, size_t length, CronDialect dialect, CronParsed *parsed,
			  CronError *error)
{
	return read_input(input, length, &dialect, parsed, error) &&
		   (parsed->body.start > 0 || reads_back(parsed) || prefix_dialect(parsed, error));
}
