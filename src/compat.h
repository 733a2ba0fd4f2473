/*
 * compat.h
 *		What differs between PostgreSQL 15 and 18, behind one spelling.
 */
#ifndef QCRON_COMPAT_H
#define QCRON_COMPAT_H

#if PG_VERSION_NUM < 150000
#error "qcron needs PostgreSQL 15 or later"
#endif

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

/* Before 16 there are no soft errors. */
#if PG_VERSION_NUM < 160000
#define errsave(context, ...) ereport(ERROR, __VA_ARGS__)
#endif

#endif
