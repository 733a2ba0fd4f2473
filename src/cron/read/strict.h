/*
 * strict.h
 *		What each dialect's own engine takes.
 */
#ifndef QCRON_CRON_READ_STRICT_H
#define QCRON_CRON_READ_STRICT_H

#include "cron/read/parse.h"

/*
 * Whether the engine would itself take this input and read it as we do.
 * "parsed" is what cron_parse_as made of the input in that dialect.
 */
extern bool cron_check_strictly(const char *input, size_t length, const CronParsed *parsed,
								CronError *error);

#endif
