/*
 * strict.c
 *		What each dialect's own engine takes.
 *
 * The parser takes every term in every dialect.  The engines take fewer, and
 * some they take but read otherwise: Quartz drops the step of MON-FRI/2, and
 * Vixie cron finds nothing in 22-2.  A dialect's row lists its engine's limits,
 * and this file tests for them.
 *
 * Each "rule" gives the reason that the engine has no use for some text, or
 * NULL.  The reason completes a sentence that starts with the dialect's name.
 */
#include "cron/read/strict.h"

#include "cron/read/terms.h"

typedef struct TermCheck
{
	const CronParsed *parsed;
	CronError *error;
	bool passed;
} TermCheck;

static bool
term_has(const CronTerm *term, char c)
{
	return memchr(term->text, c, (size_t) term->length) != NULL;
}

/* No engine has these. */
static const char *
own_term_rule(const CronTerm *term)
{
	if (term->kind == CRON_TERM_ROLLED)
		return "has no calendars for \"C\"";
	if (term->kind == CRON_TERM_ROLLED_BACK)
		return "has no calendars for \"P\"";
	if (term->kind == CRON_TERM_WORKDAY || term->kind == CRON_TERM_LAST_WORKDAY)
		return "has no working days for \"B\"";
	if (term_has(term, '$'))
		return "has no \"$\"";
	return NULL;
}

static const char *
step_rule(const CronDialectRules *rules, const CronTerm *term)
{
	bool is_open = term->kind != CRON_TERM_RANGE;

	if (term->step == 0)
		return NULL;
	if (cron_has_limit(rules, CRON_NO_OPEN_STEPS) && is_open && term->text[0] != '*')
		return "takes a step only after \"*\" or a range";
	if (cron_has_limit(rules, CRON_NO_STEP_WITHOUT_START) && term->text[0] == '/')
		return "takes no step without a start";
	if (cron_has_limit(rules, CRON_NO_WEEKDAY_STEPS) && term->field == CRON_WEEKDAY)
		return "has no steps in weekdays";
	if (cron_has_limit(rules, CRON_NO_WHOLE_FIELD_STEPS) && is_open && term->field <= CRON_HOUR &&
		term->step > cron_fields[term->field].max)
		return term->field == CRON_HOUR ? "takes no step over 23" : "takes no step over 59";
	return NULL;
}

static const char *
range_rule(const CronDialectRules *rules, const CronTerm *term)
{
	/* Where the week ends on Sunday, a 7 that starts a range is turned into 0. */
	bool from_sunday =
		rules->week_ends_on_sunday && term->field == CRON_WEEKDAY && term->first == 7;

	if (term->kind != CRON_TERM_RANGE)
		return NULL;
	if (cron_has_limit(rules, CRON_NO_SUNDAY_TO_SUNDAY) && from_sunday && term->last == 7)
		return "reads Sunday to Sunday as the whole week";
	if (cron_has_limit(rules, CRON_NO_WRAPPING) && term->first > term->last && !from_sunday)
		return "has no ranges that wrap";
	return NULL;
}

static const char *
full_name_rule(const CronDialectRules *rules, const CronTerm *term)
{
	if (cron_has_limit(rules, CRON_NO_FULL_NAMES) &&
		(term->first_name_length > 3 || term->last_name_length > 3))
		return "takes only three-letter names";
	return NULL;
}

/* Quartz reads three letters, then one "-", "#" or "L", and ignores what is left. */
static const char *
after_name_rule(const CronDialectRules *rules, const CronTerm *term)
{
	if (!cron_has_limit(rules, CRON_LITTLE_AFTER_NAMES))
		return NULL;
	if (term->kind == CRON_TERM_RANGE &&
		(term->first_name_length == 0) != (term->last_name_length == 0))
		return "takes no range between a name and a number";
	if (term->first_name_length == 0)
		return NULL;
	if (term->step > (term->kind == CRON_TERM_RANGE ? 1 : 0))
		return "ignores a step after a name";
	if (term->first_name_length > 3 && term->kind != CRON_TERM_VALUE)
		return "ignores what follows a name of more than three letters";
	return NULL;
}

static const char *
no_marks_rule(const CronDialectRules *rules, const CronTerm *term)
{
	if (!cron_has_limit(rules, CRON_NO_DAY_MARKS))
		return NULL;
	switch (term->kind)
	{
		case CRON_TERM_UNSPECIFIED:
			return "has no \"?\"";
		case CRON_TERM_LAST_DAY:
		case CRON_TERM_SATURDAY:
		case CRON_TERM_LAST_WEEKDAY:
			return "has no \"L\"";
		case CRON_TERM_NEAREST_DAY:
		case CRON_TERM_NEAREST_LAST_DAY:
			return "has no \"W\"";
		case CRON_TERM_NTH_WEEKDAY:
			return "has no \"#\"";
		default:
			return NULL;
	}
}

static const char *
marks_in_list_rule(const CronDialectRules *rules, const CronTerm *term)
{
	bool refuses_weekday_marks = cron_has_limit(rules, CRON_NO_WEEKDAY_MARKS_IN_LISTS);

	switch (term->kind)
	{
		case CRON_TERM_LAST_DAY:
		case CRON_TERM_NEAREST_DAY:
		case CRON_TERM_NEAREST_LAST_DAY:
			return cron_has_limit(rules, CRON_NO_DAY_MARKS_IN_LISTS)
					   ? "has no \"L\" or \"W\" in a list"
					   : NULL;
		case CRON_TERM_SATURDAY:
		case CRON_TERM_LAST_WEEKDAY:
			return refuses_weekday_marks ? "has no \"L\" in a list of weekdays" : NULL;
		case CRON_TERM_NTH_WEEKDAY:
			return refuses_weekday_marks ? "has no \"#\" in a list" : NULL;
		default:
			return NULL;
	}
}

static const char *
mark_spelling_rule(const CronDialectRules *rules, const CronTerm *term)
{
	bool has_offset = term_has(term, '-');

	if (cron_has_limit(rules, CRON_NO_LONE_WEEKDAY_L) && term->kind == CRON_TERM_SATURDAY)
		return "needs a weekday before \"L\"";
	if (cron_has_limit(rules, CRON_NO_W_AFTER_OFFSET) && has_offset &&
		term->kind == CRON_TERM_NEAREST_LAST_DAY)
		return "has no \"W\" after \"L-\"";
	if (cron_has_limit(rules, CRON_NO_ZERO_OFFSET) && has_offset &&
		term->kind == CRON_TERM_LAST_DAY && term->first == 0)
		return "takes no offset of 0 after \"L\"";
	if (cron_has_limit(rules, CRON_NO_LOWER_CASE_MARKS) && term->field == CRON_DAY &&
		(term_has(term, 'l') || term_has(term, 'w')))
		return "takes \"L\" and \"W\" only as capitals";
	return NULL;
}

static void
check_term(const CronTerm *term, void *context)
{
	TermCheck *check = context;
	const CronDialectRules *rules = &cron_dialects[check->parsed->dialect];
	bool is_in_list = term->length < check->parsed->fields[term->field].length;

	/* The first reason is the one to give. */
	const char *reasons[] = {own_term_rule(term),
							 no_marks_rule(rules, term),
							 step_rule(rules, term),
							 range_rule(rules, term),
							 full_name_rule(rules, term),
							 is_in_list ? marks_in_list_rule(rules, term) : NULL,
							 mark_spelling_rule(rules, term),
							 after_name_rule(rules, term)};

	for (size_t i = 0; check->passed && i < sizeof(reasons) / sizeof(reasons[0]); i++)
	{
		if (reasons[i] != NULL)
			check->passed = cron_fail(check->error, CRON_ERROR_SYNTAX, "%s %s: \"%.*s%s\" in %s",
									  rules->name, reasons[i], CRON_QUOTE(term->text, term->length),
									  cron_field_name(term->field));
	}
}

static bool
is_blank(char c)
{
	return c == ' ' || c == '\t';
}

/* Whether the dialect's wrapper is what leads up to a parenthesis at this index. */
static bool
ends_wrapper(const CronDialectRules *rules, const char *input, size_t index)
{
	return rules->wrapper != NULL && strlen(rules->wrapper) == index + 1 &&
		   memcmp(input, rules->wrapper, index) == 0;
}

/* The paste debris that the parser cleans away, and engines do not. */
static const char *
debris_rule(const CronDialectRules *rules, const char *input, size_t length)
{
	for (size_t i = 0; i < length; i++)
	{
		unsigned char c = (unsigned char) input[i];

		if (c > '~')
			return "takes only ASCII characters";
		if (c == '\t' && cron_has_limit(rules, CRON_NO_TABS))
			return "takes no tabs";
		if (c < ' ' && c != '\t')
			return "takes no line ends";
		if (c == '"' || c == '\'' || c == '`')
			return "takes no quotes";
		if (c == ':')
			return "takes no dialect name before the expression";
		if (c == ',' &&
			((i > 0 && is_blank(input[i - 1])) || (i + 1 < length && is_blank(input[i + 1]))))
			return "takes no spaces in a list";
		if (c == '(' && !ends_wrapper(rules, input, i))
			return "needs \"cron(\" in lower case at the very start";
	}
	return NULL;
}

static const char *
macro_rule(const CronDialectRules *rules, const CronParsed *parsed)
{
	const char *macro = cron_slice_text(parsed, parsed->body);

	if (cron_has_limit(rules, CRON_NO_MACROS))
		return "has no macros";
	for (int i = 0; i < parsed->body.length; i++)
	{
		if (cron_has_limit(rules, CRON_NO_CAPITALS_IN_MACROS) && macro[i] != cron_lower(macro[i]))
			return "takes macros only in lower case";
	}
	return NULL;
}

static bool
is_unspecified(const CronParsed *parsed, CronField field)
{
	return *cron_slice_text(parsed, parsed->fields[field]) == '?';
}

static const char *
fields_rule(const CronDialectRules *rules, const CronParsed *parsed)
{
	if (cron_has_limit(rules, CRON_NO_YEARS) && parsed->fields[CRON_YEAR].length != 0)
		return "has no year field";
	if (cron_has_limit(rules, CRON_ONE_QUESTION_MARK) &&
		is_unspecified(parsed, CRON_DAY) == is_unspecified(parsed, CRON_WEEKDAY))
		return "needs \"?\" in exactly one of day of month and day of week";
	return NULL;
}

bool
cron_check_strictly(const char *input, size_t length, const CronParsed *parsed, CronError *error)
{
	const CronDialectRules *rules = &cron_dialects[parsed->dialect];
	TermCheck check = {.parsed = parsed, .error = error, .passed = true};
	const char *reason = debris_rule(rules, input, length);

	if (reason == NULL)
		reason = parsed->macro ? macro_rule(rules, parsed) : fields_rule(rules, parsed);
	if (reason != NULL)
		return cron_fail(error, CRON_ERROR_SYNTAX, "%s %s", rules->name, reason);
	cron_visit_terms(parsed, check_term, &check);
	return check.passed;
}
