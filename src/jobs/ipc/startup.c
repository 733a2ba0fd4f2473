/*
 * startup.c
 *		Sets up shared memory.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/ipc.h"
#include "storage/shmem.h"

#include "jobs/ipc/clearing.h"
#include "jobs/ipc/crash_notes.h"
#include "jobs/ipc/queue.h"
#include "jobs/ipc/startup.h"

/* Enough for hundreds of databases; beyond that the area takes dynamic shared memory. */
#define AREA_SIZE ((Size) 512 * 1024)

static shmem_request_hook_type next_request_hook;
static shmem_startup_hook_type next_startup_hook;

static Size
header_size(void)
{
	return MAXALIGN(offsetof(Shared, workers) + mul_size(max_worker_processes, sizeof(Worker)));
}

static Size
total_size(void)
{
	return header_size() + AREA_SIZE + clearing_size() + queue_size();
}

static void
request_memory(void)
{
	if (next_request_hook != NULL)
		next_request_hook();
	RequestAddinShmemSpace(total_size());
	RequestNamedLWLockTranche("qcron", 1);
}

static void
initialize_memory(void)
{
	dsa_area *created;

	memset(qcron_shared, 0, header_size());
	qcron_shared->lock = &GetNamedLWLockTranche("qcron")->lock;
	pg_atomic_init_u32(&qcron_shared->login_epoch, 0);

	created = dsa_create_in_place(shared_area_place, AREA_SIZE, qcron_shared->lock->tranche, NULL);
	dsa_pin(created);
	dsa_detach(created);

	clearing_initialize((char *) shared_area_place + AREA_SIZE);
	queue_initialize((char *) shared_area_place + AREA_SIZE + clearing_size());
	crash_notes_recover();
}

static void
start_memory(void)
{
	bool found;

	if (next_startup_hook != NULL)
		next_startup_hook();

	LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
	qcron_shared = ShmemInitStruct("qcron", total_size(), &found);
	shared_area_place = (char *) qcron_shared + header_size();
	if (!found)
		initialize_memory();
	LWLockRelease(AddinShmemInitLock);
}

void
startup_install(void)
{
	next_request_hook = shmem_request_hook;
	shmem_request_hook = request_memory;
	next_startup_hook = shmem_startup_hook;
	shmem_startup_hook = start_memory;
}
