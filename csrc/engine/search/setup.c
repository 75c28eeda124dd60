// The API calls that describe the search.
#include <stdlib.h>

#include "engine/core/clause.h"
#include "engine/core/engine.h"
#include "engine/core/invariants.h"
#include "engine/core/limits.h"
#include "engine/core/propagate.h"
#include "engine/core/propagator.h"
#include "engine/search/search.h"

static void free_search(Engine *e) {
    free((void *)e->search->steps.list.items);
    free(e->search->orders.pairs.items);
    free(e->search->assumed.items);
    free(e->search->shaving.gaits.items);
    free(e->search->refutations.items);
    free(e->search->forks.items);
    free(e->search->untried.items);
}

void set_up_search(Engine *e) {
    e->search = ALLOCATE(e, Search, 1);
    on_free(e, free_search);
}

Outcome engine_set_objective(Engine *e, int32_t term, bool maximize) {
    ENTER(e);
    assert(e->level == 0 && !e->has_solution);
    Operand objective = operand_of(e, term);
    // Any constant is as good as zero, which is safe to negate.
    if (operand_is_fixed(e, objective))
        objective = view_operand(constant_view(0));
    e->objective.exists = true;
    e->objective.operand = maximize ? operand_minus(objective) : objective;
    e->objective.cap = INT64_MAX;
    return OUTCOME_OK;
}

Step *add_step(Engine *e, const SearchStep *given) {
    Step *step = ALLOCATE(e, Step, 1);
    *step = (Step){.candidates = ALLOCATE(e, Candidate, given->count),
                   .count = given->count,
                   .variable = given->variable,
                   .value = given->value,
                   .exclude = given->exclude};
    for (u32 i = 0; i < given->count; i++) {
        Candidate *candidate = &step->candidates[i];
        candidate->operand = operand_of(e, given->terms[i]);
        candidate->degree = given->degrees ? (double)given->degrees[i] : 0;
        candidate->hint = given->hints ? given->hints[i] : 0;
        candidate->impact = 1;
    }
    VEC_PUSH(e, e->search->steps.list, step);
    return step;
}

static OperandList open_operands(Engine *e, const int32_t *terms, uint32_t count) {
    OperandList list = {.items = ALLOCATE(e, Operand, count)};
    for (u32 i = 0; i < count; i++) {
        list.items[list.count] = operand_of(e, terms[i]);
        list.count += !operand_is_fixed(e, list.items[list.count]);
    }
    return list;
}

Outcome engine_set_decisions(Engine *e, const int32_t *terms, uint32_t count) {
    ENTER(e);
    e->search->decisions = open_operands(e, terms, count);
    return OUTCOME_OK;
}

Outcome engine_set_outputs(Engine *e, const int32_t *terms, uint32_t count) {
    ENTER(e);
    Search *search = e->search;
    search->outputs = open_operands(e, terms, count);
    search->output_integers = ALLOCATE(e, u8, search->output_integer_count = e->int_count);
    search->output_booleans = ALLOCATE(e, u8, search->output_boolean_count = e->bool_count);
    for (u32 i = 0; i < search->outputs.count; i++) {
        Operand x = search->outputs.items[i];
        if (!is_literal(x)) {
            search->output_integers[x.view.var >> 1] = true;
            continue;
        }
        search->output_booleans[x.literal >> 1] = true;
        Var mirror = has_role(e, x.literal, ROLE_BOUND) ? meaning_of(e, x.literal).var : VAR_ZERO;
        if (var_root_lb(e, mirror) + 1 == var_root_ub(e, mirror))
            search->output_integers[mirror >> 1] = true;
    }
    return OUTCOME_OK;
}

// A table that has most of its literals is faster with all of them.
static void complete_equality_tables(Engine *e) {
    for (u32 i = 0; i < e->int_count; i++) {
        i64 count = eq_slot_count(e, 2 * i);
        if (!is_fully_encoded(e, 2 * i) && count && var_size(e, 2 * i) <= 2 * count)
            var_encode(e, 2 * i);
        release_scratch(e);
    }
}

Outcome engine_prepare(Engine *e) {
    ENTER(e);
    assert(e->level == 0);
    propagate_root(e);
    VEC_EACH (propagator, *all_propagators(e))
        if ((*propagator)->type->revisits_root)
            schedule(e, *propagator);
    if (e->has_open_bounds)
        review_open_bounds(e);
    complete_equality_tables(e);
    propagate_root(e);
    close_model_clauses(e);
    assert_costly(are_literals_in_step(e));
    assert_costly(are_clauses_watched(e));
    return OUTCOME_OK;
}
