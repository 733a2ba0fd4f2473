/*
 * timeline.c
 *		qcron.timeline: the runs of a stretch of time, a line for each job.
 */
#include "postgres.h"

#include <math.h>

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "jobs/api/lookup.h"
#include "jobs/api/picture.h"

#define COLUMNS 60
#define COLUMNS_PER_TICK 15
#define MAX_NAME_WIDTH 40
#define MAX_OWNER_WIDTH 20
#define GAP 2

PG_FUNCTION_INFO_V1(qcron_timeline);

/* Where runs share a column, the later mark in this list is shown. */
typedef enum Mark
{
	MARK_NONE,
	MARK_SUCCEEDED,
	MARK_QUEUED,
	MARK_RUNNING,
	MARK_SKIPPED,
	MARK_MISSED,
	MARK_CANCELLED,
	MARK_FAILED,
	MARKS
} Mark;

static const struct
{
	char symbol;
	const char *meaning;
} marks[MARKS] = {
	[MARK_NONE] = {'.', NULL},
	[MARK_SUCCEEDED] = {'#', "succeeded"},
	[MARK_QUEUED] = {'q', "queued"},
	[MARK_RUNNING] = {'>', "running"},
	[MARK_SKIPPED] = {'s', "skipped"},
	[MARK_MISSED] = {'m', "missed"},
	[MARK_CANCELLED] = {'c', "cancelled"},
	[MARK_FAILED] = {'X', "failed"},
};

typedef struct Line
{
	int64 job_id;
	Oid owner;
	bool is_listed; /* in qcron.jobs; other jobs get a line only if it has a mark */
	bool has_mark;
	const char *label;
	uint8 marks[COLUMNS];
} Line;

typedef struct Timeline
{
	TimestampTz start;
	TimestampTz stop;
	double span; /* in microseconds, of which there may be too many for an int64 */
	HTAB *lines_by_job;
	List *lines;
} Timeline;

static int
column_of(const Timeline *timeline, TimestampTz time)
{
	double column = floor(((double) time - (double) timeline->start) * COLUMNS / timeline->span);

	return (int) fmin(fmax(column, 0), COLUMNS - 1);
}

/* Marks the columns from one time to another, both included. */
static void
mark_span(const Timeline *timeline, Line *line, Mark mark, TimestampTz from, TimestampTz to)
{
	to = Max(from, to);
	if (from >= timeline->stop || to < timeline->start)
		return;
	for (int column = column_of(timeline, from); column <= column_of(timeline, to); column++)
		line->marks[column] = Max(line->marks[column], mark);
	line->has_mark = true;
}

/* A stretch of dropped fires is known only by its ends and its count. */
static void
mark_dropped(const Timeline *timeline, Line *line, Mark mark, const Run *run)
{
	mark_span(timeline, line, mark, run->scheduled_at,
			  run->fires > 2 ? run->last_scheduled_at : run->scheduled_at);
	mark_span(timeline, line, mark, run->last_scheduled_at, run->last_scheduled_at);
}

static void
mark_record(const Timeline *timeline, Line *line, const Run *run)
{
	TimestampTz from = run->started_at != 0 ? run->started_at : run->scheduled_at;
	TimestampTz to = run->started_at != 0 && run->finished_at != 0 ? run->finished_at : from;

	switch (run->status)
	{
		case RUN_RUNNING: /* its claim has marked it */
			break;
		case RUN_SKIPPED:
			mark_dropped(timeline, line, MARK_SKIPPED, run);
			break;
		case RUN_MISSED:
			mark_dropped(timeline, line, MARK_MISSED, run);
			break;
		case RUN_SUCCEEDED:
			mark_span(timeline, line, MARK_SUCCEEDED, from, to);
			break;
		case RUN_CANCELLED:
			mark_span(timeline, line, MARK_CANCELLED, from, to);
			break;
		default:
			mark_span(timeline, line, MARK_FAILED, from, to);
	}
}

static void
mark_history(const Timeline *timeline, Line *line, bool succeeded)
{
	RowScan scan;
	HeapTuple tuple;

	lookup_history(&scan, line->job_id, succeeded);
	while ((tuple = scan_next(&scan)) != NULL)
	{
		Run run;

		history_from_tuple(tuple, &run);
		mark_record(timeline, line, &run);
	}
	scan_end(&scan);
}

static void
mark_owed_runs(const Timeline *timeline)
{
	TimestampTz now = GetCurrentTimestamp();
	OwedScan scan;

	lookup_owed_begin(&scan);
	while (lookup_owed_next(&scan))
	{
		Line *line = hash_search(timeline->lines_by_job, &scan.claim.job_id, HASH_FIND, NULL);

		if (line != NULL && scan.run.started_at != 0)
			mark_span(timeline, line, MARK_RUNNING, scan.run.started_at, now);
		else if (line != NULL)
			mark_span(timeline, line, MARK_QUEUED, Max(scan.claim.queued_at, scan.claim.not_before),
					  now);
	}
}

static void
add_line(Timeline *timeline, const Job *job)
{
	int64 job_id = job_int64(job, JOB_ID);
	Line *line = hash_search(timeline->lines_by_job, &job_id, HASH_ENTER, NULL);
	StringInfoData name;

	*line = (Line){
		.job_id = job_id, .owner = job_owner(job), .is_listed = job_int64(job, JOB_TOMBSTONE) == 0};
	initStringInfo(&name);
	picture_append(&name, job_text(job, JOB_NAME), MAX_NAME_WIDTH);
	if (job_is_removed(job))
		appendStringInfoString(&name, " (unscheduled)");
	line->label = pstrdup(name.data);
	pfree(name.data);
	timeline->lines = lappend(timeline->lines, line);
}

static void
add_visible_jobs(Timeline *timeline)
{
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &job_table, NULL);
	scan_start(&scan, GetActiveSnapshot());
	while ((tuple = scan_next(&scan)) != NULL)
	{
		Job job;

		job_from_tuple(tuple, &job);
		if (job_is_visible(&job))
			add_line(timeline, &job);
	}
	scan_end(&scan);
}

/* Marks every line, and drops those that have nothing to show. */
static void
fill_lines(Timeline *timeline, MemoryContext scratch)
{
	List *kept = NIL;
	ListCell *cell;

	mark_owed_runs(timeline);
	foreach (cell, timeline->lines)
	{
		Line *line = lfirst(cell);
		MemoryContext caller = MemoryContextSwitchTo(scratch);

		mark_history(timeline, line, true);
		mark_history(timeline, line, false);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
		if (line->is_listed || line->has_mark)
			kept = lappend(kept, line);
	}
	timeline->lines = kept;
}

static bool
has_several_owners(const List *lines)
{
	ListCell *cell;

	foreach (cell, lines)
	{
		if (((const Line *) lfirst(cell))->owner != ((const Line *) linitial(lines))->owner)
			return true;
	}
	return false;
}

/* Writes a line's label from its start. */
static void
write_label(StringInfo text, const Line *line, bool with_owner)
{
	resetStringInfo(text);
	if (with_owner)
	{
		const char *owner = GetUserNameFromId(line->owner, true);

		picture_append(text, owner != NULL ? owner : "-", MAX_OWNER_WIDTH);
		appendStringInfoString(text, ": ");
	}
	appendStringInfoString(text, line->label);
}

static char *
format_time(TimestampTz time, const char *format)
{
	return TextDatumGetCString(DirectFunctionCall2(timestamptz_to_char, TimestampTzGetDatum(time),
												   CStringGetTextDatum(format)));
}

/* Just precise enough to tell the ticks apart. */
static const char *
tick_format(double span)
{
	if (span < 10 * ONE_SECOND)
		return "HH24:MI:SS.MS";
	if (span < ONE_HOUR)
		return "HH24:MI:SS";
	if (span <= ONE_DAY)
		return "HH24:MI";
	return span < 60 * ONE_DAY ? "Mon DD HH24:MI" : "YYYY-MM-DD";
}

static void
emit_heading(FunctionCallInfo fcinfo, const Timeline *timeline, int margin)
{
	StringInfoData times;
	StringInfoData ruler;

	initStringInfo(&times);
	appendStringInfoSpaces(&times, margin);
	appendStringInfo(&times, "%s to %s", format_time(timeline->start, "YYYY-MM-DD HH24:MI:SS"),
					 format_time(timeline->stop, "YYYY-MM-DD HH24:MI:SS TZ"));
	picture_emit(fcinfo, times.data);

	resetStringInfo(&times);
	initStringInfo(&ruler);
	appendStringInfoSpaces(&ruler, margin);
	for (int column = 0; column < COLUMNS; column++)
	{
		/* This is at most three quarters of the span, which does fit an int64. */
		TimestampTz time;

		appendStringInfoChar(&ruler, column % COLUMNS_PER_TICK == 0 ? '|' : '-');
		if (column % COLUMNS_PER_TICK != 0)
			continue;
		time = timeline->start + (int64) (timeline->span * column / COLUMNS);
		picture_pad(&times, margin + column);
		appendStringInfoString(&times, format_time(time, tick_format(timeline->span)));
	}
	picture_emit(fcinfo, times.data);
	picture_emit(fcinfo, ruler.data);
}

static void
emit_picture(FunctionCallInfo fcinfo, const Timeline *timeline)
{
	bool with_owner = has_several_owners(timeline->lines);
	StringInfoData text;
	ListCell *cell;
	int margin = 0;

	initStringInfo(&text);
	foreach (cell, timeline->lines)
	{
		write_label(&text, lfirst(cell), with_owner);
		margin = Max(margin, picture_width(text.data) + GAP);
	}

	emit_heading(fcinfo, timeline, margin);
	foreach (cell, timeline->lines)
	{
		const Line *line = lfirst(cell);

		write_label(&text, line, with_owner);
		picture_pad(&text, margin);
		for (int column = 0; column < COLUMNS; column++)
			appendStringInfoChar(&text, marks[line->marks[column]].symbol);
		picture_emit(fcinfo, text.data);
	}

	picture_emit(fcinfo, "");
	resetStringInfo(&text);
	for (int mark = MARK_SUCCEEDED; mark < MARKS; mark++)
		appendStringInfo(&text, "%c %s  ", marks[mark].symbol, marks[mark].meaning);
	picture_emit(fcinfo, text.data);
}

Datum
qcron_timeline(PG_FUNCTION_ARGS)
{
	Timeline timeline = {.start = PG_GETARG_TIMESTAMPTZ(0), .stop = PG_GETARG_TIMESTAMPTZ(1)};

	if (TIMESTAMP_NOT_FINITE(timeline.start) || TIMESTAMP_NOT_FINITE(timeline.stop))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("start and stop of a timeline must be finite"));
	if (timeline.stop <= timeline.start)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("stop of a timeline must be after its start"));

	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	timeline.span = (double) ((uint64) timeline.stop - (uint64) timeline.start);
	timeline.lines_by_job = lookup_table_by_job("qcron timeline", sizeof(Line));
	add_visible_jobs(&timeline);
	fill_lines(&timeline, AllocSetContextCreate(CurrentMemoryContext, "qcron timeline's job",
												ALLOCSET_DEFAULT_SIZES));
	emit_picture(fcinfo, &timeline);
	return (Datum) 0;
}
