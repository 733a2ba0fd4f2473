/*
 * phrase.h
 *		Text built up in the caller's buffer, and English for numbers and lists.
 */
#ifndef QCRON_CRON_WRITE_PHRASE_H
#define QCRON_CRON_WRITE_PHRASE_H

#include "cron/write/values.h"

/* Always NUL-terminated.  What does not fit is dropped. */
typedef struct CronPhrase
{
	char *text;
	size_t size;
	size_t length;
} CronPhrase;

extern CronPhrase cron_phrase_in(char *buffer, size_t size);
extern void cron_say(CronPhrase *phrase, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Ways to say one value.  Months are 1-12, weekdays start at Sunday = 0; both cycle. */
typedef void (*CronSayValue)(CronPhrase *phrase, int value);

extern void cron_say_number(CronPhrase *phrase, int number);
extern void cron_say_ordinal(CronPhrase *phrase, int number);
extern void cron_say_month(CronPhrase *phrase, int month);
extern void cron_say_weekday(CronPhrase *phrase, int weekday);

/* "1 minute", "2 minutes" */
extern void cron_say_amount(CronPhrase *phrase, int amount, const char *unit);

/* What goes before an item of a list: nothing, a comma, or the conjunction. */
extern void cron_say_separator(CronPhrase *phrase, int index, int count, const char *conjunction);

/* "1, 2 and 5 through 9" */
extern void cron_say_list(CronPhrase *phrase, const CronValues *values, CronSayValue say_value,
						  const char *conjunction);

/* Lists of the months or weekdays in a bit set. */
extern void cron_say_months(CronPhrase *phrase, uint32_t months);
extern void cron_say_weekdays(CronPhrase *phrase, uint32_t weekdays, const char *conjunction);

#endif
