// The two kinds that are given as a list of transitions, each on a range of symbols:
//
//   automaton       word, start, accepting, from, low, high, to
//   cost_automaton  the same, then the transitions' costs and their total
//
// The first accepts a word if some run does. The second has one run: of the transitions that fit,
// it takes the one listed first. A decision diagram is an automaton whose states are its nodes.
#ifndef MODEL_AUTOMATON_H
#define MODEL_AUTOMATON_H

#include "model/constraints.h"

typedef struct {
    Range symbols;
    i64 cost;
    u32 to;
} Transition;

// The states are numbered anew, from 0.
typedef struct {
    Transition *transitions; // by the state that they leave, and then as listed
    u32 *first;              // per state, and one more
    bool *accepts;
    u32 states, start;
    bool has_costs;
} Automaton;

Automaton read_automaton(const Model *m, const Constraint *c, Context *context, Arena *arena);

#define EACH_TRANSITION(transition, automaton, state)                                              \
    for (const Transition *transition = (automaton)->transitions + (automaton)->first[state];      \
         transition < (automaton)->transitions + (automaton)->first[(state) + 1]; transition++)

static inline bool reads(const Transition *transition, i64 symbol) {
    return transition->symbols.low <= symbol && symbol <= transition->symbols.high;
}

// The one run of an automaton with costs. False if it does not accept.
bool cost_of_word(const Automaton *a, const i64 *word, u32 length, i128 *cost);

// The states in which a run can be.
typedef struct {
    u32 *states, *next;
    bool *is_next;
    u32 count;
} Frontier;

Frontier new_frontier(const Automaton *a, Context *context, Arena *arena);
void restart_frontier(const Automaton *a, Frontier *frontier);
// Reads any one of the symbols. False, with the frontier as it was, if no run can.
bool advance_frontier(const Automaton *a, Frontier *frontier, Range symbols);
bool frontier_accepts(const Automaton *a, const Frontier *frontier);

#endif
