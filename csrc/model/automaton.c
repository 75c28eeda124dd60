#include "model/automaton.h"

#include "model/meaning.h"

enum { WORD, START, ACCEPTING, FROM, LOW, HIGH, TO, COST };

static i64 listed(const Model *m, const Constraint *c, u32 argument, u32 index) {
    return term_min(m, array_argument(m, c, argument).terms[index]);
}

static u32 rank_of(const i64 *names, u32 count, i64 name) {
    u32 low = 0;
    for (u32 high = count; low + 1 < high;) {
        u32 middle = low + (high - low) / 2;
        *(names[middle] <= name ? &low : &high) = middle;
    }
    assert(names[low] == name);
    return low;
}

Automaton read_automaton(const Model *m, const Constraint *c, Context *context, Arena *arena) {
    u32 count = array_argument(m, c, FROM).count;
    i64 *names = SCRATCH_IN(context, i64, 2 * (size_t)count + 1);
    names[0] = constant_argument(m, c, START);
    for (u32 i = 0; i < count; i++) {
        names[1 + i] = listed(m, c, FROM, i);
        names[1 + count + i] = listed(m, c, TO, i);
    }
    u32 states = sort_distinct(names, 2 * (size_t)count + 1);
    Automaton a = {take_from(context, arena, count, sizeof(Transition)),
                   take_from(context, arena, (size_t)states + 2, sizeof(u32)),
                   take_from(context, arena, states, sizeof(bool)),
                   states,
                   rank_of(names, states, constant_argument(m, c, START)),
                   c->kind == KIND_COST_AUTOMATON};
    for (u32 i = 0; i < count; i++)
        a.first[rank_of(names, states, listed(m, c, FROM, i)) + 2]++;
    for (u32 state = 0; state < states; state++) {
        a.first[state + 2] += a.first[state + 1];
        a.accepts[state] = find_range(set_argument(m, c, ACCEPTING), names[state]) != NONE;
    }
    for (u32 i = 0; i < count; i++)
        a.transitions[a.first[rank_of(names, states, listed(m, c, FROM, i)) + 1]++] =
            (Transition){{listed(m, c, LOW, i), listed(m, c, HIGH, i)},
                         a.has_costs ? listed(m, c, COST, i) : 0,
                         rank_of(names, states, listed(m, c, TO, i))};
    return a;
}

static const Transition *first_reading(const Automaton *a, u32 state, i64 symbol) {
    EACH_TRANSITION (transition, a, state)
        if (reads(transition, symbol))
            return transition;
    return NULL;
}

bool cost_of_word(const Automaton *a, const i64 *word, u32 length, i128 *cost) {
    u32 state = a->start;
    *cost = 0;
    for (u32 i = 0; i < length; i++) {
        const Transition *taken = first_reading(a, state, word[i]);
        if (!taken)
            return false;
        *cost += taken->cost;
        state = taken->to;
    }
    return a->accepts[state];
}

Frontier new_frontier(const Automaton *a, Context *context, Arena *arena) {
    Frontier frontier = {take_from(context, arena, a->states, sizeof(u32)),
                         take_from(context, arena, a->states, sizeof(u32)),
                         take_from(context, arena, a->states, sizeof(bool)), 0};
    restart_frontier(a, &frontier);
    return frontier;
}

void restart_frontier(const Automaton *a, Frontier *frontier) {
    frontier->states[0] = a->start;
    frontier->count = 1;
}

bool advance_frontier(const Automaton *a, Frontier *frontier, Range symbols) {
    u32 count = 0;
    for (u32 i = 0; i < frontier->count; i++) {
        EACH_TRANSITION (transition, a, frontier->states[i]) {
            if (transition->symbols.low > symbols.high || transition->symbols.high < symbols.low ||
                frontier->is_next[transition->to])
                continue;
            frontier->is_next[transition->to] = true;
            frontier->next[count++] = transition->to;
        }
    }
    for (u32 i = 0; i < count; i++)
        frontier->is_next[frontier->next[i]] = false;
    if (count)
        *frontier = (Frontier){frontier->next, frontier->states, frontier->is_next, count};
    return count > 0;
}

bool frontier_accepts(const Automaton *a, const Frontier *frontier) {
    for (u32 i = 0; i < frontier->count; i++)
        if (a->accepts[frontier->states[i]])
            return true;
    return false;
}

bool test_automaton(const Valuation *v, const Constraint *c) {
    Automaton a = read_automaton(v->model, c, v->context, &v->context->scratch);
    Frontier frontier = new_frontier(&a, v->context, &v->context->scratch);
    const i64 *word = argument_values(v, c, WORD);
    for (u32 i = 0; i < array_argument(v->model, c, WORD).count; i++)
        if (!advance_frontier(&a, &frontier, (Range){word[i], word[i]}))
            return false;
    return frontier_accepts(&a, &frontier);
}

bool compute_cost_automaton(const Valuation *v, const Constraint *c, i128 *result) {
    Automaton a = read_automaton(v->model, c, v->context, &v->context->scratch);
    return cost_of_word(&a, argument_values(v, c, WORD), array_argument(v->model, c, WORD).count,
                        result);
}
