// What happens at a solution, and how the search moves on from it.
#include "engine/core/clause.h"
#include "engine/core/invariants.h"
#include "engine/core/phases.h"
#include "engine/search/search.h"

static bool is_everything_fixed(const Engine *e) {
    for (Var x = 0; x < 2 * e->int_count; x += 2)
        if (!var_is_fixed(e, x))
            return false;
    return true;
}

void record_solution(Engine *e, bool plateau) {
    assert(is_trail_propagated(e));
    assert_costly(are_literals_in_step(e));
    require(e, !e->objective.exists || operand_lb(e, e->objective.operand) <= e->objective.cap);
    assert_costly(is_everything_fixed(e));
    e->search->at_solution = e->has_solution = true;
    save_best_assignment(e);
    if (has_debug_solution(e))
        compare_debug_solution(e);
    e->stats.ticks += (e->int_count + e->bool_count) / 4;
    if (e->objective.exists)
        e->objective.cap = operand_lb(e, e->objective.operand) - !plateau;
}

void engine_solution(const Engine *e, int64_t *values) {
    for (u32 term = 0; term < e->solution_size; term++)
        values[term] = operand_lb(e, operand_of(e, (i32)term));
}

// Whether the outputs' values settle this atom.
static bool is_about_output(const Engine *e, Atom atom) {
    const Search *search = e->search;
    u32 index = atom.subject >> 1;
    if (!atom.is_bound && index < search->output_boolean_count && search->output_booleans[index])
        return true;
    if (!atom.is_bound && !has_role(e, atom.subject, ROLE_EQUALS | ROLE_DIFFERS))
        return false;
    index = atom.is_bound ? index : meaning_of(e, atom.subject).var >> 1;
    return index < search->output_integer_count && search->output_integers[index];
}

static u32 level_fixed(const Engine *e, Operand x) {
    assert(operand_is_fixed(e, x));
    if (is_literal(x))
        return level_of(e, x.literal);
    u32 lower = entry_at(e, latest_change(e, x.view.var)).level;
    u32 upper = entry_at(e, latest_change(e, negate(x.view.var))).level;
    return lower > upper ? lower : upper;
}

static u32 add_output_literals(Engine *e, Operand x, Lit *clause) {
    Lit equals = is_literal(x) ? x.literal ^ is_false(e, x.literal)
                               : find_eq_literal(e, x.view.var, var_lb(e, x.view.var));
    if (equals != NONE) {
        clause[0] = negate(equals);
        return 1;
    }
    for (Var side = 0; side < 2; side++)
        clause[side] = negate(var_ge_literal(e, x.view.var ^ side, var_lb(e, x.view.var ^ side)));
    return 2;
}

// Adds a clause that is false now, goes back to where it became so, and reports it as the conflict.
static void block(Engine *e, Lit *clause, u32 count) {
    sort_literals(clause, count);
    u32 size = 0;
    for (u32 i = 0; i < count; i++)
        if (level_of(e, clause[i]) && (!size || clause[i] != clause[size - 1]))
            clause[size++] = clause[i];
    drop_subsumed_blockers(e, clause, size);
    for (u32 watch = 0; watch < 2 && watch < size; watch++) {
        for (u32 i = watch + 1; i < size; i++) {
            Lit literal = clause[i];
            if (position_of(e, literal) > position_of(e, clause[watch])) {
                clause[i] = clause[watch];
                clause[watch] = literal;
            }
        }
    }
    backtrack_refutations(e, size ? level_of(e, clause[0]) : 0);
    // A single literal gets a false partner, so that it too can be watched.
    if (size == 1)
        clause[size++] = LIT_FALSE;
    if (size)
        store_blocker(e, clause, size);
    for (u32 i = 0; i < size; i++)
        because(e, negate(clause[i]));
}

// Decisions about outputs, as far as they go unbroken, stand for all the outputs that they fixed.
static void block_outputs(Engine *e) {
    const OperandList *outputs = &e->search->outputs;
    u32 last = 0;
    for (u32 i = 0; i < outputs->count; i++) {
        Operand x = outputs->items[i];
        last = level_fixed(e, x) > last ? level_fixed(e, x) : last;
        // Ruling out a value at the limit rules out those beyond it too.
        if (e->has_open_bounds && !is_literal(x))
            e->limit_reached |= abs128(var_lb(e, x.view.var)) == VALUE_LIMIT;
    }
    u32 prefix = 0;
    while (prefix < last && is_about_output(e, decision_at(e, prefix + 1)))
        prefix++;
    if (prefix == last && !e->settings.learning) {
        // The refutation of the last of them rules this solution out.
        backtrack_refutations(e, last);
        return;
    }
    Lit *clause = SCRATCH(e, Lit, prefix + 2 * (size_t)outputs->count + 1);
    u32 count = 0;
    for (u32 level = 1; level <= prefix; level++)
        clause[count++] = negate(literal_of_atom(e, decision_at(e, level)));
    for (u32 i = 0; i < outputs->count; i++)
        if (level_fixed(e, outputs->items[i]) > prefix)
            count += add_output_literals(e, outputs->items[i], clause + count);
    block(e, clause, count);
}

bool leave_solution(Engine *e) {
    start_reason(e);
    e->limit_in_reason = false;
    if (!e->objective.exists) {
        block_outputs(e);
        return false;
    }
    // The search loop applies the new cap. With learning, it has to be a fact of the root.
    if (e->settings.learning)
        backtrack(e, 0);
    return true;
}
