/*
 * dispatch.c
 *		Gives claims their tickets.
 *
 * A database keeps a window of its best claims in the queue: enough for runners
 * never to wait on the scheduler, and few enough to leave room for others.
 */
#include "postgres.h"

#include "commands/dbcommands.h"
#include "miscadmin.h"

#include "jobs/ipc/backoff.h"
#include "jobs/ipc/task.h"
#include "jobs/scheduler/dispatch.h"
#include "jobs/scheduler/lanes.h"
#include "jobs/scheduler/settle.h"
#include "jobs/scheduler/withdraw.h"
#include "pg_version.h"

#define WINDOW 256

/* The last free tickets go only to databases that have none ready. */
#define RESERVE (QUEUE_TICKETS / 4)

/* Of commands for other databases, in shared memory; a container may have little. */
#define TASK_BYTES ((Size) 8 * 1024 * 1024)

/* When to try again if other databases hold all the tickets. */
#define FULL_QUEUE_POLL (100 * ONE_MILLISECOND)

/* A restart loses a run for another database once it has a ticket, so only a few get one. */
static bool
has_room_for_task(const Claim *claim)
{
	SteadyTime now = shared_steady_now();
	Size used = 0;
	int ahead = 0;

	foreach_ticket (ticket)
	{
		if ((ticket->state != TICKET_RESERVED && ticket->state != TICKET_READY) ||
			ticket->task_size == 0)
			continue;
		used += ticket->task_size;
		ahead += ticket->home == MyDatabaseId && ticket->priority >= claim->priority &&
				 backoff_allows_runner(ticket->database, ticket->role, now);
	}
	return used < TASK_BYTES && ahead < qcron_max_workers;
}

static Ticket *
reserve_ticket(const Pass *pass, const Claim *claim, bool is_first)
{
	Ticket *ticket = NULL;

	shared_lock();
	if ((is_first || qcron_shared->free_ticket_count > RESERVE) &&
		(!claim->elsewhere || has_room_for_task(claim)))
		ticket = queue_allocate();
	if (ticket != NULL)
	{
		ticket->home = MyDatabaseId;
		ticket->tables = pass->tables;
		ticket->database = MyDatabaseId;
		ticket->role = role_ref_oid(claim->row.owner);
		ticket->run_id = claim->row.run_id;
		ticket->job_id = claim->row.job_id;
		ticket->root_id = claim->row.root_id;
		ticket->chain_id = claim->row.chain_id;
		ticket->for_handler = claim->row.for_handler;
		ticket->has_input = claim->row.has_input;
		ticket->last_success = claim->track->is_later ? TIME_NONE : claim->track->last_success;
		ticket->scheduled_at = claim->row.scheduled_at;
		ticket->attempt = claim->row.attempt;
		ticket->crashes = claim->row.crashes;
		ticket->priority = claim->priority;
		ticket->eligible_since = claim->eligible_since;
		ticket->manual = claim->row.manual;
		ticket->bounced = claim->bounced;
		ticket->repeated =
			claim->row.crashes > 0 || claim->row.queued_at < pass->moment.server_start;
	}
	shared_unlock();
	return ticket;
}

/* Its runner cannot read the job, so the checks that a runner makes are made here. */
static bool
send_elsewhere(Pass *pass, Claim *claim, Ticket *ticket)
{
	int64 job_id = claim->row.job_id;
	const char *objection;
	OpenJob open;
	RunInput input = {0};
	Task task;

	if (!open_job(job_id, &open))
		return true;
	if (ticket->has_input)
		input = input_fetch(ticket->run_id, &open.job);
	if (!job_runs_elsewhere(&open.job))
		return true;

	objection = job_objection(&open.job, ticket->role, ticket->manual);
	ticket->database = get_database_oid(job_text(&open.job, JOB_DATABASE), true);
	if (objection == NULL && OidIsValid(ticket->database))
	{
		task_from_job(&open.job, input, &task);
		ticket->task = task_pack(&task, &ticket->task_size);
		claim->row.sent = true;
		claim_update(&claim->row);
		pass->must_flush = true;
		return true;
	}

	if (objection != NULL)
		settle_unstarted(pass, &open, claim, RUN_CANCELLED, 0, objection);
	else
		settle_unstarted(
			pass, &open, claim, RUN_FAILED, ERRCODE_UNDEFINED_DATABASE,
			psprintf("database \"%s\" does not exist", job_text(&open.job, JOB_DATABASE)));
	book_advance(job_id);
	open_job_save(pass, &open);
	pass_again_at(pass, pass->moment.now);
	return false;
}

void
dispatch_choose(Pass *pass)
{
	Claim *claim;
	int ready;

	if (book_best() == NULL)
		return;
	shared_lock();
	withdraw_find_last(&ready);
	shared_unlock();

	for (int chosen = 0; chosen < WINDOW && (claim = book_best()) != NULL; chosen++)
	{
		Ticket *ticket;
		bool usable;

		pass_next_item(pass);

		/* A role that has few tickets need not wait for the window that another has filled. */
		if (ready >= WINDOW && !withdraw_last(claim->priority) &&
			lanes_tickets(claim) >= qcron_max_workers)
			break;
		ticket = reserve_ticket(pass, claim, ready == 0);
		if (ticket == NULL && withdraw_last(claim->priority))
			ticket = reserve_ticket(pass, claim, true);
		if (ticket == NULL)
		{
			if (ready == 0)
				pass_again_at(pass, pass->moment.now + FULL_QUEUE_POLL);
			break;
		}

		usable = !claim->elsewhere || send_elsewhere(pass, claim, ticket);
		MemoryContextSwitchTo(pass->memory);
		if (!usable)
		{
			pass->settled = lappend(pass->settled, ticket);
			continue;
		}
		elog(DEBUG1, "qcron run " INT64_FORMAT " gets a ticket", claim->row.run_id);
		book_offer(claim, ticket);
		pass->offers = lappend(pass->offers, ticket);
		pass->worked = true;
		ready++;
	}
}

int
dispatch_publish(Pass *pass)
{
	ListCell *cell;
	int ready;

	foreach (cell, pass->settled)
		queue_free(lfirst(cell));
	foreach (cell, pass->offers)
		queue_offer(lfirst(cell));
	if (pass->offers != NIL)
		queue_announce();
	withdraw_find_last(&ready);
	return ready;
}
