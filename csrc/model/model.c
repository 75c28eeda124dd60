// A model's life cycle, and what Python asks about it.
#include <stdlib.h>

#include "model/definitions.h"
#include "model/objective.h"

Model *model_new(void) {
    Model *m = calloc(1, sizeof(Model));
    if (m)
        m->objective = NONE;
    return m;
}

void model_free(Model *m) {
    void *arrays[] = {m->terms.items,          m->constraints.items, m->literals.items,
                      m->weighted_terms.items, m->arguments.items,   m->pool.items,
                      m->set_starts.items,     m->ranges.items,      m->objective_terms.items,
                      m->origin_pairs.items,   m->postsolve.items,   m->changed.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    free_context(&m->context);
    free(m);
}

void model_stop(Model *m) {
    atomic_store_explicit(&m->context.stop, true, memory_order_relaxed);
}

void model_flag(Model *m, const int32_t *terms, uint32_t count, uint8_t flags) {
    for (u32 i = 0; i < count && m->context.ended == OUTCOME_OK; i++)
        root_record(m, (Term)terms[i])->flags |= flags;
}

Outcome model_conclude(Model *m) {
    ENTER(m);
    for (Term term = 0; term < m->terms.size; term++)
        m->terms.items[term].link = link_of(m, term);
    find_definitions(m);
    expand_objective(m);
    release_arena(&m->context.scratch);
    return OUTCOME_OK;
}

ModelSize model_size(const Model *m) {
    ModelSize size = {.terms = m->terms.size, .rows = m->constraints.size, .ticks = m->ticks};
    if (m->context.ended != OUTCOME_OK)
        return size;
    for (Term term = 0; term < m->terms.size; term++)
        if (is_variable(m, term))
            ++*(is_boolean(m, term) ? &size.booleans : &size.integers);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        size.constraints++;
        size.entries += !is_unconditional(c) + (has_arguments(c) ? 0 : c->count);
        for (u32 i = 0; has_arguments(c) && i < c->count; i++)
            size.entries +=
                argument_at(m, c, i)->type <= ARGUMENT_TERMS ? argument_at(m, c, i)->count : 0;
    }
    return size;
}

void model_describe(const Model *m, int64_t *bounds, int32_t *roots) {
    for (Term term = 0; term < m->terms.size; term++) {
        Range range = bounds_of(m, term);
        *bounds++ = range.low;
        *bounds++ = range.high;
        roots[term] = is_variable(m, root_of(m, term)) ? (i32)root_of(m, term) : -1;
    }
}

uint32_t model_objective_terms(const Model *m, int32_t *terms, int64_t *weights, uint32_t capacity,
                               int64_t *constant) {
    for (u32 i = 0; i < m->objective_terms.size && i < capacity; i++) {
        terms[i] = (i32)m->objective_terms.items[i].term;
        weights[i] = m->objective_terms.items[i].weight;
    }
    *constant = m->objective_constant;
    return m->objective_terms.size;
}
