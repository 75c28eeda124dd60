// Reads the rows off the engine: from propagators, edges and clauses. The strongest come first, in
// case the pool fills up.
#include "engine/core/clause.h"
#include "engine/core/edges.h"
#include "engine/core/propagator.h"
#include "engine/relaxation/conflict_graph.h"
#include "engine/relaxation/relaxation.h"

enum { CLIQUE_TICKS_PER_ENTRY = 5, CLIQUE_TICKS_PER_CLAUSE = 30 };

static void add_edge_rows(Engine *e, Var source) {
    VEC_EACH (edge, *edges_from(e, source)) {
        if (source > negate(edge->target)) // it is stored from both ends
            continue;
        Sum sum = new_sum(e, 3);
        sum.constant = edge->offset;
        sum_add_view(e, &sum, 1, view_of_var(source));
        sum_add_view(e, &sum, -1, view_of_var(edge->target));
        add_row_of_kind(e, sum, edge->enabled, ROW_LAZY);
    }
}

// At most one of them for a sign of 1, and at least one for -1.
static void add_count_row(Engine *e, const Lit *literals, u32 count, i64 sign) {
    Arena mark = e->context.scratch;
    Sum sum = new_sum(e, count);
    sum.constant = -sign;
    for (u32 i = 0; i < count; i++)
        sum_add_literal(e, &sum, sign, literals[i]);
    add_row_of_kind(e, sum, LIT_TRUE, ROW_LAZY);
    rewind_arena(&e->context.scratch, mark);
}

static void add_at_most_one_rows(Engine *e, Lit literal) {
    VEC_EACH (group, *at_most_ones_with(e, literal))
        if ((*group)->literals[0] == literal)
            add_count_row(e, (*group)->literals, (*group)->size, 1);
}

typedef struct {
    Lit *members;
    u64 *rivalry; // per literal: `stamp` if it is a rival of every member so far
    Lit *covered; // per literal: the last one with which it is known to share a row
    u64 stamp, last_tick;
} Cliques;

static void keep_common_rivals(Engine *e, Cliques *cliques, Lit member, bool is_first) {
    EACH_RIVAL (rival, e, member)
        if (is_first || cliques->rivalry[rival] == cliques->stamp)
            cliques->rivalry[rival] = cliques->stamp + 1;
    cliques->stamp++;
    e->stats.ticks += watches_of(e, negate(member))->size;
}

// A greedy clique through two rivals: one row for it is much tighter than a row per pair.
static u32 grow_clique(Engine *e, Cliques *cliques, Lit first, Lit second) {
    u32 size = 0;
    cliques->members[size++] = first;
    cliques->members[size++] = second;
    if (e->stats.ticks > cliques->last_tick)
        return size;
    keep_common_rivals(e, cliques, first, true);
    keep_common_rivals(e, cliques, second, false);
    EACH_RIVAL (rival, e, second) {
        if (cliques->rivalry[rival] == cliques->stamp) {
            cliques->members[size++] = rival;
            keep_common_rivals(e, cliques, rival, false);
        }
    }
    return size;
}

// Cliques are as strong as at-most-ones. Mere pairs count as clauses.
static void add_clique_rows(Engine *e, bool with_pairs) {
    size_t count = 2 * (size_t)e->bool_count;
    u64 ticks = (u64)e->relaxation->most_entries * CLIQUE_TICKS_PER_ENTRY;
    if (!with_pairs && ticks > CLIQUE_TICKS_PER_CLAUSE * e->stats.clauses)
        ticks = CLIQUE_TICKS_PER_CLAUSE * e->stats.clauses;
    Cliques cliques = {SCRATCH(e, Lit, count), SCRATCH(e, u64, count), SCRATCH(e, Lit, count), 1,
                       e->stats.ticks + ticks};
    for (Lit literal = 2; literal < count && !is_pool_full(e->relaxation); literal++) {
        if (!is_lasting_and_open(e, literal))
            continue;
        EACH_RIVAL (rival, e, literal) {
            if (rival <= literal || cliques.covered[rival] == literal)
                continue;
            u32 size = grow_clique(e, &cliques, literal, rival);
            for (u32 i = 1; i < size; i++)
                cliques.covered[cliques.members[i]] = literal;
            if (with_pairs || size > 2)
                add_count_row(e, cliques.members, size, 1);
        }
    }
}

static void ask_propagators(Engine *e) {
    VEC_EACH (item, *all_propagators(e)) {
        const PropagatorType *type = (*item)->type;
        if (type->relax && !(*item)->retired && !is_pool_full(e->relaxation))
            type->relax(e, *item);
        if (type->separate && !(*item)->retired)
            VEC_PUSH(e, e->relaxation->separators, *item);
        release_scratch(e);
    }
}

static void add_clause_rows(Engine *e) {
    for (ClauseRef ref = 0; ref < first_learnt_clause(e) && !is_pool_full(e->relaxation);
         ref = clause_after(e, ref))
        add_count_row(e, clause_at(e, ref)->literals, clause_at(e, ref)->size, -1);
}

void collect_rows(Engine *e, bool with_clauses) {
    Relaxation *relaxation = e->relaxation;
    add_kept_tuple_rows(e);
    ask_propagators(e);
    for (Lit literal = 0; literal < 2 * e->bool_count && !is_pool_full(relaxation); literal++)
        add_at_most_one_rows(e, literal);
    for (Var x = 0; x < 2 * e->int_count && !is_pool_full(relaxation); x++) {
        add_edge_rows(e, x);
        release_scratch(e);
    }
    if (with_clauses)
        add_clause_rows(e);
    add_clique_rows(e, with_clauses);
    // Without these, literals would be free of their integers. They get room of their own.
    relaxation->most_entries = (u32)min64(2 * (i64)relaxation->most_entries, INT32_MAX);
    add_domain_rows(e);
}
