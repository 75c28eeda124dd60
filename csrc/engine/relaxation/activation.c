// Which rows of the pool the simplex holds: they enter when violated, and leave when long slack.
#include "engine/relaxation/relaxation.h"

enum { FEWEST_ADMITTED = 100, MOST_CUTS_ADMITTED = 200 };
// In rounds. A node's point says less of what the next will need than the root's does.
enum { ROOT_CUT_AGE = 3, OLD_AGE = 20 };

static const double LEAST_EFFICACY = 1e-6;
// The cosine between two cuts beyond which the second adds little.
static const double PARALLELISM = 0.9;

void read_point(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    for (u32 column = 0; column < relaxation->columns.size; column++)
        relaxation->point.items[column] = simplex_value(&relaxation->simplex, column);
    e->stats.ticks += relaxation->columns.size / 3;
}

void activate_row(Engine *e, u32 index) {
    Relaxation *relaxation = e->relaxation;
    LpRow *row = &relaxation->rows.items[index];
    assert(row->place == NONE);
    Nonzero *nonzeros = SCRATCH(e, Nonzero, row->count), *next = nonzeros;
    EACH_ENTRY (entry, relaxation, row)
        *next++ = (Nonzero){(double)entry->coefficient, entry->column};
    add_simplex_row(&relaxation->simplex, nonzeros, row->count, (double)row->lower,
                    (double)row->upper);
    row->place = relaxation->active.size;
    row->age = 0;
    VEC_PUSH(e, relaxation->active, index);
    relaxation->counts.active_rows = relaxation->active.size;
    relaxation->counts.cuts += row->kind == ROW_CUT;
}

void age_rows(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    const Simplex *lp = &relaxation->simplex;
    for (u32 place = 0; place < relaxation->active.size; place++) {
        LpRow *row = &relaxation->rows.items[relaxation->active.items[place]];
        bool is_slack = is_basic(lp, logical_of(lp, place)) && row->lower < row->upper;
        row->age = is_slack ? row->age + (row->age < OLD_AGE) : 0;
    }
    e->stats.ticks += relaxation->active.size / 2;
}

// Changing rows costs new factors, so old ones leave when new ones come.
static void deactivate_old_rows(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    Simplex *lp = &relaxation->simplex;
    bool *is_old = SCRATCH(e, bool, relaxation->active.size);
    u32 kept = 0;
    for (u32 place = 0; place < relaxation->active.size; place++) {
        u32 index = relaxation->active.items[place];
        LpRow *row = &relaxation->rows.items[index];
        is_old[place] = row->age >= (row->kind == ROW_CUT && !e->level ? ROOT_CUT_AGE : OLD_AGE) &&
                        is_basic(lp, logical_of(lp, place));
        row->place = is_old[place] ? NONE : kept;
        if (!is_old[place])
            relaxation->active.items[kept++] = index;
    }
    if (kept < relaxation->active.size)
        delete_simplex_rows(lp, is_old);
    relaxation->active.size = kept;
}

// `dense` is zero, before and after.
static bool is_parallel_to_any(Engine *e, const LpRow *cut, const u32 *others, u32 count,
                               double *dense) {
    const Relaxation *relaxation = e->relaxation;
    EACH_ENTRY (entry, relaxation, cut)
        dense[entry->column] = (double)entry->coefficient / cut->norm;
    bool is_parallel = false;
    for (u32 i = 0; i < count && !is_parallel; i++) {
        const LpRow *other = &relaxation->rows.items[others[i]];
        double product = 0;
        EACH_ENTRY (entry, relaxation, other)
            product += (double)entry->coefficient * dense[entry->column];
        is_parallel = product > PARALLELISM * other->norm;
        e->stats.ticks += 1 + other->count / 4;
    }
    EACH_ENTRY (entry, relaxation, cut)
        dense[entry->column] = 0;
    return is_parallel;
}

static void admit_best(Engine *e, const Nonzero *violated, u32 count) {
    Relaxation *relaxation = e->relaxation;
    u32 room = FEWEST_ADMITTED + relaxation->active.size / 2, cuts[MOST_CUTS_ADMITTED];
    u32 cut_count = 0;
    double *dense = NULL;
    for (u32 i = 0; i < count && room; i++) {
        const LpRow *row = &relaxation->rows.items[violated[i].index];
        if (row->kind == ROW_CUT) {
            dense = dense ? dense : SCRATCH(e, double, relaxation->columns.size);
            if (cut_count == MOST_CUTS_ADMITTED ||
                is_parallel_to_any(e, row, cuts, cut_count, dense))
                continue;
            cuts[cut_count++] = violated[i].index;
        }
        activate_row(e, violated[i].index);
        room--;
    }
}

bool activate_violated_rows(Engine *e, u32 first) {
    Relaxation *relaxation = e->relaxation;
    NonzeroVec violated = {0};
    u64 visited = 0;
    for (u32 index = first; index < relaxation->rows.size; index++) {
        const LpRow *row = &relaxation->rows.items[index];
        double distance = row->place == NONE ? row_efficacy(relaxation, row) : 0;
        visited += row->place == NONE ? 4 + row->count : 1;
        if (distance > LEAST_EFFICACY)
            SCRATCH_PUSH(e, violated, (Nonzero){distance, index});
    }
    e->stats.ticks += visited / 4 + 20 * (u64)violated.size;
    if (!violated.size)
        return false;
    sort_by_falling_value(violated);
    deactivate_old_rows(e);
    admit_best(e, violated.items, violated.size);
    relaxation->status = SIMPLEX_UNFINISHED;
    return true;
}
