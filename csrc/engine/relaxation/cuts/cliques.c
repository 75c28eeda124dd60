// Clique cuts: of literals that exclude each other in pairs, at most one is true. Cliques are grown
// greedily, by falling value, from each fractional literal.
#include "engine/relaxation/conflict_graph.h"
#include "engine/relaxation/cuts/cuts.h"

static const double LEAST_VIOLATION = 0.01;

typedef struct {
    u64 *stamps; // per literal: `now` if it excludes every member so far
    u64 now;
    NonzeroVec candidates; // the first member's neighbours, with their values
} Clique;

static void meet(Engine *e, Clique *clique, Lit member, Lit rival, bool is_first) {
    if (rival == member ||
        (is_first ? clique->stamps[rival] > clique->now : clique->stamps[rival] != clique->now))
        return;
    clique->stamps[rival] = clique->now + 1;
    if (is_first && is_lasting_and_open(e, rival) && is_relaxed_literal(e->relaxation, rival))
        SCRATCH_PUSH(e, clique->candidates,
                     (Nonzero){relaxed_value(e, literal_operand(rival)), rival});
}

// Literals exclude each other by binary clauses, by at-most-ones, and as values of one integer.
static void add_member(Engine *e, Clique *clique, Lit member, bool is_first) {
    EACH_RIVAL (rival, e, member)
        meet(e, clique, member, rival, is_first);
    e->stats.ticks += 4 + watches_of(e, negate(member))->size;
    VEC_EACH (group, *at_most_ones_with(e, member)) {
        for (u32 i = 0; i < (*group)->size; i++)
            meet(e, clique, member, (*group)->literals[i], is_first);
        e->stats.ticks += (*group)->size / 2;
    }
    if (has_role(e, member, ROLE_EQUALS)) {
        Var x = meaning_of(e, member).var;
        for (u32 i = 0; i < eq_slot_count(e, x); i++)
            meet(e, clique, member, eq_slot_literal(e, x, i), is_first);
        e->stats.ticks += eq_slot_count(e, x) / 2;
    }
    clique->now++;
    add_to_cut(e, 1, literal_operand(member));
}

// Literals at zero join only a violated clique, which they make stronger.
static void grow_from(Engine *e, Clique *clique, Lit seed, double weight, bool *is_covered) {
    clique->candidates.size = 0;
    add_member(e, clique, seed, true);
    sort_by_falling_value(clique->candidates);
    e->stats.ticks += 15 * (u64)clique->candidates.size;
    VEC_EACH (candidate, clique->candidates) {
        if (candidate->value < INTEGRALITY_TOLERANCE && weight < 1 + LEAST_VIOLATION)
            break;
        if (clique->stamps[candidate->index] != clique->now)
            continue;
        add_member(e, clique, candidate->index, false);
        weight += candidate->value;
        is_covered[candidate->index] |= weight > 1 + LEAST_VIOLATION;
    }
    if (weight > 1 + LEAST_VIOLATION)
        finish_cut(e, 1);
    else
        clear_combination(&e->relaxation->combination);
}

void separate_clique_cuts(Engine *e, u64 last_tick) {
    const Relaxation *relaxation = e->relaxation;
    size_t literal_count = 2 * (size_t)e->bool_count;
    Clique clique = {SCRATCH(e, u64, literal_count), 1, {0}};
    bool *is_covered = SCRATCH(e, bool, literal_count);
    u32 count = relaxation->columns.size;
    u64 start = random_below(e, count);
    e->stats.ticks += literal_count / 8 + count;
    for (u32 turn = 0; turn < count && e->stats.ticks < last_tick; turn++) {
        u32 index = (start + turn) % count;
        LpColumn column = relaxation->columns.items[index];
        double value = relaxation->point.items[index];
        if (column.kind != COLUMN_LITERAL || fractionality(value) < LEAST_VIOLATION)
            continue;
        for (Lit seed = column.subject; seed <= negate(column.subject); seed++)
            if (!is_covered[seed] && !is_assigned(e, seed))
                grow_from(e, &clique, seed, seed & 1 ? 1 - value : value, is_covered);
    }
}
