/*
 * rrule_cron.c
 *		From an RRULE to the cron expression that has the same days, where there is one.
 *
 * Each step rewrites a copy of the rule into terms that cron has, or gives up.
 */
#include <stdarg.h>
#include <stdio.h>

#include "calendar/ical/internal.h"
#include "cron/read/parse.h"

#define MONDAY_TO_FRIDAY 0x3E
#define MAX_NTH 5

static const char *const weekday_names[7] = {"SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"};

/* Cron has no intervals, but some can be said with its months or weekdays. */
static bool
resolve_interval(IcalRule *rule)
{
	uint32_t months = 0;

	if (rule->months == 0)
		rule->months = CRON_ALL_MONTHS;
	if (rule->frequency == ICAL_DAILY && rule->interval == 7 && rule->weekdays == 0)
	{
		rule->weekdays = 1U << cron_weekday(rule->start);
		return true;
	}
	if (rule->frequency != ICAL_MONTHLY || 12 % rule->interval != 0)
		return rule->interval == 1;
	for (int month = (cron_date_from_days(rule->start).month - 1) % rule->interval; month < 12;
		 month += rule->interval)
		months |= 1U << month;
	rule->months &= months;
	return rule->months != 0;
}

/* Outlook's way to say "fourth Thursday", "last day" or "first weekday" of a month. */
static bool
resolve_position(IcalRule *rule, const char **nearest_term)
{
	uint32_t weekdays = rule->weekdays;
	int32_t position = rule->positions.last_added;
	int32_t index = (position > 0 ? position : -position) - 1;
	bool within_a_month = rule->frequency == ICAL_MONTHLY ||
						  (rule->frequency == ICAL_YEARLY && cron_bit_count(rule->months) == 1);

	if (rule->positions.count == 0)
		return true;
	if (rule->positions.count > 1 || !within_a_month || rule->days != 0 || rule->last_days != 0 ||
		rule->numbered_weekdays > 0)
		return false;
	rule->weekdays = 0;
	if (cron_bit_count(weekdays) == 1 && index < MAX_NTH)
	{
		(position > 0 ? rule->nth_weekdays : rule->nth_last_weekdays)[index] = (uint8_t) weekdays;
		rule->numbered_weekdays = 1;
	}
	else if (weekdays == CRON_ALL_WEEKDAYS && index < 31)
		*(position > 0 ? &rule->days : &rule->last_days) = 1U << index;
	else if (weekdays == MONDAY_TO_FRIDAY && index == 0)
		*nearest_term = position > 0 ? "1W" : "LW";
	else
		return false;
	return true;
}

/* Cron has only the last weekday, but the second to last is one within L-13 to L-7. */
static bool
resolve_nth_last(IcalRule *rule)
{
	for (int i = 1; i < MAX_NTH; i++)
	{
		if (rule->nth_last_weekdays[i] == 0)
			continue;
		if (rule->numbered_weekdays != cron_bit_count(rule->nth_last_weekdays[i]) ||
			rule->weekdays != 0 || rule->days != 0 || rule->last_days != 0)
			return false;
		rule->weekdays = rule->nth_last_weekdays[i];
		rule->last_days = (CRON_ALL_WEEKDAYS << (7 * i)) & CRON_ALL_DAYS;
		break;
	}
	return true;
}

/* Cron counts days within a month only. */
static bool
counts_through_year(const IcalRule *rule)
{
	for (int i = MAX_NTH; i < ICAL_MAX_WEEKS; i++)
	{
		if (rule->nth_weekdays[i] != 0 || rule->nth_last_weekdays[i] != 0)
			return true;
	}
	return rule->year_days.count > 0 || rule->weeks.count > 0 ||
		   (rule->frequency == ICAL_YEARLY && rule->months == 0 && rule->numbered_weekdays > 0);
}

static void append(IcalCron *cron, const char *format, ...) __attribute__((format(printf, 2, 3)));

static void
append(IcalCron *cron, const char *format, ...)
{
	size_t length = strlen(cron->text);
	va_list arguments;

	va_start(arguments, format);
	(void) vsnprintf(cron->text + length, sizeof(cron->text) - length, format, arguments);
	va_end(arguments);
}

/* Terms are written with a comma after each, which this turns into the field's end. */
static void
end_field(IcalCron *cron, const char *separator)
{
	char *last = cron->text + strlen(cron->text) - 1;

	if (*last == ',')
		*last = '\0';
	else
		append(cron, "?");
	append(cron, "%s", separator);
}

static void
append_numbers(IcalCron *cron, uint32_t set)
{
	for (; set != 0; set &= set - 1)
		append(cron, "%d,", cron_first_bit(set) + 1);
}

static void
append_weekdays(IcalCron *cron, uint32_t set, const char *suffix)
{
	for (; set != 0; set &= set - 1)
		append(cron, "%s%s,", weekday_names[cron_first_bit(set)], suffix);
}

static void
write_expression(const IcalRule *rule, const char *nearest_term, IcalCron *cron)
{
	static const char *const nth_suffixes[MAX_NTH] = {"#1", "#2", "#3", "#4", "#5"};
	bool has_days = rule->days != 0 || rule->last_days != 0;
	bool has_weekdays = rule->weekdays != 0 || rule->numbered_weekdays > 0;

	cron->text[0] = '\0';

	/* Only Spring wants both day fields to match, as RRULE does. */
	append(cron, "%s0 0 0 ", has_days && has_weekdays ? "spring: " : "");
	if (nearest_term != NULL)
		append(cron, "%s,", nearest_term);
	append_numbers(cron, rule->days);
	if (rule->last_days & 1)
		append(cron, "L,");
	for (uint32_t set = rule->last_days & ~1U; set != 0; set &= set - 1)
		append(cron, "L-%d,", cron_first_bit(set));
	if (!has_days && !has_weekdays && nearest_term == NULL)
		append(cron, "*,");
	end_field(cron, " ");

	if (rule->months == CRON_ALL_MONTHS)
		append(cron, "*,");
	else
		append_numbers(cron, rule->months);
	end_field(cron, " ");

	append_weekdays(cron, rule->weekdays, "");
	for (int i = 0; i < MAX_NTH; i++)
		append_weekdays(cron, rule->nth_weekdays[i], nth_suffixes[i]);
	append_weekdays(cron, rule->nth_last_weekdays[0], "L");
	end_field(cron, "");
}

/* False if no cron expression has the rule's days.  COUNT and UNTIL are ignored. */
bool
ical_rule_to_cron(const IcalRule *rule, IcalCron *cron)
{
	IcalRule plain = *rule;
	const char *nearest_term = NULL;
	CronParsed parsed;

	if (counts_through_year(rule) || !resolve_interval(&plain) ||
		!resolve_position(&plain, &nearest_term) || !resolve_nth_last(&plain))
		return false;
	write_expression(&plain, nearest_term, cron);
	return cron_parse(cron->text, strlen(cron->text), &parsed, NULL);
}
