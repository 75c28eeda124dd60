#ifndef LOWER_TABULATE_H
#define LOWER_TABULATE_H

#include "lower/call.h"

typedef enum { ABSOLUTE, PRODUCT, QUOTIENT, REMAINDER, POWER_OF, GREATEST, LEAST } Arithmetic;

// Saturated, and INT64_MAX where it is undefined.
i64 evaluate_arithmetic(Arithmetic operation, i64 x, i64 y);

// Honours a `domain` annotation on an arithmetic builtin, whose variant is its Arithmetic, with a
// table beside the constraint itself. Arguments with too many values keep bounds reasoning only.
void tabulate_on_request(Engine *e, const Call *call);

#endif
