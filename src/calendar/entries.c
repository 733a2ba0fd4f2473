/*
 * entries.c
 *		Adding and removing a calendar's holidays, rules and workdays.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "calendar/change.h"
#include "calendar/entries.h"
#include "calendar/store.h"

/* Every rule is evaluated for every month. */
#define MAX_RULES 1000

#define MAX_DAYS_FROM_EASTER 366

PG_FUNCTION_INFO_V1(calendar_add_holiday);
PG_FUNCTION_INFO_V1(calendar_remove_holiday);
PG_FUNCTION_INFO_V1(calendar_add_holiday_rule);
PG_FUNCTION_INFO_V1(calendar_remove_holiday_rule);
PG_FUNCTION_INFO_V1(calendar_add_workday);
PG_FUNCTION_INFO_V1(calendar_remove_workday);
PG_FUNCTION_INFO_V1(calendar_add_easter_holiday);
PG_FUNCTION_INFO_V1(calendar_remove_easter_holiday);

static DateADT
day_argument(FunctionCallInfo fcinfo)
{
	calendar_require_argument(fcinfo, 1, "day");
	calendar_require_finite(PG_GETARG_DATEADT(1));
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
		calendar_require_finite(*day);
	if (*last_day < *day)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("last_day %s is before day %s",
						DatumGetCString(DirectFunctionCall1(date_out, DateADTGetDatum(*last_day))),
						DatumGetCString(DirectFunctionCall1(date_out, DateADTGetDatum(*day))))));
}

static text *
label_argument(FunctionCallInfo fcinfo, int position)
{
	return PG_ARGISNULL(position) ? NULL : PG_GETARG_TEXT_PP(position);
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
	bool found;

	calendar_scan_begin(&scan, HOLIDAY_TABLE, name);
	calendar_scan_where(&scan, HOLIDAY_DAY, DateADTGetDatum(day));
	calendar_scan_where(&scan, HOLIDAY_LAST_DAY, DateADTGetDatum(last_day));
	found = calendar_scan_next(&scan);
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
	if (calendar_store_holiday(name, day, last_day, label_argument(fcinfo, 3), true))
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
	calendar_scan_begin(&scan, HOLIDAY_TABLE, name);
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

Oid
calendar_rule_type(void)
{
	Table *rules = calendar_table(RULE_TABLE);

	table_lock(rules, AccessShareLock);
	return get_atttype(table_relid(rules), rules->attnums[RULE_EXPR]);
}

/* Whether the current rule equals an expression, however each is spelled. */
static bool
rule_has_expr(CalendarScan *scan, Datum expr)
{
	TypeCacheEntry *entry = lookup_type_cache(calendar_rule_type(), TYPECACHE_EQ_OPR_FINFO);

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

	calendar_scan_begin(&scan, RULE_TABLE, name);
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
	if (calendar_store_rule(name, &rule, label_argument(fcinfo, 3), true))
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
	calendar_scan_begin(&scan, RULE_TABLE, name);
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

	calendar_scan_begin(&scan, WORKDAY_TABLE, name);
	calendar_scan_where(&scan, WORKDAY_DAY, DateADTGetDatum(day));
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

/* Looks for the Easter holiday that the arguments days and orthodox name. */
static bool
find_easter_holiday(CalendarScan *scan, const char *name, FunctionCallInfo fcinfo, int orthodox)
{
	calendar_require_argument(fcinfo, 1, "days");
	calendar_require_argument(fcinfo, orthodox, "orthodox");
	calendar_scan_begin(scan, EASTER_TABLE, name);
	calendar_scan_where(scan, EASTER_DAYS, PG_GETARG_DATUM(1));
	calendar_scan_where(scan, EASTER_ORTHODOX, PG_GETARG_DATUM(orthodox));
	return calendar_scan_next(scan);
}

Datum
calendar_add_easter_holiday(PG_FUNCTION_ARGS)
{
	char *name = calendar_begin_change(fcinfo);
	text *label = label_argument(fcinfo, 2);
	CalendarScan scan;
	bool found = find_easter_holiday(&scan, name, fcinfo, 3);
	int32 days = PG_GETARG_INT32(1);

	if (days < -MAX_DAYS_FROM_EASTER || days > MAX_DAYS_FROM_EASTER)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("days must be between %d and %d", -MAX_DAYS_FROM_EASTER, MAX_DAYS_FROM_EASTER),
			errhint("Count from Easter Sunday: Good Friday is -2, and Whit Monday is 50."));
	if (!found)
	{
		CalendarRow row = {0};

		row.values[CALENDAR_NAME] = CStringGetTextDatum(name);
		row.values[EASTER_DAYS] = Int32GetDatum(days);
		row.values[EASTER_ORTHODOX] = PG_GETARG_DATUM(3);
		set_label(&row, EASTER_LABEL, label);
		calendar_scan_insert(&scan, &row);
	}
	else if (label != NULL)
	{
		set_label(&scan.row, EASTER_LABEL, label);
		calendar_scan_update(&scan);
	}
	calendar_scan_end(&scan);
	if (!found)
		calendar_end_change(name);
	PG_RETURN_VOID();
}

Datum
calendar_remove_easter_holiday(PG_FUNCTION_ARGS)
{
	char *name = calendar_begin_change(fcinfo);
	CalendarScan scan;
	bool found = find_easter_holiday(&scan, name, fcinfo, 2);

	if (found)
		calendar_scan_delete(&scan);
	calendar_scan_end(&scan);
	if (found)
		calendar_end_change(name);
	PG_RETURN_BOOL(found);
}
