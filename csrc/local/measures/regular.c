// regular is violated by the number of symbols that have to change, and is repaired along a
// shortest path through its unrolled automaton, as in Yuck.
#include "local/measure.h"

// In arcs of the unrolled automaton. Beyond the first, the violation is a greedy estimate. Beyond
// the second, there is no repair.
enum { MOST_MEASURED = 1 << 14, MOST_REPAIRED = 1 << 22 };
#define UNREACHABLE ((u32)1 << 30)

typedef struct {
    u32 length, states, symbols; // state 0 is the dead one
    u32 start;
    u32 *targets; // per state and symbol, both from 0
    bool *is_final;
    u64 arcs;
    // Per place and state, for `word`: the fewest changes to get there, and to accept from there.
    // They hold up to the one place, and from the other on.
    u32 *forward, *backward;
    u32 forward_to, backward_from;
    u32 *word, *repaired;
    bool *is_allowed; // per place and symbol
} Automaton;

static u32 target_of(const Automaton *a, u32 state, u32 symbol) {
    return symbol == NONE ? 0 : a->targets[(size_t)state * a->symbols + symbol];
}

static u32 symbol_at(const Node *node, u32 place) {
    return index_from(node->values[place], 1, ((const Automaton *)node->state)->symbols);
}

// States that have no row of transitions can only be final, so two stand for all of them.
static u32 state_for(const Automaton *a, Ranges finals, i64 number) {
    if (number < 1)
        return 0;
    if (number < a->states - 2)
        return (u32)number;
    return a->states - 1 - (find_range(finals, number) == NONE);
}

static void unroll(LocalSearch *ls, const Node *node, Automaton *a) {
    size_t cells = ((size_t)a->length + 1) * a->states;
    a->forward = ALLOCATE(ls, u32, cells);
    a->backward = ALLOCATE(ls, u32, cells);
    a->word = ALLOCATE(ls, u32, a->length);
    a->repaired = ALLOCATE(ls, u32, a->length);
    a->is_allowed = ALLOCATE(ls, bool, (size_t)a->length * a->symbols);
    a->backward_from = a->length;
    for (u32 state = 0; state < a->states; state++) {
        a->forward[state] = state == a->start ? 0 : UNREACHABLE;
        a->backward[cells - a->states + state] = a->is_final[state] ? 0 : UNREACHABLE;
    }
    for (u32 place = 0; place < a->length; place++)
        for (u32 symbol = 0; symbol < a->symbols; symbol++)
            a->is_allowed[(size_t)place * a->symbols + symbol] =
                can_take(ls, node->inputs[place], symbol + 1);
}

static void prepare_regular(LocalSearch *ls, Node *node) {
    const Model *m = ls->model;
    Automaton *a = node->state = ALLOCATE(ls, Automaton, 1);
    TermArray table = array_argument(m, source_of(ls, node), 2);
    Ranges finals = set_argument(m, source_of(ls, node), 4);
    a->length = node->count;
    a->symbols = (u32)min64(max64(parameter_of(ls, node, 1), 0), table.count);
    a->states = (a->symbols ? (table.count + a->symbols - 1) / a->symbols : 0) + 3;
    a->start = state_for(a, finals, parameter_of(ls, node, 3));
    a->targets = ALLOCATE(ls, u32, (size_t)a->states * a->symbols);
    a->is_final = ALLOCATE(ls, bool, a->states);
    for (u32 i = 0; i < table.count && a->symbols; i++)
        a->targets[a->symbols + i] = state_for(a, finals, term_min(m, table.terms[i]));
    for (u32 state = 1; state < a->states - 2; state++)
        a->is_final[state] = find_range(finals, state) != NONE;
    a->is_final[a->states - 1] = true;
    a->arcs = (u64)saturate((i128)a->length * a->states * a->symbols);
    spend(ls, table.count);
    if (a->arcs <= MOST_REPAIRED)
        unroll(ls, node, a);
}

static void take_word(LocalSearch *ls, const Node *node, Automaton *a) {
    for (u32 place = 0; place < a->length; place++) {
        if (a->word[place] == symbol_at(node, place))
            continue;
        a->word[place] = symbol_at(node, place);
        a->forward_to = (u32)min64(a->forward_to, place);
        a->backward_from = (u32)max64(a->backward_from, place + 1);
    }
    spend(ls, a->length / 2);
}

static u32 arc_cost(const Automaton *a, u32 place, u32 symbol) {
    return a->is_allowed[(size_t)place * a->symbols + symbol] ? symbol != a->word[place]
                                                              : UNREACHABLE;
}

static u32 *layer(const Automaton *a, u32 *table, u32 place) {
    return table + (size_t)place * a->states;
}

// Makes both tables hold at the place.
static void meet_at(LocalSearch *ls, Automaton *a, u32 place) {
    for (; a->forward_to < place; a->forward_to++, spend(ls, a->states * a->symbols / 4)) {
        const u32 *from = layer(a, a->forward, a->forward_to);
        u32 *to = layer(a, a->forward, a->forward_to + 1);
        for (u32 state = 0; state < a->states; state++)
            to[state] = UNREACHABLE;
        for (u32 symbol = 0; symbol < a->symbols; symbol++) {
            u32 cost = arc_cost(a, a->forward_to, symbol);
            for (u32 state = 1; state < a->states - 2; state++) {
                u32 *target = &to[target_of(a, state, symbol)];
                *target = from[state] + cost < *target ? from[state] + cost : *target;
            }
        }
    }
    for (; a->backward_from > place; a->backward_from--, spend(ls, a->states * a->symbols / 4)) {
        const u32 *to = layer(a, a->backward, a->backward_from);
        u32 *from = layer(a, a->backward, a->backward_from - 1);
        for (u32 state = 0; state < a->states; state++)
            from[state] = UNREACHABLE;
        for (u32 symbol = 0; symbol < a->symbols; symbol++) {
            u32 cost = arc_cost(a, a->backward_from - 1, symbol);
            for (u32 state = 1; state < a->states - 2; state++) {
                u32 total = to[target_of(a, state, symbol)] + cost;
                from[state] = total < from[state] ? total : from[state];
            }
        }
    }
}

// Runs the word, and goes on with another symbol where it would die. Draws one of those places.
static u32 count_dead_ends(LocalSearch *ls, const Node *node, u32 *drawn) {
    const Automaton *a = node->state;
    u32 state = a->start, count = 0;
    for (u32 place = 0; place < a->length; place++) {
        u32 next = target_of(a, state, symbol_at(node, place));
        count += !next;
        if (!next && drawn && one_in(ls, count))
            *drawn = place;
        for (u32 symbol = 0; !next && symbol < a->symbols; symbol++)
            next = target_of(a, state, symbol);
        state = next;
    }
    spend(ls, a->length / 2);
    return count + !a->is_final[state];
}

static i64 regular_violation(LocalSearch *ls, Node *node) {
    Automaton *a = node->state;
    u32 estimate = count_dead_ends(ls, node, NULL), fewest = a->length + 1;
    if (!estimate || a->arcs > MOST_MEASURED)
        return estimate;
    take_word(ls, node, a);
    u32 place = (a->forward_to + a->backward_from) / 2;
    meet_at(ls, a, place);
    for (u32 state = 1; state < a->states; state++)
        fewest = (u32)min64(fewest, (i64)layer(a, a->forward, place)[state] +
                                        layer(a, a->backward, place)[state]);
    return fewest;
}

// Draws one of the nearest accepted words, with the symbol in the place unless that is NONE.
static bool draw_word(LocalSearch *ls, const Node *node, u32 fixed_place, u32 fixed_symbol,
                      u32 *word) {
    Automaton *a = node->state;
    take_word(ls, node, a);
    // For this one pass, the place allows nothing else.
    bool *allowed = fixed_place == NONE ? NULL : a->is_allowed + (size_t)fixed_place * a->symbols;
    for (u32 symbol = 0; allowed && symbol < a->symbols; symbol++)
        allowed[symbol] = symbol == fixed_symbol;
    if (allowed)
        a->backward_from = (u32)max64(a->backward_from, fixed_place + 1);
    meet_at(ls, a, 0);
    bool exists = a->backward[a->start] < UNREACHABLE;
    for (u32 place = 0, state = a->start; exists && place < a->length; place++) {
        EACH_SHUFFLED(symbol, ls, a->symbols) {
            word[place] = symbol;
            if (arc_cost(a, place, symbol) +
                    layer(a, a->backward, place + 1)[target_of(a, state, symbol)] ==
                layer(a, a->backward, place)[state])
                break;
        }
        state = target_of(a, state, word[place]);
    }
    for (u32 symbol = 0; allowed && symbol < a->symbols; symbol++)
        allowed[symbol] = can_take(ls, node->inputs[fixed_place], symbol + 1);
    if (allowed)
        a->backward_from = fixed_place + 1;
    return exists;
}

static bool blame_regular(LocalSearch *ls, Node *node, Wish *wish) {
    Automaton *a = node->state;
    if (!a->length)
        return false;
    if (!a->word) {
        u32 place = a->length - 1;
        count_dead_ends(ls, node, &place);
        return wish_other_value(ls, node->inputs[place + 1 - draw_step(ls, place + 1)], wish);
    }
    if (!draw_word(ls, node, NONE, NONE, a->repaired))
        return false;
    EACH_SHUFFLED(place, ls, a->length)
    if (wish_value(ls, node->inputs[place], a->repaired[place] + 1, wish))
        return true;
    return false;
}

static bool keep_regular(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    Automaton *a = node->state;
    if (!a->word || !draw_word(ls, node, slot, index_from(value, 1, a->symbols), a->repaired))
        return false;
    for (u32 place = 0; place < a->length; place++)
        if (a->repaired[place] != a->word[place])
            add_change(ls, node->inputs[place], a->repaired[place] + 1);
    return true;
}

static void arrange_regular(LocalSearch *ls, Node *node) {
    Automaton *a = node->state;
    if (!a->word || !draw_word(ls, node, NONE, NONE, a->repaired))
        return;
    for (u32 place = 0; place < a->length; place++)
        add_change(ls, node->inputs[place], a->repaired[place] + 1);
}

const Measure measure_regular = {.arguments = 1,
                                 .loyalty = 40,
                                 .prepare = prepare_regular,
                                 .violation = regular_violation,
                                 .blame = blame_regular,
                                 .keep = keep_regular,
                                 .arrange = arrange_regular};
