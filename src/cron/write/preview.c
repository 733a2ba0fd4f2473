/*
 * preview.c
 *		A month as a text grid, with the days that fire marked.
 */
#include "cron/write/preview.h"

#include "cron/civil.h"

#define CELL_WIDTH 4

/* More than any UTC offset that the server takes. */
#define OFFSET_MARGIN_DAYS 8

/*
 * Bit d - 1 for each day with a fire.  These are the real fires, as a clock
 * change can move one to a day that the expression does not name.
 */
static uint32_t
days_with_fires(const CronSchedule *schedule, int32_t first_day, int length)
{
	CronTime after = cron_time_from_days(first_day - OFFSET_MARGIN_DAYS);
	CronTime stop = cron_time_from_days(first_day + length + OFFSET_MARGIN_DAYS);
	uint32_t days = 0;
	CronTime fire;

	while (cron_next(schedule, after, &fire) && fire < stop)
	{
		CronSpan span;
		int32_t day;
		CronTime midnight;

		schedule->zone->span_at(schedule->zone, fire, &span);
		day = cron_days_from_time(fire + span.offset);
		if (day >= first_day && day < first_day + length)
			days |= UINT32_C(1) << (day - first_day);
		midnight = cron_time_from_days(day + 1) - span.offset;
		after = (midnight < span.end ? midnight : span.end) - 1;
	}
	return days;
}

static void
say_heading(CronPhrase *phrase, int32_t year, int month)
{
	char text[32];
	CronPhrase title = cron_phrase_in(text, sizeof(text));

	cron_say_month(&title, month);
	if (year > 0)
		cron_say(&title, " %d", year);
	else
		cron_say(&title, " %d BC", 1 - year);
	cron_say(phrase, "%*s\n", (7 * CELL_WIDTH + (int) title.length) / 2, text);
	cron_say(phrase, " Su  Mo  Tu  We  Th  Fr  Sa");
}

void
cron_preview_month(const CronSchedule *schedule, int32_t year, int month, CronPhrase *phrase)
{
	int32_t first_day = cron_days_from_date(year, month, 1);
	int length = cron_month_length(year, month);
	uint32_t fires = days_with_fires(schedule, first_day, length);

	say_heading(phrase, year, month);
	for (int day = 1; day <= length; day++)
	{
		int column = cron_weekday(first_day + day - 1);
		bool ends_line = column == 6 || day == length;

		if (day == 1 || column == 0)
			cron_say(phrase, "\n%*s", column * CELL_WIDTH, "");
		if ((fires >> (day - 1)) & 1)
			cron_say(phrase, "[%2d]", day);
		else
			cron_say(phrase, " %2d%s", day, ends_line ? "" : " ");
	}
}
