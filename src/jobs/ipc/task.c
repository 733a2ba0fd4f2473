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
#include "utils/datum.h"

#include "jobs/ipc/shared.h"
#include "jobs/ipc/task.h"
#include "pg_version.h"

/* The parents array follows this, and then strings: name, command, log label, settings and args. */
typedef struct PackedTask
{
	int64 timeout;
	int encoding;
	int setting_count;
	int arg_count;
	int parents_size;
	char data[FLEXIBLE_ARRAY_MEMBER];
} PackedTask;

char *(*task_log_label_hook)(const Job *job) = NULL;

/* The elements of a text[], or of none for 0. */
static List *
strings_of(Datum array, const char *null_string)
{
	List *list = NIL;
	Datum *elements;
	bool *nulls;
	int count = 0;

	if (array != 0)
		deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false, TYPALIGN_INT, &elements,
						  &nulls, &count);
	for (int i = 0; i < count; i++)
	{
		if (!nulls[i])
			list = lappend(list, TextDatumGetCString(elements[i]));
		else
			list = lappend(list, null_string != NULL ? pstrdup(null_string) : NULL);
	}
	return list;
}

List *
task_settings(const Job *job)
{
	return job_has(job, JOB_SETTINGS) ? strings_of(job->values[JOB_SETTINGS], "") : NIL;
}

void
task_from_job(const Job *job, RunInput input, Task *task)
{
	char *label = task_log_label_hook != NULL ? task_log_label_hook(job) : NULL;

	task->log_label = label != NULL ? label : pstrdup("");
	task->name = job_text(job, JOB_NAME);
	task->command = job_text(job, JOB_COMMAND);
	task->settings = task_settings(job);
	task->timeout = job_duration(job, JOB_TIMEOUT);
	task->args = strings_of(input.args, NULL);
	task->parents = input.parents != 0 ? PointerGetDatum(DatumGetArrayTypeP(input.parents)) : 0;
}

/* A byte that tells whether there is a string, and then the string with its terminator. */
static void
append_string(StringInfo buffer, const char *string)
{
	appendStringInfoChar(buffer, (char) (string != NULL));
	if (string != NULL)
		appendBinaryStringInfo(buffer, string, (int) strlen(string) + 1);
}

static void
append_strings(StringInfo buffer, const List *strings)
{
	ListCell *cell;

	foreach (cell, strings)
		append_string(buffer, lfirst(cell));
}

dsa_pointer
task_pack(const Task *task, Size *size)
{
	const char *parents = DatumGetPointer(task->parents);
	PackedTask header = {.timeout = task->timeout,
						 .encoding = GetDatabaseEncoding(),
						 .setting_count = list_length(task->settings),
						 .arg_count = list_length(task->args),
						 .parents_size = parents != NULL ? (int) VARSIZE(parents) : 0};
	StringInfoData buffer;
	dsa_pointer packed;

	initStringInfo(&buffer);
	appendBinaryStringInfo(&buffer, (const char *) &header, offsetof(PackedTask, data));
	if (parents != NULL)
		appendBinaryStringInfo(&buffer, parents, header.parents_size);
	append_string(&buffer, task->name);
	append_string(&buffer, task->command);
	append_string(&buffer, task->log_label);
	append_strings(&buffer, task->settings);
	append_strings(&buffer, task->args);

	*size = buffer.len;
	packed = dsa_allocate(shared_area(), buffer.len);
	memcpy(dsa_get_address(shared_area(), packed), buffer.data, buffer.len);
	return packed;
}

static char *
read_string(const char **cursor, int encoding)
{
	char *string;
	int length;

	if (*(*cursor)++ == 0)
		return NULL;
	string = pstrdup(*cursor);
	length = (int) strlen(string);
	*cursor += length + 1;
	return pg_is_ascii(string) ? string : pg_any_to_server(string, length, encoding);
}

static List *
read_strings(const char **cursor, int encoding, int count)
{
	List *strings = NIL;

	for (int i = 0; i < count; i++)
		strings = lappend(strings, read_string(cursor, encoding));
	return strings;
}

void
task_unpack(dsa_pointer packed, Task *task)
{
	const PackedTask *header = dsa_get_address(shared_area(), packed);
	const char *cursor = header->data + header->parents_size;

	task->timeout = header->timeout;
	task->parents =
		header->parents_size > 0 ? datumCopy(PointerGetDatum(header->data), false, -1) : 0;
	task->name = read_string(&cursor, header->encoding);
	task->command = read_string(&cursor, header->encoding);
	task->log_label = read_string(&cursor, header->encoding);
	task->settings = read_strings(&cursor, header->encoding, header->setting_count);
	task->args = read_strings(&cursor, header->encoding, header->arg_count);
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
