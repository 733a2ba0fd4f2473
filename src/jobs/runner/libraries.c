/*
 * libraries.c
 *		What the libraries that jobs have loaded keep from one run to the next.
 *
 * DISCARD ALL knows nothing of a library's variables.  The one sure way to
 * clear them is a new process, which costs as much as forty runs.  So the
 * connections of dblink and postgres_fdw, which matter most often, are closed in
 * place, and the libraries that are known to keep nothing are told from the rest.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "fmgr.h"
#include "utils/array.h"
#include "utils/memutils.h"

#include "jobs/runner/libraries.h"

/* Those of PostgreSQL's own in which a failed run leaves nothing but caches. */
static const char *const stateless[] = {
	"_int",		"btree_gin",	 "btree_gist", "citext",   "cube",	   "dblink",  "dict_snowball",
	"file_fdw", "fuzzystrmatch", "hstore",	   "llvmjit",  "ltree",	   "pg_trgm", "pgcrypto",
	"plpgsql",	"postgres_fdw",	 "tablefunc",  "unaccent", "uuid-ossp"};

/* The server's list of libraries only grows, at its end.  These are sizes of it. */
static Size preloaded_size;
static Size examined_size = 0;

static bool may_keep_state = false;
static PGFunction dblink_get_connections = NULL;
static PGFunction dblink_disconnect = NULL;
static PGFunction postgres_fdw_disconnect_all = NULL;

static bool
is_stateless(const char *name, bool preloaded)
{
	for (size_t i = 0; i < lengthof(stateless); i++)
	{
		if (strcmp(name, stateless[i]) == 0)
			return true;
	}

	/*
	 * A preloaded library is there whether a job has used it or not.  Most only watch the server,
	 * so only the languages count, whose names start with "pl".
	 */
	if (preloaded)
		return strncmp(name, "pl", 2) != 0;

	/* The conversions between encodings. */
	return strncmp(name, "utf8_and_", strlen("utf8_and_")) == 0;
}

static void
examine_library(const char *path, bool preloaded)
{
	const char *directory_end = last_dir_separator(path);
	const char *file = directory_end != NULL ? directory_end + 1 : path;
	const char *name = pnstrdup(file, strcspn(file, "."));

	may_keep_state |= !is_stateless(name, preloaded);
	if (strcmp(name, "dblink") == 0)
	{
		dblink_get_connections =
			(PGFunction) load_external_function(path, "dblink_get_connections", true, NULL);
		dblink_disconnect =
			(PGFunction) load_external_function(path, "dblink_disconnect", true, NULL);
	}
	else if (strcmp(name, "postgres_fdw") == 0)
		postgres_fdw_disconnect_all =
			(PGFunction) load_external_function(path, "postgres_fdw_disconnect_all", true, NULL);
}

/* The server gives out its list only in the form that parallel workers get: paths end to end. */
static void
examine_new_libraries(void)
{
	Size size = EstimateLibraryStateSpace();
	char *paths;

	if (size == examined_size)
		return;
	paths = palloc(size);
	SerializeLibraryState(size, paths);
	for (Size at = 0; paths[at] != '\0'; at += strlen(paths + at) + 1)
		examine_library(paths + at, at + 1 < preloaded_size);
	examined_size = size;
}

/* DirectFunctionCall has no form without arguments, and takes NULL for an error. */
static Datum
call_without_arguments(PGFunction function)
{
	LOCAL_FCINFO(call, 0);
	Datum result;

	InitFunctionCallInfoData(*call, NULL, 0, InvalidOid, NULL, NULL);
	result = function(call);
	return call->isnull ? 0 : result;
}

static void
close_named_connections(void)
{
	Datum array = call_without_arguments(dblink_get_connections);
	Datum *names;
	int count = 0;

	if (array != 0)
		deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false, TYPALIGN_INT, &names, NULL,
						  &count);
	for (int i = 0; i < count; i++)
		(void) DirectFunctionCall1(dblink_disconnect, names[i]);
}

/*
 * dblink tells that there is no unnamed connection only with an error.  It
 * holds nothing at that point, so the error needs no subtransaction.
 */
static void
close_unnamed_connection(void)
{
	MemoryContext caller = CurrentMemoryContext;

	PG_TRY();
	{
		(void) call_without_arguments(dblink_disconnect);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		if (geterrcode() != ERRCODE_CONNECTION_DOES_NOT_EXIST)
			PG_RE_THROW();
		FlushErrorState();
	}
	PG_END_TRY();
}

void
libraries_note_preloaded(void)
{
	preloaded_size = EstimateLibraryStateSpace();
}

void
libraries_reset(void)
{
	examine_new_libraries();
	if (postgres_fdw_disconnect_all != NULL)
		(void) call_without_arguments(postgres_fdw_disconnect_all);
	if (dblink_disconnect == NULL)
		return;
	close_named_connections();
	close_unnamed_connection();
}

bool
libraries_may_keep_state(void)
{
	return may_keep_state;
}

static int
count_in(const char *text, const char *word)
{
	int count = 0;

	for (; text != NULL && (text = strstr(text, word)) != NULL; text++)
		count++;
	return count;
}

/*
 * PL/pgSQL fixes the types of a function's variables at its first call, and keeps them when a type,
 * a column or the search_path changes.  A DO block is compiled each time.  The two words are the
 * same in every translation.
 */
bool
libraries_may_have_caused(const ErrorData *error)
{
	int category = ERRCODE_TO_CATEGORY(error->sqlerrcode);

	return (category == ERRCODE_DATA_EXCEPTION || category == ERRCODE_INTERNAL_ERROR ||
			category == ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION) &&
		   count_in(error->context, "PL/pgSQL") > count_in(error->context, "inline_code_block");
}
