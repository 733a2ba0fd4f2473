/*
 * ascii.h
 *		Tests on characters and words, in which the locale has no say.
 */
#ifndef QCRON_CRON_READ_ASCII_H
#define QCRON_CRON_READ_ASCII_H

#include <stdbool.h>
#include <string.h>

/* Longer numbers read as this one, which no field has. */
#define CRON_HUGE_NUMBER 1000000

static inline bool
cron_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool
cron_is_letter(char c)
{
	return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline char
cron_lower(char c)
{
	return c >= 'A' && c <= 'Z' ? (char) (c - 'A' + 'a') : c;
}

static inline int
cron_count_letters(const char *text)
{
	int count = 0;

	while (cron_is_letter(text[count]))
		count++;
	return count;
}

/* Whether text starts with a lower-case word, in any case. */
static inline bool
cron_starts_with(const char *text, const char *word)
{
	while (*word != '\0' && cron_lower(*text) == *word)
	{
		text++;
		word++;
	}
	return *word == '\0';
}

/* Whether so many bytes of text are just that word. */
static inline bool
cron_is_word(const char *text, size_t length, const char *word)
{
	return length == strlen(word) && cron_starts_with(text, word);
}

/* The start of the word after this one, or NULL. */
static inline const char *
cron_next_word(const char *word)
{
	const char *space = strchr(word, ' ');

	return space == NULL ? NULL : space + 1;
}

/* Steps over the number at the cursor and returns it, or returns -1.  The text is terminated. */
static inline int
cron_take_number(const char **cursor)
{
	const char *at = *cursor;
	unsigned int first = (unsigned char) at[0] - '0';
	unsigned int second;
	int number;

	if (first > 9)
		return -1;

	/* Nearly all have one digit or two, which need no loop. */
	second = (unsigned char) at[1] - '0';
	number = (int) (second <= 9 ? first * 10 + second : first);
	for (at += 1 + (second <= 9); __builtin_expect(cron_is_digit(*at), 0); at++)
	{
		number = number * 10 + (*at - '0');
		if (number > CRON_HUGE_NUMBER)
			number = CRON_HUGE_NUMBER;
	}
	*cursor = at;
	return number;
}

#endif
