/*
 * picture.c
 *		What the pictures for psql share.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "nodes/execnodes.h"
#include "utils/builtins.h"
#include "utils/tuplestore.h"

#include "jobs/api/picture.h"

#define ELLIPSIS "..."

/* Unicode's line and paragraph separators, and the marks that reverse the rest of a line. */
static bool
disturbs_layout(pg_wchar code)
{
	return (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

/* Appends the first character of a text, and gives its length in bytes. */
static int
append_character(StringInfo line, const char *text)
{
	int encoding = GetDatabaseEncoding();
	int length = pg_encoding_mblen_bounded(encoding, text);
	pg_wchar code =
		encoding == PG_UTF8 ? utf8_to_unicode((const unsigned char *) text) : (unsigned char) *text;

	/* In SQL_ASCII nobody knows where a character ends, so a cut could split it. */
	if (code == '\n')
		appendStringInfoString(line, "\\n");
	else if (pg_encoding_dsplen(encoding, text) < 0 ||
			 (encoding == PG_SQL_ASCII && IS_HIGHBIT_SET(*text)))
		appendStringInfo(line, "\\x%02X", code);
	else if (disturbs_layout(code))
		appendStringInfo(line, "\\u%04X", code);
	else
		appendBinaryStringInfo(line, text, length);
	return length;
}

void
picture_append(StringInfo line, const char *text, int max_width)
{
	int cut = line->len;
	int width = 0;

	while (*text != '\0' && width <= max_width)
	{
		int start = line->len;

		text += append_character(line, text);
		width += picture_width(line->data + start);
		if (width <= max_width - (int) strlen(ELLIPSIS))
			cut = line->len;
	}
	if (width > max_width)
	{
		line->len = cut;
		appendStringInfoString(line, ELLIPSIS);
	}
}

int
picture_width(const char *line)
{
	int encoding = GetDatabaseEncoding();
	int width = 0;

	for (; *line != '\0'; line += pg_encoding_mblen_bounded(encoding, line))
		width += pg_encoding_dsplen(encoding, line);
	return width;
}

void
picture_pad(StringInfo line, int width)
{
	appendStringInfoSpaces(line, Max(width - picture_width(line->data), 0));
}

void
picture_emit(FunctionCallInfo fcinfo, const char *line)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	int length = (int) strlen(line);
	bool isnull = false;
	Datum value;

	CHECK_FOR_INTERRUPTS();
	while (length > 0 && line[length - 1] == ' ')
		length--;
	value = PointerGetDatum(cstring_to_text_with_len(line, length));
	tuplestore_putvalues(result->setResult, result->setDesc, &value, &isnull);
}
