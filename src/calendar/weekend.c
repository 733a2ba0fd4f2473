/*
 * weekend.c
 *		A weekend as an array of day names, and as a set with bit 0 for Sunday.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/datetime.h"

#include "calendar/store.h"
#include "calendar/weekend.h"

#define ABBREVIATION_LENGTH 3

static int
weekday_from_name(Datum name)
{
	char *word = TextDatumGetCString(DirectFunctionCall1(btrim1, name));

	for (int weekday = 0; weekday < 7; weekday++)
	{
		if (strlen(word) >= ABBREVIATION_LENGTH &&
			pg_strncasecmp(word, days[weekday], strlen(word)) == 0)
			return weekday;
	}
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("\"%s\" is not a day of the week", calendar_excerpt(word)),
					errhint("Name the weekend's days in English, as in '{SAT,SUN}'.")));
	pg_unreachable();
}

uint8
calendar_weekend_from_array(ArrayType *names)
{
	ArrayIterator iterator = array_create_iterator(names, 0, NULL);
	uint8 weekend = 0;
	Datum name;
	bool is_null;

	while (array_iterate(iterator, &name, &is_null))
	{
		if (is_null)
			ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
							errmsg("a day of the weekend must not be null"),
							errhint("For no weekend, write '{}'.")));
		weekend |= 1 << weekday_from_name(name);
	}
	return weekend;
}

/* From Monday on, so that the usual weekend reads {SAT,SUN}. */
ArrayType *
calendar_weekend_to_array(uint8 weekend)
{
	Datum names[7];
	int count = 0;

	for (int i = 1; i <= 7; i++)
	{
		char name[ABBREVIATION_LENGTH];

		if ((weekend & (1 << (i % 7))) == 0)
			continue;
		for (int letter = 0; letter < ABBREVIATION_LENGTH; letter++)
			name[letter] = (char) pg_ascii_toupper(days[i % 7][letter]);
		names[count++] = PointerGetDatum(cstring_to_text_with_len(name, ABBREVIATION_LENGTH));
	}
	return construct_array(names, count, TEXTOID, -1, false, TYPALIGN_INT);
}
