/*
 * stored.c
 *		Writes the stored form of an expression, and reads its binary protocol.
 */
#include "cron/stored/stored.h"

static uint8_t
stored_flags(const CronExpr *expr)
{
	uint8_t flags = expr->either_day ? CRON_STORED_EITHER_DAY : 0;

	if (expr->last_days | expr->nearest_days | expr->nearest_last_days | expr->rolled_days)
		flags |= CRON_STORED_DAY_RULES;
	if (expr->last_weekdays | expr->rolled_weekdays | cron_any_nth_weekday(expr))
		flags |= CRON_STORED_WEEKDAY_RULES;
	if (!expr->any_year)
		flags |= CRON_STORED_YEARS;
	if (cron_has_business_days(expr))
		flags |= CRON_STORED_BUSINESS_DAYS;
	return flags;
}

static inline void
put(uint8_t **cursor, uint64_t value, size_t size)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	value = __builtin_bswap64(value);
#endif
	memcpy(*cursor, &value, size);
	*cursor += size;
}

size_t
cron_store(const CronParsed *parsed, uint8_t *bytes)
{
	const CronExpr *expr = &parsed->expr;
	const uint8_t *start = bytes;
	uint8_t flags = stored_flags(expr);

	put(&bytes, cron_stored_version(flags), 1);
	put(&bytes, flags, 1);
	put(&bytes, expr->seconds, 8);
	put(&bytes, expr->minutes, 8);
	put(&bytes, expr->hours, 4);
	put(&bytes, expr->days, 4);
	put(&bytes, expr->months, 2);
	put(&bytes, expr->weekdays, 1);
	if (flags & CRON_STORED_DAY_RULES)
	{
		put(&bytes, expr->last_days, 4);
		put(&bytes, expr->nearest_days, 4);
		put(&bytes, expr->nearest_last_days, 4);
		put(&bytes, expr->rolled_days, 4);
	}
	if (flags & CRON_STORED_WEEKDAY_RULES)
	{
		put(&bytes, expr->last_weekdays, 1);
		for (int i = 0; i < 5; i++)
			put(&bytes, expr->nth_weekdays[i], 1);
		put(&bytes, expr->rolled_weekdays, 1);
	}
	if (flags & CRON_STORED_YEARS)
	{
		put(&bytes, expr->years[0], 8);
		put(&bytes, expr->years[1], 8);
		put(&bytes, expr->years[2], 1);
	}
	if (flags & CRON_STORED_BUSINESS_DAYS)
	{
		put(&bytes, expr->workdays, 4);
		put(&bytes, expr->last_workdays, 4);
		put(&bytes, expr->rolled_back_days, 4);
	}
	memcpy(bytes, parsed->text, (size_t) parsed->length);
	return (size_t) (bytes - start) + (size_t) parsed->length;
}

bool
cron_receive(const uint8_t *bytes, size_t size, CronParsed *parsed, CronError *error)
{
	if (size == 0)
		return cron_fail(error, CRON_ERROR_BINARY, "binary value is empty");
	if (bytes[0] != CRON_WIRE_VERSION)
		return cron_fail(error, CRON_ERROR_BINARY, "unsupported binary format version %d",
						 bytes[0]);
	return cron_parse((const char *) bytes + 1, size - 1, parsed, error);
}
