#include "engine/propagators/equal.h"

typedef struct {
    Propagator base;
    View sides[2];
    Lit enabled;
} Equal;

static bool copy_holes(Engine *e, View from, View to, Lit enabled) {
    EACH_VALUE (value, e, to) {
        e->stats.ticks++;
        if (value < lb(e, from) || value > ub(e, from) || contains(e, from, value))
            continue;
        because(e, enabled);
        because_absent_at(e, from, value, e->trail_size);
        if (!set_literal(e, negate(eq_literal(e, to, value)), stored_reason(e)))
            return false;
    }
    return true;
}

static bool propagate_equal(Engine *e, Propagator *self) {
    const Equal *equal = (Equal *)self;
    if (is_true(e, equal->enabled))
        return copy_holes(e, equal->sides[0], equal->sides[1], equal->enabled) &&
               copy_holes(e, equal->sides[1], equal->sides[0], equal->enabled);
    for (u32 i = 0; i < 2 && !is_false(e, equal->enabled); i++) {
        View fixed = equal->sides[i];
        View other = equal->sides[1 - i];
        if (is_fixed(e, fixed) && !contains(e, other, lb(e, fixed))) {
            because_fixed(e, fixed);
            because_absent_at(e, other, lb(e, fixed), e->trail_size);
            return set_literal(e, negate(equal->enabled), stored_reason(e));
        }
    }
    return true;
}

static bool notice_equal(Engine *e, Propagator *self, u32 tag) {
    const Equal *equal = (Equal *)self;
    if (is_assigned(e, equal->enabled))
        return is_true(e, equal->enabled);
    return is_fixed(e, equal->sides[tag]) || is_fixed(e, equal->sides[1 - tag]);
}

static const PropagatorType EQUAL = {.name = "equal",
                                     .priority = PRIORITY_LINEAR,
                                     .propagate = propagate_equal,
                                     .notice = notice_equal};

void add_equal_values(Engine *e, View x, View y, Lit enabled) {
    Equal *equal = new_propagator(e, &EQUAL, sizeof(Equal));
    equal->sides[0] = x;
    equal->sides[1] = y;
    equal->enabled = enabled;
    for (u32 i = 0; i < 2; i++) {
        subscribe_domain(e, &equal->base, equal->sides[i], wake_tagged(i));
    }
    subscribe_literal(e, &equal->base, enabled, WAKE_ALWAYS);
}
