// Takes the value of a fixed item from the others.
#include "engine/propagators/all_different.h"

typedef struct {
    View view;
    bool takes_holes, is_pending;
} Item;

typedef struct {
    Propagator base;
    Ranges exempt;
    u32 count, pending_count;
    u32 *pending; // the items that have changed since the last run
    Item items[];
} Distinct;

enum { MOST_STATED = 6 }; // items, in pairs

// The payload is the fixed item.
static void explain_distinct(Engine *e, Propagator *self, u32 payload, Goal goal) {
    because_fixed_at(e, ((Distinct *)self)->items[payload].view, goal.position);
    if (goal.atom.is_bound)
        because_var_ge(e, goal.atom.subject, var_lb_at(e, goal.atom.subject, goal.position));
}

static bool notice_item(Engine *e, Propagator *self, u32 tag) {
    (void)e;
    Distinct *distinct = (Distinct *)self;
    if (!distinct->items[tag].is_pending)
        distinct->pending[distinct->pending_count++] = tag;
    distinct->items[tag].is_pending = true;
    return true;
}

static void drop_pending(Propagator *self) {
    Distinct *distinct = (Distinct *)self;
    while (distinct->pending_count)
        distinct->items[distinct->pending[--distinct->pending_count]].is_pending = false;
}

static bool keep_apart(Engine *e, const Distinct *distinct, u32 fixed, u32 other) {
    assert(is_fixed(e, distinct->items[fixed].view));
    i64 value = lb(e, distinct->items[fixed].view);
    View x = distinct->items[other].view;
    if (other == fixed || value < lb(e, x) || value > ub(e, x) ||
        find_range(distinct->exempt, value) != NONE)
        return true;
    Reason reason = lazy_reason(&distinct->base, fixed);
    if (distinct->items[other].takes_holes && !is_fixed(e, x))
        return set_literal(e, negate(eq_literal(e, x, value)), reason);
    if (value == lb(e, x))
        return set_lb(e, x, value + 1, reason);
    return value != ub(e, x) || set_ub(e, x, value - 1, reason);
}

static bool revise(Engine *e, const Distinct *distinct, u32 changed) {
    e->stats.ticks += distinct->count / 2;
    bool was_fixed = is_fixed(e, distinct->items[changed].view);
    for (u32 i = 0; i < distinct->count; i++) {
        if (was_fixed
                ? !keep_apart(e, distinct, changed, i)
                : is_fixed(e, distinct->items[i].view) && !keep_apart(e, distinct, i, changed))
            return false;
    }
    return true;
}

static bool propagate_distinct(Engine *e, Propagator *self) {
    Distinct *distinct = (Distinct *)self;
    bool consistent = true;
    for (u32 i = 0; i < distinct->pending_count && consistent; i++)
        consistent = revise(e, distinct, distinct->pending[i]);
    drop_pending(self);
    return consistent;
}

static void linearize_distinct(Engine *e, const Propagator *self, Linearization *l) {
    const Distinct *distinct = (const Distinct *)self;
    View items[MOST_STATED];
    u32 count = 0;
    e->stats.ticks += distinct->count;
    for (u32 i = 0; i < distinct->count && count < MOST_STATED && !distinct->exempt.count; i++)
        if (distinct->count <= MOST_STATED || is_stated(l, distinct->items[i].view))
            items[count++] = distinct->items[i].view;
    for (u32 i = 0; i < count; i++) {
        for (u32 j = 0; j < i; j++) {
            state_difference(l, items[i], 1, items[j], AT_MOST_ZERO);
            state_difference(l, items[j], 1, items[i], AT_MOST_ZERO);
            end_statement(l);
        }
    }
}

static const PropagatorType DISTINCT = {.name = "distinct values",
                                        .priority = PRIORITY_LINEAR,
                                        .propagate = propagate_distinct,
                                        .explain = explain_distinct,
                                        .notice = notice_item,
                                        .linearize = linearize_distinct,
                                        .cancel = drop_pending};

void add_distinct_values(Engine *e, const View *items, u32 count, Ranges exempt) {
    Distinct *distinct = new_propagator(e, &DISTINCT, sizeof(Distinct) + count * sizeof(Item));
    distinct->exempt = exempt;
    distinct->count = count;
    distinct->pending = ALLOCATE(e, u32, count);
    for (u32 i = 0; i < count; i++) {
        distinct->items[i] = (Item){items[i], affords_holes(e, items[i]), false};
        if (is_fixed(e, items[i]))
            notice_item(e, &distinct->base, i);
        else if (distinct->items[i].takes_holes)
            subscribe_fixed(e, &distinct->base, items[i], wake_tagged(i));
        else
            subscribe_bounds(e, &distinct->base, items[i], wake_tagged(i));
    }
}
