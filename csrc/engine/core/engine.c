// The core's life cycle, and its API calls.
#include "engine/core/engine.h"

#include <stdlib.h>

#include "engine/core/propagator.h"
#include "engine/core/variables.h"

struct Cleanup {
    void (*release)(Engine *e);
    Cleanup *earlier;
};

void set_up_core(Engine *e, const Settings *settings) {
    e->settings = *settings;
    e->explaining = settings->learning;
    e->random_state = scramble(settings->seed);
    e->propagation_limit = NO_PROPAGATION_LIMIT;
    e->last_tick = UINT64_MAX;
    e->activity.increment = e->activity.resting_increment = 1;
    e->clauses.increment = 1;
    create_constants(e);
}

void on_free(Engine *e, void (*release)(Engine *e)) {
    Cleanup *cleanup = ALLOCATE(e, Cleanup, 1);
    *cleanup = (Cleanup){release, e->cleanups};
    e->cleanups = cleanup;
}

void free_core(Engine *e) {
    for (const Cleanup *cleanup = e->cleanups; cleanup; cleanup = cleanup->earlier)
        cleanup->release(e);
    retire_debug_solution(e);
    free_variables(e);
    void *arrays[] = {e->trail,
                      e->changes,
                      e->spare_phases.items,
                      e->operands.items,
                      e->levels.items,
                      e->saved.items,
                      e->antecedents.items,
                      (void *)e->propagators.items,
                      e->new_edge_sources.items,
                      (void *)e->parked.items,
                      e->creep.postponed.items,
                      e->clauses.words.items,
                      e->clauses.blockers.items,
                      e->activity.heap.items,
                      e->activity.popped.items,
                      e->analysis.marks,
                      e->analysis.marked.items,
                      e->analysis.learnt.items,
                      e->analysis.opened.items,
                      e->analysis.clause.items,
                      e->analysis.gains.items,
                      e->analysis.level_stamps.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    free_context(&e->context);
}

const char *engine_refusal(const Engine *e, uint32_t *row) {
    *row = e->row;
    return e->context.refusal;
}

void engine_stop(Engine *e) {
    atomic_store_explicit(&e->context.stop, true, memory_order_relaxed);
}

void engine_expire_after(Engine *e, uint64_t ticks) {
    e->last_tick = deadline(e->stats.ticks, ticks);
}

void engine_save_memory(Engine *e) {
    atomic_store_explicit(&e->is_short_of_memory, true, memory_order_relaxed);
}

const Statistics *engine_statistics(const Engine *e) {
    return &e->stats;
}

uint32_t engine_switches(const Engine *e, Switch *switches, uint32_t capacity) {
    u32 count = 0;
    VEC_EACH (item, e->propagators) {
        const Propagator *propagator = *item;
        const PropagatorType *type = propagator->type;
        if (has_strengths(propagator) && count++ < capacity)
            switches[count - 1] =
                (Switch){type->name, propagator->id, type->strengths, propagator->strength};
    }
    return count;
}

Outcome engine_set_strength(Engine *e, uint32_t id, uint32_t strength) {
    ENTER(e);
    if (id >= e->propagators.size || strength > STRENGTH_VALUE ||
        !(e->propagators.items[id]->type->strengths >> strength & 1))
        refuse(e, "no such propagator has this strength");
    e->propagators.items[id]->strength = (u8)strength;
    schedule(e, e->propagators.items[id]);
    return OUTCOME_OK;
}
