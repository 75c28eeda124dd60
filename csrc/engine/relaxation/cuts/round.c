// One round of cuts.
#include "engine/relaxation/cuts/cuts.h"

static const struct {
    u32 family;
    void (*separate)(Engine *e, u64 last_tick);
} SEPARATORS[] = {{CUTS_CLIQUE, separate_clique_cuts},
                  {CUTS_COVER, separate_cover_cuts},
                  {CUTS_ZERO_HALF, separate_zero_half_cuts},
                  {CUTS_MIR, separate_mir_cuts},
                  {CUTS_GOMORY, separate_gomory_cuts}};

void separate_cuts(Engine *e, u32 families, u64 ticks) {
    assert(e->level == 0 && e->relaxation->status == SIMPLEX_OPTIMAL);
    u64 share = ticks / (u64)__builtin_popcount(families);
    for (u32 i = 0; i < sizeof SEPARATORS / sizeof *SEPARATORS; i++) {
        poll_stop(e);
        if (families & SEPARATORS[i].family)
            SEPARATORS[i].separate(e, deadline(e->stats.ticks, share));
        release_scratch(e);
    }
}

double row_slack(const Relaxation *relaxation, const LpRow *row) {
    const Simplex *lp = &relaxation->simplex;
    double activity = simplex_value(lp, logical_of(lp, row->place));
    return fmin(activity - (double)row->lower, (double)row->upper - activity);
}
