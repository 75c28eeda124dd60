// Tables, functions and decision diagrams as flows. Each tuple has a selector, which is 1 if it is
// chosen, and each literal is the sum of the selectors of the tuples that have it. That is the
// convex hull of one table, and over the layers of a diagram it conserves a unit flow.
#include <stdlib.h>

#include "engine/relaxation/relaxation.h"

enum {
    MOST_KEPT_LITERALS = 1 << 21,
    MOST_SELECTORS = 1 << 12, // new columns, for one set of tuples
    LONGEST_DEFINITION = 8
};

struct KeptTuples {
    KeptTuples *previous;
    u32 arity, count;
    u32 total; // of the literals, with those before
    Lit literals[];
};

Lit *keep_tuples(Engine *e, u32 arity, u32 count) {
    size_t size = (size_t)arity * count, before = e->kept_tuples ? e->kept_tuples->total : 0;
    if (before + size > MOST_KEPT_LITERALS)
        return NULL;
    KeptTuples *kept = allocate(e, 1, sizeof(KeptTuples) + size * sizeof(Lit));
    *kept = (KeptTuples){e->kept_tuples, arity, count, (u32)(before + size)};
    e->kept_tuples = kept;
    return kept->literals;
}

// In the order of posting, in which a function tends to come before those of its result.
void add_kept_tuple_rows(Engine *e) {
    VEC(const KeptTuples *) all = {0};
    for (const KeptTuples *kept = e->kept_tuples; kept; kept = kept->previous)
        SCRATCH_PUSH(e, all, kept);
    while (all.size--) {
        const KeptTuples *kept = all.items[all.size];
        add_tuple_rows(e, (Tuples){kept->literals, kept->arity, kept->count});
    }
}

// Those without a false literal, each once.
static Tuples live_tuples(Engine *e, Tuples given) {
    size_t buckets = 2 * (size_t)given.count + 1, bytes = given.arity * sizeof(Lit);
    const Lit **known = SCRATCH(e, const Lit *, buckets);
    Lit *literals = SCRATCH(e, Lit, (size_t)given.count * given.arity);
    u32 count = 0;
    for (size_t i = 0; i < given.count; i++) {
        const Lit *tuple = given.literals + i * given.arity;
        u64 hash = 0;
        u32 place = 0;
        for (; place < given.arity && !is_false(e, tuple[place]); place++)
            hash = extend_hash(hash, tuple[place]);
        if (place < given.arity)
            continue;
        size_t at = hash % buckets;
        while (known[at] && memcmp(known[at], tuple, bytes) != 0)
            at = (at + 1) % buckets;
        if (!known[at])
            known[at] = memcpy(literals + (size_t)count++ * given.arity, tuple, bytes);
    }
    return (Tuples){literals, given.arity, count};
}

typedef struct {
    Lit literal;
    u32 tuple;
} Occurrence;

static int by_literal(const void *a, const void *b) {
    const Occurrence *left = a;
    const Occurrence *right = b;
    if (left->literal != right->literal)
        return left->literal < right->literal ? -1 : 1;
    return (left->tuple > right->tuple) - (left->tuple < right->tuple);
}

static Occurrence *occurrences_at(Engine *e, Tuples tuples, u32 place) {
    Occurrence *occurrences = SCRATCH(e, Occurrence, tuples.count);
    for (u32 i = 0; i < tuples.count; i++)
        occurrences[i] = (Occurrence){tuples.literals[(size_t)i * tuples.arity + place], i};
    qsort(occurrences, tuples.count, sizeof(Occurrence), by_literal);
    return occurrences;
}

static u32 run_length(const Occurrence *first, const Occurrence *end) {
    const Occurrence *next = first;
    while (next < end && next->literal == first->literal)
        next++;
    return (u32)(next - first);
}

// A literal that only this tuple has, or else a column of its own.
typedef struct {
    Lit literal;
    u32 column;
} Selector;

static void combine_literal(Engine *e, i64 coefficient, Lit literal) {
    if (is_assigned(e, literal))
        e->relaxation->combination.limit -= coefficient * is_true(e, literal);
    else
        combine_subject(e, coefficient, literal, true);
}

// A short sum replaces the literal, which saves a row and a column. But the search cannot branch on
// a conjunction, so the literal of an integer's value does not give way to one.
static void add_flow_row(Engine *e, const Occurrence *run, u32 length, const Selector *selectors) {
    Relaxation *relaxation = e->relaxation;
    Lit literal = run->literal;
    bool may_define = !is_assigned(e, literal);
    for (const Occurrence *at = run; at < run + length; at++) {
        Selector selector = selectors[at->tuple];
        if (selector.literal == NONE)
            combine_column(&relaxation->combination, selector.column, 1);
        else
            combine_literal(e, 1, selector.literal);
        may_define &= selector.literal != NONE || !has_role(e, literal, ROLE_EQUALS | ROLE_BOUND);
    }
    if (may_define && !is_relaxed_literal(relaxation, literal) &&
        relaxation->combination.support.size <= LONGEST_DEFINITION) {
        substitute_literal(e, literal);
        return;
    }
    combine_literal(e, -1, literal);
    store_row(e, ROW_EAGER, true);
}

static void relax_tuples(Engine *e, Tuples tuples) {
    Occurrence **places = SCRATCH(e, Occurrence *, tuples.arity);
    Selector *selectors = SCRATCH(e, Selector, tuples.count);
    memset(selectors, 0xff, tuples.count * sizeof(Selector));
    u32 missing = tuples.count;
    for (u32 place = 0; place < tuples.arity; place++) {
        const Occurrence *run = places[place] = occurrences_at(e, tuples, place);
        for (const Occurrence *end = run + tuples.count; run < end; run += run_length(run, end)) {
            if (run_length(run, end) == 1 && selectors[run->tuple].literal == NONE) {
                selectors[run->tuple].literal = run->literal;
                missing--;
            }
        }
    }
    if (missing > MOST_SELECTORS)
        return;
    for (u32 i = 0; i < tuples.count; i++)
        if (selectors[i].literal == NONE)
            selectors[i].column =
                new_conjunction(e, tuples.literals + (size_t)i * tuples.arity, tuples.arity);
    for (u32 place = 0; place < tuples.arity; place++) {
        const Occurrence *run = places[place], *end = run + tuples.count;
        for (; run < end; run += run_length(run, end))
            add_flow_row(e, run, run_length(run, end), selectors);
    }
}

void add_tuple_rows(Engine *e, Tuples tuples) {
    const Relaxation *relaxation = e->relaxation;
    size_t size = (size_t)tuples.arity * tuples.count;
    // Flows may take half of the pool: the other constraints have yet to come.
    if (relaxation->entries.size + size > relaxation->most_entries / 2)
        return;
    poll_stop(e);
    e->stats.ticks += 20 * size;
    Arena mark = e->context.scratch;
    relax_tuples(e, live_tuples(e, tuples));
    rewind_arena(&e->context.scratch, mark);
}
