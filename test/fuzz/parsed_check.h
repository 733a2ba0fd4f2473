/*
 * parsed_check.h
 *		What must hold of anything that the parser takes or refuses.
 */
#ifndef FUZZ_PARSED_CHECK_H
#define FUZZ_PARSED_CHECK_H

#include "cron/read/parse.h"

/* These abort if they find a fault. */
extern void check_parsed(const CronParsed *parsed);
extern void check_refusal(const CronError *error);
extern void check_search(const CronExpr *expr);

#endif
