/*
 * crash_notes.c
 *		Which runs were executing when the server crashed.
 *
 * A run that crashes the server must not be repeated for ever, but a commit at
 * the start of every run would halve their rate.  So each runner overwrites its
 * place in a small file, which survives any crash but the machine's own.  Only
 * a run that is already being repeated waits for the disk.
 *
 * A note may be stale, and that is harmless: it names the number of crashes
 * before its execution, so reading it twice counts once, and it is ignored if
 * its run has a record.  Base backups leave this directory out.
 */
#include "postgres.h"

#include <fcntl.h>
#include <unistd.h>

#include "pgstat.h"
#include "storage/fd.h"

#include "jobs/ipc/crash_notes.h"

#define NOTES_FILE PG_STAT_TMP_DIR "/qcron_executing"

typedef struct Note
{
	int64 run_id; /* 0 in an empty place */
	Oid home;
	Oid tables;
	int64 crashes;
} Note;

static File notes = -1;

/* Runs matter more than notes, so a failure is only logged, once for each runner. */
static void
put_note(int place, Note *note, bool durable)
{
	static bool failed = false;

	if (notes < 0 && !failed)
		notes = PathNameOpenFile(NOTES_FILE, O_WRONLY | O_CREAT | PG_BINARY);
	if (notes >= 0 &&
		FileWrite(notes, (char *) note, sizeof(Note), (off_t) (place * sizeof(Note)),
				  PG_WAIT_EXTENSION) == sizeof(Note) &&
		(!durable || FileSync(notes, PG_WAIT_EXTENSION) == 0))
		return;

	if (!failed)
		ereport(LOG, errcode_for_file_access(),
				errmsg("could not write file \"%s\": %m", NOTES_FILE));
	failed = true;
}

void
crash_notes_write(int place, const Ticket *ticket)
{
	Note note = {.run_id = ticket->run_id,
				 .home = ticket->home,
				 .tables = ticket->tables,
				 .crashes = ticket->crashes};

	put_note(place, &note, ticket->repeated);
}

void
crash_notes_erase(int place)
{
	Note note = {0};

	if (notes >= 0)
		put_note(place, &note, false);
}

void
crash_notes_recover(void)
{
	FILE *file = AllocateFile(NOTES_FILE, PG_BINARY_R);
	Note note;

	if (file == NULL)
		return;
	while (fread(&note, sizeof(note), 1, file) == 1)
	{
		Ticket *ticket = note.run_id != 0 && OidIsValid(note.tables) ? queue_allocate() : NULL;

		if (ticket == NULL)
			continue;
		ticket->run_id = note.run_id;
		ticket->home = note.home;
		ticket->tables = note.tables;
		ticket->crashes = (int32) Max(0, Min(note.crashes, POLICY_MAX_CRASHES));
		ticket->outcome = OUTCOME_CUT_OFF;
		queue_finish(ticket);
	}
	FreeFile(file);
}
