// Zero-half cuts (Caprara and Fischetti, 1996): rows whose sum has even coefficients and an odd
// limit can be halved and rounded down. Such sums are sought by Gaussian elimination modulo 2 on
// the columns that are off their bounds (after Koster, Zymolka and Kutschka, 2009).
#include "engine/relaxation/cuts/cuts.h"

enum { MOST_ROWS = 1024, MOST_COLUMNS = 1024, MOST_CUTS = 100 };
enum { ROW_WORDS = MOST_ROWS / 64, COLUMN_WORDS = MOST_COLUMNS / 64 };

// The cut is violated by half of what the slacks and the odd columns leave of 1.
static const double LARGEST_LOSS = 0.9, OFF_BOUND = 1e-3;

// A sum of rows, modulo 2.
typedef struct {
    u64 odd_columns[COLUMN_WORDS], rows[ROW_WORDS];
    double slack;
    bool has_odd_limit, is_pivot;
} Parity;

typedef struct {
    Parity *sums;
    u32 rows[MOST_ROWS]; // in the pool
    u32 count;
    NonzeroVec columns; // those that have a bit, with their distance from the nearer bound
    u32 *bit_of;        // per column, plus one
} System;

static inline void flip_bit(u64 *words, u32 bit) {
    words[bit / 64] ^= (u64)1 << bit % 64;
}

static inline bool has_bit(const u64 *words, u32 bit) {
    return words[bit / 64] >> bit % 64 & 1;
}

static void add_parity_row(Engine *e, System *system, u32 index) {
    const Relaxation *relaxation = e->relaxation;
    BaseRow base = sum_rows(e, &(Nonzero){1, index}, 1);
    Parity sum = {.has_odd_limit = base.limit & 1};
    bool has_odd_column = false;
    for (const BaseTerm *term = base.terms; term < base.terms + base.count; term++) {
        if (term->is_slack)
            sum.slack = term->value;
        if (term->is_slack || !(term->coefficient & 1) || term->value < OFF_BOUND)
            continue;
        if (!system->bit_of[term->index]) {
            if (system->columns.size == MOST_COLUMNS || term->index == relaxation->objective_column)
                return;
            SCRATCH_PUSH(e, system->columns, (Nonzero){term->value, system->columns.size});
            system->bit_of[term->index] = system->columns.size;
        }
        flip_bit(sum.odd_columns, system->bit_of[term->index] - 1);
        has_odd_column = true;
    }
    if (!has_odd_column && !sum.has_odd_limit)
        return;
    flip_bit(sum.rows, system->count);
    system->rows[system->count] = index;
    system->sums[system->count++] = sum;
}

static void eliminate_column(Engine *e, System *system, u32 bit) {
    Parity *pivot = NULL, *end = system->sums + system->count;
    for (Parity *sum = system->sums; sum < end; sum++)
        if (!sum->is_pivot && has_bit(sum->odd_columns, bit) &&
            (!pivot || sum->slack < pivot->slack))
            pivot = sum;
    e->stats.ticks += system->count;
    if (!pivot)
        return;
    pivot->is_pivot = true;
    for (Parity *sum = system->sums; sum < end; sum++) {
        if (sum == pivot || !has_bit(sum->odd_columns, bit))
            continue;
        for (u32 word = 0; word < COLUMN_WORDS; word++)
            sum->odd_columns[word] ^= pivot->odd_columns[word];
        for (u32 word = 0; word < ROW_WORDS; word++)
            sum->rows[word] ^= pivot->rows[word];
        sum->has_odd_limit ^= pivot->has_odd_limit;
        sum->slack += pivot->slack;
        e->stats.ticks += 4;
    }
}

static bool cut_from_sum(Engine *e, const System *system, const Parity *sum) {
    double loss = sum->slack;
    VEC_EACH (column, system->columns)
        if (has_bit(sum->odd_columns, column->index) && (loss += column->value) > LARGEST_LOSS)
            break;
    e->stats.ticks += system->columns.size / 4;
    if (loss > LARGEST_LOSS)
        return false;
    Nonzero *multipliers = SCRATCH(e, Nonzero, system->count);
    u32 count = 0;
    for (u32 i = 0; i < system->count; i++)
        if (has_bit(sum->rows, i))
            multipliers[count++] = (Nonzero){1, system->rows[i]};
    BaseRow base = sum_rows(e, multipliers, count);
    for (BaseTerm *term = base.terms; term < base.terms + base.count; term++)
        term->coefficient = floor_div(term->coefficient, 2);
    base.limit = floor_div(base.limit, 2);
    return store_cut(e, base);
}

void separate_zero_half_cuts(Engine *e, u64 last_tick) {
    const Relaxation *relaxation = e->relaxation;
    u32 count = relaxation->active.size;
    System *system = SCRATCH(e, System, 1);
    system->sums = SCRATCH(e, Parity, min64(count, MOST_ROWS));
    system->bit_of = SCRATCH(e, u32, relaxation->columns.size);
    u64 start = random_below(e, count), halfway = e->stats.ticks / 2 + last_tick / 2;
    for (u32 turn = 0; turn < count && system->count < MOST_ROWS && e->stats.ticks < halfway;
         turn++) {
        u32 index = relaxation->active.items[(start + turn) % count];
        if (row_slack(relaxation, &relaxation->rows.items[index]) < LARGEST_LOSS)
            add_parity_row(e, system, index);
    }
    sort_by_falling_value(system->columns);
    VEC_EACH (column, system->columns)
        eliminate_column(e, system, column->index);
    for (u32 i = 0, cuts = 0; i < system->count && cuts < MOST_CUTS; i++) {
        Arena mark = e->context.scratch;
        cuts += system->sums[i].has_odd_limit && cut_from_sum(e, system, &system->sums[i]);
        rewind_arena(&e->context.scratch, mark);
    }
}
