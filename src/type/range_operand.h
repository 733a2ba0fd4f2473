/*
 * range_operand.h
 *		cronexpr_or_tsrange, the type of an untyped value on the left of && tsrange.
 *
 * The server prefers cronexpr && tsrange to its own anyrange && anyrange, since
 * one operand matches exactly.  That would turn '[2030-01-01,)' && during into a
 * bad schedule.  This type is of the string category, so its operator wins an
 * untyped operand from both, and its input tells the two meanings apart.
 */
#ifndef QCRON_TYPE_RANGE_OPERAND_H
#define QCRON_TYPE_RANGE_OPERAND_H

#include "fmgr.h"

/*
 * A stored expression holds these bytes, so their layout is frozen.  The text is
 * read on input, where DateStyle and "today" may count, which lets the operator
 * be immutable.
 */
typedef struct RangeOperand
{
	int32 vl_len_;
	int32 is_range;
	char value[FLEXIBLE_ARRAY_MEMBER]; /* a whole tsrange or cronexpr, aligned for a double */
} RangeOperand;

static inline const RangeOperand *
range_operand_from_datum(Datum datum)
{
	return (const RangeOperand *) PG_DETOAST_DATUM(datum);
}

static inline Datum
range_operand_value(const RangeOperand *operand)
{
	return PointerGetDatum(operand->value);
}

#endif
