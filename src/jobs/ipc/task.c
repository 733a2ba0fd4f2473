/*
 * task.c
 *		What a runner needs to know of a job.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/string.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "parser/scansup.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "jobs/ipc/shared.h"
#include "jobs/ipc/task.h"

typedef struct PackedTask
{
	int64 timeout;
	int encoding;
	int setting_count;
	char strings[FLEXIBLE_ARRAY_MEMBER]; /* name, command, log label, settings */
} PackedTask;

char *(*task_log_label_hook)(const Job *job) = NULL;

List *
task_settings(const Job *job)
{
	List *list = NIL;
	Datum *settings;
	bool *nulls;
	int count = 0;

	if (job_has(job, JOB_SETTINGS))
		deconstruct_array(DatumGetArrayTypeP(job->values[JOB_SETTINGS]), TEXTOID, -1, false,
						  TYPALIGN_INT, &settings, &nulls, &count);
	for (int i = 0; i < count; i++)
		list = lappend(list, nulls[i] ? pstrdup("") : TextDatumGetCString(settings[i]));
	return list;
}

void
task_from_job(const Job *job, Task *task)
{
	char *label = task_log_label_hook != NULL ? task_log_label_hook(job) : NULL;

	task->log_label = label != NULL ? label : pstrdup("");
	task->name = job_text(job, JOB_NAME);
	task->command = job_text(job, JOB_COMMAND);
	task->settings = task_settings(job);
	task->timeout = job_duration(job, JOB_TIMEOUT);
}

static void
append_string(StringInfo buffer, const char *string)
{
	appendBinaryStringInfo(buffer, string, (int) strlen(string) + 1);
}

dsa_pointer
task_pack(const Task *task, Size *size)
{
	PackedTask header = {.timeout = task->timeout,
						 .encoding = GetDatabaseEncoding(),
						 .setting_count = list_length(task->settings)};
	StringInfoData buffer;
	ListCell *cell;
	dsa_pointer packed;

	initStringInfo(&buffer);
	appendBinaryStringInfo(&buffer, (const char *) &header, offsetof(PackedTask, strings));
	append_string(&buffer, task->name);
	append_string(&buffer, task->command);
	append_string(&buffer, task->log_label);
	foreach (cell, task->settings)
		append_string(&buffer, lfirst(cell));

	*size = buffer.len;
	packed = dsa_allocate(shared_area(), buffer.len);
	memcpy(dsa_get_address(shared_area(), packed), buffer.data, buffer.len);
	return packed;
}

static char *
read_string(const char **cursor, int encoding)
{
	int length = (int) strlen(*cursor);
	char *string = pstrdup(*cursor);

	*cursor += length + 1;
	return pg_is_ascii(string) ? string : pg_any_to_server(string, length, encoding);
}

void
task_unpack(dsa_pointer packed, Task *task)
{
	const PackedTask *header = dsa_get_address(shared_area(), packed);
	const char *cursor = header->strings;

	task->timeout = header->timeout;
	task->name = read_string(&cursor, header->encoding);
	task->command = read_string(&cursor, header->encoding);
	task->log_label = read_string(&cursor, header->encoding);
	task->settings = NIL;
	for (int i = 0; i < header->setting_count; i++)
		task->settings = lappend(task->settings, read_string(&cursor, header->encoding));
}

static char *
trimmed(const char *start, const char *end)
{
	while (start < end && scanner_isspace(*start))
		start++;
	while (end > start && scanner_isspace(end[-1]))
		end--;
	return pnstrdup(start, end - start);
}

bool
task_split_setting(const char *setting, char **name, char **value)
{
	const char *equals = strchr(setting, '=');

	if (equals == NULL)
		return false;
	*name = trimmed(setting, equals);
	*value = trimmed(equals + 1, equals + strlen(equals));
	return true;
}
