/*
 * entries.c
 *		Adding and removing a calendar's holidays, rules and workdays, and asking
 *		about one day.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/datetime.h"
#include "utils/rel.h"
#include "utils/typcache.h"

#include "calendar/calendar.h"
#include "calendar/entries.h"
#include "calendar/store.h"

/* Every rule is evaluated for every month. */
#define MAX_RULES 1000

PG_FUNCTION_INFO_V1(calendar_add_holiday);
PG_FUNCTION_INFO_V1(calendar_remove_holiday);
PG_FUNCTION_INFO_V1(calendar_add_holiday_rule);
PG_FUNCTION_INFO_V1(calendar_remove_holiday_rule);
PG_FUNCTION_INFO_V1(calendar_add_workday);
PG_FUNCTION_INFO_V1(calendar_remove_workday);
PG_FUNCTION_INFO_V1(calendar_includes);

static void
require_finite(DateADT day)
{
	if (DATE_NOT_FINITE(day))
		ereport(ERROR,
				(errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE), errmsg("day must not be infinite")));
}

static DateADT
day_argument(FunctionCallInfo fcinfo)
{
	calendar_require_argument(fcinfo, 1, "day");
	require_finite(PG_GETARG_DATEADT(1));
	return PG_GETARG_DATEADT(1);
}

/* The arguments day and last_day.  A range may be open at either end. */
static void
range_arguments(FunctionCallInfo fcinfo, DateADT *day, DateADT *last_day)
{
	calendar_require_argument(fcinfo, 1, "day");
	*day = PG_GETARG_DATEADT(1);
	*last_day = PG_ARGISNULL(2) ? *day : PG_GETARG_DATEADT(2);
	if (*last_day == *day)
		require_finite(*day);
	if (*last_day < *day)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("last_day %s is before day %s",
						DatumGetCString(DirectFunctionCall1(date_out, DateADTGetDatum(*last_day))),
						DatumGetCString(DirectFunctionCall1(date_out, DateADTGetDatum(*day))))));
}

static text *
label_argument(FunctionCallInfo fcinfo)
{
	return PG_ARGISNULL(3) ? NULL : PG_GETARG_TEXT_PP(3);
}

static void
set_label(CalendarRow *row, int column, text *label)
{
	row->values[column] = PointerGetDatum(label);
	row->nulls[column] = label == NULL;
}

bool
calendar_store_holiday(const char *name, DateADT day, DateADT last_day, text *label, bool replace)
{
	CalendarScan scan;
	bool found = false;

	calendar_scan_begin_day(&scan, HOLIDAY_TABLE, name, day);
	while (!found && calendar_scan_next(&scan))
		found = DatumGetDateADT(scan.row.values[HOLIDAY_LAST_DAY]) == last_day;
	if (!found)
	{
		CalendarRow row = {0};

		row.values[CALENDAR_NAME] = CStringGetTextDatum(name);
		row.values[HOLIDAY_DAY] = DateADTGetDatum(day);
		row.values[HOLIDAY_LAST_DAY] = DateADTGetDatum(last_day);
		set_label(&row, HOLIDAY_LABEL, label);
		calendar_scan_insert(&scan, &row);
	}
	else if (replace && label != NULL)
	{
		set_label(&scan.row, HOLIDAY_LABEL, label);
		calendar_scan_update(&scan);
	}
	calendar_scan_end(&scan);
	return !found;
}

Datum
calendar_add_holiday(PG_FUNCTION_ARGS)
{
	char *name = calendar_begin_change(fcinfo);
	DateADT day;
	DateADT last_day;

	range_arguments(fcinfo, &day, &last_day);
	if (calendar_store_holiday(name, day, last_day, label_argument(fcinfo), true))
		calendar_end_change(name);
	PG_RETURN_VOID();
}

/* Delete the current holiday, but keep its days outside of a range. */
static void
cut_holiday(CalendarScan *scan, const char *name, DateADT from, DateADT to)
{
	DateADT day = DatumGetDateADT(scan->row.values[HOLIDAY_DAY]);
	DateADT last_day = DatumGetDateADT(scan->row.values[HOLIDAY_LAST_DAY]);
	text *label =
		scan->row.nulls[HOLIDAY_LABEL] ? NULL : DatumGetTextPCopy(scan->row.values[HOLIDAY_LABEL]);

	calendar_scan_delete(scan);
	if (day < from && IS_VALID_DATE(from - 1))
		calendar_store_holiday(name, day, from - 1, label, false);
	if (last_day > to && IS_VALID_DATE(to + 1))
		calendar_store_holiday(name, to + 1, last_day, label, false);
}

Datum
calendar_remove_holiday(PG_FUNCTION_ARGS)
{
	char *name = calendar_begin_change(fcinfo);
	CalendarScan scan;
	DateADT from;
	DateADT to;
	bool found = false;

	range_arguments(fcinfo, &from, &to);
	calendar_scan_begin(&scan, HOLIDAY_TABLE, name, RowExclusiveLock, NULL);
	while (calendar_scan_next(&scan))
	{
		if (DatumGetDateADT(scan.row.values[HOLIDAY_DAY]) <= to &&
			DatumGetDateADT(scan.row.values[HOLIDAY_LAST_DAY]) >= from)
		{
			cut_holiday(&scan, name, from, to);
			found = true;
		}
	}
	calendar_scan_end(&scan);
	if (found)
		calendar_end_change(name);
	PG_RETURN_BOOL(found);
}

/* Whether the current rule equals an expression, however each is spelled. */
static bool
rule_has_expr(CalendarScan *scan, Datum expr)
{
	Oid type = TupleDescAttr(RelationGetDescr(scan->rel), RULE_EXPR)->atttypid;
	TypeCacheEntry *entry = lookup_type_cache(type, TYPECACHE_EQ_OPR_FINFO);

	return DatumGetBool(FunctionCall2(&entry->eq_opr_finfo, scan->row.values[RULE_EXPR], expr));
}

static bool
rule_is_same(CalendarScan *scan, const HolidayRule *rule)
{
	return DatumGetDateADT(scan->row.values[RULE_FIRST_DAY]) == rule->first_day &&
		   DatumGetInt32(scan->row.values[RULE_LENGTH]) == rule->length &&
		   rule_has_expr(scan, rule->expr);
}

static void
insert_rule(CalendarScan *scan, const char *name, int64 number, const HolidayRule *rule,
			text *label)
{
	CalendarRow row = {0};

	row.values[CALENDAR_NAME] = CStringGetTextDatum(name);
	row.values[RULE_NUMBER] = Int64GetDatum(number);
	row.values[RULE_EXPR] = rule->expr;
	row.values[RULE_OBSERVED] = BoolGetDatum(rule->observed);
	row.values[RULE_FIRST_DAY] = DateADTGetDatum(rule->first_day);
	row.values[RULE_LENGTH] = Int32GetDatum(rule->length);
	set_label(&row, RULE_LABEL, label);
	calendar_scan_insert(scan, &row);
}

/* Returns whether that changed the days it excludes. */
static bool
replace_rule(CalendarScan *scan, bool observed, text *label)
{
	bool changed = DatumGetBool(scan->row.values[RULE_OBSERVED]) != observed;

	scan->row.values[RULE_OBSERVED] = BoolGetDatum(observed);
	if (label != NULL)
		set_label(&scan->row, RULE_LABEL, label);
	calendar_scan_update(scan);
	return changed;
}

bool
calendar_store_rule(const char *name, const HolidayRule *rule, text *label, bool replace)
{
	CalendarScan scan;
	int64 last_number = 0;
	int count = 0;
	bool found = false;
	bool changed = true;

	calendar_scan_begin(&scan, RULE_TABLE, name, RowExclusiveLock, NULL);
	while (!found && calendar_scan_next(&scan))
	{
		found = rule_is_same(&scan, rule);
		last_number = Max(last_number, DatumGetInt64(scan.row.values[RULE_NUMBER]));
		count++;
	}
	if (found)
		changed = replace && replace_rule(&scan, rule->observed, label);
	else if (count >= MAX_RULES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("calendar \"%s\" has too many holiday rules", name),
						errdetail("A calendar has at most %d.", MAX_RULES)));
	else
		insert_rule(&scan, name, last_number + 1, rule, label);
	calendar_scan_end(&scan);
	return changed;
}

Datum
calendar_add_holiday_rule(PG_FUNCTION_ARGS)
{
	char *name = calendar_begin_change(fcinfo);
	HolidayRule rule = {.first_day = DATEVAL_NOBEGIN, .length = 1};

	calendar_require_argument(fcinfo, 1, "rule");
	calendar_require_argument(fcinfo, 2, "observed");
	rule.expr = PointerGetDatum(PG_GETARG_VARLENA_P(1));
	rule.observed = PG_GETARG_BOOL(2);
	if (calendar_store_rule(name, &rule, label_argument(fcinfo), true))
		calendar_end_change(name);
	PG_RETURN_VOID();
}

Datum
calendar_remove_holiday_rule(PG_FUNCTION_ARGS)
{
	char *name = calendar_begin_change(fcinfo);
	CalendarScan scan;
	bool found = false;

	calendar_require_argument(fcinfo, 1, "rule");
	calendar_scan_begin(&scan, RULE_TABLE, name, RowExclusiveLock, NULL);
	while (calendar_scan_next(&scan))
	{
		if (rule_has_expr(&scan, PG_GETARG_DATUM(1)))
		{
			calendar_scan_delete(&scan);
			found = true;
		}
	}
	calendar_scan_end(&scan);
	if (found)
		calendar_end_change(name);
	PG_RETURN_BOOL(found);
}

bool
calendar_store_workday(const char *name, DateADT day, bool wanted)
{
	CalendarRow row = {.values = {CStringGetTextDatum(name), DateADTGetDatum(day)}};
	CalendarScan scan;
	bool found;

	calendar_scan_begin_day(&scan, WORKDAY_TABLE, name, day);
	found = calendar_scan_next(&scan);
	if (wanted && !found)
		calendar_scan_insert(&scan, &row);
	else if (found && !wanted)
		calendar_scan_delete(&scan);
	calendar_scan_end(&scan);
	return found != wanted;
}

/* Returns whether that changed anything. */
static bool
set_workday(FunctionCallInfo fcinfo, bool wanted)
{
	char *name = calendar_begin_change(fcinfo);
	bool changed = calendar_store_workday(name, day_argument(fcinfo), wanted);

	if (changed)
		calendar_end_change(name);
	return changed;
}

Datum
calendar_add_workday(PG_FUNCTION_ARGS)
{
	set_workday(fcinfo, true);
	PG_RETURN_VOID();
}

Datum
calendar_remove_workday(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(set_workday(fcinfo, false));
}

Datum
calendar_includes(PG_FUNCTION_ARGS)
{
	CronCalendar *calendar = calendar_get(text_to_cstring(PG_GETARG_TEXT_PP(0)));
	DateADT date = day_argument(fcinfo);
	int year;
	int month;
	int day;

	if (date >= TIMESTAMP_END_JULIAN - POSTGRES_EPOCH_JDATE)
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("date out of range for timestamp")));
	j2date(date + POSTGRES_EPOCH_JDATE, &year, &month, &day);
	PG_RETURN_BOOL((calendar->included_days(calendar, year, month) >> (day - 1)) & 1);
}
