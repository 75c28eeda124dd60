// Value choices, as the FlatZinc specification defines them.
#include "engine/branching/steps.h"

// At a bound this is a bound, unless the values have literals anyway.
static Atom takes_value(Engine *e, Operand x, i64 value) {
    assert(!operand_is_fixed(e, x) && operand_contains(e, x, value));
    if (is_literal(x) || !is_fully_encoded(e, x.view.var)) {
        if (value == operand_lb(e, x))
            return le_atom(x, value);
        if (value == operand_ub(e, x))
            return ge_atom(x, value);
    }
    return literal_atom(eq_literal(e, x.view, value));
}

static i64 midpoint(const Engine *e, Operand x) {
    return (i64)floor_div((i128)operand_lb(e, x) + operand_ub(e, x), 2);
}

static i64 value_of_rank(const Engine *e, Operand x, i64 rank) {
    if (is_literal(x))
        return view_value(x.view, rank);
    return view_value(x.view, var_value_of_rank(e, x.view.var, rank));
}

// Nearest to the mean of the bounds; the lower of two.
static i64 middle_value(const Engine *e, Operand x) {
    i64 below = -operand_next_value(e, operand_minus(x), -midpoint(e, x));
    i64 above = operand_next_value(e, x, midpoint(e, x) + 1);
    return (i128)below + above >= (i128)operand_lb(e, x) + operand_ub(e, x) ? below : above;
}

// The end of the first run of consecutive values, or the midpoint if there is only one run.
static i64 end_of_first_run(const Engine *e, Operand x) {
    i64 lower = operand_lb(e, x);
    i64 size = operand_size(e, x);
    if (size == saturate((i128)operand_ub(e, x) - lower + 1))
        return midpoint(e, x);
    i64 low = 0;
    for (i64 high = size - 1; low < high;) {
        i64 rank = high - (high - low) / 2;
        if (value_of_rank(e, x, rank) == lower + rank)
            low = rank;
        else
            high = rank - 1;
    }
    return lower + low;
}

static Atom choose_integer(Engine *e, ValueChoice choice, const Candidate *candidate) {
    Operand x = candidate->operand;
    switch (choice) {
    case TRY_MIN:
        return takes_value(e, x, operand_lb(e, x));
    case TRY_MAX:
        return takes_value(e, x, operand_ub(e, x));
    case TRY_MIDDLE:
        return takes_value(e, x, middle_value(e, x));
    case TRY_MEDIAN:
        return takes_value(e, x, value_of_rank(e, x, (operand_size(e, x) - 1) / 2));
    case TRY_RANDOM:
        return takes_value(e, x,
                           value_of_rank(e, x, (i64)random_below(e, (u64)operand_size(e, x))));
    case TRY_HINT:
        return takes_value(e, x, candidate->hint);
    case TRY_INTERVAL:
        return le_atom(x, end_of_first_run(e, x));
    default: {
        bool upper_half = choice == TRY_SPLIT_RANDOM ? random_below(e, 2) : choice != TRY_SPLIT;
        return upper_half ? ge_atom(x, midpoint(e, x) + 1) : le_atom(x, midpoint(e, x));
    }
    }
}

// The member to put in, among those that are undecided.
static Lit choose_member(Engine *e, ValueChoice choice, const Candidate *set) {
    u32 open = 0;
    for (u32 i = 0; i < set->member_count; i++)
        open += !is_assigned(e, set->members[i]);
    assert(open > 0);
    u32 rank = 0;
    if (choice == TRY_MAX || choice == TRY_REVERSE_SPLIT)
        rank = open - 1;
    else if (choice == TRY_MEDIAN || choice == TRY_MIDDLE)
        rank = (open - 1) / 2;
    else if (choice == TRY_RANDOM || choice == TRY_SPLIT_RANDOM)
        rank = (u32)random_below(e, open);
    const Lit *member = set->members;
    while (is_assigned(e, *member) || rank--)
        member++;
    return *member;
}

static Atom as_in_best(const Engine *e, Lit literal) {
    u8 phase = best_phase(e, literal);
    return literal_atom(phase == PHASE_UNKNOWN ? literal : (literal & ~1U) | phase);
}

Atom choose_value(Engine *e, const Step *step, const Candidate *candidate, bool guided) {
    Operand x = candidate->operand;
    if (step->of_sets || (guided && is_literal(x))) {
        Lit literal = step->of_sets ? choose_member(e, step->value, candidate) : x.literal;
        return guided ? as_in_best(e, literal) : literal_atom(literal ^ step->exclude);
    }
    if (guided) {
        i64 best = var_best(e, x.view.var);
        if (var_contains(e, x.view.var, best)) {
            bool is_inside = var_lb(e, x.view.var) < best && best < var_ub(e, x.view.var);
            if (is_inside && !is_fully_encoded(e, x.view.var))
                return bound_atom(x.view.var, best);
            return takes_value(e, x, view_value(x.view, best));
        }
    }
    Atom atom = choose_integer(e, step->value, candidate);
    return step->exclude ? negate_atom(atom) : atom;
}
