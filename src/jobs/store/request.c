/*
 * request.c
 *		qcron.request: committed changes that the scheduler has yet to see.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "jobs/store/request.h"

enum
{
	REQUEST_JOB_ID = REQUEST_KIND + 1,
	REQUEST_RUN_ID,
	REQUEST_CALENDAR_NAME = REQUEST_TIME + 1,
	REQUEST_COLUMNS
};

static const Column columns[REQUEST_COLUMNS] = {
	[REQUEST_KIND] = {.name = "kind", .type = COLUMN_INT8},
	[REQUEST_JOB_ID] = {.name = "job_id", .type = COLUMN_INT8},
	[REQUEST_RUN_ID] = {.name = "run_id", .type = COLUMN_INT8},
	[REQUEST_TIME] = {.name = "requested_at", .type = COLUMN_TIMESTAMPTZ},
	[REQUEST_CALENDAR_NAME] = {.name = "calendar", .type = COLUMN_TEXT},
};

Table request_table = {.name = "request",
					   .key = "request_kind_idx",
					   .columns = columns,
					   .column_count = REQUEST_COLUMNS};

void
request_insert(const Request *request)
{
	Datum values[REQUEST_COLUMNS] = {Int64GetDatum(request->kind), Int64GetDatum(request->job_id),
									 Int64GetDatum(request->run_id),
									 TimestampTzGetDatum(request->requested_at)};
	bool nulls[REQUEST_COLUMNS] = {[REQUEST_CALENDAR_NAME] = request->calendar == NULL};

	if (request->calendar != NULL)
		values[REQUEST_CALENDAR_NAME] = CStringGetTextDatum(request->calendar);
	row_store(&request_table, NULL, values, nulls);
}

Request
request_from_tuple(HeapTuple tuple)
{
	Datum values[REQUEST_COLUMNS];
	bool nulls[REQUEST_COLUMNS];

	row_deform(&request_table, tuple, values, nulls);
	return (Request){
		.kind = (RequestKind) DatumGetInt64(values[REQUEST_KIND]),
		.job_id = DatumGetInt64(values[REQUEST_JOB_ID]),
		.run_id = DatumGetInt64(values[REQUEST_RUN_ID]),
		.requested_at = DatumGetTimestampTz(values[REQUEST_TIME]),
		.calendar = nulls[REQUEST_CALENDAR_NAME]
						? NULL
						: TextDatumGetCString(values[REQUEST_CALENDAR_NAME]),
	};
}
