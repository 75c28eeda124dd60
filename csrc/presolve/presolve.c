// Runs the rules and the passes in rounds, until little changes or the ticks are spent.
#include <stdlib.h>

#include "presolve/passes.h"

// Another round needs one reduction in so many constraints.
enum { MOST_ROUNDS = 4, CONSTRAINTS_PER_REDUCTION = 100 };

typedef struct {
    const char *name;
    Pass *run;
    unsigned traits;
} PassRow;

#define PASS_ROW(pass, traits) {#pass, pass, traits},
static const PassRow PASS_ROWS[] = {PASSES(PASS_ROW)};
enum { PASS_COUNT = sizeof PASS_ROWS / sizeof *PASS_ROWS };

const char *presolve_pass_name(uint32_t pass) {
    return pass < PASS_COUNT ? PASS_ROWS[pass].name : NULL;
}

const char *presolve_reduction_name(uint32_t reduction) {
#define REDUCTION_TEXT(NAME, text) text,
    static const char *const TEXTS[] = {REDUCTIONS(REDUCTION_TEXT)};
    return reduction < NUMBER_OF_REDUCTIONS ? TEXTS[reduction] : NULL;
}

static u64 total_reductions(const Presolver *p) {
    u64 total = 0;
    for (u32 reduction = 0; reduction < NUMBER_OF_REDUCTIONS; reduction++)
        total += reduction == NARROWED_DOMAIN ? 0 : p->counts[reduction];
    return total;
}

// Runs the passes that have the traits `wanted` and none of `unwanted`. False if the ticks ran out.
static bool run_passes(Presolver *p, unsigned wanted, unsigned unwanted) {
    Model *m = p->model;
    unwanted |= p->settings->may_lose_solutions ? 0 : LOSES_SOLUTIONS;
    for (u32 pass = 0; pass < PASS_COUNT; pass++) {
        PassRow row = PASS_ROWS[pass];
        if ((row.traits & (wanted | unwanted)) != wanted || p->settings->skipped_passes >> pass & 1)
            continue;
        Arena mark = m->context.scratch;
        m->origin = NONE;
        row.run(p);
        rewind_arena(&m->context.scratch, mark);
        check_known_solution(p, row.name, NONE);
        if (!reach_fixpoint(p))
            return false;
    }
    return true;
}

static Outcome run_rounds(Presolver *p) {
    ENTER(p->model);
    start_fixpoint(p);
    check_known_solution(p, "the translation", NONE);
    bool has_ticks = reach_fixpoint(p);
    for (u32 round = 0; has_ticks && round < MOST_ROUNDS; round++) {
        u64 before = total_reductions(p);
        has_ticks = run_passes(p, 0, RUNS_LAST | (round ? RUNS_ONCE : 0));
        if ((total_reductions(p) - before) * CONSTRAINTS_PER_REDUCTION <=
            p->model->constraints.size)
            break;
    }
    if (has_ticks)
        run_passes(p, RUNS_LAST, 0);
    return OUTCOME_OK;
}

Outcome model_presolve(Model *m, const PresolveSettings *settings, uint64_t *counts) {
    Presolver p = {.model = m,
                   .settings = settings,
                   .counts = counts,
                   .last_tick = deadline(m->ticks, settings->ticks)};
    Outcome outcome = run_rounds(&p);
    void *arrays[] = {p.wakers.items, p.late_uses.items, p.standings.items,
                      p.queue.items,  p.known.items,     p.is_known.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    release_arena(&m->context.scratch);
    return outcome;
}
