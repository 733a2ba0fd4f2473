/*
 * survey.h
 *		A copy of what shared memory says about this database's jobs.
 */
#ifndef QCRON_JOBS_API_SURVEY_H
#define QCRON_JOBS_API_SURVEY_H

#include "jobs/ipc/shared.h"

/* Durations are in microseconds, and 0 if there is no such thing. */
typedef struct Survey
{
	TimestampTz now;
	SteadyTime steady_now;
	Database database;

	/* The whole server. */
	bool has_launcher;
	bool becoming_subscriber;
	int runners;
	int schedulers;
	int foreign_workers;
	int64 without_slot;

	bool has_scheduler;
	pid_t scheduler_pid;

	/* Runs that lack nothing but a worker, and what keeps one from them. */
	int64 longest_wait;
	int64 longest_hold; /* of a run whose database a command has to itself */
	Backoff dying_runners;
	bool login_is_stuck;
	pid_t stuck_pid; /* 0 while no such worker is there */

	int64 longest_commit;
	pid_t committer_pid;

	/* The ids of the runs that have started and are not yet settled, in order. */
	int64 *started;
	int started_count;
} Survey;

/* Works without shared_preload_libraries too, and then finds nothing. */
extern void survey_take(Survey *survey);

extern bool survey_has_started(const Survey *survey, int64 run_id);

#endif
