/*
 * nodes.h
 *		Tells the jobs of this server from those that pg_cron ran on another.
 */
#ifndef QCRON_PGCRON_NODES_H
#define QCRON_PGCRON_NODES_H

#include "pgcron/change.h"

#define REASON_ELSEWHERE "it belongs to another server"

extern bool nodes_is_this_host(const char *name);

/* Raises the error for a job of another server.  A NULL name stands for localhost. */
extern void nodes_refuse(const char *name, int port);

/* Adds a nodename to a change. */
extern void nodes_set_name(JobChange *change, const char *name);

/* The same, if the name and the port are this server's; otherwise an error. */
extern void nodes_set(JobChange *change, const char *name, int port);

extern void nodes_warn(int64 jobid, const char *name, int port);

/*
 * Notes a loaded job of this host, before it is stored.  Whether its port means
 * this server is decided when the statement ends, by nodes_settle.
 */
extern void nodes_note(int64 jobid, int port, bool is_restore);
extern void nodes_settle(void);

#endif
