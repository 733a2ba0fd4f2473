/*
 * chain_picture.c
 *		A chain in words and as a picture: a follower's description, and qcron.draw_chain.
 *
 * The picture is a tree.  A job that follows several others hangs below the last
 * of them to be drawn, so it comes after them all, and its description names them.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"

#include "jobs/api/job_store.h"
#include "jobs/api/lookup.h"
#include "jobs/api/picture.h"
#include "jobs/api/target.h"

/* Deeper jobs are indented no further, so that a long chain stays on the screen. */
#define MAX_DEPTH 12

#define MAX_NAME_WIDTH 64
#define MAX_DESCRIPTION_WIDTH 80
#define GAP 2

PG_FUNCTION_INFO_V1(qcron_describe_follower);
PG_FUNCTION_INFO_V1(qcron_draw_chain);

typedef struct Member
{
	int64 job_id;
	int parents_left; /* that have yet to be drawn */
	const char *description;
	bool is_plain;	  /* the tree says all that the description does */
	const char *owed; /* "running", "queued" or NULL */

	bool active;
	StringInfoData line;
} Member;

typedef struct Drawing
{
	HTAB *members;
	List *drawn; /* of Member, from the top */
} Drawing;

/* As in "After extract and fetch succeed". */
static char *
describe(const Job *follower, const List *parents)
{
	static const struct
	{
		const char *last_separator;
		const char *for_one;
		const char *for_many;
	} all_words[] = {[RUN_IF_SUCCEEDED] = {" and ", "succeeds", "succeed"},
					 [RUN_IF_FAILED] = {" or ", "fails", "fails"},
					 [RUN_IF_FINISHED] = {" and ", "finishes", "finish"}};
	RunIf run_if = lookup_run_if(follower);
	StringInfoData text;
	ListCell *cell;

	initStringInfo(&text);
	appendStringInfoString(&text, "After ");
	foreach (cell, parents)
	{
		if (cell != list_head(parents))
			appendStringInfoString(
				&text, lnext(parents, cell) != NULL ? ", " : all_words[run_if].last_separator);
		appendStringInfoString(&text, job_text(lfirst(cell), JOB_NAME));
	}
	appendStringInfo(&text, " %s",
					 list_length(parents) == 1 ? all_words[run_if].for_one
											   : all_words[run_if].for_many);
	return text.data;
}

Datum
qcron_describe_follower(PG_FUNCTION_ARGS)
{
	List *parents;
	Job job;

	if (!lookup_job(PG_GETARG_INT64(0), &job) || !job_is_visible(&job))
		PG_RETURN_NULL();
	parents = lookup_parents(PG_GETARG_INT64(0));
	if (parents == NIL)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(describe(&job, parents)));
}

static Member *
find_member(Drawing *drawing, const Job *job)
{
	int64 job_id = job_int64(job, JOB_ID);
	bool known;
	Member *member = hash_search(drawing->members, &job_id, HASH_ENTER, &known);

	if (!known)
	{
		List *parents = lookup_parents(job_id);
		JobState state;

		job_state_fetch(job_id, &state);
		*member = (Member){.job_id = job_id,
						   .parents_left = list_length(parents),
						   .description = parents != NIL ? describe(job, parents) : "",
						   .is_plain =
							   list_length(parents) == 1 && lookup_run_if(job) == RUN_IF_SUCCEEDED,
						   .active = job_is_active(job, &state)};
	}
	return member;
}

/* margin continues the branches further up, and branch leads to this job. */
static void
draw_tree(Drawing *drawing, const Job *job, int depth, const char *margin, const char *branch)
{
	Member *member = find_member(drawing, job);
	List *below = NIL;
	ListCell *cell;

	check_stack_depth();
	initStringInfo(&member->line);
	appendStringInfo(&member->line, "%s%s", margin, branch);
	picture_append(&member->line, job_text(job, JOB_NAME), MAX_NAME_WIDTH);
	member->is_plain &= depth <= MAX_DEPTH;
	drawing->drawn = lappend(drawing->drawn, member);

	foreach (cell, lookup_followers(member->job_id))
	{
		if (job_is_visible(lfirst(cell)) && --find_member(drawing, lfirst(cell))->parents_left == 0)
			below = lappend(below, lfirst(cell));
	}

	if (depth > 0 && depth <= MAX_DEPTH)
		margin = psprintf("%s%s", margin, branch[0] == '|' ? "|  " : "   ");
	foreach (cell, below)
	{
		const char *next_branch = lnext(below, cell) != NULL ? "|- " : "`- ";

		draw_tree(drawing, lfirst(cell), depth + 1, margin,
				  depth < MAX_DEPTH ? next_branch : ":  ");
	}
}

static void
note_owed_runs(Drawing *drawing)
{
	OwedScan scan;

	lookup_owed_begin(&scan);
	while (lookup_owed_next(&scan))
	{
		Member *member = hash_search(drawing->members, &scan.claim.job_id, HASH_FIND, NULL);

		if (member != NULL && (member->owed == NULL || scan.run.started_at != 0))
			member->owed = scan.run.started_at != 0 ? "running" : "queued";
	}
}

/* A follower is skipped for what befell the chain.  A root's skipped fire is no run of the chain.
 */
static const char *
last_status(const Member *member, bool is_root)
{
	Run run;

	if (member->owed != NULL)
		return member->owed;
	return lookup_last_run(member->job_id, !is_root, &run) ? history_status_name(run.status)
														   : "not run";
}

/* Pads all lines to where the next column starts. */
static void
start_column(const Drawing *drawing)
{
	int width = 0;
	ListCell *cell;

	foreach (cell, drawing->drawn)
		width = Max(width, picture_width(((Member *) lfirst(cell))->line.data));
	foreach (cell, drawing->drawn)
		picture_pad(&((Member *) lfirst(cell))->line, width + GAP);
}

/* Unlike a change, this needs only that the caller may see the job. */
static void
find_root(FunctionCallInfo fcinfo, Job *root)
{
	Oid owner = PG_ARGISNULL(1) ? GetUserId() : PG_GETARG_OID(1);
	Target target = {.name = text_to_cstring(PG_GETARG_TEXT_PP(0)), .owner = owner};

	if (!is_member_of_role(GetUserId(), owner))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied to see the jobs of role \"%s\"",
					   GetUserNameFromId(owner, false)));
	if (!OidIsValid(owner))
		target.owner = job_store_missing_owner(target.name);
	if (!job_store_find(target.name, target.owner, &target.job))
		target_is_missing(&target, PG_ARGISNULL(1));
	if (!lookup_job(job_int64(&target.job, JOB_ROOT_ID), root) || !job_is_visible(root))
		*root = target.job;
}

Datum
qcron_draw_chain(PG_FUNCTION_ARGS)
{
	Drawing drawing = {.members = lookup_table_by_job("qcron chain", sizeof(Member))};
	ListCell *cell;
	Job root;

	if (PG_ARGISNULL(0))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("name must not be null"));
	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	find_root(fcinfo, &root);
	draw_tree(&drawing, &root, 0, "", "");
	note_owed_runs(&drawing);

	start_column(&drawing);
	foreach (cell, drawing.drawn)
	{
		Member *member = lfirst(cell);

		appendStringInfo(&member->line, "%s%s",
						 last_status(member, cell == list_head(drawing.drawn)),
						 member->active ? "" : ", paused");
	}

	start_column(&drawing);
	foreach (cell, drawing.drawn)
	{
		Member *member = lfirst(cell);

		if (!member->is_plain)
			picture_append(&member->line, member->description, MAX_DESCRIPTION_WIDTH);
		picture_emit(fcinfo, member->line.data);
	}
	return (Datum) 0;
}
