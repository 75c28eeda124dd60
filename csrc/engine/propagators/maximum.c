// result >= each item is a precedence. The propagator adds that some item must reach the result.
#include "engine/propagators/maximum.h"

typedef struct {
    Propagator base;
    View result;
    u32 count;
    // Guesses, checked before use: an item that reaches the result's upper bound, and another that
    // reaches its lower bound. While both hold there is nothing to do.
    u32 highest, second;
    View items[];
} Maximum;

// The payload is the index of the only item that can reach the result, or this.
enum { CAPPED = INT32_MAX };

static void explain_maximum(Engine *e, Propagator *self, u32 payload, Goal goal) {
    assert(payload == CAPPED || payload < ((Maximum *)self)->count);
    const Maximum *maximum = (Maximum *)self;
    i64 cap = -INT64_MAX;
    if (payload == CAPPED) {
        cap = -goal_bound(goal, minus(maximum->result));
    } else {
        cap = goal_bound(goal, maximum->items[payload]) - 1;
        for (u32 i = 0; i < maximum->count; i++)
            if (i != payload)
                cap = max64(cap, ub_at(e, maximum->items[i], goal.position));
        because_ge(e, maximum->result, cap + 1);
    }
    for (u32 i = 0; i < maximum->count; i++)
        if (i != payload)
            because_le(e, maximum->items[i], cap);
}

static bool notice_maximum(Engine *e, Propagator *self, u32 tag) {
    (void)tag;
    const Maximum *maximum = (Maximum *)self;
    return ub(e, maximum->items[maximum->highest]) < ub(e, maximum->result) ||
           ub(e, maximum->items[maximum->second]) < lb(e, maximum->result);
}

static bool propagate_maximum(Engine *e, Propagator *self) {
    Maximum *maximum = (Maximum *)self;
    i64 highest = -INT64_MAX;
    i64 second = -INT64_MAX;
    for (u32 i = 0; i < maximum->count; i++) {
        i64 upper = ub(e, maximum->items[i]);
        if (upper > highest) {
            second = highest;
            maximum->second = maximum->highest;
            highest = upper;
            maximum->highest = i;
        } else if (upper > second) {
            second = upper;
            maximum->second = i;
        }
    }
    e->stats.ticks += maximum->count;
    i64 lower = lb(e, maximum->result);
    return set_ub(e, maximum->result, highest, lazy_reason(self, CAPPED)) &&
           (second >= lower || set_lb(e, maximum->items[maximum->highest], lower,
                                      lazy_reason(self, maximum->highest)));
}

static const PropagatorType MAXIMUM = {.name = "maximum",
                                       .priority = PRIORITY_LINEAR,
                                       .propagate = propagate_maximum,
                                       .explain = explain_maximum,
                                       .notice = notice_maximum};

void add_maximum(Engine *e, View result, const View *items, u32 count) {
    assert(count >= 2);
    Maximum *maximum = new_propagator(e, &MAXIMUM, sizeof(Maximum) + count * sizeof(View));
    maximum->result = result;
    maximum->count = count;
    maximum->second = 1;
    for (u32 i = 0; i < count; i++) {
        maximum->items[i] = items[i];
        subscribe_ub(e, &maximum->base, items[i], wake_tagged(0));
    }
    subscribe_lb(e, &maximum->base, result, wake_tagged(0));
}
