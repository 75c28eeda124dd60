// Automata that are lists of transitions.
#include "flatzinc/check.h"

#include <stdlib.h>

enum { WORD, START, ACCEPTING, FROM, LOW, HIGH, TO, COST, TOTAL };

static bool fits(const Call *call, int32_t transition, int32_t place) {
    int64_t symbol = element(call, WORD, place);
    return element(call, LOW, transition) <= symbol && symbol <= element(call, HIGH, transition);
}

static int by_key(const void *a, const void *b) {
    __int128 left = ((const Entry *)a)->key, right = ((const Entry *)b)->key;
    return (left > right) - (left < right);
}

static bool automaton(const Call *call) {
    Entry start = {scalar(call, START), 0};
    const Entry *states = &start;
    size_t count = 1;
    for (int32_t place = 0; place < length(call, WORD); place++) {
        Entry *next = call->scratch + (place % 2 ? length(call, FROM) : 0);
        size_t reached = 0;
        for (int32_t i = 0; i < length(call, FROM); i++)
            if (fits(call, i, place) &&
                bsearch(&(Entry){element(call, FROM, i), 0}, states, count, sizeof(Entry), by_key))
                next[reached++].key = element(call, TO, i);
        qsort(next, reached, sizeof(Entry), by_key);
        states = next;
        count = reached;
    }
    for (size_t i = 0; i < count; i++)
        if (ranges_contain(constant_set(call, ACCEPTING), (int64_t)states[i].key))
            return true;
    return false;
}

static bool cost_automaton(const Call *call) {
    int64_t state = scalar(call, START);
    __int128 total = 0;
    for (int32_t place = 0; place < length(call, WORD); place++) {
        int32_t i = 0;
        while (i < length(call, FROM) && !(element(call, FROM, i) == state && fits(call, i, place)))
            i++;
        if (i == length(call, FROM))
            return false;
        total += element(call, COST, i);
        state = element(call, TO, i);
    }
    return ranges_contain(constant_set(call, ACCEPTING), state) && total == scalar(call, TOTAL);
}

const FznRule fzn_automaton_rules[] = {
    {"adaptive_automaton", automaton, false},
    {"adaptive_cost_automaton", cost_automaton, false},
    {0},
};
