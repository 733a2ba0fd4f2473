/*
 * statements.h
 *		What each kind of statement needs of the transaction around it.
 */
#ifndef QCRON_JOBS_RUNNER_STATEMENTS_H
#define QCRON_JOBS_RUNNER_STATEMENTS_H

#include "nodes/parsenodes.h"

static inline bool
statement_is(const Node *statement, TransactionStmtKind kind)
{
	return IsA(statement, TransactionStmt) && ((const TransactionStmt *) statement)->kind == kind;
}

/* Raises an error for a statement that no job can run. */
extern void statement_refuse_impossible(const Node *statement);

/* Whether it fails, warns or commits by itself outside a transaction block. */
extern bool statement_wants_block(const Node *statement, bool alone);

/* Whether the server would refuse it inside a transaction block.  Needs a transaction. */
extern bool statement_refuses_block(const Node *statement);

#endif
