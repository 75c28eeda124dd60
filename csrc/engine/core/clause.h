// Clauses and at-most-one constraints. Binary clauses live in the watch lists only.
#ifndef ENGINE_CORE_CLAUSE_H
#define ENGINE_CORE_CLAUSE_H

#include "engine/core/trail.h"

enum { MAX_GLUE = (1 << 23) - 1 };

// The first two literals are watched.
typedef struct {
    u32 size;
    u32 glue : 23; // levels among its literals (LBD)
    u32 used : 5;  // reductions that it will still survive
    u32 vivified : 1;
    u32 learnt : 1;
    u32 garbage : 1;
    u32 locked : 1;
    u32 resume; // where the search for a watch goes on (Gent, 2013)
    float activity;
    Lit literals[];
} Clause;

enum { CLAUSE_HEADER_WORDS = sizeof(Clause) / sizeof(u32) };

static inline Clause *clause_at(const Engine *e, ClauseRef ref) {
    assert(ref < e->clauses.words.size);
    return (Clause *)(e->clauses.words.items + ref);
}

static inline ClauseRef clause_after(const Engine *e, ClauseRef ref) {
    return ref + CLAUSE_HEADER_WORDS + clause_at(e, ref)->size;
}

// The model's clauses come first, and end here.
static inline ClauseRef first_learnt_clause(const Engine *e) {
    return e->clauses.first_learnt;
}

static inline ClauseRef clauses_end(const Engine *e) {
    return e->clauses.words.size;
}

static inline void close_model_clauses(Engine *e) {
    e->clauses.first_learnt = e->clauses.words.size;
}

// The clauses to visit when the literal becomes false.
static inline const Watches *watches_of(const Engine *e, Lit literal) {
    return &e->watches[literal];
}

static inline const AtMostOnes *at_most_ones_with(const Engine *e, Lit literal) {
    static const AtMostOnes none = {0};
    return e->role[literal] & ROLE_HOOKED ? &e->hooks.items[e->hook_index[literal]].at_most_ones
                                          : &none;
}

// These post at the root, take any literals, and end the search if they fail.
void add_clause(Engine *e, const Lit *literals, u32 count);
void add_fact(Engine *e, Lit literal);
void add_equivalence(Engine *e, Lit a, Lit b);
void add_at_most_one(Engine *e, const Lit *literals, u32 count);

#define ADD_CLAUSE(e, ...)                                                                         \
    add_clause(e, (const Lit[]){__VA_ARGS__}, sizeof((const Lit[]){__VA_ARGS__}) / sizeof(Lit))

// Drops the false and the repeated literals. False if the clause always holds.
bool reduce_at_root(const Engine *e, Lit *literals, u32 *count);
// For two or more distinct literals, of which the first two are fit to be watched.
ClauseRef store_clause(Engine *e, const Lit *literals, u32 count);
// A clause against a solution, and, for its sorted literals, the earlier ones that it outdates.
void store_blocker(Engine *e, const Lit *literals, u32 count);
void drop_subsumed_blockers(Engine *e, const Lit *sorted, u32 count);
void watch_clause(Engine *e, ClauseRef ref);
void watch_binary(Engine *e, Lit a, Lit b);

void sort_literals(Lit *literals, u32 count);

#endif
