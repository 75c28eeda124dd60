// Turns the terms' values into a debug solution: see engine/core/debug_solution.h.
#include <stdio.h>

#include "engine/core/debug_solution.h"
#include "engine/core/phases.h"
#include "engine/core/propagate.h"
#include "engine/search/search.h"

enum { COMPLETION_CONFLICTS = 10000, MESSAGE_SIZE = 64 };

bool engine_has_assertions(void) {
    return HAS_ASSERTIONS;
}

static _Noreturn void blame_term(Engine *e, u32 term) {
    char *text = ALLOCATE(e, char, MESSAGE_SIZE);
    (void)snprintf(text, MESSAGE_SIZE, "the domain of term %u", term);
    blame_debug_step(e, text, NULL);
}

// All on one level, since a fixpoint after each could take quadratic time.
static void impose_values(Engine *e) {
    u32 base_level = e->level;
    for (u32 term = 0; term < e->solution_size; term++) {
        Operand x = operand_of(e, (i32)term);
        i64 value = debug_value(e, x);
        for (u32 side = 0; side < 2 && value != NO_DEBUG_VALUE; side++) {
            Atom atom = side ? le_atom(x, value) : ge_atom(x, value);
            if (atom_is_true(e, negate_atom(atom)))
                blame_term(e, term);
            impose_atom(e, atom, base_level);
        }
    }
}

static void reach_fixpoint(Engine *e) {
    if (!propagate(e))
        blame_debug_step(e, "a conflict", NULL);
}

static void keep_fixed_values(Engine *e) {
    for (u32 i = 0; i < e->int_count + e->bool_count; i++) {
        Operand x = i < e->int_count ? view_operand(view_of_var(2 * i))
                                     : literal_operand(2 * (i - e->int_count));
        if (operand_is_fixed(e, x) && !set_debug_value(e, x, operand_lb(e, x)))
            blame_debug_step(e, "a literal that is out of step with its integer", NULL);
    }
}

// Depth first and without learning, so that no explanation has a say in it. Any solution that
// agrees with the given values serves. If none turns up soon, the rest stay without a value.
static void complete_values(Engine *e) {
    u32 base = e->level;
    for (u32 conflicts = 0; conflicts < COMPLETION_CONFLICTS;) {
        Atom decision;
        if (!propagate(e)) {
            if (e->level == base)
                blame_debug_step(e, "a search for the values that were not given", NULL);
            conflicts++;
            decision = decision_at(e, e->level);
            backtrack(e, e->level - 1);
            set_atom(e, negate_atom(decision), reason_of_kind(REASON_DECISIONS, 0));
            continue;
        }
        if (e->level == 0)
            forget_root_trail(e);
        if (!choose_decision(e, &(Slice){0}, &decision)) {
            keep_fixed_values(e);
            return;
        }
        decide(e, decision);
    }
}

static void extend_values(Engine *e) {
    Statistics stats = e->stats;
    u64 random_state = e->random_state;
    PhaseCopy phases = copy_phases(e);
    if (e->has_open_bounds) {
        assume_guard(e);
        reach_fixpoint(e);
    }
    impose_values(e);
    reach_fixpoint(e);
    keep_fixed_values(e);
    complete_values(e);
    backtrack(e, 0);
    propagate_root(e);
    restore_phases(e, phases);
    e->random_state = random_state;
    e->stats = stats;
}

Outcome engine_watch_solution(Engine *e, const int64_t *values, const uint8_t *has_value,
                              bool extends) {
    ENTER(e);
    if (!HAS_ASSERTIONS)
        refuse(e, "only a build with assertions can watch a solution");
    if (e->has_solution)
        refuse(e, "a solution can be watched only until the first one is found");
    return_to_root(e);
    propagate_root(e);
    start_debug_solution(e);
    for (u32 term = 0; term < e->solution_size; term++)
        if (has_value[term] && !set_debug_value(e, operand_of(e, (i32)term), values[term]))
            blame_term(e, term);
    if (extends)
        extend_values(e);
    name_debug_step(e, "the search");
    return OUTCOME_OK;
}

void outdo_debug_solution(Engine *e, i64 objective) {
    if (!has_debug_solution(e))
        return;
    i64 known = e->objective.exists ? debug_value(e, e->objective.operand) : NO_DEBUG_VALUE;
    if (known == NO_DEBUG_VALUE || known >= objective)
        retire_debug_solution(e);
}

void compare_debug_solution(Engine *e) {
    if (e->objective.exists) {
        outdo_debug_solution(e, operand_lb(e, e->objective.operand));
        return;
    }
    const OperandList *outputs = &e->search->outputs;
    for (u32 i = 0; i < outputs->count; i++) {
        i64 known = debug_value(e, outputs->items[i]);
        if (known != NO_DEBUG_VALUE && known != operand_lb(e, outputs->items[i]))
            return;
    }
    retire_debug_solution(e);
}
