/*
 * commands.h
 *		Commands that work on pg_cron, and that need help to work on its stand-in.
 */
#ifndef QCRON_PGCRON_COMMANDS_H
#define QCRON_PGCRON_COMMANDS_H

extern void commands_install(void);

#endif
