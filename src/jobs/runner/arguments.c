/*
 * arguments.c
 *		Binds a run's arguments to $1, $2 and so on.
 *
 * The command is parsed without them, so a value can never become SQL.  Each
 * reference then turns into a constant of unknown type, which takes its type
 * from where it stands.  The protocol's untyped parameters would not do: they
 * fail in a statement that leaves one of them out, and in "$1 IS NULL".
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"

#include "jobs/runner/arguments.h"

static Node *
resolve_reference(ParseState *parser, ParamRef *reference)
{
	const List *args = parser->p_ref_hook_state;
	const char *value;
	Const *constant;

	/* The parser reports that there is no such parameter. */
	if (reference->number < 1 || reference->number > list_length(args))
		return NULL;

	value = list_nth(args, reference->number - 1);
	constant =
		makeConst(UNKNOWNOID, -1, InvalidOid, -2, CStringGetDatum(value), value == NULL, false);
	constant->location = reference->location;
	return (Node *) constant;
}

void
arguments_bind(ParseState *parser, void *args)
{
	if (args == NIL)
		return;
	parser->p_paramref_hook = resolve_reference;
	parser->p_ref_hook_state = args;
}
