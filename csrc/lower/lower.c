// Posts a model's constraints, in stages.
#include <stdlib.h>

#include "engine/core/engine.h"
#include "lower/call.h"
#include "model/origins.h"

// A constraint chooses its encoding by the domains and the literals that the earlier stages leave.
typedef enum {
    DOMAINS,
    LITERAL_DEFINITIONS, // a Boolean can be a variable's own literal only while it has none
    INEQUALITIES,
    CLAUSES, // an equation looks for at-most-one groups among what came before it
    EQUATIONS,
    FUNCTIONS_AND_REIFICATIONS,
    GLOBALS_AND_DISEQUALITIES, // they take a literal per value if the domains are small by then
    CONDITIONAL_EQUATIONS,     // they work value by value only on literals that exist
    STAGE_COUNT
} Stage;

static Stage stage_of_linear(const Model *m, const Constraint *c) {
    u32 variables = 0;
    for (u32 i = 0; i < c->count && variables < 2; i++)
        variables += !term_is_fixed(m, weighted_terms_of(m, c)[i].term);
    if (variables < 2 && (c->is_reified || is_unconditional(c)))
        return c->is_reified ? LITERAL_DEFINITIONS : INEQUALITIES;
    if (is_unconditional(c))
        return c->comparison == AT_MOST ? INEQUALITIES
               : c->comparison == EQUAL ? EQUATIONS
                                        : GLOBALS_AND_DISEQUALITIES;
    return c->comparison == EQUAL && !c->is_reified ? CONDITIONAL_EQUATIONS
                                                    : FUNCTIONS_AND_REIFICATIONS;
}

static Stage stage_of(const Model *m, const Constraint *c) {
#define KIND_IS_GLOBAL(NAME, name, parameters, ...) sizeof(parameters) > 1,
    static const bool IS_GLOBAL[] = {KINDS(KIND_IS_GLOBAL)};
    if (c->kind == KIND_LINEAR)
        return stage_of_linear(m, c);
    if (c->kind == KIND_MEMBER && (c->is_reified || is_unconditional(c)))
        return c->is_reified ? LITERAL_DEFINITIONS : DOMAINS;
    if (traits_of(c->kind) & OF_LITERALS && is_unconditional(c))
        return CLAUSES;
    return IS_GLOBAL[c->kind] ? GLOBALS_AND_DISEQUALITIES : FUNCTIONS_AND_REIFICATIONS;
}

static void free_propagator_rows(Engine *e) {
    free(e->terms->propagator_rows.items);
}

static void lower_constraint(Engine *e, const Model *m, u32 row) {
    const Constraint *c = constraint_at(m, row);
#define KIND_LOWERING(NAME, name, parameters, traits, meaning, rule, lowering, ...) lowering,
    static Lowering *const LOWERINGS[] = {KINDS(KIND_LOWERING)};
    bool is_native = is_unconditional(c) || traits_of(c->kind) & REIFIABLE;
    e->row = first_source(m, c->origin);
    (is_native ? LOWERINGS[c->kind] : lower_enforced)(e, &(Call){m, c, c->kind, c->strength});
    e->row = NONE;
    while (e->terms->propagator_rows.size < all_propagators(e)->size)
        VEC_PUSH(e, e->terms->propagator_rows, row);
    release_scratch(e);
    poll_stop(e);
}

Outcome engine_lower(Engine *e, const Model *m) {
    ENTER(e);
    e->row = NONE;
    if (m->context.ended != OUTCOME_OK)
        end_context(&e->context, m->context.ended, m->context.refusal);
    declare_terms(e, m);
    on_free(e, free_propagator_rows);
    u8 *stages = memset(ALLOCATE(e, u8, m->constraints.size), STAGE_COUNT, m->constraints.size);
    EACH_CONSTRAINT (index, m)
        stages[index] = stage_of(m, constraint_at(m, index));
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        for (u32 index = 0; index < m->constraints.size; index++)
            if (stages[index] == stage)
                lower_constraint(e, m, index);
        propagate_root(e);
    }
    realize_terms(e);
    return OUTCOME_OK;
}
