/*
 * load.h
 *		Takes in a job that pg_cron has stored, under its own id and whatever it holds.
 */
#ifndef QCRON_PGCRON_LOAD_H
#define QCRON_PGCRON_LOAD_H

#include "pgcron/row.h"

/* For a superuser only.  All columns but the jobname are set. */
extern void load_job(const NullableDatum *row);

#endif
