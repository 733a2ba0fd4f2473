/*
 * index_key.h
 *		The keys under which an index files a schedule, and those a search reads.
 */
#ifndef QCRON_CRON_STORED_INDEX_KEY_H
#define QCRON_CRON_STORED_INDEX_KEY_H

#include "cron/search/window.h"

#define CRON_MAX_KEYS 4
#define CRON_MAX_KEY_SIZE 96
#define CRON_MAX_SLOT_RUNS 7

/* Keys are ordered as byte strings, which groups them by slot. */
typedef struct CronKey
{
	size_t size;
	uint8_t bytes[CRON_MAX_KEY_SIZE];
} CronKey;

/* The slots from first to last. */
typedef struct CronSlotRun
{
	int first;
	int last;
} CronSlotRun;

/* Fills up to CRON_MAX_KEYS keys, and returns their number. */
extern int cron_index_keys(const CronExpr *expr, CronKey *keys);

/*
 * Fills up to CRON_MAX_SLOT_RUNS runs, and returns their number.  A schedule
 * that matches in the window has a key in one of them that does too.
 */
extern int cron_index_slot_runs(CronWindow window, CronSlotRun *runs);

/* A key that sorts before all those of a slot, and after those of earlier slots. */
extern void cron_index_slot_start(int slot, CronKey *key);

extern int cron_index_key_slot(const uint8_t *key);

/* The part of a schedule that a key stands for. */
extern void cron_index_key_expr(const uint8_t *key, CronExpr *expr);

#endif
