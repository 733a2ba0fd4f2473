/*
 * withdraw.c
 *		Takes tickets back from the queue.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "jobs/scheduler/withdraw.h"

void
withdraw_unused(Claim *claim)
{
	book_return(claim);
	if (claim->row.sent)
	{
		claim->row.sent = false;
		claim_update(&claim->row);
	}
}

bool
withdraw_claim(Claim *claim)
{
	bool withdrawn;

	if (claim->ticket == NULL)
		return true;

	shared_lock();
	withdrawn = claim->ticket->state == TICKET_READY;
	if (withdrawn)
		queue_free(claim->ticket);
	shared_unlock();

	if (withdrawn)
		withdraw_unused(claim);
	return withdrawn;
}

void
withdraw_job(int64 job_id)
{
	Track *track = book_track(job_id);
	dlist_iter iter;

	if (track == NULL)
		return;
	dlist_foreach (iter, &track->claims)
		withdraw_claim(claim_in_track(iter.cur));
	book_advance(job_id);
}

void
withdraw_backfill(int64 job_id)
{
	Track *track = book_track(job_id);
	dlist_iter iter;

	if (track == NULL || track->backfills == 0)
		return;
	dlist_foreach (iter, &track->claims)
	{
		Claim *claim = claim_in_track(iter.cur);

		if (claim_starts_backfill_run(&claim->row) && withdraw_claim(claim) &&
			claim->phase >= CLAIM_POOLED)
			book_return(claim);
	}
}

Claim *
withdraw_find_last(int *count)
{
	const Ticket *last = NULL;
	dlist_iter iter;

	*count = 0;
	dlist_foreach (iter, &qcron_shared->ready_tickets)
	{
		if (ticket_of(iter.cur)->home == MyDatabaseId)
		{
			last = ticket_of(iter.cur);
			++*count;
		}
	}
	return last != NULL ? book_find(last->run_id) : NULL;
}

bool
withdraw_last(int64 below_priority)
{
	Claim *last;
	int count;

	shared_lock();
	last = withdraw_find_last(&count);
	shared_unlock();

	if (last == NULL || last->priority >= below_priority)
		return false;
	if (withdraw_claim(last))
		book_advance(last->row.job_id);
	return true;
}

void
withdraw_all(void)
{
	while (withdraw_last(PG_INT64_MAX))
		CHECK_FOR_INTERRUPTS();
}
