// result >= each item is a precedence. The propagator adds that some item must reach the result.
#include "engine/propagators/maximum.h"

#include "engine/core/size_limits.h"
#include "engine/relaxation/rows.h"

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

enum { FEW_ITEMS = 4 };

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

// Looks on from the last guess, as a watched literal does, for another item that reaches `bound`.
static bool renew_guess(Engine *e, const Maximum *maximum, u32 *guess, u32 other, i64 bound) {
    for (u32 i = 0, at = *guess; i < maximum->count; i++, at = at ? at - 1 : maximum->count - 1) {
        e->stats.ticks++;
        if (at != other && ub(e, maximum->items[at]) >= bound) {
            *guess = at;
            return true;
        }
    }
    return false;
}

static bool propagate_maximum(Engine *e, Propagator *self) {
    Maximum *maximum = (Maximum *)self;
    if (is_large(e, maximum->count, USUAL_ITEMS) &&
        renew_guess(e, maximum, &maximum->highest, NONE, ub(e, maximum->result)) &&
        renew_guess(e, maximum, &maximum->second, maximum->highest, lb(e, maximum->result)))
        return true;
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

// Where one item rises with a variable and the other falls, as in an absolute value, they may cross
// between two integers. The result lies above the line through its values at those.
static void relax_crossing(Engine *e, View result, View rising, View falling) {
    Var x = rising.var;
    i128 before =
        floor_div((i128)falling.offset - rising.offset, (i128)rising.scale + falling.scale);
    if (falling.var != negate(x) || before < var_lb(e, x) || before >= var_ub(e, x))
        return;
    i64 height = view_value(falling, -(i64)before);
    i64 slope = view_value(rising, (i64)before + 1) - height;
    Sum sum = new_sum(e, 2);
    sum.constant = height - slope * before;
    sum_add_view(e, &sum, slope, view_of_var(x));
    sum_add_view(e, &sum, -1, result);
    add_row(e, sum, LIT_TRUE);
}

// The result is at most its lower bound plus what each item exceeds that by, and such an excess
// lies below its chord.
static void relax_maximum(Engine *e, const Propagator *self) {
    const Maximum *maximum = (const Maximum *)self;
    i64 floor = lb(e, maximum->result), scale = 1;
    for (const View *item = maximum->items; item < maximum->items + maximum->count; item++) {
        if (!is_moderate(e, *item) || !is_moderate(e, maximum->result))
            return;
        scale = max64(scale, ub(e, *item) - lb(e, *item));
    }
    if (maximum->count == 2)
        relax_crossing(e, maximum->result, maximum->items[0], maximum->items[1]);
    Sum sum = new_sum(e, maximum->count + 1);
    sum.constant = -(i128)scale * floor;
    sum_add_view(e, &sum, scale, maximum->result);
    for (const View *item = maximum->items; item < maximum->items + maximum->count; item++) {
        if (ub(e, *item) <= floor)
            continue;
        assert(lb(e, *item) <= floor);
        i128 slope = ceil_div((i128)scale * (ub(e, *item) - floor), ub(e, *item) - lb(e, *item));
        sum.constant += slope * lb(e, *item);
        sum_add_view(e, &sum, -slope, *item);
    }
    add_row(e, sum, LIT_TRUE);
}

static void linearize_maximum(Engine *e, const Propagator *self, Linearization *l) {
    const Maximum *maximum = (const Maximum *)self;
    // Of many items, those are left out that cannot reach the result.
    i64 least = lb(e, maximum->result);
    bool sifts = maximum->count > FEW_ITEMS && has_finite_lb(e, maximum->result);
    for (const View *item = maximum->items; item < maximum->items + maximum->count; item++) {
        if (sifts && ub(e, *item) < least) {
            given_ge(l, maximum->result, ub(e, *item) + 1);
            given_ge(l, minus(*item), -ub(e, *item));
        } else {
            state_difference(l, maximum->result, 0, *item, AT_MOST_ZERO);
        }
    }
    end_statement(l);
}

static const PropagatorType MAXIMUM = {.name = "maximum",
                                       .priority = PRIORITY_LINEAR,
                                       .propagate = propagate_maximum,
                                       .relax = relax_maximum,
                                       .explain = explain_maximum,
                                       .notice = notice_maximum,
                                       .linearize = linearize_maximum,
                                       .may_wait = true};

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
