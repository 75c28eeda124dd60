// The meaning of a program of indexicals, whose format docs/learned-propagators.md gives. Lowering
// refuses a malformed one, so here it only must not be read past its end.
#include "model/meaning.h"

enum { VARIABLES = 1, LOWS, HIGHS, PROGRAM };

typedef struct {
    const i64 *values;
    u32 arity;
    const i64 *next, *end;
} Interpreter;

static i128 next_number(Interpreter *in) {
    return in->next < in->end ? max64(min64(*in->next++, NARROW_LIMIT), -NARROW_LIMIT) : 0;
}

static i128 next_side(Interpreter *in) {
    i128 side = next_number(in);
    if (!side || abs128(side) > in->arity)
        return 0;
    return side > 0 ? in->values[side - 1] : -(i128)in->values[-side - 1];
}

static i128 next_ramp_sum(Interpreter *in) {
    i128 sum = next_number(in);
    for (i128 count = next_number(in); count > 0 && in->next < in->end; count--) {
        i128 weight = next_number(in);
        i128 value = next_side(in);
        i128 low = next_number(in);
        sum = saturate(sum + weight * max128(min128(value, next_number(in)) - low, 0));
    }
    return sum;
}

u32 count_broken_indexicals(const Valuation *v, const Constraint *c) {
    const i64 *lows = argument_values(v, c, LOWS), *highs = argument_values(v, c, HIGHS);
    const i64 *program = argument_values(v, c, PROGRAM);
    Interpreter in = {argument_values(v, c, VARIABLES),
                      array_argument(v->model, c, VARIABLES).count, program,
                      program + array_argument(v->model, c, PROGRAM).count};
    u32 broken = 0;
    for (u32 i = 0; i < in.arity; i++)
        broken += in.values[i] < lows[i] || in.values[i] > highs[i];
    if (broken)
        return broken;
    while (in.next < in.end) {
        i128 above_offset = next_side(&in);
        above_offset -= next_number(&in);
        i128 numerator = next_ramp_sum(&in);
        broken += above_offset * next_ramp_sum(&in) < numerator;
    }
    return broken;
}

bool test_indexicals(const Valuation *v, const Constraint *c) {
    return !count_broken_indexicals(v, c);
}
