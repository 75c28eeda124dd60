// The pair that recent failures have involved most goes first, and among equals the one with the
// least room to move (Siala, Artigues and Hebrard, 2015).
#include "engine/branching/orders.h"

#include "engine/core/activity.h"
#include "engine/core/edges.h"
#include "engine/core/phases.h"

void collect_orders(Engine *e, TaskOrders *orders, const Var *starts, u32 count) {
    assert(e->level == 0);
    orders->pairs.size = orders->decided = 0;
    bool *is_listed = SCRATCH(e, bool, e->bool_count);
    for (u32 i = 0; i < count; i++) {
        // The edges into a variable are the mirror images of those out of its negation.
        const Edges *mirrored = edges_from(e, negate(starts[i]));
        e->stats.ticks += mirrored->size;
        VEC_EACH (edge, *mirrored) {
            if (is_assigned(e, edge->enabled) || is_listed[edge->enabled >> 1])
                continue;
            is_listed[edge->enabled >> 1] = true;
            VEC_PUSH(e, orders->pairs, (TaskPair){edge->enabled, negate(edge->target), starts[i]});
        }
    }
}

static void set_decided_aside(Engine *e, TaskOrders *orders) {
    TaskPair *pairs = orders->pairs.items;
    u32 decided = (u32)orders->decided;
    e->stats.ticks += (orders->pairs.size - decided) / 2;
    for (u32 i = decided; i < orders->pairs.size; i++) {
        if (is_assigned(e, pairs[i].literal)) {
            TaskPair pair = pairs[i];
            pairs[i] = pairs[decided];
            pairs[decided++] = pair;
        }
    }
    if (decided != orders->decided)
        set_trailed(e, &orders->decided, decided);
}

static i128 slack(const Engine *e, const TaskPair *pair) {
    return (i128)var_ub(e, pair->first) - var_lb(e, pair->first) + var_ub(e, pair->second) -
           var_lb(e, pair->second);
}

static bool is_more_urgent(const Engine *e, const TaskPair *pair, const TaskPair *other) {
    double lead = literal_activity(e, pair->literal) - literal_activity(e, other->literal);
    return lead > 0 || (lead == 0 && slack(e, pair) < slack(e, other));
}

static Lit preferred_order(const Engine *e, const TaskPair *pair, bool guided) {
    u8 phase = guided ? best_phase(e, pair->literal) : saved_phase(e, pair->literal);
    if (phase != PHASE_UNKNOWN)
        return (pair->literal & ~1U) | phase;
    return pair->literal ^ (guided ? var_best(e, pair->first) > var_best(e, pair->second)
                                   : var_lb(e, pair->first) > var_lb(e, pair->second));
}

bool choose_order(Engine *e, TaskOrders *orders, bool guided, Atom *decision) {
    set_decided_aside(e, orders);
    if (orders->decided == orders->pairs.size)
        return false;
    const TaskPair *chosen = &orders->pairs.items[orders->decided];
    for (u32 i = (u32)orders->decided + 1; i < orders->pairs.size; i++)
        if (is_more_urgent(e, &orders->pairs.items[i], chosen))
            chosen = &orders->pairs.items[i];
    *decision = literal_atom(preferred_order(e, chosen, guided));
    return true;
}
