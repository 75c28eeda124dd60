// The next decision. The slice's heuristic comes first, then the annotation, and last
// whatever is still open: the model's own variables, the objective, the engine's.
#include "engine/branching/heuristics.h"
#include "engine/core/activity.h"
#include "engine/core/phases.h"
#include "engine/core/screening.h"
#include "engine/relaxation/relaxation.h"
#include "engine/search/search.h"

// Target phases (Biere and Fleury, 2020).
void update_target(Engine *e) {
    assert(e->level > 0 && !e->has_solution);
    u32 size = level_start(e, e->level);
    if (size <= e->search->target_size)
        return;
    e->search->target_size = size;
    e->stats.ticks += size;
    save_target_phases(e, size);
}

static Atom phased_literal(const Engine *e, Lit literal, bool guided, Lit by_default) {
    u8 phase = guided ? best_phase(e, literal) : PHASE_UNKNOWN;
    if (phase == PHASE_UNKNOWN)
        phase = saved_phase(e, literal);
    return literal_atom(phase == PHASE_UNKNOWN ? by_default : (literal & ~1U) | phase);
}

// Towards `target`. A variable whose last guess failed at once is halved instead, so that a wide
// domain is never walked value by value.
static Atom move_towards(Engine *e, Var x, i64 target) {
    assert(!var_is_fixed(e, x));
    if (target >= var_ub(e, x)) {
        x = negate(x);
        target = -target;
    }
    if (target > var_lb(e, x))
        return bound_atom(x, target);
    bool repeated = e->search->last_guess == x;
    e->search->last_guess = x;
    i64 middle = (i64)floor_div((i128)var_lb(e, x) + var_ub(e, x), 2);
    // Towards an open end the distance from zero doubles, which keeps values small.
    if (var_ub(e, x) == VALUE_LIMIT)
        middle = min64(middle, saturate(var_lb(e, x) + abs128(var_lb(e, x))));
    return bound_atom(negate(x), -(repeated ? middle : var_lb(e, x)));
}

static Atom guess(Engine *e, Operand x, bool guided) {
    if (is_literal(x))
        return phased_literal(e, x.literal, guided, negate(x.literal));
    Var var = x.view.var;
    bool is_far = var_lb(e, var) < -NARROW_LIMIT;
    return move_towards(e, var, guided ? var_best(e, var) : is_far ? 0 : var_lb(e, var));
}

static bool choose_among(Engine *e, OperandList *list, bool guided, Atom *decision) {
    u32 i = (u32)list->first_open;
    while (i < list->count && operand_is_fixed(e, list->items[i]))
        i++;
    e->stats.ticks += (i - (u32)list->first_open) / 2;
    if (i != list->first_open)
        set_trailed(e, &list->first_open, i);
    if (i < list->count)
        *decision =
            guess(e, has_screens(e) ? first_to_decide(e, list->items[i]) : list->items[i], guided);
    return i < list->count;
}

// Straight to the best value. Towards an open end, each solution doubles the distance from zero.
static Atom improve(Engine *e, Var x) {
    i64 doubled = saturate(min64(var_ub(e, x), 0) * (i128)2);
    bool is_open_ended = var_lb(e, x) == -VALUE_LIMIT;
    return move_towards(e, x, is_open_ended ? max64(doubled, -VALUE_LIMIT) : var_lb(e, x));
}

static bool choose_leftover(Engine *e, bool guided, Atom *decision) {
    Search *search = e->search;
    if (e->objective.exists && !operand_is_fixed(e, e->objective.operand)) {
        Operand objective = e->objective.operand;
        *decision = is_literal(objective) ? literal_atom(negate(objective.literal))
                                          : improve(e, objective.view.var);
        return true;
    }
    u32 i = (u32)search->first_open_integer;
    while (i < e->int_count && var_is_fixed(e, 2 * i))
        i++;
    set_trailed(e, &search->first_open_integer, i);
    if (i < e->int_count) {
        *decision = guess(e, view_operand(view_of_var(2 * i)), guided);
        return true;
    }
    for (i = (u32)search->first_open_boolean; i < e->bool_count && is_assigned(e, 2 * i);)
        i++;
    set_trailed(e, &search->first_open_boolean, i);
    if (i < e->bool_count)
        *decision = guess(e, literal_operand(2 * i), guided);
    return i < e->bool_count;
}

// Under d-way branching, those that have one value left take their turn too.
static bool choose_open_variable(Engine *e, Branching branching, Vote *vote) {
    Network *network = e->network;
    if (e->settings.d_way && !network->is_assigned)
        network->is_assigned = ALLOCATE(e, i64, network->variable_count);
    while (branching == BRANCH_ADVISORS ? e->search->hooks.vote(e, vote)
                                        : choose_by_heuristic(e, branching, &vote->variable)) {
        if (!operand_is_fixed(e, network->variables[vote->variable]))
            return true;
        assign_last_value(e, vote->variable);
        poll_stop(e);
    }
    return false;
}

static bool choose_in_network(Engine *e, Branching branching, bool guided, Atom *decision) {
    Vote *vote = &e->search->vote;
    if (!choose_open_variable(e, branching, vote))
        return false;
    Candidate candidate = {.operand = e->network->variables[vote->variable], .hint = vote->value};
    i64 most = branching == BRANCH_ADVISORS ? MAX_VALUE_CHOICES : LEXICAL_SIZE;
    if (vote->has_value)
        *decision = choose_value(e, &(Step){.value = TRY_HINT}, &candidate, false);
    else if (operand_size(e, candidate.operand) > most)
        *decision = guess(e, candidate.operand, guided);
    else
        *decision = choose_value(e, &(Step){.value = TRY_MIN}, &candidate, guided);
    return true;
}

bool choose_decision(Engine *e, const Slice *slice, Atom *decision) {
    assert(is_trail_propagated(e));
    e->search->vote.has_value = false;
    bool guided = slice->guided && e->has_best_values;
    // Whatever the heuristic, a warm start is followed until it first fails.
    if (!e->stats.failures && choose_by_steps(e, &e->search->steps, true, guided, decision))
        return true;
    if (follows_relaxation(slice) && has_relaxation(e) &&
        choose_by_relaxation(e, slice->branching == BRANCH_DIVE, guided, decision))
        return true;
    const SearchHooks *hooks = &e->search->hooks;
    if (hooks->choose_by_program && !guided &&
        (slice->branching == BRANCH_VSIDS || follows_relaxation(slice)) &&
        hooks->choose_by_program(e, decision))
        return true;
    if (slice->branching == BRANCH_ROUNDING && has_relaxation(e) &&
        choose_by_rounding(e, &e->search->first_open_column, decision))
        return true;
    bool orders_tasks = slice->branching == BRANCH_ORDERS;
    if (orders_tasks && choose_order(e, &e->search->orders, guided, decision))
        return true;
    if (slice->branching == BRANCH_VSIDS || orders_tasks || follows_relaxation(slice)) {
        Lit literal = most_active_literal(e);
        if (literal != NONE) {
            *decision = phased_literal(e, literal, slice->guided, negate(literal));
            return true;
        }
    }
    if (uses_network(slice->branching) && choose_in_network(e, slice->branching, guided, decision))
        return true;
    return choose_by_steps(e, &e->search->steps, false, guided, decision) ||
           choose_among(e, &e->search->decisions, guided, decision) ||
           choose_leftover(e, guided, decision);
}
