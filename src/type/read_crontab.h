/*
 * read_crontab.h
 *		A crontab's entries as SQL values, for reading and for importing it.
 */
#ifndef QCRON_TYPE_READ_CRONTAB_H
#define QCRON_TYPE_READ_CRONTAB_H

#include "cron/foreign/crontab.h"

extern CrontabText crontab_text(const text *crontab);

/* Raises an error if the line is a malformed entry. */
extern void crontab_check_entry(const CrontabLine *line);

/* The cronexpr of a CRONTAB_JOB; an error if it is invalid. */
extern Datum crontab_schedule(const CrontabLine *line);

/* A command or its input as cron passes it on, palloc'd. */
extern char *crontab_unescape(CrontabText escaped);

#endif
