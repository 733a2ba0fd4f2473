/*
 * terms.c
 *		Reads the terms of one field, and adds them to an expression's sets.
 *
 * A field is followed by a space, a parenthesis or the end of the text.  No
 * term takes any of these, so scanning needs no bounds checks.
 */
#include <string.h>

#include "cron/civil.h"
#include "cron/read/reader.h"

/* Longer numbers read as this one, which no field has. */
#define HUGE_NUMBER 1000000

typedef struct FieldInfo
{
	const char *name;
	int min;
	int size;
} FieldInfo;

static const FieldInfo field_info[CRON_FIELD_COUNT] = {
	[CRON_SECOND] = {"second", 0, 60},
	[CRON_MINUTE] = {"minute", 0, 60},
	[CRON_HOUR] = {"hour", 0, 24},
	[CRON_DAY] = {"day of month", 1, 31},
	[CRON_MONTH] = {"month", 1, 12},
	[CRON_WEEKDAY] = {"day of week", 1, 7},
	[CRON_YEAR] = {"year", CRON_FIRST_YEAR, CRON_LAST_YEAR - CRON_FIRST_YEAR + 1},
};

static const char *const month_names[] = {"january",   "february", "march",	   "april",
										  "may",	   "june",	   "july",	   "august",
										  "september", "october",  "november", "december"};
static const char *const weekday_names[] = {"sunday",	"monday", "tuesday", "wednesday",
											"thursday", "friday", "saturday"};

const char *
cron_field_name(CronField field)
{
	return field_info[field].name;
}

int
cron_name_lookup(CronField field, const char *word, int length)
{
	const char *const *names = field == CRON_MONTH ? month_names : weekday_names;

	if (length < 3)
		return -1;
	for (int i = 0; i < field_info[field].size; i++)
	{
		const char *name = names[i];

		if ((word[0] | 0x20) != name[0] || (word[1] | 0x20) != name[1] ||
			(word[2] | 0x20) != name[2])
			continue;
		if (length == 3 || (length == (int) strlen(name) && cron_starts_with(word, name)))
			return i;
	}
	return -1;
}

static inline bool
takes_question_mark(CronField field)
{
	return field == CRON_DAY || field == CRON_WEEKDAY;
}

/* Steps over a character, given in lower case, if it comes next. */
static inline bool
take(CronScanner *scanner, char c)
{
	if (*scanner->cursor != c && !(cron_is_letter(c) && (*scanner->cursor | 0x20) == c))
		return false;
	scanner->cursor++;
	return true;
}

/* The number at the cursor, or -1. */
static inline int
scan_number(CronScanner *scanner)
{
	const char *cursor = scanner->cursor;
	int number = 0;

	if (!cron_is_digit(*cursor))
		return -1;
	do
	{
		number = number * 10 + (*cursor++ - '0');
		if (number > HUGE_NUMBER)
			number = HUGE_NUMBER;
	} while (cron_is_digit(*cursor));
	scanner->cursor = cursor;
	return number;
}

static bool
scan_name(CronScanner *scanner, int *value, int *name_length)
{
	CronField field = scanner->term.field;
	int length = cron_count_letters(scanner->cursor);
	int index;

	if (field != CRON_MONTH && field != CRON_WEEKDAY)
		return cron_refuse_unexpected(scanner);

	/* A weekday's L or C follows its name with nothing between. */
	index = cron_name_lookup(field, scanner->cursor, length);
	if (index < 0 && length > 3 && strchr("lcwbp", cron_lower(scanner->cursor[length - 1])) != NULL)
		index = cron_name_lookup(field, scanner->cursor, --length);
	if (index < 0)
		return cron_refuse_unexpected(scanner);

	*value = scanner->min + index;
	if (*value == 0 && scanner->reader->dialect == CRON_SPRING)
		*value = 7;
	*name_length = length;
	scanner->cursor += length;
	return true;
}

static inline bool
scan_value(CronScanner *scanner, int *value, int *name_length)
{
	const char *start = scanner->cursor;

	*name_length = 0;
	*value = scan_number(scanner);
	if (*value < 0)
		return scan_name(scanner, value, name_length);
	if (*value < scanner->min || *value > scanner->max)
		return cron_refuse_number(scanner, start, *value);
	return true;
}

static bool
scan_step(CronScanner *scanner)
{
	const CronReader *reader = scanner->reader;
	int step;

	if (!take(scanner, '/'))
		return true;
	step = scanner->term.step = scan_number(scanner);
	if (step < 0)
		return cron_refuse_term(scanner, CRON_ERROR_SYNTAX, "/ needs a step after it, as in */5",
								NULL);
	if (step == 0)
		return cron_refuse_term(scanner, CRON_ERROR_RANGE, "step 0 is out of range",
								"Leave the step out for a single value.");
	if (step > scanner->size && !(reader->parsed->named && reader->dialect == CRON_UNIX))
		return cron_refuse_term(
			scanner, CRON_ERROR_RANGE, "step is longer than the field",
			"A step starts again with each turn of its field, so it cannot count that far. For an even period, use an interval job: qcron.schedule_every().");
	return true;
}

/* What follows L in the day of month. */
static bool
scan_last_day(CronScanner *scanner)
{
	CronTerm *term = &scanner->term;

	if (take(scanner, '-'))
	{
		term->first = term->last = scan_number(scanner);
		if (term->first < 0 || term->first > 30)
			return cron_refuse_term(scanner, term->first < 0 ? CRON_ERROR_SYNTAX : CRON_ERROR_RANGE,
									"L- takes 0-30", NULL);
	}
	if (take(scanner, 'w'))
		term->kind = CRON_TERM_NEAREST_LAST_DAY;
	else
		term->kind = take(scanner, 'b') ? CRON_TERM_LAST_WORKDAY : CRON_TERM_LAST_DAY;
	return true;
}

/* What follows a term's first value. */
static bool
scan_after_value(CronScanner *scanner)
{
	CronTerm *term = &scanner->term;
	bool is_day = term->field == CRON_DAY;
	bool is_weekday = term->field == CRON_WEEKDAY;

	term->kind = CRON_TERM_VALUE;
	term->last = term->first;
	if (take(scanner, '-'))
	{
		term->kind = CRON_TERM_RANGE;
		if (!scan_value(scanner, &term->last, &term->last_name_length))
			return false;
		if (term->field == CRON_YEAR && term->last < term->first)
			return cron_refuse_term(scanner, CRON_ERROR_RANGE, "range runs backwards",
									"Put the earlier year first.");
	}
	else if (is_day && take(scanner, 'w'))
		term->kind = CRON_TERM_NEAREST_DAY;
	else if (is_day && take(scanner, 'b'))
		term->kind = CRON_TERM_WORKDAY;
	else if (is_day && take(scanner, 'p'))
		term->kind = CRON_TERM_ROLLED_BACK;
	else if ((is_day || is_weekday) && take(scanner, 'c'))
		term->kind = CRON_TERM_ROLLED;
	else if (is_weekday && take(scanner, 'l'))
		term->kind = CRON_TERM_LAST_WEEKDAY;
	else if (is_weekday && take(scanner, '#'))
	{
		term->kind = CRON_TERM_NTH_WEEKDAY;
		term->nth = scan_number(scanner);
		if (term->nth < 1 || term->nth > 5)
			return cron_refuse_term(scanner, term->nth < 0 ? CRON_ERROR_SYNTAX : CRON_ERROR_RANGE,
									"# takes 1-5", NULL);
	}
	return (term->kind != CRON_TERM_VALUE && term->kind != CRON_TERM_RANGE) || scan_step(scanner);
}

static bool
scan_term(CronScanner *scanner)
{
	CronTerm *term = &scanner->term;

	if (take(scanner, '*') || *scanner->cursor == '/')
	{
		term->kind = CRON_TERM_ALL;
		return scan_step(scanner);
	}
	if (term->field == CRON_DAY && take(scanner, 'l'))
		return scan_last_day(scanner);
	if (term->field == CRON_DAY && take(scanner, '$'))
	{
		term->kind = CRON_TERM_LAST_DAY;
		return true;
	}
	if (term->field == CRON_WEEKDAY && take(scanner, 'l'))
	{
		term->kind = CRON_TERM_SATURDAY;
		return true;
	}
	return scan_value(scanner, &term->first, &term->first_name_length) && scan_after_value(scanner);
}

/* Where a plain term starts, as a bit, and how many values lie from there to its end. */
static CRON_ALWAYS_INLINE void
term_extent(const CronScanner *scanner, int *start, int *count)
{
	const CronTerm *term = &scanner->term;
	bool ends_on_sunday = term->field == CRON_WEEKDAY && scanner->reader->dialect == CRON_SPRING;
	int first = term->first - scanner->min;

	*start = first == scanner->size ? 0 : first;
	if (term->kind == CRON_TERM_ALL)
	{
		*start = ends_on_sunday;
		*count = scanner->size;
	}
	else if (term->kind == CRON_TERM_RANGE)
		*count = term->last - term->first + 1 + (term->last < term->first ? scanner->size : 0);
	else if (term->step == 0)
		*count = 1;
	else
		*count = ends_on_sunday ? 8 - first : scanner->size - *start;
}

/* The values of a plain term, in any field but the year. */
static uint64_t
term_values(const CronScanner *scanner)
{
	int step = scanner->term.step;
	uint64_t run;
	int start;
	int count;

	term_extent(scanner, &start, &count);
	run = cron_bits_below(count);
	if (step > 1)
	{
		uint64_t multiples = 1;

		for (; step < count; step *= 2)
			multiples |= multiples << step;
		run &= multiples;
	}
	return (run << start | run >> (scanner->size - start)) & cron_bits_below(scanner->size);
}

static void
add_years(const CronScanner *scanner, CronExpr *expr)
{
	int step = scanner->term.step;
	int start;
	int count;

	if (scanner->term.kind == CRON_TERM_ALL && step == 0)
	{
		expr->any_year = true;
		return;
	}
	term_extent(scanner, &start, &count);
	for (int bit = start; bit<start + count; bit += step> 0 ? step : 1)
		expr->years[bit / 64] |= UINT64_C(1) << (bit % 64);
}

static CRON_ALWAYS_INLINE void
add_values(CronField field, uint64_t values, CronExpr *expr)
{
	if (field == CRON_SECOND)
		expr->seconds |= values;
	else if (field == CRON_MINUTE)
		expr->minutes |= values;
	else if (field == CRON_HOUR)
		expr->hours |= (uint32_t) values;
	else if (field == CRON_DAY)
		expr->days |= (uint32_t) values;
	else if (field == CRON_MONTH)
		expr->months |= (uint16_t) values;
	else
		expr->weekdays |= (uint8_t) values;
}

static void
add_term(const CronScanner *scanner, CronExpr *expr)
{
	const CronTerm *term = &scanner->term;

	switch (term->kind)
	{
		case CRON_TERM_ALL:
		case CRON_TERM_VALUE:
		case CRON_TERM_RANGE:
			if (term->field == CRON_YEAR)
				add_years(scanner, expr);
			else
				add_values(term->field, term_values(scanner), expr);
			break;
		case CRON_TERM_UNSPECIFIED:
			add_values(term->field, cron_bits_below(scanner->size), expr);
			break;
		case CRON_TERM_LAST_DAY:
			expr->last_days |= UINT32_C(1) << term->first;
			break;
		case CRON_TERM_NEAREST_DAY:
			expr->nearest_days |= (uint32_t) term_values(scanner);
			break;
		case CRON_TERM_NEAREST_LAST_DAY:
			expr->nearest_last_days |= UINT32_C(1) << term->first;
			break;
		case CRON_TERM_WORKDAY:
			expr->workdays |= (uint32_t) term_values(scanner);
			break;
		case CRON_TERM_LAST_WORKDAY:
			expr->last_workdays |= UINT32_C(1) << term->first;
			break;
		case CRON_TERM_ROLLED_BACK:
			expr->rolled_back_days |= (uint32_t) term_values(scanner);
			break;
		case CRON_TERM_SATURDAY:
			expr->weekdays |= 1 << 6;
			break;
		case CRON_TERM_LAST_WEEKDAY:
			expr->last_weekdays |= (uint8_t) term_values(scanner);
			break;
		case CRON_TERM_NTH_WEEKDAY:
			expr->nth_weekdays[term->nth - 1] |= (uint8_t) term_values(scanner);
			break;
		case CRON_TERM_ROLLED:
			if (term->field == CRON_DAY)
				expr->rolled_days |= (uint32_t) term_values(scanner);
			else
				expr->rolled_weekdays |= (uint8_t) term_values(scanner);
			break;
	}
}

static bool
scan_field(const CronReader *reader, CronField field, CronExpr *expr)
{
	CronSlice slice = reader->parsed->fields[field];
	bool may_be_unspecified = slice.length == 1 && takes_question_mark(field);
	CronScanner scanner;

	scanner.reader = reader;
	scanner.cursor = reader->parsed->text + slice.start;
	scanner.end = scanner.cursor + slice.length;
	scanner.size = field_info[field].size;
	scanner.min = field_info[field].min;
	scanner.max = scanner.min + scanner.size - 1;
	if (field == CRON_WEEKDAY && (reader->dialect == CRON_UNIX || reader->dialect == CRON_SPRING))
		scanner.min = 0;

	do
	{
		scanner.term = (CronTerm){.field = field, .text = scanner.cursor};
		if (may_be_unspecified && take(&scanner, '?'))
			scanner.term.kind = CRON_TERM_UNSPECIFIED;
		else if (!scan_term(&scanner))
			return false;
		if (scanner.cursor != scanner.end && *scanner.cursor != ',')
			return cron_refuse_unexpected(&scanner);

		add_term(&scanner, expr);
		if (reader->visitor != NULL)
		{
			scanner.term.length = (int) (scanner.cursor - scanner.term.text);
			reader->visitor(&scanner.term, reader->visitor_context);
		}
	} while (take(&scanner, ','));
	return true;
}

/* Most fields are a lone star or a small number.  Gives their values at once, or else 0. */
static CRON_ALWAYS_INLINE uint64_t
trivial_values(const char *text, int length, CronField field)
{
	const FieldInfo *info = &field_info[field];
	int value;

	if (length > 2 || field == CRON_YEAR)
		return 0;
	if (length == 1 && (*text == '*' || (*text == '?' && takes_question_mark(field))))
		return cron_bits_below(info->size);
	if (field == CRON_WEEKDAY || !cron_is_digit(text[0]) || !cron_is_digit(text[length - 1]))
		return 0;
	value = (length - 1) * 10 * (text[0] - '0') + text[length - 1] - '0' - info->min;
	return value >= 0 && value < info->size ? UINT64_C(1) << value : 0;
}

static CRON_ALWAYS_INLINE bool
read_field(const CronReader *reader, CronField field, CronExpr *expr)
{
	CronSlice slice = reader->parsed->fields[field];
	uint64_t values;

	if (slice.length == 0)
		return true;
	values = trivial_values(reader->parsed->text + slice.start, slice.length, field);
	if (values == 0)
		return scan_field(reader, field, expr);
	add_values(field, values, expr);
	return true;
}

bool
cron_read_common_fields(const CronReader *reader, CronExpr *expr)
{
	return read_field(reader, CRON_SECOND, expr) && read_field(reader, CRON_MINUTE, expr) &&
		   read_field(reader, CRON_HOUR, expr) && read_field(reader, CRON_DAY, expr) &&
		   read_field(reader, CRON_MONTH, expr) && read_field(reader, CRON_YEAR, expr);
}

bool
cron_read_weekdays(const CronReader *reader, CronExpr *expr)
{
	return read_field(reader, CRON_WEEKDAY, expr);
}

void
cron_visit_terms(const CronParsed *parsed, CronTermVisitor visitor, void *context)
{
	CronReader reader = {parsed, parsed->dialect, NULL, visitor, context};
	CronExpr ignored = {0};

	for (int field = 0; field < CRON_FIELD_COUNT; field++)
	{
		if (parsed->fields[field].length > 0)
			(void) scan_field(&reader, (CronField) field, &ignored);
	}
}
