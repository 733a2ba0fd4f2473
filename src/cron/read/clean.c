/*
 * clean.c
 *		Removes what copying and pasting adds to an expression.
 *
 * The result is printable ASCII with single spaces, and is never longer than
 * the input.  Cleaning it again changes nothing.
 */
#include "cron/read/reader.h"

#define NOT_UTF8 UINT32_MAX
#define FULL_WIDTH_OFFSET 0xFEE0

/* Stands for a character that leaves no trace. */
#define INVISIBLE '\1'

/* Steps over a character and returns its code point, or NOT_UTF8. */
static uint32_t
decode_utf8(const unsigned char **cursor, const unsigned char *end)
{
	static const uint32_t shortest[] = {0, 0x80, 0x800, 0x10000};
	uint32_t code = *(*cursor)++;
	int following = (code >= 0xC0) + (code >= 0xE0) + (code >= 0xF0);

	if (code < 0x80)
		return code;
	if (following == 0 || code >= 0xF8 || end - *cursor < following)
		return NOT_UTF8;
	code &= 0x3FU >> following;
	for (int i = 0; i < following; i++)
	{
		if ((**cursor & 0xC0) != 0x80)
			return NOT_UTF8;
		code = code << 6 | (*(*cursor)++ & 0x3F);
	}
	return code < shortest[following] ? NOT_UTF8 : code;
}

/* What a character other than printable ASCII stands for, or 0. */
static char
plain_equivalent(uint32_t code)
{
	static const struct
	{
		uint32_t first;
		uint32_t last;
		char plain;
	} ranges[] = {
		{'\t', '\r', ' '},			 /* tabs and line ends */
		{0x0085, 0x0085, ' '},		 /* next line */
		{0x00A0, 0x00A0, ' '},		 /* no-break space */
		{0x00AB, 0x00AB, '"'},		 /* left guillemet */
		{0x00BB, 0x00BB, '"'},		 /* right guillemet */
		{0x2000, 0x200A, ' '},		 /* typographic spaces */
		{0x200B, 0x200F, INVISIBLE}, /* zero-width spaces and direction marks */
		{0x2010, 0x2015, '-'},		 /* hyphens and dashes */
		{0x2018, 0x201B, '\''},		 /* single quotes */
		{0x201C, 0x201F, '"'},		 /* double quotes */
		{0x2028, 0x2029, ' '},		 /* line and paragraph separators */
		{0x202F, 0x202F, ' '},		 /* narrow no-break space */
		{0x2060, 0x2060, INVISIBLE}, /* word joiner */
		{0x2212, 0x2212, '-'},		 /* minus sign */
		{0x2215, 0x2215, '/'},		 /* division slash */
		{0x2217, 0x2217, '*'},		 /* asterisk operator */
		{0x3000, 0x3000, ' '},		 /* ideographic space */
		{0x3001, 0x3001, ','},		 /* ideographic comma */
		{0xFEFF, 0xFEFF, INVISIBLE}, /* byte-order mark */
	};

	/* East Asian keyboards type a full-width form of each printable character. */
	if (code >= FULL_WIDTH_OFFSET + '!' && code <= FULL_WIDTH_OFFSET + '~')
		return (char) (code - FULL_WIDTH_OFFSET);
	for (size_t i = 0; i < sizeof(ranges) / sizeof(ranges[0]); i++)
	{
		if (code >= ranges[i].first && code <= ranges[i].last)
			return ranges[i].plain;
	}
	return 0;
}

static bool
refuse_character(uint32_t code, CronError *error)
{
	if (code == NOT_UTF8)
		cron_fail(error, CRON_ERROR_SYNTAX, "unexpected character that is not ASCII");
	else
		cron_fail(error, CRON_ERROR_SYNTAX, "unexpected character U+%04X", (unsigned int) code);
	return cron_hint(error, "Type the expression in plain ASCII, with English names.");
}

static void
strip_quotes(CronParsed *parsed)
{
	const char *first = parsed->text;
	const char *last = first + parsed->length - 1;

	if (parsed->length < 2 || *first != *last || (*first != '"' && *first != '\'' && *first != '`'))
		return;
	first++;
	first += *first == ' ';
	last -= last > first && last[-1] == ' ';
	parsed->length = (int) (last - first);
	memmove(parsed->text, first, (size_t) parsed->length);
}

bool
cron_clean(const char *input, size_t length, CronParsed *parsed, CronError *error)
{
	const unsigned char *cursor = (const unsigned char *) input;
	const unsigned char *end;
	char *out = parsed->text;
	bool takes_space = false;

	if (length > CRON_MAX_TEXT)
		return cron_refuse_length(error);

	for (end = cursor + length; cursor < end;)
	{
		char c = (char) *cursor;

		if (*cursor >= ' ' && *cursor <= '~')
			cursor++;
		else
		{
			uint32_t code = decode_utf8(&cursor, end);

			c = plain_equivalent(code);
			if (c == 0)
				return refuse_character(code, error);
			if (c == INVISIBLE)
				continue;
		}

		/* No space is kept at the start, or after a space or a comma. */
		if (c != ' ' || takes_space)
			*out++ = c;
		takes_space = c != ' ' && c != ',';
	}

	parsed->length = (int) (out - parsed->text) - (out > parsed->text && out[-1] == ' ');
	strip_quotes(parsed);
	cron_end_text(parsed, (size_t) parsed->length);
	return true;
}
