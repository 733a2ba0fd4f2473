/*
 * handlers.c
 *		Claims the jobs that run when another has failed.
 */
#include "postgres.h"

#include "jobs/scheduler/book.h"
#include "jobs/scheduler/handlers.h"
#include "jobs/scheduler/open_job.h"
#include "jobs/store/tables.h"

/* Failures can come faster than a handler deals with them, so its queue needs an end. */
#define MAX_OWED_RUNS 100000

static void
call_handler(Pass *pass, OpenJob *open, const ClaimRow *failed)
{
	const Track *track = book_track(open->state.job_id);
	Datum parent = Int64GetDatum(failed->run_id);
	RunInput input = {.parents = input_parents(&parent, 1)};
	ClaimRow row = claim_new(&open->job, failed->scheduled_at, true);
	const char *reason = NULL;

	row.for_handler = true;
	if (!job_is_active(&open->job, &open->state))
		reason = "the job was paused";
	else if (track != NULL && track->count >= MAX_OWED_RUNS)
		reason = psprintf("%d earlier runs had not ended", track->count);

	if (reason == NULL)
	{
		open_job_claim(pass, open, &row, &input);
		return;
	}
	open_job_skip(pass, open, &row, &input, reason);
	open_job_save(pass, open);
}

void
handlers_call(Pass *pass, const ClaimRow *failed)
{
	ListCell *cell;

	if (!tables_have_chains())
		return;
	pass_next_item(pass);
	foreach (cell, job_list_of_kind(failed->owner, KIND_HANDLER))
	{
		const Job *handler = lfirst(cell);
		OpenJob open;

		if (open_job(job_int64(handler, JOB_ID), &open) &&
			job_int64(&open.job, JOB_OWNER) == failed->owner && !job_is_removed(&open.job))
			call_handler(pass, &open, failed);
	}
}
