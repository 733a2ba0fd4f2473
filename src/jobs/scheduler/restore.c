/*
 * restore.c
 *		Keeps jobs from firing into a database that is still being restored.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "pgstat.h"

#include "jobs/scheduler/restore.h"
#include "jobs/store/request.h"
#include "pg_version.h"

bool
restore_lock_out_loaders(void)
{
	LOCKTAG tag = request_loader_lock();

	return LockAcquire(&tag, ExclusiveLock, false, true) != LOCKACQUIRE_NOT_AVAIL;
}

bool
restore_program_is_connected(void)
{
	int count = pgstat_fetch_stat_numbackends();

	for (int i = 1; i <= count; i++)
	{
		const PgBackendStatus *session = &server_backend_status(i)->backendStatus;

		/* Anyone can take the name, but only a superuser can be restoring jobs. */
		if (session->st_databaseid == MyDatabaseId &&
			strcmp(session->st_appname, "pg_restore") == 0 && superuser_arg(session->st_userid))
			return true;
	}
	return false;
}
