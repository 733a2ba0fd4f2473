/*
 * spread.h
 *		Jenkins's H and cronie's ~, which leave the choice of a value to a key.
 */
#ifndef QCRON_CRON_FOREIGN_SPREAD_H
#define QCRON_CRON_FOREIGN_SPREAD_H

#include "cron/read/parse.h"

/*
 * Reads text as cron_parse does, once each H, each ~ and any macro has been
 * given the value that Jenkins draws for a job named "key".  Text and key are in
 * UTF-8.  Users store and index the results, so they are kept for good.
 */
extern bool cron_spread(const char *input, size_t length, const char *key, size_t key_length,
						CronParsed *parsed, CronError *error);

#endif
