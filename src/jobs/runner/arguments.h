/*
 * arguments.h
 *		Binds a run's arguments to $1, $2 and so on.
 */
#ifndef QCRON_JOBS_RUNNER_ARGUMENTS_H
#define QCRON_JOBS_RUNNER_ARGUMENTS_H

#include "parser/parse_node.h"

/* A ParserSetupHook.  args is the list of a Task. */
extern void arguments_bind(ParseState *parser, void *args);

#endif
