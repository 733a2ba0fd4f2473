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

static char *
put_utf8(char *out, uint32_t code)
{
	static const unsigned char lead[] = {0x00, 0xC0, 0xE0, 0xF0};
	int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	*out++ = (char) (lead[trailing] | code >> (6 * trailing));
	while (trailing-- > 0)
		*out++ = (char) (0x80 | ((code >> (6 * trailing)) & 0x3F));
	return out;
}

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
		out = put_utf8(out, code);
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

/* Take the quotes off the parameters, and return the value after them, or NULL. */
static char *
end_parameters(char *text)
{
	char *out = text;
	bool quoted = false;

	for (; *text != '\0'; text++)
	{
		if (*text == ':' && !quoted)
		{
			*out = '\0';
			return text + 1;
		}
		if (*text == '"')
			quoted = !quoted;
		else if (!quoted || *text != ';')
			*out++ = *text;
	}
	return NULL;
}

bool
ical_next_property(IcalReader *reader, IcalLines *lines, IcalProperty *property)
{
	char *text;
	char *after_name;
	char *value;

	do
	{
		property->name = NULL;
		property->value.line = lines->line;
		skip_byte_order_mark(lines);
		if (*lines->next == '\0')
			return true;
		text = ical_trim(unfold_line(lines));
	} while (*text == '\0');

	after_name = text + strspn(text, NAME_CHARACTERS);
	if (after_name == text || (*after_name != ':' && *after_name != ';'))
		return ical_fail(reader, ICAL_MALFORMED, property->value.line,
						 "expected NAME:value, found \"%.40s\"", text);
	value = end_parameters(after_name);
	property->parameters = ical_upper(after_name + (*after_name == ';'));
	*after_name = '\0';
	property->name = ical_upper(text);
	if (value == NULL)
		return ical_fail(reader, ICAL_MALFORMED, property->value.line, "%.40s has no value", text);
	property->value.text = ical_trim(value);
	return true;
}

/* Whether a property has a parameter, given as NAME=VALUE. */
bool
ical_has_parameter(const IcalProperty *property, const char *parameter)
{
	const char *next = property->parameters;

	while (*next != '\0')
	{
		size_t length = strcspn(next, ";");

		if (length == strlen(parameter) && strncmp(next, parameter, length) == 0)
			return true;
		next += length + (next[length] == ';');
	}
	return false;
}
