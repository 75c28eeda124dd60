// Reads the rows off the engine: propagators, edges, clauses, and what literals say of integers.
#include "engine/core/clause.h"
#include "engine/core/edges.h"
#include "engine/core/propagator.h"
#include "engine/core/rows.h"
#include "engine/relaxation/relaxation.h"

enum { CLIQUE_TICKS_PER_ENTRY = 20 };

static void add_edge_rows(Engine *e, Var source) {
    VEC_EACH (edge, *edges_from(e, source)) {
        if (source > negate(edge->target)) // it is stored from both ends
            continue;
        Sum sum = new_sum(e, 3);
        sum.constant = edge->offset;
        sum_add_view(e, &sum, 1, view_of_var(source));
        sum_add_view(e, &sum, -1, view_of_var(edge->target));
        add_row(e, sum, edge->enabled);
    }
}

static void add_count_row(Engine *e, const Lit *literals, u32 count, i64 sign) {
    Sum sum = new_sum(e, count);
    sum.constant = -sign;
    for (u32 i = 0; i < count; i++)
        sum_add_literal(e, &sum, sign, literals[i]);
    add_row(e, sum, LIT_TRUE);
}

static void add_at_most_one_rows(Engine *e, Lit literal) {
    VEC_EACH (group, *at_most_ones_with(e, literal))
        if ((*group)->literals[0] == literal)
            add_count_row(e, (*group)->literals, (*group)->size, 1);
}

// The open literals that a binary clause rules out together with `literal`.
#define EACH_RIVAL(rival, e, literal)                                                              \
    VEC_EACH (watch, *watches_of(e, negate(literal)))                                              \
        for (Lit rival = negate(watch->blocker);                                                   \
             watch->clause == BINARY_CLAUSE && rival != NONE && !is_assigned(e, rival);            \
             rival = NONE)

typedef struct {
    Lit *members;
    u64 *rivalry; // per literal: `stamp` if it is a rival of every member so far
    Lit *covered; // per literal: the last one with which it is known to share a row
    u64 stamp, last_tick;
} Cliques;

static void keep_common_rivals(Engine *e, Cliques *cliques, Lit member, bool is_first) {
    EACH_RIVAL(rival, e, member)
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
    EACH_RIVAL(rival, e, second) {
        if (cliques->rivalry[rival] == cliques->stamp) {
            cliques->members[size++] = rival;
            keep_common_rivals(e, cliques, rival, false);
        }
    }
    return size;
}

static void add_binary_clause_rows(Engine *e) {
    size_t count = 2 * (size_t)e->bool_count;
    u64 ticks = (u64)e->relaxation->most_entries * CLIQUE_TICKS_PER_ENTRY;
    Cliques cliques = {SCRATCH(e, Lit, count), SCRATCH(e, u64, count), SCRATCH(e, Lit, count), 1,
                       e->stats.ticks + ticks};
    for (Lit literal = 2; literal < count && !has_too_many_entries(e); literal++) {
        if (is_assigned(e, literal))
            continue;
        EACH_RIVAL(rival, e, literal) {
            if (rival <= literal || cliques.covered[rival] == literal)
                continue;
            u32 size = grow_clique(e, &cliques, literal, rival);
            for (u32 i = 1; i < size; i++)
                cliques.covered[cliques.members[i]] = literal;
            add_count_row(e, cliques.members, size, 1);
        }
    }
}

// The bound literals that have a column cut an integer's domain into segments.
typedef struct {
    Lit from, beyond; // it lies in the segment if the first holds and the second does not
    Range values;
} Segment;

static void add_segment_share(Engine *e, Sum *sum, i64 coefficient, Segment segment) {
    sum_add_literal(e, sum, coefficient, segment.from);
    sum_add_literal(e, sum, -coefficient, segment.beyond);
}

// A segment's equality literals share it out. Adds its part to the sums that bound the integer:
// floor <= x <= -ceiling. With a literal for every value, the segment's ends do not matter.
static void add_segment_rows(Engine *e, Var x, Segment segment, Sum *floor, Sum *ceiling) {
    Range ends = is_fully_encoded(e, x) ? (Range){0, 0} : segment.values;
    Sum shares = new_sum(e, 4);
    add_segment_share(e, &shares, -1, segment);
    add_segment_share(e, floor, ends.low, segment);
    add_segment_share(e, ceiling, -ends.high, segment);
    for (u32 slot = eq_slot_at_least(e, x, segment.values.low);
         slot < eq_slot_count(e, x) && eq_slot_value(e, x, slot) <= segment.values.high; slot++) {
        Lit equals = eq_slot_literal(e, x, slot);
        if (!is_fully_encoded(e, x) && !has_column(e, literal_operand(equals)))
            continue;
        sum_add_literal(e, &shares, 1, equals);
        sum_add_literal(e, floor, eq_slot_value(e, x, slot) - ends.low, equals);
        sum_add_literal(e, ceiling, ends.high - eq_slot_value(e, x, slot), equals);
    }
    normalize_sum(e, &shares);
    if (is_fully_encoded(e, x))
        add_row(e, negated_sum(e, shares), LIT_TRUE);
    add_row(e, shares, LIT_TRUE);
}

static Lit next_bound_column(const Engine *e, Lit literal) {
    while (!is_false(e, literal) && !has_column(e, literal_operand(literal)))
        literal = stronger_literal(e, literal);
    return literal;
}

static bool has_literal_column(const Engine *e, Var x) {
    for (u32 slot = 0; slot < eq_slot_count(e, x); slot++)
        if (has_column(e, literal_operand(eq_slot_literal(e, x, slot))))
            return true;
    return !is_false(e, next_bound_column(e, pending_literal(e, x)));
}

static void add_encoding_rows(Engine *e, Var x) {
    if (var_is_fixed(e, x) || max128(abs128(var_lb(e, x)), abs128(var_ub(e, x))) > INT32_MAX ||
        !has_literal_column(e, x))
        return;
    Sum floor = new_sum(e, 8), ceiling = new_sum(e, 8);
    Segment segment = {LIT_TRUE, next_bound_column(e, pending_literal(e, x)), {var_lb(e, x), 0}};
    while (!is_false(e, segment.beyond)) {
        segment.values.high = -meaning_of(e, negate(segment.beyond)).value;
        add_segment_rows(e, x, segment, &floor, &ceiling);
        Meaning next = meaning_of(e, segment.beyond);
        segment = (Segment){segment.beyond, next_bound_column(e, next.stronger), {next.value, 0}};
    }
    segment.values.high = var_ub(e, x);
    add_segment_rows(e, x, segment, &floor, &ceiling);
    Operand value = view_operand(view_of_var(x));
    if (!has_column(e, value))
        return;
    sum_add(e, &floor, -1, value);
    sum_add(e, &ceiling, 1, value);
    add_row(e, floor, LIT_TRUE);
    add_row(e, ceiling, LIT_TRUE);
}

void collect_rows(Engine *e) {
    VEC_EACH (item, *all_propagators(e))
        if ((*item)->type->relax && !(*item)->retired && !has_too_many_entries(e))
            (*item)->type->relax(e, *item);
    for (Var x = 0; x < 2 * e->int_count && !has_too_many_entries(e); x++)
        add_edge_rows(e, x);
    for (Lit literal = 0; literal < 2 * e->bool_count && !has_too_many_entries(e); literal++)
        add_at_most_one_rows(e, literal);
    for (ClauseRef ref = 0; ref < first_learnt_clause(e) && !has_too_many_entries(e);
         ref = clause_after(e, ref))
        add_count_row(e, clause_at(e, ref)->literals, clause_at(e, ref)->size, -1);
    add_binary_clause_rows(e);
    for (Var x = 0; x < 2 * e->int_count && !has_too_many_entries(e); x += 2)
        add_encoding_rows(e, x);
}
