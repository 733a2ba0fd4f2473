/*
 * state.c
 *		qcron.job_state: how far each job has come.
 */
#include "postgres.h"

#include "jobs/store/state.h"

#define FIELD(name) .offset = offsetof(JobState, name)

static const Column columns[] = {
	{"job_id", COLUMN_INT8, FIELD(job_id)},
	[STATE_DUE_AT] = {"due_at", COLUMN_TIMESTAMPTZ, FIELD(due_at)},
	{"version", COLUMN_INT8, FIELD(version)},
	{"revision", COLUMN_INT8, FIELD(revision)},
	{"next_fire", COLUMN_TIMESTAMPTZ, FIELD(progress.next_fire)},
	{"last_fire", COLUMN_TIMESTAMPTZ, FIELD(progress.last_fire)},
	{"backlog_until", COLUMN_TIMESTAMPTZ, FIELD(progress.backlog_until)},
	{"stretch_run_id", COLUMN_INT8, FIELD(stretch_run_id)},
	{"others_kept", COLUMN_INT8, FIELD(kept[CLASS_OTHER].count)},
	{"others_from", COLUMN_INT8, FIELD(kept[CLASS_OTHER].from_run_id)},
	{"successes_kept", COLUMN_INT8, FIELD(kept[CLASS_SUCCESS].count)},
	{"successes_from", COLUMN_INT8, FIELD(kept[CLASS_SUCCESS].from_run_id)},
	{"failures", COLUMN_INT4, FIELD(failures)},
	{"halt", COLUMN_INT4, FIELD(halt)},
	{"crashes", COLUMN_INT4, FIELD(crashes)},
	{"failures_kept", COLUMN_INT8, SINCE_1_1, FIELD(kept[CLASS_FAILURE].count), .nullable = true},
	{"failures_from", COLUMN_INT8, SINCE_1_1, FIELD(kept[CLASS_FAILURE].from_run_id),
	 .nullable = true},
	{"last_success", COLUMN_TIMESTAMPTZ, SINCE_1_1, FIELD(last_success), .nullable = true,
	 .null_value = TIME_NONE},
};

Table state_table = {.name = "job_state",
					 .key = "job_state_pkey",
					 .columns = columns,
					 .column_count = lengthof(columns)};

bool job_state_stored_halt = false;

/* The stored others_kept includes the failures, as it does in tables that have no failures_kept. */
void
job_state_store(JobState *state)
{
	JobState row = *state;

	row.kept[CLASS_OTHER].count += row.kept[CLASS_FAILURE].count;
	job_state_stored_halt |= job_state_is_broken(state);
	row_store_struct(&state_table, &state->tid, &row);
}

void
job_state_from_tuple(HeapTuple tuple, JobState *state)
{
	row_to_struct(&state_table, tuple, state);
	state->kept[CLASS_OTHER].count -= state->kept[CLASS_FAILURE].count;
	state->tid = tuple->t_self;
	if (state->progress.next_fire < TIME_MIN || state->progress.next_fire >= TIME_END)
		state->progress.next_fire = TIME_NEVER;
}

void
job_state_fetch(int64 job_id, JobState *state)
{
	HeapTuple tuple = row_fetch(&state_table, job_id);

	if (tuple != NULL)
	{
		job_state_from_tuple(tuple, state);
		return;
	}
	memset(state, 0, sizeof(*state));
	state->job_id = job_id;
	state->due_at = TIME_NEVER;
	state->progress =
		(JobProgress){.next_fire = TIME_NEVER, .last_fire = TIME_NONE, .backlog_until = TIME_NONE};
	state->last_success = TIME_NONE;
	ItemPointerSetInvalid(&state->tid);
}

Halt
job_halt(const Job *job, const JobState *state)
{
	return state->revision == job_int64(job, JOB_REVISION) ? (Halt) state->halt : HALT_NONE;
}

const char *
job_halt_reason(Halt halt)
{
	switch (halt)
	{
		case HALT_FAILURES:
			return "too many fires failed in a row (pause_after)";
		case HALT_CRASHES:
			return "the server crashed again and again during its runs";
		case HALT_OWNER:
			return "its owner was dropped";
		case HALT_ZONE:
			return "its time zone does not exist";
		case HALT_CALENDAR:
			return "its calendar does not exist";
		default:
			return "its stored schedule is not valid";
	}
}

bool
job_is_active(const Job *job, const JobState *state)
{
	return !job_is_removed(job) && DatumGetBool(job->values[JOB_ACTIVE]) &&
		   job_halt(job, state) == HALT_NONE;
}
