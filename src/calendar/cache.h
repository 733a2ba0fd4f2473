/*
 * cache.h
 *		What the functions that change a calendar tell this backend's cache.
 */
#ifndef QCRON_CALENDAR_CACHE_H
#define QCRON_CALENDAR_CACHE_H

/* This transaction has changed or dropped a calendar. */
extern void calendar_cache_forget(const char *name);

#endif
