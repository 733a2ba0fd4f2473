/*
 * picture.h
 *		What the pictures for psql share.
 *
 * Apart from names they are plain ASCII, which every encoding and terminal has.
 */
#ifndef QCRON_JOBS_API_PICTURE_H
#define QCRON_JOBS_API_PICTURE_H

#include "fmgr.h"
#include "lib/stringinfo.h"

/* Appends users' text with control characters escaped, and cut with "..." if it is too wide. */
extern void picture_append(StringInfo line, const char *text, int max_width);

/* How many columns of a terminal a line takes. */
extern int picture_width(const char *line);

/* Appends spaces up to a width. */
extern void picture_pad(StringInfo line, int width);

/* Adds a row to the result of a function that has called InitMaterializedSRF. */
extern void picture_emit(FunctionCallInfo fcinfo, const char *line);

#endif
