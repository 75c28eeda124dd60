// General cutting planes, at the root.
//
// Floating point chooses which rows to add up and how to round the sum. The sum and its rounding
// are exact, so a poor choice gives a weak cut and never a wrong one. The cuts go to the pool.
#ifndef ENGINE_RELAXATION_CUTS_CUTS_H
#define ENGINE_RELAXATION_CUTS_CUTS_H

#include "engine/relaxation/relaxation.h"

// An integer in 0..range: how far a column, or a row's activity, is from one of its bounds.
typedef struct {
    i128 coefficient;
    i64 range;
    double value; // at the point
    double scale; // of one unit: 1, or the norm of the row
    u32 index;    // of the column, or of the row in the pool
    bool is_slack, from_upper;
} BaseTerm;

// What a cut is derived from: the terms sum to `limit`, or at most to that.
typedef struct {
    BaseTerm *terms; // in scratch memory
    u32 count;
    i128 limit;
} BaseRow;

// base_row.c
// The equation that rows of the pool sum to, with their slacks. Each term is measured from its
// nearer bound. It has no terms if the multipliers are unusable.
BaseRow sum_rows(Engine *e, const Nonzero *multipliers, u32 count);
BaseRow copy_base_row(Engine *e, BaseRow base, i64 sign);
// Measures the term from its other bound.
void complement_term(BaseRow *base, BaseTerm *term);
// Writes the inequality in terms of the columns, and offers it to the pool.
bool store_cut(Engine *e, BaseRow cut);

// rounding.c, covers.c: each takes the inequality over, and returns whether it gave a cut.
bool round_base_row(Engine *e, BaseRow base);
bool cover_base_row(Engine *e, BaseRow base);

// These stop at `last_tick`.
void separate_gomory_cuts(Engine *e, u64 last_tick);
void separate_mir_cuts(Engine *e, u64 last_tick);
void separate_cover_cuts(Engine *e, u64 last_tick);
void separate_clique_cuts(Engine *e, u64 last_tick);
void separate_zero_half_cuts(Engine *e, u64 last_tick);

// round.c: one round of these families, which share the ticks.
void separate_cuts(Engine *e, u32 families, u64 ticks);
// How far the activity of an active row is from its nearer bound.
double row_slack(const Relaxation *relaxation, const LpRow *row);

#endif
