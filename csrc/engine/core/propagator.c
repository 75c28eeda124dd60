#include "engine/core/propagator.h"

void *new_propagator(Engine *e, const PropagatorType *type, size_t size) {
    assert(size >= sizeof(Propagator) && type->name && type->propagate);
    assert(e->level == 0);
    if (e->propagators.size >= 1U << OWNER_BITS)
        end_with(e, OUTCOME_OUT_OF_MEMORY);
    Propagator *propagator = allocate(e, 1, size);
    propagator->type = type;
    propagator->priority = type->priority;
    propagator->id = e->propagators.size;
    VEC_PUSH(e, e->propagators, propagator);
    e->stats.propagators++;
    schedule(e, propagator);
    return propagator;
}

static void subscribe(Engine *e, Subscriptions *subscriptions, Propagator *self, i64 wake) {
    assert(e->level == 0);
    assert(wake >= 0 || self->type->notice);
    VEC_PUSH(e, *subscriptions, (Subscription){self, wake});
}

void subscribe_lb(Engine *e, Propagator *self, View x, i64 wake) {
    if (!is_fixed(e, x))
        subscribe(e, &e->sides[x.var].subscriptions, self, wake);
}

void subscribe_ub(Engine *e, Propagator *self, View x, i64 wake) {
    subscribe_lb(e, self, minus(x), wake);
}

void subscribe_bounds(Engine *e, Propagator *self, View x, i64 wake) {
    subscribe_lb(e, self, x, wake);
    subscribe_ub(e, self, x, wake);
}

void subscribe_fixed(Engine *e, Propagator *self, View x, i64 wake) {
    if (is_fixed(e, x))
        return;
    e->sides[x.var].channels = e->sides[negate(x.var)].channels = true;
    subscribe(e, &integer_of(e, x.var)->on_fixed, self, wake);
}

static void subscribe_holes(Engine *e, Propagator *self, View x, i64 wake) {
    if (!is_fixed(e, x))
        subscribe(e, &integer_of(e, x.var)->on_hole, self, wake);
}

void subscribe_domain(Engine *e, Propagator *self, View x, i64 wake) {
    subscribe_bounds(e, self, x, wake);
    subscribe_holes(e, self, x, wake);
}

Hooks *hooks_of(Engine *e, Lit literal) {
    if (!(e->role[literal] & ROLE_HOOKED)) {
        VEC_PUSH(e, e->hooks, (Hooks){0});
        e->role[literal] |= ROLE_HOOKED;
        e->hook_index[literal] = e->hooks.size - 1;
    }
    return &e->hooks.items[e->hook_index[literal]];
}

void subscribe_literal(Engine *e, Propagator *self, Lit literal, i64 wake) {
    if (!is_assigned(e, literal))
        subscribe(e, &hooks_of(e, literal)->subscriptions, self, wake);
}

static void drop_retired(Subscriptions *subscriptions) {
    u32 kept = 0;
    VEC_EACH (subscription, *subscriptions)
        if (!subscription->propagator->retired)
            subscriptions->items[kept++] = *subscription;
    subscriptions->size = kept;
}

void unsubscribe_retired(Engine *e) {
    assert(e->level == 0);
    for (Var x = 0; x < 2 * e->int_count; x++) {
        drop_retired(&e->sides[x].subscriptions);
        drop_retired(x & 1 ? &integer_of(e, x)->on_fixed : &integer_of(e, x)->on_hole);
    }
    VEC_EACH (hooks, e->hooks)
        drop_retired(&hooks->subscriptions);
}

void clear_queues(Engine *e) {
    for (Queue *queue = e->queues; queue < e->queues + PRIORITY_COUNT; queue++) {
        for (Propagator *propagator = queue->first; propagator; propagator = propagator->next) {
            propagator->queued = false;
            if (propagator->type->cancel)
                propagator->type->cancel(propagator);
        }
        queue->first = NULL;
    }
}
