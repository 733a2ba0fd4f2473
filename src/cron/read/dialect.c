/*
 * dialect.c
 *		The table of dialects.
 *
 * The limits are those of Quartz 2.5, Vixie cron, Spring's CronExpression and
 * the documentation of AWS EventBridge.  Where that is silent, AWS is taken to
 * be like Quartz.
 */
#include "cron/read/dialect.h"

#include <stdio.h>

#define QUARTZ_LIMITS                                                                              \
	(CRON_NO_MACROS | CRON_ONE_QUESTION_MARK | CRON_NO_WHOLE_FIELD_STEPS |                         \
	 CRON_LITTLE_AFTER_NAMES | CRON_NO_WEEKDAY_MARKS_IN_LISTS)

const CronDialectRules cron_dialects[CRON_DIALECT_COUNT] = {
	[CRON_QUARTZ] = {.name = "quartz",
					 .engine = "Quartz",
					 .first_field = CRON_SECOND,
					 .min_fields = 6,
					 .max_fields = 7,
					 .sunday = 1,
					 .day_pair = CRON_PAIR_REFUSED,
					 .weekday_style = CRON_WEEKDAYS_NAMED_UNLESS_MARKED,
					 .limits = QUARTZ_LIMITS},

	[CRON_UNIX] = {.name = "unix",
				   .engine = "Unix cron",
				   .first_field = CRON_MINUTE,
				   .min_fields = 5,
				   .max_fields = 6,
				   .sunday = 0,
				   .takes_long_steps = true,
				   .day_pair = CRON_PAIR_EITHER_UNLESS_STARRED,
				   .weekday_style = CRON_WEEKDAYS_NUMBERED,
				   .limits = CRON_NO_CAPITALS_IN_MACROS | CRON_NO_YEARS | CRON_NO_OPEN_STEPS |
							 CRON_NO_WRAPPING | CRON_NO_FULL_NAMES | CRON_NO_DAY_MARKS},

	[CRON_SPRING] = {.name = "spring",
					 .engine = "Spring",
					 .first_field = CRON_SECOND,
					 .min_fields = 6,
					 .max_fields = 6,
					 .sunday = 0,
					 .week_ends_on_sunday = true,
					 .day_pair = CRON_PAIR_BOTH,
					 .weekday_style = CRON_WEEKDAYS_NAMED,
					 .limits = CRON_NO_TABS | CRON_NO_YEARS | CRON_NO_STEP_WITHOUT_START |
							   CRON_NO_WRAPPING | CRON_NO_SUNDAY_TO_SUNDAY | CRON_NO_FULL_NAMES |
							   CRON_NO_LOWER_CASE_MARKS | CRON_NO_LONE_WEEKDAY_L |
							   CRON_NO_W_AFTER_OFFSET | CRON_NO_ZERO_OFFSET},

	[CRON_AWS] = {.name = "aws",
				  .engine = "AWS",
				  .wrapper = "cron(",
				  .first_field = CRON_MINUTE,
				  .min_fields = 6,
				  .max_fields = 6,
				  .sunday = 1,
				  .day_pair = CRON_PAIR_REFUSED,
				  .last_year = 2199,
				  .weekday_style = CRON_WEEKDAYS_NAMED_UNLESS_MARKED,
				  .limits = QUARTZ_LIMITS | CRON_NO_STEP_WITHOUT_START | CRON_NO_WEEKDAY_STEPS |
							CRON_NO_FULL_NAMES | CRON_NO_DAY_MARKS_IN_LISTS |
							CRON_NO_W_AFTER_OFFSET},
};

bool
cron_dialect_lookup(const char *name, size_t length, CronDialect *dialect)
{
	for (int i = 0; i < CRON_DIALECT_COUNT; i++)
	{
		if (cron_is_word(name, length, cron_dialects[i].name))
		{
			*dialect = (CronDialect) i;
			return true;
		}
	}
	return false;
}

void
cron_list_dialects(char list[CRON_DIALECT_LIST_SIZE], const char *extra)
{
	int count = CRON_DIALECT_COUNT + (extra != NULL);

	list[0] = '\0';
	for (int i = 0; i < count; i++)
	{
		size_t length = strlen(list);
		const char *separator = i < count - 1 ? ", " : " and ";

		(void) snprintf(list + length, CRON_DIALECT_LIST_SIZE - length, "%s%s",
						i == 0 ? "" : separator,
						i < CRON_DIALECT_COUNT ? cron_dialects[i].name : extra);
	}
}
