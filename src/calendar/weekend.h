/*
 * weekend.h
 *		A weekend as an array of day names, and as a set with bit 0 for Sunday.
 */
#ifndef QCRON_CALENDAR_WEEKEND_H
#define QCRON_CALENDAR_WEEKEND_H

#include "utils/array.h"

extern uint8 calendar_weekend_from_array(ArrayType *names);
extern ArrayType *calendar_weekend_to_array(uint8 weekend);

#endif
