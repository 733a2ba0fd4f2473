/*
 * parsed_check.c
 *		What must hold of anything that the parser takes or refuses.
 */
#undef NDEBUG
#include <assert.h>
#include <stdlib.h>

#include "cron/read/terms.h"
#include "cron/stored/stored.h"
#include "parsed_check.h"

/* Such text is safe in any encoding, and in a log line. */
static bool
is_printable_ascii(const char *text)
{
	for (; *text != '\0'; text++)
	{
		if (*text < ' ' || *text > '~')
			return false;
	}
	return true;
}

void
check_refusal(const CronError *error)
{
	assert(error->message[0] != '\0' && is_printable_ascii(error->message));
	assert(is_printable_ascii(error->hint));

	/* Neither was cut short. */
	assert(strlen(error->message) < sizeof(error->message) - 1);
	assert(strlen(error->hint) < sizeof(error->hint) - 1);
}

void
check_search(const CronExpr *expr)
{
	CronSchedule schedule = {expr, NULL, NULL};
	CronTime start = (CronTime) (cron_hash(expr, 0) % UINT64_C(5000000000));
	CronTime fire;
	CronTime back;

	if (!cron_next(&schedule, start, &fire))
		return;
	assert(fire > start && cron_fires_at(&schedule, fire));
	assert(cron_prev(&schedule, fire + 1, &back) && back == fire);
	assert(!cron_prev(&schedule, fire, &back) || back <= start);
}

static void
check_term(const CronTerm *term, void *context)
{
	const CronParsed *parsed = context;
	CronSlice field = parsed->fields[term->field];

	assert(term->length > 0 && term->text >= parsed->text + field.start);
	assert(term->text + term->length <= parsed->text + field.start + field.length);
}

void
check_parsed(const CronParsed *parsed)
{
	uint8_t *stored = malloc(cron_stored_bound(parsed));
	size_t size;
	CronParsed again;
	CronExpr loaded;

	assert(is_printable_ascii(parsed->text) && (int) strlen(parsed->text) == parsed->length);
	assert(cron_parse(parsed->text, (size_t) parsed->length, &again, NULL));
	assert(strcmp(again.text, parsed->text) == 0 && cron_compare(&again.expr, &parsed->expr) == 0);
	cron_visit_terms(parsed, check_term, (void *) parsed);

	assert(stored != NULL);
	size = cron_store(parsed, stored);
	assert(cron_load(stored, size, &loaded) == size - (size_t) parsed->length);
	assert(cron_compare(&loaded, &parsed->expr) == 0);
	free(stored);

	check_search(&parsed->expr);
}
