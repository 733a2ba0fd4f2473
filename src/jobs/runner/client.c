/*
 * client.c
 *		Stands in for the client that a runner does not have.
 *
 * The server makes no notice that nobody would receive, so a hook on the log
 * would miss them.  Instead a runner claims to have a client and replaces the
 * functions that send to it, as a parallel worker does.  That also gives a run
 * just what its owner would see in psql: client_min_messages applies, and the
 * parts of an error that are meant only for the log stay there.
 */
#include "postgres.h"

/*
 * With these, the declaration of Port needs the headers of Kerberos and OpenSSL, which the
 * server's development package does not bring.  Without them it only lacks some of its last fields.
 */
#undef ENABLE_GSS
#undef USE_OPENSSL
#define PORT_SIZE (2 * sizeof(Port))

#include "libpq/libpq.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/memutils.h"

#include "jobs/runner/client.h"
#include "jobs/runner/details.h"
#include "pg_version.h"

#define NOTICE_MESSAGE 'N'
#define ERROR_MESSAGE 'E'

static int64 listening_job_id;
static int64 listening_run_id;
static bool has_error;

static MemoryContext message_copy;
static bool encoding_is_set_aside = false;

/*
 * The server converts a message to client_encoding, and raises an error if that lacks one of its
 * characters.  A run must not fail for a notice, so the encoding is set aside while one is sent.
 * It cannot stay so, because COPY to a file goes by it.
 */
static void
set_encoding_aside(void)
{
	if (pg_get_client_encoding() == GetDatabaseEncoding())
		return;
	encoding_is_set_aside = true;
	(void) SetClientEncoding(GetDatabaseEncoding());
}

static void
restore_encoding(void)
{
	if (!encoding_is_set_aside)
		return;
	encoding_is_set_aside = false;
	(void) SetClientEncoding(pg_char_to_encoding(GetConfigOption("client_encoding", false, false)));
}

/* No hook comes before a message is sent, but error context callbacks do. */
static void
before_message(void *argument)
{
	MemoryContext caller;
	const ErrorData *message;

	if (pg_get_client_encoding() == GetDatabaseEncoding())
		return;
	caller = MemoryContextSwitchTo(message_copy);
	message = CopyErrorData();
	MemoryContextSwitchTo(caller);

	/* An ERROR is sent later, and only if the job does not catch it. */
	if (message->output_to_client && message->elevel != ERROR)
		set_encoding_aside();
	MemoryContextReset(message_copy);
}

static ErrorContextCallback message_callback = {.callback = before_message};

/* The message of an error or a notice is a list of strings, each behind a letter that names it. */
static const char *
find_field(const char *fields, char name)
{
	for (const char *field = fields; *field != '\0'; field += strlen(field) + 1)
	{
		if (*field == name)
			return field + 1;
	}
	return NULL;
}

static void
keep_field(RunText which, const char *text)
{
	details_set_text(which, text, text != NULL ? strlen(text) : 0);
}

/* The line that names the run helps in the log, but says nothing in the run's own record. */
static void
keep_context(const char *context)
{
	char own_line[sizeof(CLIENT_RUN_CONTEXT) + 2 * sizeof("-9223372036854775808")];
	const char *line_end = context != NULL ? strrchr(context, '\n') : NULL;

	snprintf(own_line, sizeof(own_line), CLIENT_RUN_CONTEXT, listening_job_id, listening_run_id);
	if (line_end != NULL && strcmp(line_end + 1, own_line) == 0)
		details_set_text(RUN_TEXT_CONTEXT, context, line_end - context);
	else if (context != NULL && strcmp(context, own_line) != 0)
		keep_field(RUN_TEXT_CONTEXT, context);
}

/* All else, such as the rows of COPY TO STDOUT, is dropped. */
static int
receive_message(char type, const char *fields, size_t length)
{
	restore_encoding();
	if (type == NOTICE_MESSAGE)
		details_add_notice(find_field(fields, PG_DIAG_SEVERITY_NONLOCALIZED),
						   find_field(fields, PG_DIAG_MESSAGE_PRIMARY),
						   find_field(fields, PG_DIAG_MESSAGE_DETAIL),
						   find_field(fields, PG_DIAG_MESSAGE_HINT));
	else if (type == ERROR_MESSAGE && !has_error)
	{
		has_error = true;
		keep_field(RUN_TEXT_DETAIL, find_field(fields, PG_DIAG_MESSAGE_DETAIL));
		keep_field(RUN_TEXT_HINT, find_field(fields, PG_DIAG_MESSAGE_HINT));
		keep_context(find_field(fields, PG_DIAG_CONTEXT));
	}
	return 0;
}

static void
receive_without_waiting(char type, const char *fields, size_t length)
{
	(void) receive_message(type, fields, length);
}

static void
reset_nothing(void)
{
}

static int
flush_nothing(void)
{
	return 0;
}

static bool
nothing_is_pending(void)
{
	return false;
}

static const PQcommMethods methods = {.comm_reset = reset_nothing,
									  .flush = flush_nothing,
									  .flush_if_writable = flush_nothing,
									  .is_send_pending = nothing_is_pending,
									  .putmessage = receive_message,
									  .putmessage_noblock = receive_without_waiting};

/*
 * Modules such as sslinfo read MyProcPort without asking whether there is one,
 * and the log takes the user, the database and the application from it.  This
 * one looks like a connection over a Unix socket, without encryption.
 */
void
client_describe(void)
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
	Port *port = palloc0(PORT_SIZE);

	port->sock = PGINVALID_SOCKET;
	port->proto = PG_PROTOCOL_EARLIEST;
	port->laddr.addr.ss_family = port->raddr.addr.ss_family = AF_UNIX;
	port->remote_host = pstrdup("[local]");
	port->remote_port = pstrdup("");
	port->database_name = get_database_name(MyDatabaseId);
	port->user_name = GetUserNameFromId(GetSessionUserId(), false);
	MemoryContextSwitchTo(caller);

	message_copy = AllocSetContextCreate(TopMemoryContext, "qcron message", ALLOCSET_SMALL_SIZES);
	MemoryContextAllowInCriticalSection(message_copy, true);
	MyProcPort = port;
	PqCommMethods = &methods;
}

void
client_listen(int64 job_id, int64 run_id)
{
	Assert(PqCommMethods == &methods && error_context_stack == NULL);
	error_context_stack = &message_callback;
	listening_job_id = job_id;
	listening_run_id = run_id;
	has_error = false;
	whereToSendOutput = DestRemote;
}

void
client_stop_listening(void)
{
	whereToSendOutput = DestNone;
	error_context_stack = NULL;
	restore_encoding();
}

void
client_emit_error(void)
{
	set_encoding_aside();
	EmitErrorReport();
	restore_encoding();
}
