/*
 * hooks.h
 *		How the scheduler follows the DBA's commands.
 */
#ifndef QCRON_JOBS_HOOKS_HOOKS_H
#define QCRON_JOBS_HOOKS_HOOKS_H

#include "nodes/parsenodes.h"

/* hooks.c */
extern void hooks_install(void);

/* eviction.c: clears a database of workers.  If eviction_begin gives true, call eviction_end. */
extern void eviction_install(void);
extern bool eviction_begin(const Node *statement, bool is_top_level);
extern void eviction_end(void);

/* triggers.c: keeps all but superusers from creating triggers on qcron's tables. */
extern void triggers_install(void);

/* estimates.c: keeps the planner from believing that a table of qcron's is empty. */
extern void estimates_install(void);

/* paging.c: lets ORDER BY and LIMIT reach the indexes under the views. */
extern void paging_install(void);

/* ownership.c: call after the server's own command has succeeded. */
extern void ownership_reassign(const ReassignOwnedStmt *statement);
extern void ownership_drop(const DropOwnedStmt *statement);

#endif
