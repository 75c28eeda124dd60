// Gomory's mixed-integer cuts: the rounding of the tableau row of a fractional column.
#include "engine/relaxation/cuts/cuts.h"

enum { MOST_ROWS = 100 };

static const double LEAST_FRACTIONALITY = 0.02;

// The most fractional first, and of those the ones with a short row of the basis's inverse.
static NonzeroVec rank_candidates(Engine *e) {
    const Relaxation *relaxation = e->relaxation;
    const Simplex *lp = &relaxation->simplex;
    NonzeroVec candidates = {0};
    VEC_EACH (column, lp->basic) {
        if (*column >= lp->column_count || *column == relaxation->objective_column)
            continue;
        double distance = fractionality(relaxation->point.items[*column]);
        double chance = 1 + (double)random_below(e, 1000) / 1000;
        if (distance > LEAST_FRACTIONALITY)
            SCRATCH_PUSH(
                e, candidates,
                (Nonzero){distance * chance / sqrt(lp->variables.items[*column].weight), *column});
    }
    sort_by_falling_value(candidates);
    return candidates;
}

void separate_gomory_cuts(Engine *e, u64 last_tick) {
    Simplex *lp = &e->relaxation->simplex;
    NonzeroVec candidates = rank_candidates(e);
    for (u32 i = 0; i < candidates.size && i < MOST_ROWS && e->stats.ticks < last_tick; i++) {
        Arena mark = e->context.scratch;
        const SparseVector *multipliers = tableau_multipliers(lp, candidates.items[i].index);
        BaseRow base = sum_rows(e, pool_multipliers(e, multipliers), multipliers->count);
        round_base_row(e, base);
        rewind_arena(&e->context.scratch, mark);
        e->stats.ticks += take_simplex_ticks(lp);
    }
}
