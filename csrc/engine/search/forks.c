// d-way branching. A decision that gives a variable a value opens a fork, whose other values are
// then tried in turn. Nothing is propagated in between, and the last value is a node like the rest.
#include "engine/branching/heuristics.h"
#include "engine/search/search.h"

// False if the decision does not fix a variable that has few enough values.
static bool find_assignment(const Engine *e, Atom decision, Operand *x, i64 *value) {
    Lit literal = decision.subject;
    if (!decision.is_bound && !has_role(e, literal, ROLE_BOUND | ROLE_EQUALS | ROLE_DIFFERS)) {
        *x = literal_operand(literal);
        *value = 1;
        return true;
    }
    Var var = decision.is_bound ? decision.subject : meaning_of(e, literal).var;
    *x = view_operand(view_of_var(var));
    *value = decision.is_bound ? decision.bound : meaning_of(e, literal).value;
    bool is_bound = decision.is_bound || has_role(e, literal, ROLE_BOUND);
    bool fixes = is_bound ? *value == var_ub(e, var) : has_role(e, literal, ROLE_EQUALS);
    return fixes && operand_size(e, *x) <= LEXICAL_SIZE;
}

// The farthest from `first` go in first, so that the nearest comes out next.
static void list_untried(Engine *e, Operand x, i64 first) {
    Search *search = e->search;
    for (i64 low = operand_lb(e, x), high = operand_ub(e, x); low < high; e->stats.ticks++) {
        if ((i128)high - first >= (i128)first - low) {
            VEC_PUSH(e, search->untried, high);
            high = -operand_next_value(e, operand_minus(x), 1 - high);
        } else {
            VEC_PUSH(e, search->untried, low);
            low = operand_next_value(e, x, low + 1);
        }
    }
}

static void assign_variable(Engine *e, Atom decision) {
    decide(e, decision);
    if (!e->network || !e->network->is_assigned)
        return;
    u32 variable = variable_of_entry(e, level_start(e, e->level));
    if (variable == NONE)
        return;
    set_trailed(e, &e->network->is_assigned[variable], true);
    if (e->heuristics)
        e->heuristics->chosen = variable;
}

void open_fork(Engine *e, Atom decision) {
    assert(e->settings.d_way && !e->settings.learning && !awaits_next_value(e));
    Fork fork = {.level = e->level + 1, .start = e->search->untried.size, .voted_on = NONE};
    i64 value;
    if (!find_assignment(e, decision, &fork.x, &value)) {
        decide(e, decision);
        return;
    }
    const Vote *vote = &e->search->vote;
    if (vote->has_value) {
        fork.voted_on = vote->variable;
        fork.x = e->network->variables[vote->variable];
        value = vote->value;
    }
    list_untried(e, fork.x, value);
    VEC_PUSH(e, e->search->forks, fork);
    assign_variable(e, decision);
}

void take_next_value(Engine *e) {
    Search *search = e->search;
    Fork fork = VEC_LAST(search->forks);
    i64 *values = search->untried.items + fork.start;
    u32 count = search->untried.size - fork.start;
    assert(awaits_next_value(e) && count > 0);
    u32 next = fork.voted_on == NONE ? count - 1
                                     : search->hooks.vote_again(e, fork.voted_on, values, count);
    Candidate candidate = {.operand = fork.x, .hint = values[next]};
    memmove(values + next, values + next + 1, (count - 1 - next) * sizeof *values);
    search->untried.size--;
    assign_variable(e, choose_value(e, &(Step){.value = TRY_HINT}, &candidate, false));
}

void drop_forks(Engine *e, u32 level) {
    Search *search = e->search;
    while (search->forks.size && VEC_LAST(search->forks).level > level)
        search->untried.size = search->forks.items[--search->forks.size].start;
}

bool keep_fork_open(Engine *e) {
    assert(awaits_next_value(e));
    Fork fork = VEC_LAST(e->search->forks);
    if (e->search->untried.size > fork.start)
        return true;
    drop_forks(e, e->level);
    start_reason(e);
    e->limit_in_reason = false;
    // The variable may owe its few values to the guard.
    if (e->has_open_bounds && !is_literal(fork.x))
        because_domain_at(e, fork.x.view, e->trail_size);
    return false;
}

void assign_last_value(Engine *e, u32 variable) {
    assert(operand_is_fixed(e, e->network->variables[variable]));
    set_trailed(e, &e->network->is_assigned[variable], true);
    set_trailed(e, &e->search->forced_nodes, e->search->forced_nodes + 1);
    count_node(e);
}
