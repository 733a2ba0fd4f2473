/*
 * fail_at_message.c
 *		Preloaded, it ends the first process that logs the start of a runner.
 *
 * The launcher logs that while it has the shared lock.
 */
#include "postgres.h"

#include <unistd.h>

#include "fmgr.h"
#include "storage/ipc.h"
#include "storage/lwlock.h"

PG_MODULE_MAGIC;

extern PGDLLEXPORT void _PG_init(void); /* NOLINT(bugprone-reserved-identifier) */

/* Recent minor releases let go of all locks before the exit callbacks.  This plays an older one. */
static void
take_lock_again(int code, Datum argument)
{
	LWLock *lock = &GetNamedLWLockTranche("qcron")->lock;

	if (!LWLockHeldByMe(lock))
		LWLockAcquire(lock, LW_EXCLUSIVE);
}

static void
fail_once(ErrorData *error)
{
	if (error->message != NULL && strstr(error->message, "qcron: starting a runner") != NULL &&
		unlink("fail_once") == 0)
	{
		before_shmem_exit(take_lock_again, 0);
		elog(FATAL, "failing as the test asked");
	}
}

void
_PG_init(void)
{
	emit_log_hook = fail_once;
}
