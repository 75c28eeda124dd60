#ifndef ENGINE_PROPAGATORS_INDEXICALS_H
#define ENGINE_PROPAGATORS_INDEXICALS_H

#include "engine/core/propagator.h"

// weight * (x - low), with x held within low..high.
typedef struct {
    View x;
    i64 weight, low, high;
} Ramp;

typedef struct {
    i64 constant;
    Ramp *ramps;
    u32 count;
} RampSum;

// (target - offset) * divisor >= numerator. Each ramp reads a lower bound, and the rule gives one.
//
// The caller sees to it that both sums stay within NARROW_LIMIT, that the divisor is positive, and
// that the rule is monotone: the numerator's weights are not negative, and the divisor's have the
// sign opposite to that of target - offset.
typedef struct {
    View target;
    i64 offset;
    RampSum numerator, divisor;
} Indexical;

void add_indexical(Engine *e, Indexical rule);

#endif
