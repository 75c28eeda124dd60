// The API calls that describe the search.
#include "core/limits.h"
#include "core/propagate.h"
#include "core/propagator.h"
#include "post/terms.h"
#include "search/search.h"

Outcome engine_set_objective(Engine *e, int32_t term, bool maximize) {
    ENTER(e);
    realize_terms(e);
    Operand objective = realized_operand(e, term);
    // Any constant is as good as zero, which is safe to negate.
    if (operand_is_fixed(e, objective))
        objective = view_operand(constant_view(0));
    e->search->optimizing = true;
    e->search->objective = maximize ? operand_minus(objective) : objective;
    e->search->cap = INT64_MAX;
    return OUTCOME_OK;
}

static void list_members(Engine *e, i32 set, Candidate *candidate) {
    i32 member = e->terms->table.members[set];
    Ranges universe = term_ranges(e, set);
    u32 count = member < 0 ? 0 : (u32)cardinality(universe);
    Lit *members = ALLOCATE(e, Lit, count);
    i64 *elements = ALLOCATE(e, i64, count);
    for (u32 i = 0, range = 0; i < count; i++) {
        bool continues = i && elements[i - 1] < universe.ranges[range - 1].high;
        elements[i] = continues ? elements[i - 1] + 1 : universe.ranges[range++].low;
        members[i] = term_literal(e, member++);
    }
    candidate->members = members;
    candidate->elements = elements;
    candidate->member_count = count;
}

Outcome engine_add_search_step(Engine *e, const SearchStep *given) {
    ENTER(e);
    realize_terms(e);
    Step *step = ALLOCATE(e, Step, 1);
    *step = (Step){.candidates = ALLOCATE(e, Candidate, given->count),
                   .count = given->count,
                   .variable = given->variable,
                   .value = given->value,
                   .exclude = given->exclude,
                   .of_sets = given->count && is_set_term(e, given->terms[0])};
    for (u32 i = 0; i < given->count; i++) {
        Candidate *candidate = &step->candidates[i];
        candidate->operand = realized_operand(e, given->terms[i]);
        candidate->degree = given->degrees ? (double)given->degrees[i] : 0;
        candidate->hint = given->hints ? given->hints[i] : 0;
        candidate->impact = 1;
        if (step->of_sets && is_set_term(e, given->terms[i]))
            list_members(e, given->terms[i], candidate);
    }
    VEC_PUSH(e, e->search->steps, step);
    return OUTCOME_OK;
}

static OperandList open_operands(Engine *e, const int32_t *terms, uint32_t count) {
    realize_terms(e);
    OperandList list = {.items = ALLOCATE(e, Operand, count)};
    for (u32 i = 0; i < count; i++) {
        list.items[list.count] = realized_operand(e, terms[i]);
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
        Var mirror = e->role[x.literal] & ROLE_BOUND ? e->meaning[x.literal].var : VAR_ZERO;
        if (var_root_lb(e, mirror) + 1 == var_root_ub(e, mirror))
            search->output_integers[mirror >> 1] = true;
    }
    return OUTCOME_OK;
}

// A table that has most of its literals is faster with all of them.
static void complete_equality_tables(Engine *e) {
    for (u32 i = 0; i < e->int_count; i++) {
        const Integer *integer = &e->integers[i];
        if (!integer->complete && integer->count && var_size(e, 2 * i) <= 2 * (i64)integer->count)
            var_encode(e, 2 * i);
        release_scratch(e);
    }
}

Outcome engine_prepare(Engine *e) {
    ENTER(e);
    realize_terms(e);
    propagate_root(e);
    VEC_EACH (propagator, e->propagators)
        if ((*propagator)->type->revisits_root)
            schedule(e, *propagator);
    if (e->has_open_bounds)
        review_open_bounds(e);
    complete_equality_tables(e);
    propagate_root(e);
    e->clauses.first_learnt = e->clauses.words.size;
    return OUTCOME_OK;
}
