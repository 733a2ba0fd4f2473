/*
 * operators.h
 *		What the operators @> and && ask, for their index and their estimates.
 */
#ifndef QCRON_TYPE_OPERATORS_H
#define QCRON_TYPE_OPERATORS_H

#include "fmgr.h"

#include "cron/search/window.h"

/* The second that holds a timestamp; empty for the infinities. */
extern CronWindow cronexpr_timestamp_window(Datum timestamp);

/* The whole seconds in a tsrange.  Uses the call's fn_extra. */
extern CronWindow cronexpr_range_window(FunctionCallInfo fcinfo, Datum range);

#endif
