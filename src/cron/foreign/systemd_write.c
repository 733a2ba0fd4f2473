/*
 * systemd_write.c
 *		An expression as a calendar event of systemd, with all its parts.
 */
#include "cron/foreign/systemd.h"
#include "cron/write/field_text.h"

/* What no event can say, completing a sentence that starts with "systemd". */
static const char *
missing_term(const CronExpr *expr)
{
	if (expr->rolled_days != 0 || expr->rolled_weekdays != 0)
		return "has no calendars for \"C\"";
	if (expr->rolled_back_days != 0)
		return "has no calendars for \"P\"";
	if (expr->workdays != 0 || expr->last_workdays != 0)
		return "has no working days for \"B\"";
	if (expr->nearest_days != 0 || expr->nearest_last_days != 0)
		return "has no \"W\"";
	if (expr->either_day)
		return "cannot say that either day of month or day of week is enough";
	if (expr->days != 0 && expr->last_days != 0)
		return "cannot mix \"L\" with numbered days of the month";
	if (expr->last_days >> CRON_SYSTEMD_MAX_FROM_END != 0)
		return "counts back no further than \"L-27\"";
	return NULL;
}

/* Turns "#" and "L" into plain weekdays within some weeks of the month.  NULL if it could. */
static const char *
uncount_weekdays(CronExpr *expr)
{
	uint8_t nth = cron_any_nth_weekday(expr);
	uint32_t days = 0;

	if (nth == 0 && expr->last_weekdays == 0)
		return NULL;
	if (cron_day_is_restricted(expr))
		return "cannot join \"#\" or a weekday's \"L\" with a day of month";
	if ((expr->weekdays != 0) + (nth != 0) + (expr->last_weekdays != 0) > 1)
		return "cannot mix plain weekdays, those with \"#\" and those with \"L\"";
	for (int n = 0; n < 5; n++)
	{
		if (expr->nth_weekdays[n] == 0)
			continue;
		if (expr->nth_weekdays[n] != nth)
			return "cannot give each weekday a \"#\" of its own";
		days |= CRON_SYSTEMD_WEEK << 7 * n;
	}
	expr->days = days & CRON_ALL_DAYS;
	expr->last_days = nth == 0 ? CRON_SYSTEMD_WEEK : 0;
	expr->weekdays = nth | expr->last_weekdays;
	return NULL;
}

static void
write_weekday(CronPhrase *field, int weekday)
{
	cron_say(field, "%.3s", cron_weekday_names[weekday % 7]);
}

static void
write_weekdays(CronPhrase *phrase, uint32_t weekdays)
{
	char text[CRON_FIELD_TEXT_SIZE];
	CronPhrase field = cron_phrase_in(text, sizeof(text));
	CronValues values;

	cron_values_of(&values, cron_with_sunday_last(weekdays), 0);
	cron_write_named_runs(&field, &values, write_weekday, "..");
	cron_say(phrase, "%s ", text);
}

static void
write_values(CronPhrase *phrase, CronField which, const CronValues *values, const char *after)
{
	char text[CRON_FIELD_TEXT_SIZE];
	CronPhrase field = cron_phrase_in(text, sizeof(text));
	CronFieldStyle style = {
		.first = cron_fields[which].min, .last = cron_fields[which].max, .dash = "..", .digits = 2};

	/* An open step says "every n", which is true only where it fits the field.  Years never do. */
	style.open_steps =
		which != CRON_YEAR && cron_values_repeat_evenly(values, cron_field_size(which));
	cron_write_values(&field, &style, values);
	cron_say(phrase, "%s%s", text, after);
}

static void
write_field(CronPhrase *phrase, CronField which, uint64_t bits, const char *after)
{
	CronValues values;

	cron_values_of(&values, bits, cron_fields[which].min);
	if (values.count == cron_field_size(which))
		cron_say(phrase, "*%s", after);
	else
		write_values(phrase, which, &values, after);
}

/* False if systemd would refuse the list: each of its items lowers the limit by three days. */
static bool
write_days_from_end(CronPhrase *phrase, uint32_t last_days)
{
	int limit = CRON_SYSTEMD_MAX_FROM_END;
	CronValues days;

	cron_values_of(&days, last_days, 1);
	if (cron_values_step(&days) > 1 && (days.count > 2 || cron_values_last(&days) > limit - 3))
	{
		cron_say(phrase, "%02d..%02d/%d ", days.value[0], cron_values_last(&days),
				 cron_values_step(&days));
		return true;
	}
	for (int i = 0; i < days.count; i++, limit -= 3)
	{
		int end = cron_values_run_end(&days, i);

		if (days.value[end] > limit)
			return false;
		cron_say(phrase, "%02d", days.value[i]);
		if (end > i)
			cron_say(phrase, "..%02d", days.value[end]);
		cron_say(phrase, end + 1 < days.count ? "," : " ");
		i = end;
	}
	return true;
}

static const char *
write_event(CronPhrase *phrase, const CronExpr *expr)
{
	CronValues years;

	if (cron_weekday_is_restricted(expr))
		write_weekdays(phrase, expr->weekdays);
	cron_values_of_years(&years, expr);
	if (expr->any_year)
		cron_say(phrase, "*-");
	else
		write_values(phrase, CRON_YEAR, &years, "-");
	write_field(phrase, CRON_MONTH, expr->months, expr->last_days != 0 ? "~" : "-");
	if (expr->last_days == 0)
		write_field(phrase, CRON_DAY, expr->days, " ");
	else if (!write_days_from_end(phrase, expr->last_days))
		return "takes no list of \"L\" days that is so long and reaches so far back";
	write_field(phrase, CRON_HOUR, expr->hours, ":");
	write_field(phrase, CRON_MINUTE, expr->minutes, ":");
	write_field(phrase, CRON_SECOND, expr->seconds, "");
	return NULL;
}

bool
cron_systemd_format(const CronExpr *expr, CronPhrase *phrase, CronError *error)
{
	CronExpr plain = *expr;
	const char *missing = missing_term(expr);

	if (missing == NULL)
		missing = uncount_weekdays(&plain);
	if (missing == NULL)
		missing = write_event(phrase, &plain);
	return missing == NULL || cron_fail(error, CRON_ERROR_SYNTAX, CRON_SYSTEMD_NAME " %s", missing);
}
