#include "engine/core/clause.h"

#include <stdlib.h>

#include "engine/core/propagate.h"
#include "engine/core/propagator.h"

enum { PAIRWISE_AT_MOST_ONE = 4, INSERTION_SORT_SIZE = 24 };

void watch_binary(Engine *e, Lit a, Lit b) {
    assert(a >> 1 != b >> 1);
    VEC_PUSH(e, e->watches[a], (Watch){b, BINARY_CLAUSE});
    VEC_PUSH(e, e->watches[b], (Watch){a, BINARY_CLAUSE});
}

void watch_clause(Engine *e, ClauseRef ref) {
    const Lit *literals = clause_at(e, ref)->literals;
    VEC_PUSH(e, e->watches[literals[0]], (Watch){literals[1], ref});
    VEC_PUSH(e, e->watches[literals[1]], (Watch){literals[0], ref});
}

ClauseRef store_clause(Engine *e, const Lit *literals, u32 count) {
    assert(count >= 2 && literals[0] != literals[1]);
    ClauseRef ref = e->clauses.words.size;
    VEC_RESERVE(e, e->clauses.words, (size_t)ref + CLAUSE_HEADER_WORDS + count);
    e->clauses.words.size += CLAUSE_HEADER_WORDS + count;
    Clause *clause = clause_at(e, ref);
    *clause = (Clause){.size = count, .resume = 2};
    memcpy(clause->literals, literals, count * sizeof(Lit));
    watch_clause(e, ref);
    return ref;
}

static int compare_literals(const void *a, const void *b) {
    return (*(const Lit *)a > *(const Lit *)b) - (*(const Lit *)a < *(const Lit *)b);
}

void sort_literals(Lit *literals, u32 count) {
    if (count > INSERTION_SORT_SIZE) {
        qsort(literals, count, sizeof(Lit), compare_literals);
        return;
    }
    for (u32 i = 1; i < count; i++) {
        Lit literal = literals[i];
        u32 j = i;
        for (; j && literals[j - 1] > literal; j--)
            literals[j] = literals[j - 1];
        literals[j] = literal;
    }
}

static bool has_sorted_literal(const Lit *sorted, u32 count, Lit literal) {
    return bsearch(&literal, sorted, count, sizeof(Lit), compare_literals) != NULL;
}

void store_blocker(Engine *e, const Lit *literals, u32 count) {
    ClauseRef ref = store_clause(e, literals, count);
    VEC_PUSH(e, e->clauses.blockers, ref);
    e->clauses.additions++;
}

// An earlier blocking clause that has all of this one's literals has no more to say.
void drop_subsumed_blockers(Engine *e, const Lit *sorted, u32 count) {
    IndexVec *blockers = &e->clauses.blockers;
    for (; blockers->size; blockers->size--) {
        Clause *earlier = clause_at(e, VEC_LAST(*blockers));
        u32 shared = 0;
        for (u32 i = 0; i < earlier->size; i++)
            shared += has_sorted_literal(sorted, count, earlier->literals[i]);
        if (shared < count)
            return;
        earlier->garbage = true;
    }
}

void add_fact(Engine *e, Lit literal) {
    assert(e->level == 0);
    if (!set_literal(e, literal, fact_reason()))
        exhaust(e);
    settle(e);
}

bool reduce_at_root(const Engine *e, Lit *literals, u32 *count) {
    assert(e->level == 0);
    u32 open = 0;
    for (u32 i = 0; i < *count; i++) {
        if (is_true(e, literals[i]))
            return false;
        if (!is_false(e, literals[i]))
            literals[open++] = literals[i];
    }
    sort_literals(literals, open);
    *count = 0;
    for (u32 i = 0; i < open; i++) {
        if (*count && literals[*count - 1] == negate(literals[i]))
            return false;
        if (!*count || literals[*count - 1] != literals[i])
            literals[(*count)++] = literals[i];
    }
    return true;
}

void add_clause(Engine *e, const Lit *literals, u32 count) {
    assert(e->level == 0);
    poll_stop(e);
    if (has_debug_solution(e))
        check_debug_clause(e, literals, count, "a clause");
    LitVec *open = &e->analysis.clause;
    VEC_RESERVE(e, *open, count);
    for (u32 i = 0; i < count; i++)
        open->items[i] = literals[i];
    u32 size = count;
    if (!reduce_at_root(e, open->items, &size))
        return;
    e->stats.clauses += size > 1;
    if (size <= 1)
        add_fact(e, size ? open->items[0] : LIT_FALSE);
    else if (size == 2)
        watch_binary(e, open->items[0], open->items[1]);
    else
        store_clause(e, open->items, size);
}

void add_equivalence(Engine *e, Lit a, Lit b) {
    ADD_CLAUSE(e, negate(a), b);
    ADD_CLAUSE(e, a, negate(b));
}

// Settles what repeated, opposite and true literals imply. Returns whether anything is left to do.
static bool settle_at_most_one(Engine *e, const Lit *sorted, u32 count) {
    for (u32 i = 0; i + 1 < count; i++)
        if (sorted[i] == sorted[i + 1])
            add_fact(e, negate(sorted[i]));
    for (u32 i = 0; i < count; i++) {
        bool opposed = i + 1 < count && sorted[i + 1] == negate(sorted[i]);
        if (!opposed && !is_true(e, sorted[i]))
            continue;
        for (u32 j = 0; j < count; j++)
            if (j != i && !(opposed && j == i + 1))
                add_fact(e, negate(sorted[j]));
        return false;
    }
    return true;
}

void add_at_most_one(Engine *e, const Lit *literals, u32 count) {
    assert(e->level == 0);
    Lit *open = SCRATCH(e, Lit, count);
    for (u32 i = 0; i < count; i++)
        open[i] = literals[i];
    sort_literals(open, count);
    if (!settle_at_most_one(e, open, count))
        return;
    u32 size = 0;
    for (u32 i = 0; i < count; i++)
        if (!is_false(e, open[i]))
            open[size++] = open[i];
    if (size <= PAIRWISE_AT_MOST_ONE) {
        for (u32 i = 0; i < size; i++)
            for (u32 j = 0; j < i; j++)
                ADD_CLAUSE(e, negate(open[i]), negate(open[j]));
        return;
    }
    AtMostOne *group = allocate(e, 1, sizeof(AtMostOne) + size * sizeof(Lit));
    group->size = size;
    for (u32 i = 0; i < size; i++) {
        group->literals[i] = open[i];
        Hooks *hooks = hooks_of(e, open[i]);
        VEC_PUSH(e, hooks->at_most_ones, group);
    }
    e->stats.clauses++;
}
