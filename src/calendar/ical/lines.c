/*
 * lines.c
 *		From an iCalendar file's bytes to its properties: encodings, line ends,
 *		folding and parameters.
 */
#include <string.h>
#include <strings.h>

#include "calendar/ical/internal.h"

#define BLANKS " \t"
#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_."
#define DOS_END_OF_FILE '\x1A'

static uint32_t
utf16_unit(const unsigned char *bytes, bool big_endian)
{
	return (uint32_t) bytes[!big_endian] << 8 | bytes[big_endian];
}

/* Returns the end of the output.  A lone surrogate becomes invalid UTF-8. */
static char *
utf16_to_utf8(char *out, const unsigned char *bytes, size_t length, bool big_endian)
{
	for (size_t i = 0; i + 1 < length; i += 2)
	{
		uint32_t code = utf16_unit(bytes + i, big_endian);
		uint32_t next = i + 3 < length ? utf16_unit(bytes + i + 2, big_endian) : 0;

		if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00)
		{
			code = 0x10000 + ((code & 0x3FF) << 10) + (next & 0x3FF);
			i += 2;
		}
		out = ical_put_utf8(out, code);
	}
	return out;
}

/* The length of the line end here, or 0.  CR CR LF is CR LF saved in text mode. */
static size_t
line_end_length(const char *text)
{
	if (text[0] != '\r')
		return text[0] == '\n';
	if (text[1] == '\r' && text[2] == '\n')
		return 3;
	return text[1] == '\n' ? 2 : 1;
}

/* Move to the first line that has something on it, which may be the current one. */
static void
skip_blank_lines(IcalLines *lines)
{
	for (;;)
	{
		char *end = lines->next + strspn(lines->next, BLANKS);
		size_t length = line_end_length(end);

		if (length == 0)
			return;
		lines->next = end + length;
		lines->line++;
	}
}

/* Each of several files joined into one has its own mark. */
static void
skip_byte_order_mark(IcalLines *lines)
{
	/* The second is the first, read as Latin-1 and converted to UTF-8. */
	static const char *const marks[] = {"\xEF\xBB\xBF", "\xC3\xAF\xC2\xBB\xC2\xBF"};

	for (size_t i = 0; i < sizeof(marks) / sizeof(marks[0]); i++)
	{
		while (strncmp(lines->next, marks[i], strlen(marks[i])) == 0)
			lines->next += strlen(marks[i]);
	}
}

/* The line after BEGIN:VCALENDAR continues nothing, so its blanks are the whole file's. */
static size_t
find_indent(IcalLines lines)
{
	static const char first_line[] = "BEGIN:VCALENDAR";

	if (strncasecmp(lines.next, first_line, strlen(first_line)) != 0)
		return 0;
	lines.next += strlen(first_line);
	skip_blank_lines(&lines);
	return strspn(lines.next, BLANKS);
}

static bool
fail_at_zero_byte(IcalReader *reader, const char *text)
{
	int line = 1;

	for (; *text != '\0'; text++)
		line += *text == '\n';
	ical_fail(reader, ICAL_MALFORMED, line, "the file has a zero byte, so it is not text");
	return ical_hint(reader, "If it is a zip archive, import the .ics file inside.");
}

bool
ical_open_lines(IcalReader *reader, IcalLines *lines, const char *bytes, size_t length)
{
	const unsigned char *head = (const unsigned char *) bytes;
	bool little_endian = length >= 2 && (head[1] == 0 || (head[0] == 0xFF && head[1] == 0xFE));
	bool big_endian = length >= 2 && (head[0] == 0 || (head[0] == 0xFE && head[1] == 0xFF));
	bool utf16 = little_endian || big_endian;
	char *text = reader->allocate(reader, (utf16 ? length / 2 * 3 : length) + 1);
	char *end = text + length;

	if (utf16)
		end = utf16_to_utf8(text, head, length, big_endian);
	else
		memcpy(text, bytes, length);
	while (end > text && (end[-1] == DOS_END_OF_FILE || end[-1] == '\0'))
		*--end = '\0';
	if (text + strlen(text) != end)
		return fail_at_zero_byte(reader, text);

	*lines = (IcalLines){.next = text, .line = 1};
	skip_byte_order_mark(lines);
	skip_blank_lines(lines);
	lines->next += strspn(lines->next, BLANKS);
	lines->indent = find_indent(*lines);
	return true;
}

/* Move past the line end here, and past empty lines and the indent after it. */
static void
start_next_line(IcalLines *lines)
{
	size_t length;

	while ((length = line_end_length(lines->next)) > 0)
	{
		size_t blanks = strspn(lines->next + length, BLANKS);

		lines->next += length + (blanks < lines->indent ? blanks : lines->indent);
		lines->line++;
	}
}

/* Join the next line and those that continue it, in place. */
static char *
unfold_line(IcalLines *lines)
{
	char *start = lines->next;
	char *end = start;

	for (;;)
	{
		size_t length = strcspn(lines->next, "\r\n");

		memmove(end, lines->next, length);
		end += length;
		lines->next += length;
		start_next_line(lines);
		if (*lines->next != ' ' && *lines->next != '\t')
			break;
		lines->next++;
	}
	*end = '\0';
	return start;
}

/* The colon that starts a line's value, or NULL. */
static char *
find_colon(char *text)
{
	bool quoted = false;

	for (; *text != '\0'; text++)
	{
		if (*text == ':' && !quoted)
			return text;
		if (*text == '"')
			quoted = !quoted;
	}
	return NULL;
}

/* Take the quotes off parameters, along with any semicolon that they protect. */
static char *
unquote(char *parameters)
{
	char *out = parameters;
	bool quoted = false;

	for (const char *in = parameters; *in != '\0'; in++)
	{
		if (*in == '"')
			quoted = !quoted;
		else if (!quoted || *in != ';')
			*out++ = *in;
	}
	*out = '\0';
	return parameters;
}

/* A line such as "End: 5 pm" in a description must not be taken for the property END. */
static bool
reads_as_prose(const char *text, const char *after_name)
{
	return text[0] >= 'A' && text[0] <= 'Z' && text[1] >= 'a' && text[1] <= 'z' &&
		   after_name[0] == ':' && (after_name[1] == ' ' || after_name[1] == '\0');
}

/* False at the end of the file. */
bool
ical_next_property(IcalLines *lines, IcalProperty *property)
{
	char *text;
	char *after_name;
	char *colon;

	do
	{
		*property = (IcalProperty){.value.line = lines->line};
		skip_byte_order_mark(lines);
		if (*lines->next == '\0')
			return false;
		text = ical_trim(unfold_line(lines));
	} while (*text == '\0');

	property->name = text;
	after_name = text + strspn(text, NAME_CHARACTERS);
	colon = find_colon(after_name);
	property->damaged = after_name == text || colon == NULL ||
						(*after_name != ':' && *after_name != ';') ||
						(lines->in_prose && reads_as_prose(text, after_name));
	if (property->damaged)
		return true;

	*colon = '\0';
	property->parameters = ical_upper(unquote(after_name + (*after_name == ';')));
	*after_name = '\0';
	property->value.text = ical_trim(colon + 1);
	ical_upper(text);
	lines->in_prose = ical_is(text, "DESCRIPTION") || ical_is(text, "X-ALT-DESC") ||
					  ical_is(text, "COMMENT") || ical_is(text, "LOCATION");
	return true;
}

/* The value of a parameter, which has no terminator, or NULL. */
const char *
ical_parameter(const IcalProperty *property, const char *name, size_t *length)
{
	const char *next = property->parameters;
	size_t name_length = strlen(name);

	while (*next != '\0')
	{
		size_t whole = strcspn(next, ";");

		if (strncmp(next, name, name_length) == 0 && next[name_length] == '=')
		{
			*length = whole - name_length - 1;
			return next + name_length + 1;
		}
		next += whole + (next[whole] == ';');
	}
	return NULL;
}

bool
ical_has_parameter(const IcalProperty *property, const char *name, const char *value)
{
	size_t length;
	const char *found = ical_parameter(property, name, &length);

	return found != NULL && length == strlen(value) && strncmp(found, value, length) == 0;
}
