/*
 * details.c
 *		Collects the details of the run in hand, each within its cap.
 *
 * The buffers last as long as the process, so they outlive the transactions of
 * a run that fails, and a flood of notices takes no more memory than a few.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "utils/memutils.h"

#include "jobs/ipc/report.h"
#include "jobs/runner/details.h"

/* The output keeps this many bytes of its first lines, and as many of its last. */
#define OUTPUT_HALF 8000

static StringInfoData texts[RUN_TEXTS]; /* that of the output has its first lines */
static bool has_text[RUN_TEXTS];

static StringInfoData line;
static StringInfoData last_lines;
static int64 lines_left_out;

/* At its full size at once, since a warning may come where nothing may be allocated. */
static void
make_buffer(StringInfo buffer, int cap)
{
	initStringInfo(buffer);
	enlargeStringInfo(buffer, cap + (int) sizeof("... (18446744073709551615 bytes left out)"));
}

void
details_begin(void)
{
	if (line.data == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);

		for (int i = 0; i < RUN_TEXTS; i++)
			make_buffer(&texts[i], i == RUN_TEXT_OUTPUT ? OUTPUT_HALF : DETAILS_TEXT_CAP);
		make_buffer(&line, OUTPUT_HALF);
		make_buffer(&last_lines, 2 * OUTPUT_HALF);
		MemoryContextSwitchTo(caller);
	}
	memset(has_text, 0, sizeof(has_text));
	resetStringInfo(&texts[RUN_TEXT_OUTPUT]);
	resetStringInfo(&last_lines);
	lines_left_out = 0;
}

static void
append_capped(StringInfo buffer, const char *text, Size length)
{
	int kept = length <= DETAILS_TEXT_CAP ? (int) length
										  : pg_mbcliplen(text, DETAILS_TEXT_CAP, DETAILS_TEXT_CAP);

	appendBinaryStringInfo(buffer, text, kept);
	if ((Size) kept < length)
		appendStringInfo(buffer, "... (%zu bytes left out)", length - kept);
}

void
details_set_text(RunText which, const char *text, Size length)
{
	Assert(which != RUN_TEXT_OUTPUT);
	resetStringInfo(&texts[which]);
	has_text[which] = text != NULL;
	if (text != NULL)
		append_capped(&texts[which], text, length);
}

static void
append_part(const char *label, const char *text)
{
	if (text == NULL)
		return;
	appendStringInfo(&line, "%s%s:  ", line.len > 0 ? "  " : "", label);
	append_capped(&line, text, strlen(text));
}

static void
keep_among_last_lines(void)
{
	int dropped = 0;

	appendBinaryStringInfo(&last_lines, line.data, line.len);
	while (last_lines.len - dropped > OUTPUT_HALF)
	{
		dropped += (int) strcspn(last_lines.data + dropped, "\n") + 1;
		lines_left_out++;
	}
	last_lines.len -= dropped;
	memmove(last_lines.data, last_lines.data + dropped, last_lines.len + 1);
}

void
details_add_notice(const char *severity, const char *message, const char *detail, const char *hint)
{
	StringInfo first_lines = &texts[RUN_TEXT_OUTPUT];

	if (!qcron_keep_output)
		return;
	resetStringInfo(&line);
	append_part(severity, message);
	append_part("DETAIL", detail);
	append_part("HINT", hint);

	/* A line end in a message would pass for the start of another notice. */
	for (char *end = line.data; (end = strpbrk(end, "\r\n")) != NULL;)
		*end = ' ';
	appendStringInfoChar(&line, '\n');

	Assert(line.len <= OUTPUT_HALF);
	has_text[RUN_TEXT_OUTPUT] = true;
	if (last_lines.len == 0 && first_lines->len + line.len <= OUTPUT_HALF)
		appendBinaryStringInfo(first_lines, line.data, line.len);
	else
		keep_among_last_lines();
}

static char *
joined_output(void)
{
	StringInfoData output;

	initStringInfo(&output);
	appendStringInfoString(&output, texts[RUN_TEXT_OUTPUT].data);
	if (lines_left_out > 0)
		appendStringInfo(&output, "... (" INT64_FORMAT " %s left out)\n", lines_left_out,
						 lines_left_out == 1 ? "line" : "lines");
	appendStringInfoString(&output, last_lines.data);

	/* Without the last line's end. */
	output.data[output.len - 1] = '\0';
	return output.data;
}

RunDetails
details_get(bool succeeded)
{
	RunDetails details = {0};

	has_text[RUN_TEXT_OUTPUT] &= qcron_keep_output;
	has_text[RUN_TEXT_RESULT] &= qcron_keep_output && succeeded;

	/* Text from a remote server or a file may not be valid in this database's encoding. */
	for (int i = 0; i < RUN_TEXTS; i++)
	{
		if (has_text[i])
			details.texts[i] = report_readable(
				i == RUN_TEXT_OUTPUT ? joined_output() : texts[i].data, GetDatabaseEncoding());
	}
	return details;
}
