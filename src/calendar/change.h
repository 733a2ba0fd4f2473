/*
 * change.h
 *		The first and the last step of every change to a calendar.
 */
#ifndef QCRON_CALENDAR_CHANGE_H
#define QCRON_CALENDAR_CHANGE_H

#include "fmgr.h"

/*
 * Gives the name in a function's first argument, once it has checked that the
 * user owns that calendar and has waited for other changes to it.
 */
extern char *calendar_begin_change(FunctionCallInfo fcinfo);

/* These tell this session at once, and the others at commit. */
extern void calendar_end_change(const char *name);
extern void calendar_end_drop(const char *name);

#endif
