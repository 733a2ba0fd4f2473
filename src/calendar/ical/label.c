/*
 * label.c
 *		From an event's SUMMARY to a label: its escapes, and bytes that are not UTF-8.
 */
#include "calendar/ical/internal.h"

#define MAX_BYTES_PER_STRAY 3

/* Returns the end of the character. */
char *
ical_put_utf8(char *out, uint32_t code)
{
	static const unsigned char lead[] = {0x00, 0xC0, 0xE0, 0xF0};
	int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	*out++ = (char) (lead[trailing] | code >> (6 * trailing));
	while (trailing-- > 0)
		*out++ = (char) (0x80 | ((code >> (6 * trailing)) & 0x3F));
	return out;
}

/* Undo a text's escapes, in place.  A backslash that escapes nothing stays. */
static char *
unescape(char *text)
{
	char *out = text;

	for (const char *in = text; *in != '\0'; in++)
	{
		if (in[0] == '\\' && (in[1] == 'n' || in[1] == 'N'))
		{
			*out++ = '\n';
			in++;
		}
		else if (in[0] == '\\' && in[1] != '\0' && strchr("\\;,:\"", in[1]) != NULL)
			*out++ = *++in;
		else
			*out++ = *in;
	}
	*out = '\0';
	return text;
}

/* The length of the UTF-8 character here, or 0 if it is none (RFC 3629, section 4). */
static size_t
character_length(const char *text)
{
	const unsigned char *bytes = (const unsigned char *) text;
	size_t length = 1 + (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
	unsigned char low = bytes[0] == 0xE0 ? 0xA0 : bytes[0] == 0xF0 ? 0x90 : 0x80;
	unsigned char high = bytes[0] == 0xED ? 0x9F : bytes[0] == 0xF4 ? 0x8F : 0xBF;

	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xC2 || bytes[0] > 0xF4 || bytes[1] < low || bytes[1] > high)
		return 0;
	for (size_t i = 2; i < length; i++)
	{
		if ((bytes[i] & 0xC0) != 0x80)
			return 0;
	}
	return length;
}

static bool
is_utf8(const char *text)
{
	while (*text != '\0' && character_length(text) > 0)
		text += character_length(text);
	return *text == '\0';
}

/* Windows-1252 is Latin-1 but for these.  Its five unassigned bytes become U+FFFD. */
static uint32_t
from_windows_1252(unsigned char byte)
{
	static const uint16_t from_0x80[32] = {
		0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
		0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
		0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

	return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

/* Byte by byte, since an edited file often has both encodings, even within one label. */
static char *
mend(IcalReader *reader, const char *text)
{
	char *mended = reader->allocate(reader, strlen(text) * MAX_BYTES_PER_STRAY + 1);
	char *out = mended;

	while (*text != '\0')
	{
		size_t length = character_length(text);

		if (length == 0)
			out = ical_put_utf8(out, from_windows_1252((unsigned char) *text++));
		while (length-- > 0)
			*out++ = *text++;
	}
	return mended;
}

/* NULL if the event has no SUMMARY.  This edits the value, so call it once. */
const char *
ical_read_label(IcalReader *reader, IcalValue summary)
{
	if (summary.text == NULL)
		return NULL;
	unescape(summary.text);
	if (!reader->mend_labels || is_utf8(summary.text))
		return summary.text;
	ical_remark(reader, ICAL_STRAY_BYTE, summary.line);
	return mend(reader, summary.text);
}
