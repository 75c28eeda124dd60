// What a propagator is, and how it is woken.
//
// A propagator runs when the clauses are at their fixpoint, and is woken by its own changes too,
// so it need not reach a fixpoint of its own. Bounds change at once; what follows for equality
// literals, and from them, shows only after it returns. Its first run is at the root.
#ifndef ENGINE_CORE_PROPAGATOR_H
#define ENGINE_CORE_PROPAGATOR_H

#include "engine/core/linearize.h"
#include "engine/core/view.h"

typedef enum { PRIORITY_CHEAP, PRIORITY_LINEAR, PRIORITY_GLOBAL, PRIORITY_COSTLY } Priority;

// The reader's annotation codes. Where a constraint has no such notions, they stand for its weakest
// (value), middle (bounds) and strongest (domain) reasoning.
typedef enum { STRENGTH_DEFAULT, STRENGTH_BOUNDS, STRENGTH_DOMAIN, STRENGTH_VALUE } Strength;

typedef struct {
    const char *name;
    Priority priority;
    // Returns false on conflict: after a failed change, or after explaining the conflict.
    // Adds its work to e->stats.ticks, about one per variable visited.
    bool (*propagate)(Engine *e, Propagator *self);
    // Needed for lazy_reason().
    void (*explain)(Engine *e, Propagator *self, u32 payload, Goal goal);
    // Needed for tagged subscriptions. Changes no variable; returns whether to run.
    bool (*notice)(Engine *e, Propagator *self, u32 tag);
    // Optional: it was woken, but backtracking came first.
    void (*cancel)(Propagator *self);
    // Optional: whether the bound explained by `payload` rises one for one with that of `source`.
    bool (*follows)(const Propagator *self, u32 payload, Var source);
    // Optional: states what it can of its constraint through engine/relaxation/rows.h. At the root.
    void (*relax)(Engine *e, const Propagator *self);
    // Optional: adds cuts that the solution of the relaxation violates, through the same header.
    void (*separate)(Engine *e, const Propagator *self);
    // Optional: states what it implies under the present domains, through engine/core/linearize.h.
    void (*linearize)(Engine *e, const Propagator *self, Linearization *l);
    bool may_wait;      // each run starts afresh, so it can be postponed where bounds creep
    bool revisits_root; // runs once more when the whole model has propagated
    // Where there is a choice: the strengths that `propagate` can tell apart, as 1 << Strength.
    unsigned strengths;
} PropagatorType;

// The first member of every propagator's own struct.
struct Propagator {
    // A metered subscription takes weight * rise off `slack`, and wakes it below `threshold`.
    i64 slack, threshold; // trailed
    u64 epoch;            // when the slack was last saved
    bool queued, parked;
    bool is_held;   // see engine/core/creep.c
    bool retired;   // see unsubscribe_retired
    bool root_only; // redundant, and too large to run at every node; `propagate` looks at this
    u8 priority;    // may change while it is not queued
    u8 strength;    // may change between runs
    Propagator *next;
    const PropagatorType *type;
    u32 id;
};

// By id.
static inline const Propagators *all_propagators(const Engine *e) {
    return &e->propagators;
}

static inline const Subscriptions *lb_subscriptions(const Engine *e, Var x) {
    return &e->sides[x].subscriptions;
}

static inline bool has_strengths(const Propagator *propagator) {
    return propagator->type->strengths && !propagator->retired;
}

// At the root. Zeroed, and scheduled for its first run.
void *new_propagator(Engine *e, const PropagatorType *type, size_t size);

static inline Reason lazy_reason(const Propagator *self, u32 payload) {
    assert(self->type->explain);
    return (Reason){REASON_LAZY, self->id, payload};
}

// How a subscription wakes: always; if notice(tag) says so; or by the meter.
enum { WAKE_ALWAYS = 0 };

static inline i64 wake_tagged(u32 tag) {
    return ~(i64)tag;
}

static inline i64 wake_metered(i64 weight) {
    assert(weight > 0);
    return weight;
}

// A `notice` for subscriptions that matter at domain strength only.
static inline bool notice_at_domain_strength(Engine *e, Propagator *self, u32 tag) {
    (void)e;
    (void)tag;
    return self->strength == STRENGTH_DOMAIN;
}

// A wider domain loses values at its bounds only, so that its literals do not pile up.
static inline bool affords_holes(const Engine *e, View x) {
    return domain_size(e, x) <= 10000;
}

void subscribe_lb(Engine *e, Propagator *self, View x, i64 wake);
void subscribe_ub(Engine *e, Propagator *self, View x, i64 wake);
void subscribe_bounds(Engine *e, Propagator *self, View x, i64 wake);
// A notice may come more than once.
void subscribe_fixed(Engine *e, Propagator *self, View x, i64 wake);
void subscribe_domain(Engine *e, Propagator *self, View x, i64 wake);
// When the literal becomes true.
void subscribe_literal(Engine *e, Propagator *self, Lit literal, i64 wake);

// At the root: the propagators that are marked as retired will not be woken again.
void unsubscribe_retired(Engine *e);

Hooks *hooks_of(Engine *e, Lit literal);
void clear_queues(Engine *e);

static inline void schedule(Engine *e, Propagator *propagator) {
    if (propagator->queued)
        return;
    Queue *queue = &e->queues[propagator->priority];
    propagator->queued = true;
    propagator->next = NULL;
    if (queue->first)
        queue->last->next = propagator;
    else
        queue->first = propagator;
    queue->last = propagator;
}

// `rise` matters to metered subscriptions only, whose variables are narrow.
static inline void wake(Engine *e, const Subscriptions *subscriptions, u64 rise) {
    e->stats.ticks += subscriptions->size;
    VEC_EACH (subscription, *subscriptions) {
        Propagator *propagator = subscription->propagator;
        if (subscription->weight > 0) {
            i64 slack = propagator->slack - subscription->weight * (i64)rise;
            if (propagator->epoch != e->epoch)
                set_trailed(e, &propagator->slack, slack);
            propagator->slack = slack;
            propagator->epoch = e->epoch;
            if (slack >= propagator->threshold)
                continue;
        } else if (subscription->weight < 0 &&
                   !propagator->type->notice(e, propagator, (u32)~subscription->weight)) {
            continue;
        }
        schedule(e, propagator);
    }
}

#endif
