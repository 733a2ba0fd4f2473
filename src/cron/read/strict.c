/*
 * strict.c
 *		What each dialect's own engine takes.
 *
 * The parser takes every term in every dialect.  The engines take fewer, and
 * some they take but read otherwise: Quartz drops the step of MON-FRI/2, and
 * Vixie cron finds nothing in 22-2.  The rules are those of Quartz 2.5, Vixie
 * cron, Spring's CronExpression and the documentation of AWS EventBridge.
 */
#include "cron/read/strict.h"

#include <string.h>

/*
 * A rule gives the reason that its engine has no use for a term, or NULL.  The
 * reason completes a sentence that starts with the dialect's name.
 */
typedef const char *(*TermRule)(const CronTerm *term, bool alone);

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

static bool
is_backwards(const CronTerm *term)
{
	return term->kind == CRON_TERM_RANGE && term->first > term->last;
}

static bool
has_full_name(const CronTerm *term)
{
	return term->first_name_length > 3 || term->last_name_length > 3;
}

static const char *
shared_rule(const CronTerm *term)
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

/* Quartz reads three letters, then one "-", "#" or "L", and ignores what is left. */
static const char *
quartz_name_rule(const CronTerm *term)
{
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
quartz_rule(const CronTerm *term, bool alone)
{
	bool open_step = term->step != 0 && term->kind != CRON_TERM_RANGE;

	if (open_step && term->field <= CRON_MINUTE && term->step > 59)
		return "takes no step over 59";
	if (open_step && term->field == CRON_HOUR && term->step > 23)
		return "takes no step over 23";
	if (!alone && (term->kind == CRON_TERM_SATURDAY || term->kind == CRON_TERM_LAST_WEEKDAY))
		return "has no \"L\" in a list of weekdays";
	if (!alone && term->kind == CRON_TERM_NTH_WEEKDAY)
		return "has no \"#\" in a list";
	return quartz_name_rule(term);
}

static const char *
unix_rule(const CronTerm *term, bool alone)
{
	(void) alone;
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
			break;
	}
	if (term->step != 0 && term->kind != CRON_TERM_RANGE && term->text[0] != '*')
		return "takes a step only after \"*\" or a range";
	if (is_backwards(term))
		return "has no ranges that wrap";
	if (has_full_name(term))
		return "takes only three-letter names";
	return NULL;
}

static const char *
spring_rule(const CronTerm *term, bool alone)
{
	/* At the start of a range, Spring turns Sunday from 7 into 0. */
	bool from_sunday =
		term->field == CRON_WEEKDAY && term->kind == CRON_TERM_RANGE && term->first == 7;

	(void) alone;
	if (term->text[0] == '/')
		return "takes no step without a start";
	if (from_sunday && term->last == 7)
		return "reads Sunday to Sunday as the whole week";
	if (is_backwards(term) && !from_sunday)
		return "has no ranges that wrap";
	if (has_full_name(term))
		return "takes only three-letter names";
	if (term->kind == CRON_TERM_SATURDAY)
		return "needs a weekday before \"L\"";
	if (term->kind == CRON_TERM_NEAREST_LAST_DAY && term_has(term, '-'))
		return "has no \"W\" after \"L-\"";
	if (term->kind == CRON_TERM_LAST_DAY && term->first == 0 && term_has(term, '-'))
		return "takes no offset of 0 after \"L\"";
	if (term->field == CRON_DAY && (term_has(term, 'l') || term_has(term, 'w')))
		return "takes \"L\" and \"W\" only as capitals";
	return NULL;
}

static const char *
aws_rule(const CronTerm *term, bool alone)
{
	bool nearest = term->kind == CRON_TERM_NEAREST_DAY || term->kind == CRON_TERM_NEAREST_LAST_DAY;

	if (term->text[0] == '/')
		return "takes no step without a start";
	if (term->field == CRON_WEEKDAY && term->step != 0)
		return "has no steps in weekdays";
	if (has_full_name(term))
		return "takes only three-letter names";
	if (!alone && (nearest || term->kind == CRON_TERM_LAST_DAY))
		return "has no \"L\" or \"W\" in a list";
	if (nearest && term_has(term, '-'))
		return "has no \"W\" after \"L-\"";
	return quartz_rule(term, alone);
}

static void
check_term(const CronTerm *term, void *context)
{
	static const TermRule rules[] = {[CRON_QUARTZ] = quartz_rule,
									 [CRON_UNIX] = unix_rule,
									 [CRON_SPRING] = spring_rule,
									 [CRON_AWS] = aws_rule};
	TermCheck *check = context;
	CronDialect dialect = check->parsed->dialect;
	bool alone = term->length == check->parsed->fields[term->field].length;
	const char *reason = shared_rule(term);

	if (reason == NULL)
		reason = rules[dialect](term, alone);
	if (reason != NULL && check->passed)
		check->passed =
			cron_fail(check->error, CRON_ERROR_SYNTAX, "%s %s: \"%.*s\" in %s",
					  cron_dialect_name(dialect), reason, term->length < 40 ? term->length : 40,
					  term->text, cron_field_name(term->field));
}

static bool
is_blank(char c)
{
	return c == ' ' || c == '\t';
}

/* The paste debris that the parser cleans away, and engines do not. */
static const char *
debris_rule(const char *input, size_t length, CronDialect dialect)
{
	for (size_t i = 0; i < length; i++)
	{
		unsigned char c = (unsigned char) input[i];

		if (c > '~')
			return "takes only ASCII characters";
		if (c == '\t' && dialect == CRON_SPRING)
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
		if (c == '(' && (i != 4 || memcmp(input, "cron", 4) != 0))
			return "needs \"cron(\" in lower case at the very start";
	}
	return NULL;
}

static const char *
macro_rule(const CronParsed *parsed)
{
	const char *macro = parsed->text + parsed->body.start;

	if (parsed->dialect == CRON_QUARTZ || parsed->dialect == CRON_AWS)
		return "has no macros";
	for (int i = 0; parsed->dialect == CRON_UNIX && i < parsed->body.length; i++)
	{
		if (macro[i] >= 'A' && macro[i] <= 'Z')
			return "takes macros only in lower case";
	}
	return NULL;
}

static bool
is_unspecified(const CronParsed *parsed, CronField field)
{
	return parsed->text[parsed->fields[field].start] == '?';
}

static const char *
fields_rule(const CronParsed *parsed)
{
	if (parsed->dialect == CRON_UNIX && parsed->fields[CRON_YEAR].length != 0)
		return "has no year field";
	if ((parsed->dialect == CRON_QUARTZ || parsed->dialect == CRON_AWS) &&
		is_unspecified(parsed, CRON_DAY) == is_unspecified(parsed, CRON_WEEKDAY))
		return "needs \"?\" in exactly one of day of month and day of week";
	return NULL;
}

bool
cron_check_strictly(const char *input, size_t length, const CronParsed *parsed, CronError *error)
{
	TermCheck check = {.parsed = parsed, .error = error, .passed = true};
	const char *reason = debris_rule(input, length, parsed->dialect);

	if (reason == NULL)
		reason = parsed->macro ? macro_rule(parsed) : fields_rule(parsed);
	if (reason != NULL)
		return cron_fail(error, CRON_ERROR_SYNTAX, "%s %s", cron_dialect_name(parsed->dialect),
						 reason);
	if (!parsed->macro)
		cron_visit_terms(parsed, check_term, &check);
	return check.passed;
}
