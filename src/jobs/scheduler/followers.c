/*
 * followers.c
 *		Takes a run of a chain forward.
 *
 * rules/chain.c decides, and this file gives it the tables to decide on.  Each
 * judgement reads the links afresh, so a chain may be changed while it runs.
 */
#include "postgres.h"

#include "jobs/scheduler/followers.h"
#include "jobs/store/chain.h"

/* So many of a chain's runs that held followers back can be taken up again, or its keep_runs. */
#define MIN_RUNS_KEPT 1000

/* One run of a chain while the rules work on it. */
typedef struct Judging
{
	ChainRun rules; /* first, so that a callback can find the rest */
	Pass *pass;
	OpenChain *chain;
	ChainRunRow stored;
	OpenJob described; /* the job that the rules have last asked about, which they judge next */
	List *ended;	   /* ids of the jobs whose followers are yet to be looked at */
} Judging;

static JobIds
list_followers(ChainRun *run, int64_t job)
{
	check_stack_depth();
	return link_followers(job);
}

/* The root of a run may since have been put after another job, with all its followers. */
static bool
is_in_chain_of(const Job *job, int64 root_id)
{
	Job root;

	if (job_int64(job, JOB_ROOT_ID) == root_id)
		return true;
	return job_fetch(root_id, &root) && job_has(&root, JOB_ROOT_ID) &&
		   job_int64(&root, JOB_ROOT_ID) == job_int64(job, JOB_ROOT_ID);
}

static Follower
describe(ChainRun *run, int64_t job)
{
	Judging *judging = (Judging *) run;
	OpenJob *open = &judging->described;
	const char *run_if;

	if (!open_job(job, open) || !is_in_chain_of(&open->job, judging->stored.root_id))
		return (Follower){0};
	run_if = job_text(&open->job, JOB_RUN_IF);
	return (Follower){
		.after = link_parents(job),
		.run_if = (RunIf) Max(run_if != NULL ? job_find_name(job_run_if_names, run_if) : 0, 0),
		.paused = !job_is_active(&open->job, &open->state)};
}

static Step
read_step(ChainRun *run, int64_t job)
{
	StepRow row;

	chain_step_fetch(((Judging *) run)->stored.chain_id, job, &row);
	return (Step) row.ending;
}

/* Gives the step that it replaces. */
static Step
write_step(const Judging *judging, int64 job_id, int64 run_id, Step step)
{
	StepRow row;
	Step old;

	chain_step_fetch(judging->stored.chain_id, job_id, &row);
	old = (Step) row.ending;
	row.run_id = run_id;
	row.ending = step;
	row_store_struct(&chain_step_table, &row.tid, &row);
	return old;
}

static void
forget(ChainRun *run, int64_t job)
{
	StepRow row;

	if (chain_step_fetch(((Judging *) run)->stored.chain_id, job, &row))
		row_delete(&chain_step_table, &row.tid);
}

static const char *
fate_of(Step step)
{
	switch (step)
	{
		case STEP_FAILED:
			return "failed";
		case STEP_CANCELLED:
			return "was cancelled";
		case STEP_SKIPPED_FOR_FAILURE:
			return "was skipped for a failure further up";
		case STEP_SKIPPED_PAUSED:
			return "was paused";
		default:
			return "was skipped";
	}
}

static const char *
skip_reason(ChainRun *run, Step step, int64 culprit)
{
	Job job;

	if (step == STEP_SKIPPED_PAUSED)
		return "the job was paused";
	if (step == STEP_SKIPPED_CANCELLED)
		return "the run of the chain was cancelled";
	if (culprit == 0)
		return "no job before it failed";
	return psprintf("job %s %s",
					job_fetch(culprit, &job) ? job_quote(job_text(&job, JOB_NAME)) : "before it",
					fate_of(read_step(run, culprit)));
}

static void
note_ended(Judging *judging, int64 job_id)
{
	pass_note(judging->pass, &judging->ended, &job_id, sizeof(job_id));
}

static void
judge(ChainRun *run, int64_t job, const Follower *follower, Step step, int64_t culprit)
{
	Judging *judging = (Judging *) run;
	const OpenChain *chain = judging->chain;
	OpenJob *open = &judging->described;
	ClaimRow row = claim_new(&open->job, chain->scheduled_at, chain->exclusive);

	Assert(open->state.job_id == job);
	row.cause = chain->cause;
	row.for_handler = chain->for_handler;
	row.root_id = chain->root->job_id;
	row.chain_id = chain->chain_id;
	if (step == STEP_OWED)
		open_job_claim(judging->pass, open, &row,
					   &(RunInput){.parents = chain_step_runs(chain->chain_id, follower->after)});
	else
	{
		open_job_skip(judging->pass, open, &row, NULL, skip_reason(run, step, culprit));
		open_job_save(judging->pass, open);
		note_ended(judging, job);
	}
	write_step(judging, job, row.run_id, step);
}

static void
store_run(Judging *judging, bool cancelled)
{
	ChainRunRow *stored = &judging->stored;

	if (ItemPointerIsValid(&stored->tid) && stored->cancelled == cancelled)
		return;
	stored->cancelled = cancelled;
	row_store_struct(&chain_run_table, &stored->tid, stored);
}

/* False if the tables know no such run. */
static bool
begin_judging(Judging *judging, Pass *pass, OpenChain *chain)
{
	bool known;

	pass_next_item(pass);
	judging->pass = pass;
	judging->chain = chain;
	judging->ended = NIL;
	known = chain_run_fetch(chain->root->job_id, chain->chain_id, &judging->stored);
	chain->cancelled |= judging->stored.cancelled;
	judging->rules = (ChainRun){.cancelled = chain->cancelled,
								.followers = list_followers,
								.describe = describe,
								.step = read_step,
								.judge = judge,
								.forget = forget};
	return known;
}

/* A follower that is skipped has ended too, so the list grows while it is read. */
static void
follow_ended(Judging *judging)
{
	for (int i = 0; i < list_length(judging->ended); i++)
	{
		pass_next_item(judging->pass);
		chain_follow(&judging->rules, *(int64 *) list_nth(judging->ended, i));
	}
	list_free_deep(judging->ended);
	judging->ended = NIL;
}

static Step
step_of(RunStatus status)
{
	if (status == RUN_SUCCEEDED)
		return STEP_SUCCEEDED;
	return history_class(status) == CLASS_FAILURE ? STEP_FAILED : STEP_CANCELLED;
}

void
followers_expect_rerun(const ClaimRow *row)
{
	StepRow step;

	if (!chain_step_fetch(row->chain_id, row->job_id, &step) ||
		!chain_step_is_skipped((Step) step.ending))
		return;
	step.run_id = row->run_id;
	step.ending = STEP_OWED;
	row_store_struct(&chain_step_table, &step.tid, &step);
}

void
followers_judge(Pass *pass, const Ending *ending)
{
	const ClaimRow *row = &ending->row;
	Judging judging;
	Step before;

	/* A rerun in a chain that held nothing back, or is long forgotten, runs only its own job. */
	if (!begin_judging(&judging, pass, ending->chain) &&
		(claim_is_follower(row) || row->cause == CAUSE_RERUN))
		return;

	store_run(&judging, ending->chain->cancelled);
	before = write_step(&judging, row->job_id, row->run_id, step_of(ending->status));
	if (before > STEP_OWED || (before == STEP_OWED && row->manual))
		chain_reopen(&judging.rules, row->job_id);
	note_ended(&judging, row->job_id);
	follow_ended(&judging);
}

void
followers_recall(Pass *pass, OpenChain *chain, const Recall *recall)
{
	Judging judging;
	dlist_mutable_iter iter;

	if (begin_judging(&judging, pass, chain))
		store_run(&judging, true);
	pass->must_flush = true;

	dlist_foreach_modify (iter, &chain->members)
	{
		Claim *claim = claim_in_chain(iter.cur);
		OpenJob open;

		pass_next_item(pass);
		if (!open_job(claim->row.job_id, &open))
			continue;
		ending_recall_claim(pass, &open, claim, recall);
		book_advance(open.state.job_id);
		open_job_save(pass, &open);
	}
}

/* A follower that was added or relinked meanwhile may wait only for jobs that have long ended. */
static void
judge_latecomers(Judging *judging)
{
	JobIds ended = chain_step_list(judging->stored.chain_id);

	for (int i = 0; i < ended.count; i++)
		note_ended(judging, ended.ids[i]);
	follow_ended(judging);
}

static bool
held_some_back(Judging *judging)
{
	JobIds ended = chain_step_list(judging->stored.chain_id);

	for (int i = 0; i < ended.count; i++)
	{
		if (chain_step_holds_back(read_step(&judging->rules, ended.ids[i])))
			return true;
	}
	return false;
}

static void
prune_runs(int64 root_id)
{
	JobIds runs = chain_run_list(root_id);
	Job root;
	int keep = job_fetch(root_id, &root) ? job_int32(&root, JOB_KEEP_RUNS) : 0;

	for (int i = 0; i < runs.count - Max(keep, MIN_RUNS_KEPT); i++)
	{
		if (!book_has_chain(runs.ids[i]))
			chain_run_delete(root_id, runs.ids[i]);
	}
}

bool
followers_close_if_idle(Pass *pass, OpenChain *chain)
{
	Judging judging;

	if (!dlist_is_empty(&chain->members))
		return false;
	if (!begin_judging(&judging, pass, chain))
		return true;

	/* Jobs that joined the chain since a run first ended are no part of it when it is rerun. */
	if (chain->cause != CAUSE_RERUN)
		judge_latecomers(&judging);
	if (!dlist_is_empty(&chain->members))
		return false;

	if (held_some_back(&judging))
	{
		store_run(&judging, false);
		prune_runs(chain->root->job_id);
	}
	else
		chain_run_delete(chain->root->job_id, chain->chain_id);
	return true;
}
