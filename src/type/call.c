/*
 * call.c
 *		Reads the expression, zone and calendar of a SQL call.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/primnodes.h"
#include "utils/builtins.h"

#include "calendar/calendar.h"
#include "type/call.h"
#include "type/cronexpr.h"
#include "type/zone.h"

#define NO_ARGUMENT (-1)

/* Where the optional arguments of a call are. */
typedef struct Positions
{
	int zone;
	int calendar;
} Positions;

/*
 * What one place in a query keeps from row to row.  Reading an expression and
 * finding a zone cost as much as a search does.  Of a calendar only the name is
 * kept, because PL/pgSQL uses the same place again after the calendar's edits.
 */
typedef struct CallSite
{
	Positions positions;
	bool keeps_expr;
	bool keeps_zone;
	const char *calendar_name; /* NULL unless it is a constant */
	CronSchedule schedule;
	CronExpr expr;
} CallSite;

/* A lone optional argument is a zone, unless it is declared as a calendar's name. */
static Positions
find_positions(FunctionCallInfo fcinfo, int first_optional)
{
	Oid type;

	if (PG_NARGS() <= first_optional)
		return (Positions){NO_ARGUMENT, NO_ARGUMENT};
	if (PG_NARGS() > first_optional + 1)
		return (Positions){first_optional, first_optional + 1};
	type = get_fn_expr_argtype(fcinfo->flinfo, first_optional);
	if (OidIsValid(type) && type != TEXTOID)
		return (Positions){NO_ARGUMENT, first_optional};
	return (Positions){first_optional, NO_ARGUMENT};
}

static inline CronZone *
read_zone(FunctionCallInfo fcinfo, int position)
{
	if (position == NO_ARGUMENT)
		return cronexpr_session_zone();
	return cronexpr_zone_from_text(PG_GETARG_DATUM(position));
}

/* Gives NULL for no calendar. */
static inline const char *
read_calendar_name(FunctionCallInfo fcinfo, int position)
{
	const text *name;

	if (position == NO_ARGUMENT)
		return NULL;
	name = cronexpr_detoast(PG_GETARG_DATUM(position));
	return VARSIZE_ANY_EXHDR(name) == 0 ? NULL : text_to_cstring(name);
}

CronSchedule
cronexpr_call_schedule(FunctionCallInfo fcinfo, int first_optional, const CronExpr *expr)
{
	Positions positions = find_positions(fcinfo, first_optional);
	CronZone *zone = read_zone(fcinfo, positions.zone);
	const char *name = read_calendar_name(fcinfo, positions.calendar);

	return (CronSchedule){expr, zone, name == NULL ? NULL : calendar_get(name)};
}

/* get_fn_expr_arg_stable would also accept a PL/pgSQL variable, which changes between calls. */
static bool
is_constant(FunctionCallInfo fcinfo, int position)
{
	Node *call = fcinfo->flinfo->fn_expr;

	return position != NO_ARGUMENT && call != NULL && IsA(call, FuncExpr) &&
		   IsA(list_nth(((FuncExpr *) call)->args, position), Const);
}

/* A bad constant raises its error before anything is kept, and so does again at the next call. */
static pg_noinline CallSite *
open_site(FunctionCallInfo fcinfo, int first_optional)
{
	CallSite site = {.positions = find_positions(fcinfo, first_optional)};
	CallSite *kept;
	MemoryContext caller;

	site.keeps_expr = is_constant(fcinfo, 0);
	if (site.keeps_expr)
		cronexpr_unpack(PG_GETARG_DATUM(0), &site.expr);
	site.keeps_zone = is_constant(fcinfo, site.positions.zone);
	if (site.keeps_zone)
		site.schedule.zone = read_zone(fcinfo, site.positions.zone);

	caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
	if (is_constant(fcinfo, site.positions.calendar))
		site.calendar_name = read_calendar_name(fcinfo, site.positions.calendar);
	kept = palloc(sizeof(CallSite));
	MemoryContextSwitchTo(caller);

	*kept = site;
	kept->schedule.expr = &kept->expr;
	fcinfo->flinfo->fn_extra = kept;
	return kept;
}

const CronSchedule *
cronexpr_row_schedule(FunctionCallInfo fcinfo, int first_optional)
{
	CallSite *site = fcinfo->flinfo->fn_extra;

	if (unlikely(site == NULL))
		site = open_site(fcinfo, first_optional);
	if (!site->keeps_expr)
		cronexpr_unpack(PG_GETARG_DATUM(0), &site->expr);
	if (!site->keeps_zone)
		site->schedule.zone = read_zone(fcinfo, site->positions.zone);
	if (site->positions.calendar != NO_ARGUMENT)
	{
		const char *name = site->calendar_name;

		if (name == NULL)
			name = read_calendar_name(fcinfo, site->positions.calendar);
		site->schedule.calendar = name == NULL ? NULL : calendar_borrow(name);
	}
	return &site->schedule;
}
