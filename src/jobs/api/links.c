/*
 * links.c
 *		How sessions change chains.
 *
 * Every job of a chain has the id of its root in root_id, and a job that is in
 * no chain has none.  So a second root shows as two different ids.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "lib/qunique.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/hsearch.h"
#include "utils/timestamp.h"

#include "jobs/api/job_store.h"
#include "jobs/api/links.h"
#include "jobs/store/chain.h"

/* An error names at most this many of a job's followers. */
#define FOLLOWERS_NAMED 5

/* A job that is about to move, and all that follow it, directly or not. */
typedef struct Branch
{
	Job *top;
	const char *name;
	HTAB *members;	 /* their ids, the top's included */
	List *followers; /* pointers to those, without the top's */
} Branch;

static char *
name_of(int64 job_id)
{
	Job job;

	return job_fetch(job_id, &job) ? job_text(&job, JOB_NAME) : psprintf(INT64_FORMAT, job_id);
}

static bool
is_in_branch(const Branch *branch, int64 job_id)
{
	return hash_search(branch->members, &job_id, HASH_FIND, NULL) != NULL;
}

static void
add_followers(Branch *branch, int64 job_id)
{
	JobIds followers = link_followers(job_id);

	for (int i = 0; i < followers.count; i++)
	{
		bool found;
		int64 *member = hash_search(branch->members, &followers.ids[i], HASH_ENTER, &found);

		if (!found)
			branch->followers = lappend(branch->followers, member);
	}
}

static Branch
read_branch(Job *top, const char *name)
{
	HASHCTL control = {
		.keysize = sizeof(int64), .entrysize = sizeof(int64), .hcxt = CurrentMemoryContext};
	Branch branch = {.top = top,
					 .name = name,
					 .members = hash_create("qcron branch", 16, &control,
											HASH_ELEM | HASH_BLOBS | HASH_CONTEXT)};
	int64 top_id = job_int64(top, JOB_ID);

	hash_search(branch.members, &top_id, HASH_ENTER, NULL);
	add_followers(&branch, top_id);
	for (int i = 0; i < list_length(branch.followers); i++)
		add_followers(&branch, *(int64 *) list_nth(branch.followers, i));
	return branch;
}

static void
refuse_second_root(const char *job, const char *root, const char *other_root)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
			errmsg("job \"%s\" would be in a chain with two roots, \"%s\" and \"%s\"", job, root,
				   other_root),
			errdetail("A follower runs once for each run of its chain's one root."),
			errhint("Let one root follow the other, or both follow a new job."));
}

/* The name of the root that a branch is moving to. */
static const char *
root_name(const Branch *branch, int64 root_id)
{
	return root_id == job_int64(branch->top, JOB_ID) ? branch->name : name_of(root_id);
}

/* A follower that also follows a job outside the branch would be in both chains. */
static void
check_branch_can_leave(const Branch *branch, int64 new_root_id)
{
	ListCell *cell;

	foreach (cell, branch->followers)
	{
		int64 job_id = *(int64 *) lfirst(cell);
		JobIds parents = link_parents(job_id);

		for (int i = 0; i < parents.count; i++)
		{
			if (!is_in_branch(branch, parents.ids[i]))
				refuse_second_root(name_of(job_id), name_of(job_int64(branch->top, JOB_ROOT_ID)),
								   root_name(branch, new_root_id));
		}
	}
}

static void
check_room(const Branch *branch, int64 root_id)
{
	int64 size = hash_get_num_entries(branch->members);
	RowScan scan;

	scan_init(&scan, &job_table, "job_root_idx");
	scan_where_id(&scan, JOB_ROOT_ID, root_id);
	while (scan_next(&scan) != NULL)
		size++;
	scan_end(&scan);
	if (size > CHAIN_MAX_JOBS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("the chain of job \"%s\" would have more than %d jobs",
					   root_name(branch, root_id), CHAIN_MAX_JOBS));
}

static void
set_root(Job *job, int64 root_id)
{
	if (root_id != 0)
		job_set(job, JOB_ROOT_ID, Int64GetDatum(root_id));
	else
		job_clear(job, JOB_ROOT_ID);

	/* A follower is overdue only for the fires that its root has from now on. */
	if (root_id != 0 && root_id != job_int64(job, JOB_ID))
		job_set(job, JOB_REVISED_AT, TimestampTzGetDatum(GetCurrentTimestamp()));
}

/* The chains' lock is enough for a job that is in a chain. */
static void
store_root(int64 job_id, int64 root_id)
{
	Job job;

	if (!job_fetch(job_id, &job))
		return;
	set_root(&job, root_id);
	job_store_write(&job);
}

/* Puts a branch below these jobs, in the chain of that root. */
static void
move_branch(const Branch *branch, JobIds after, int64 root_id)
{
	int64 top_id = job_int64(branch->top, JOB_ID);
	int64 old_root_id = job_int64(branch->top, JOB_ROOT_ID);
	ListCell *cell;

	link_replace(top_id, after);
	if (root_id == old_root_id)
		return;

	check_branch_can_leave(branch, root_id);
	check_room(branch, root_id);
	foreach (cell, branch->followers)
		store_root(*(int64 *) lfirst(cell), root_id);
	set_root(branch->top, root_id == top_id && branch->followers == NIL ? 0 : root_id);
	if (old_root_id != 0 && old_root_id != top_id && link_followers(old_root_id).count == 0)
		store_root(old_root_id, 0);
}

/* Finds a job to follow.  One that is in no chain yet becomes a root. */
static void
take_parent(const Branch *branch, const char *name, RoleRef owner, Job *parent)
{
	bool found;

	if (strcmp(name, branch->name) == 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_RECURSION),
				errmsg("job \"%s\" cannot run after itself", name));

	found = job_store_lock(name, owner, parent);
	if (found && !job_has(parent, JOB_ROOT_ID))
	{
		set_root(parent, job_int64(parent, JOB_ID));
		job_store_write(parent);
	}
	job_store_unlock(name, owner);

	if (!found)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("job \"%s\" cannot run after job \"%s\", which does not exist", branch->name,
					   name),
				errhint("All jobs of a chain have one owner, and are scheduled in one database."));
	if (is_in_branch(branch, job_int64(parent, JOB_ID)))
		ereport(ERROR, errcode(ERRCODE_INVALID_RECURSION),
				errmsg("job \"%s\" cannot run after job \"%s\", which runs after it", branch->name,
					   name),
				errdetail("That would make a loop."));
}

static int
read_names(NullableDatum after, Datum **names)
{
	ArrayType *array = after.isnull ? NULL : DatumGetArrayTypeP(after.value);
	bool *nulls;
	int count;

	if (array == NULL || array_contains_nulls(array))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("after must not be null, nor contain nulls"));
	deconstruct_array(array, TEXTOID, -1, false, TYPALIGN_INT, names, &nulls, &count);
	if (count == 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("after must name at least one job"));
	for (int i = 0; i < count; i++)
	{
		if (VARSIZE_ANY_EXHDR(DatumGetPointer((*names)[i])) > MAX_JOB_NAME_BYTES)
			ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("a name in after is longer than %d bytes", MAX_JOB_NAME_BYTES));
	}
	return count;
}

static int
compare_ids(const void *a, const void *b)
{
	int64_t first = *(const int64_t *) a;
	int64_t second = *(const int64_t *) b;

	return (first > second) - (first < second);
}

void
links_attach(Job *job, const char *name, RoleRef owner, NullableDatum after)
{
	Datum *names;
	int count = read_names(after, &names);
	int64_t *ids = palloc(sizeof(int64_t) * count);
	Branch branch = read_branch(job, name);
	int64 root_id = 0;

	for (int i = 0; i < count; i++)
	{
		Job parent;

		take_parent(&branch, TextDatumGetCString(names[i]), owner, &parent);
		if (root_id != 0 && root_id != job_int64(&parent, JOB_ROOT_ID))
			refuse_second_root(name, name_of(root_id), name_of(job_int64(&parent, JOB_ROOT_ID)));
		root_id = job_int64(&parent, JOB_ROOT_ID);
		ids[i] = job_int64(&parent, JOB_ID);
	}
	qsort(ids, count, sizeof(int64_t), compare_ids);
	count = (int) qunique(ids, count, sizeof(int64_t), compare_ids);
	move_branch(&branch, (JobIds){.ids = ids, .count = count}, root_id);
}

void
links_detach(Job *job)
{
	Branch branch = read_branch(job, job_text(job, JOB_NAME));

	move_branch(&branch, (JobIds){0}, job_int64(job, JOB_ID));
}

static char *
list_names(JobIds jobs)
{
	StringInfoData names;

	initStringInfo(&names);
	for (int i = 0; i < Min(jobs.count, FOLLOWERS_NAMED); i++)
		appendStringInfo(&names, "%s\"%s\"", i > 0 ? ", " : "", name_of(jobs.ids[i]));
	if (jobs.count > FOLLOWERS_NAMED)
		appendStringInfo(&names, " and %d more", jobs.count - FOLLOWERS_NAMED);
	return names.data;
}

void
links_remove(Job *job)
{
	JobIds followers;

	if (!job_has(job, JOB_ROOT_ID))
		return;
	followers = link_followers(job_int64(job, JOB_ID));
	if (followers.count > 0)
		ereport(ERROR, errcode(ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST),
				errmsg("cannot unschedule job \"%s\", because it is followed by %s",
					   job_text(job, JOB_NAME), list_names(followers)),
				errhint("Unschedule the followers first, or let them follow another job."));
	links_detach(job);
}

void
links_refuse_new_owner(const Job *job)
{
	int64 job_id = job_int64(job, JOB_ID);

	if (job_has(job, JOB_ROOT_ID))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
			errmsg("job \"%s\" cannot pass to another role, because it is in a chain with %s",
				   job_text(job, JOB_NAME),
				   list_names(job_is_root(job) ? link_followers(job_id) : link_parents(job_id))),
			errdetail("All jobs of a chain have one owner."),
			errhint("Schedule the chain anew with run_as, or use REASSIGN OWNED."));
}
