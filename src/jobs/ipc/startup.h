/*
 * startup.h
 *		Sets up shared memory.
 */
#ifndef QCRON_JOBS_IPC_STARTUP_H
#define QCRON_JOBS_IPC_STARTUP_H

/* Call while shared_preload_libraries are loaded. */
extern void startup_install(void);

#endif
