/*
 * terms.c
 *		Reads the terms of a field, and adds them to an expression's sets.
 *
 * A field is followed by a space, a parenthesis or the end of the text.  No
 * term takes any of these, so scanning needs no bounds checks.
 *
 * There is one scanner, but it is inlined once for each field.  The compiler
 * then drops the terms that the field does not take, and keeps the Scanner in
 * registers.  For that, no pointer into a Scanner may leave this file.
 */
#include "cron/read/terms.h"

#include "cron/read/explain.h"

/* The n of "L-n" and of "d#n" go up to these. */
#define MAX_OFFSET 30
#define MAX_NTH 5

typedef struct Scanner
{
	const CronParsed *parsed;
	CronDialect dialect;
	const char *cursor;
	const char *end; /* of the field */
	CronTerm term;	 /* the one that is being read */
	CronFaultKind fault;
} Scanner;

static CRON_ALWAYS_INLINE const CronDialectRules *
rules_of(const Scanner *scanner)
{
	return &cron_dialects[scanner->dialect];
}

/* Notes a fault, and puts the cursor where it is. */
static CRON_ALWAYS_INLINE bool
stop(Scanner *scanner, CronFaultKind fault, const char *at)
{
	scanner->fault = fault;
	scanner->cursor = at;
	return false;
}

/* Steps over a character, given in lower case, if it comes next. */
static CRON_ALWAYS_INLINE bool
take(Scanner *scanner, char c)
{
	if ((cron_is_letter(c) ? *scanner->cursor | 0x20 : *scanner->cursor) != c)
		return false;
	scanner->cursor++;
	return true;
}

static CRON_ALWAYS_INLINE bool
at_end_of_term(const Scanner *scanner)
{
	return scanner->cursor == scanner->end || *scanner->cursor == ',';
}

static CRON_ALWAYS_INLINE bool
ends_on_sunday(const Scanner *scanner)
{
	return scanner->term.field == CRON_WEEKDAY && rules_of(scanner)->week_ends_on_sunday;
}

static CRON_ALWAYS_INLINE bool
scan_number(Scanner *scanner, int min, int max, CronFaultKind fault, int *number)
{
	const char *start = scanner->cursor;

	*number = cron_take_number(&scanner->cursor);
	return (*number >= min && *number <= max) || stop(scanner, fault, start);
}

static CRON_ALWAYS_INLINE bool
scan_name(Scanner *scanner, int *value, int *name_length)
{
	CronField field = scanner->term.field;
	const char *letters = scanner->cursor;
	int length = cron_count_letters(letters);
	int index = cron_name_lookup(field, letters, length);

	/* The letter of a term such as FRIL follows the name with nothing between. */
	if (index < 0 && length > 3 && strchr("lcwbp", cron_lower(letters[length - 1])) != NULL)
		index = cron_name_lookup(field, letters, --length);
	if (index < 0)
		return stop(scanner, CRON_FAULT_UNEXPECTED, letters);

	*value = cron_field_min(field, rules_of(scanner)) + index;
	if (index == 0 && ends_on_sunday(scanner))
		*value = 7;
	*name_length = length;
	scanner->cursor += length;
	return true;
}

static CRON_ALWAYS_INLINE bool
scan_value(Scanner *scanner, int *value, int *name_length)
{
	CronField field = scanner->term.field;

	if (cron_is_digit(*scanner->cursor))
		return scan_number(scanner, cron_field_min(field, rules_of(scanner)),
						   cron_fields[field].max, CRON_FAULT_NUMBER, value);
	if (field == CRON_MONTH || field == CRON_WEEKDAY)
		return scan_name(scanner, value, name_length);
	return stop(scanner, CRON_FAULT_UNEXPECTED, scanner->cursor);
}

/* An optional "/n". */
static CRON_ALWAYS_INLINE bool
scan_step(Scanner *scanner)
{
	int longest = cron_field_size(scanner->term.field);

	if (!take(scanner, '/'))
		return true;
	if (scanner->parsed->named && rules_of(scanner)->takes_long_steps)
		longest = CRON_HUGE_NUMBER;
	return scan_number(scanner, 1, longest, CRON_FAULT_STEP, &scanner->term.step);
}

/* What follows L in the day of month. */
static CRON_ALWAYS_INLINE bool
scan_last_day(Scanner *scanner)
{
	CronTerm *term = &scanner->term;

	if (take(scanner, '-') && !scan_number(scanner, 0, MAX_OFFSET, CRON_FAULT_OFFSET, &term->first))
		return false;
	term->last = term->first;
	if (take(scanner, 'w'))
		term->kind = CRON_TERM_NEAREST_LAST_DAY;
	else
		term->kind = take(scanner, 'b') ? CRON_TERM_LAST_WORKDAY : CRON_TERM_LAST_DAY;
	return true;
}

/* What follows "a-". */
static CRON_ALWAYS_INLINE bool
scan_range(Scanner *scanner)
{
	CronTerm *term = &scanner->term;

	term->kind = CRON_TERM_RANGE;
	if (!scan_value(scanner, &term->last, &term->last_name_length))
		return false;
	if (term->field == CRON_YEAR && term->last < term->first)
		return stop(scanner, CRON_FAULT_BACKWARDS, scanner->cursor);
	return scan_step(scanner);
}

/* A term that starts with a number or a name. */
static CRON_ALWAYS_INLINE bool
scan_value_term(Scanner *scanner)
{
	CronTerm *term = &scanner->term;
	bool is_day = term->field == CRON_DAY;
	bool is_weekday = term->field == CRON_WEEKDAY;

	if (!scan_value(scanner, &term->first, &term->first_name_length))
		return false;
	term->kind = CRON_TERM_VALUE;
	term->last = term->first;
	if (at_end_of_term(scanner))
		return true;
	if (take(scanner, '-'))
		return scan_range(scanner);

	if (is_day && take(scanner, 'w'))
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
		return scan_number(scanner, 1, MAX_NTH, CRON_FAULT_NTH, &term->nth);
	}
	else
		return scan_step(scanner);
	return true;
}

static CRON_ALWAYS_INLINE bool
scan_term(Scanner *scanner, bool is_first)
{
	CronTerm *term = &scanner->term;

	if (!cron_is_digit(*scanner->cursor))
	{
		bool is_whole_field = is_first && scanner->cursor + 1 == scanner->end;

		term->kind = CRON_TERM_ALL;
		if (take(scanner, '*') || *scanner->cursor == '/')
			return scan_step(scanner);
		term->kind = CRON_TERM_UNSPECIFIED;
		if (cron_is_day_field(term->field) && is_whole_field && take(scanner, '?'))
			return true;
		term->kind = CRON_TERM_LAST_DAY;
		if (term->field == CRON_DAY && take(scanner, '$'))
			return true;
		if (term->field == CRON_DAY && take(scanner, 'l'))
			return scan_last_day(scanner);
		term->kind = CRON_TERM_SATURDAY;
		if (term->field == CRON_WEEKDAY && take(scanner, 'l'))
			return true;
	}
	return scan_value_term(scanner);
}

/* The bit for a term's first value.  Where weekdays count from 0, 7 is Sunday again. */
static CRON_ALWAYS_INLINE int
first_bit(const Scanner *scanner)
{
	CronField field = scanner->term.field;
	int bit = scanner->term.first - cron_field_min(field, rules_of(scanner));

	return field == CRON_WEEKDAY && bit == 7 ? 0 : bit;
}

/* The bit where a star, a range or a step starts, and how many values lie from there to its end. */
static CRON_ALWAYS_INLINE void
term_extent(const Scanner *scanner, int *start, int *count)
{
	const CronTerm *term = &scanner->term;
	int size = cron_field_size(term->field);

	if (term->kind == CRON_TERM_ALL)
	{
		*start = ends_on_sunday(scanner);
		*count = size;
		return;
	}
	*start = first_bit(scanner);
	if (term->kind == CRON_TERM_RANGE)
		*count = term->last - term->first + 1 + (term->last < term->first ? size : 0);
	else if (term->step == 0)
		*count = 1;
	else
		*count = ends_on_sunday(scanner) ? 8 - term->first : size - *start;
}

/* The values of a star, a range or a step, in any field but the year. */
static CRON_ALWAYS_INLINE uint64_t
spanned_values(const Scanner *scanner)
{
	int size = cron_field_size(scanner->term.field);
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

	/* The run starts at bit 0.  Rotating it into place carries a range across the wrap. */
	return (run << start | run >> (size - start)) & cron_bits_below(size);
}

static CRON_ALWAYS_INLINE void
add_years(const Scanner *scanner, CronExpr *expr)
{
	int step = scanner->term.step == 0 ? 1 : scanner->term.step;
	int start;
	int count;

	if (scanner->term.kind == CRON_TERM_ALL && scanner->term.step == 0)
	{
		expr->any_year = true;
		return;
	}
	term_extent(scanner, &start, &count);
	for (int bit = start; bit < start + count; bit += step)
		expr->years[bit / 64] |= UINT64_C(1) << (bit % 64);
}

/* Returns the plain values that a term names, and adds any other to its own set. */
static CRON_ALWAYS_INLINE uint64_t
add_term(const Scanner *scanner, CronExpr *expr)
{
	const CronTerm *term = &scanner->term;
	CronTermKind kind = term->kind;

	if (term->field == CRON_YEAR)
		add_years(scanner, expr);
	else if (kind == CRON_TERM_VALUE && term->step == 0)
		return UINT64_C(1) << first_bit(scanner);
	else if (kind == CRON_TERM_UNSPECIFIED || (kind == CRON_TERM_ALL && term->step == 0))
		return cron_bits_below(cron_field_size(term->field));
	else if (kind == CRON_TERM_ALL || kind == CRON_TERM_VALUE || kind == CRON_TERM_RANGE)
		return spanned_values(scanner);
	else if (kind == CRON_TERM_SATURDAY)
		return 1 << 6;
	else if (kind == CRON_TERM_LAST_DAY)
		expr->last_days |= UINT32_C(1) << term->first;
	else if (kind == CRON_TERM_NEAREST_LAST_DAY)
		expr->nearest_last_days |= UINT32_C(1) << term->first;
	else if (kind == CRON_TERM_LAST_WORKDAY)
		expr->last_workdays |= UINT32_C(1) << term->first;
	else if (kind == CRON_TERM_NEAREST_DAY)
		expr->nearest_days |= UINT32_C(1) << first_bit(scanner);
	else if (kind == CRON_TERM_WORKDAY)
		expr->workdays |= UINT32_C(1) << first_bit(scanner);
	else if (kind == CRON_TERM_ROLLED_BACK)
		expr->rolled_back_days |= UINT32_C(1) << first_bit(scanner);
	else if (kind == CRON_TERM_ROLLED && term->field == CRON_DAY)
		expr->rolled_days |= UINT32_C(1) << first_bit(scanner);
	else if (kind == CRON_TERM_ROLLED)
		expr->rolled_weekdays |= 1U << first_bit(scanner);
	else if (kind == CRON_TERM_LAST_WEEKDAY)
		expr->last_weekdays |= 1U << first_bit(scanner);
	else if (kind == CRON_TERM_NTH_WEEKDAY && term->field == CRON_WEEKDAY)
		expr->nth_weekdays[term->nth - 1] |= 1U << first_bit(scanner);
	return 0;
}

static CRON_ALWAYS_INLINE void
set_values(CronField field, uint64_t values, CronExpr *expr)
{
	if (field == CRON_SECOND)
		expr->seconds = values;
	else if (field == CRON_MINUTE)
		expr->minutes = values;
	else if (field == CRON_HOUR)
		expr->hours = (uint32_t) values;
	else if (field == CRON_DAY)
		expr->days = (uint32_t) values;
	else if (field == CRON_MONTH)
		expr->months = (uint16_t) values;
	else if (field == CRON_WEEKDAY)
		expr->weekdays = (uint8_t) values;
}

static CRON_ALWAYS_INLINE Scanner
scanner_for(const CronParsed *parsed, CronDialect dialect, CronField field)
{
	const char *start = cron_slice_text(parsed, parsed->fields[field]);

	return (Scanner){.parsed = parsed,
					 .dialect = dialect,
					 .cursor = start,
					 .end = start + parsed->fields[field].length};
}

/* Reads the term at the cursor, which then stands on a comma or at the field's end. */
static CRON_ALWAYS_INLINE bool
next_term(Scanner *scanner, CronField field)
{
	bool is_first = scanner->term.text == NULL;

	scanner->term = (CronTerm){.field = field, .text = scanner->cursor};
	return scan_term(scanner, is_first) &&
		   (at_end_of_term(scanner) || stop(scanner, CRON_FAULT_UNEXPECTED, scanner->cursor));
}

/* Scans a bad field again to find its fault, so that good ones need not keep track. */
static __attribute__((cold, noinline)) bool
refuse_field(const CronParsed *parsed, CronDialect dialect, CronField field, CronError *error)
{
	Scanner scanner = scanner_for(parsed, dialect, field);
	CronFault fault;

	if (error == NULL)
		return false;
	while (next_term(&scanner, field))
		scanner.cursor++;
	fault =
		(CronFault){scanner.fault, field, rules_of(&scanner), scanner.term.text, scanner.cursor};
	return cron_explain_term(parsed, &fault, error);
}

static CRON_ALWAYS_INLINE bool
read_field(const CronParsed *parsed, CronDialect dialect, CronField field, CronExpr *expr,
		   CronError *error)
{
	Scanner scanner = scanner_for(parsed, dialect, field);
	uint64_t values = 0;

	do
	{
		if (!next_term(&scanner, field))
			return refuse_field(parsed, dialect, field, error);
		values |= add_term(&scanner, expr);
	} while (scanner.cursor++ != scanner.end);
	set_values(field, values, expr);
	return true;
}

bool
cron_read_fields(const CronParsed *parsed, CronExpr *expr, CronError *error)
{
	CronDialect dialect = parsed->dialect;

	if (parsed->fields[CRON_SECOND].length == 0)
		expr->seconds = 1;
	else if (!read_field(parsed, dialect, CRON_SECOND, expr, error))
		return false;

	if (!read_field(parsed, dialect, CRON_MINUTE, expr, error) ||
		!read_field(parsed, dialect, CRON_HOUR, expr, error) ||
		!read_field(parsed, dialect, CRON_DAY, expr, error) ||
		!read_field(parsed, dialect, CRON_MONTH, expr, error))
		return false;

	if (parsed->fields[CRON_YEAR].length == 0)
		expr->any_year = true;
	else if (!read_field(parsed, dialect, CRON_YEAR, expr, error))
		return false;
	else if (expr->any_year)
		memset(expr->years, 0, sizeof(expr->years));
	return parsed->rival != dialect || read_field(parsed, dialect, CRON_WEEKDAY, expr, error);
}

bool
cron_read_weekdays(const CronParsed *parsed, CronDialect dialect, CronExpr *expr, CronError *error)
{
	return read_field(parsed, dialect, CRON_WEEKDAY, expr, error);
}

bool
cron_could_end_with_year(const CronParsed *parsed)
{
	CronSlice last = parsed->fields[CRON_WEEKDAY];
	CronParsed shifted;

	if (parsed->named || parsed->fields[CRON_SECOND].length == 0 ||
		parsed->fields[CRON_YEAR].length != 0 || last.length != 1 ||
		*cron_slice_text(parsed, last) != '*')
		return false;
	shifted = *parsed;
	shifted.dialect = shifted.rival = CRON_UNIX;
	shifted.fields[CRON_SECOND].length = 0;
	memcpy(shifted.fields + CRON_MINUTE, parsed->fields, CRON_YEAR * sizeof(CronSlice));
	return cron_read_fields(&shifted, &shifted.expr, NULL);
}

void
cron_visit_terms(const CronParsed *parsed, CronTermVisitor visitor, void *context)
{
	for (int field = 0; field < CRON_FIELD_COUNT; field++)
	{
		Scanner scanner = scanner_for(parsed, parsed->dialect, (CronField) field);

		for (; scanner.cursor < scanner.end && next_term(&scanner, (CronField) field);
			 scanner.cursor++)
		{
			CronTerm term = scanner.term;

			term.length = (int) (scanner.cursor - term.text);
			visitor(&term, context);
		}
	}
}
