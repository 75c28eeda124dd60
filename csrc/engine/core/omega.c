// The refuting half of the Omega test (Pugh, 1991). Equations are solved over the integers, by
// changes of unknowns as in Euclid's algorithm. The other unknowns go by Fourier-Motzkin
// elimination, where each new row is divided and rounded. Leaving a row out is always sound, which
// is what happens to one whose numbers grow too large.
#include "engine/core/omega.h"

enum { MOST_NEW_ROWS = 1 << 11, SET_BITS = 64 };

typedef VEC(IntegerRow *) Rows;

// The tightest rows with the same terms, by the sign of the first.
typedef struct {
    IntegerRow *sides[2];
} Strip;

typedef struct {
    Rows rows;
    u32 column_count;
    bool knows_ancestry, has_overflowed;
    IntegerRow *contradiction;
    Strip equation; // the one with the smallest coefficient, if there is any
} Elimination;

static void keep(Engine *e, Elimination *state, IntegerRow *row) {
    if (!row)
        state->has_overflowed = true;
    else if (row->count)
        SCRATCH_PUSH(e, state->rows, row);
    else if (row->constant > 0)
        state->contradiction = row;
}

static Monomial smallest_term(const IntegerRow *row) {
    Monomial smallest = row->terms[0];
    for (u32 i = 1; i < row->count; i++)
        if (abs128(row->terms[i].coefficient) < abs128(smallest.coefficient))
            smallest = row->terms[i];
    return smallest;
}

static bool is_simpler(const IntegerRow *a, const IntegerRow *b) {
    i128 excess = abs128(smallest_term(a).coefficient) - abs128(smallest_term(b).coefficient);
    return excess < 0 || (excess == 0 && a->count < b->count);
}

static void tighten_side(IntegerRow **side, IntegerRow *row) {
    IntegerRow *other = *side ? *side : row;
    *side = row->constant > other->constant ? row : other;
    // It stands in for both, so it must not look redundant where the other would not.
    (*side)->ancestors = row->ancestors & other->ancestors;
    (*side)->columns = row->columns | other->columns;
}

// Drops the weaker of parallel rows. Opposite ones may contradict each other or form an equation.
static void merge_parallel_rows(Engine *e, Elimination *state) {
    u32 size = 2 * state->rows.size + 1;
    Strip *strips = SCRATCH(e, Strip, size);
    VEC_EACH (row, state->rows) {
        Strip *strip = &strips[(*row)->hash % size];
        while ((strip->sides[0] || strip->sides[1]) &&
               !are_parallel(strip->sides[!strip->sides[0]], *row))
            strip = strip + 1 == strips + size ? strips : strip + 1;
        tighten_side(&strip->sides[(*row)->terms[0].coefficient < 0], *row);
    }
    e->stats.ticks += 2 * (u64)size;
    state->rows.size = 0;
    state->equation = (Strip){0};
    for (Strip *strip = strips; strip < strips + size; strip++) {
        IntegerRow *a = strip->sides[0], *b = strip->sides[1];
        for (u32 side = 0; side < 2; side++)
            if (strip->sides[side])
                keep(e, state, strip->sides[side]);
        if (!a || !b || a->constant + b->constant < 0)
            continue;
        if (a->constant + b->constant > 0)
            keep(e, state, cancel_column(e, a, b, a->terms[0].column));
        else if (!state->equation.sides[0] || is_simpler(a, state->equation.sides[0]))
            state->equation = *strip;
    }
}

// Substitutes for an unknown with a unit coefficient. Until there is one, a change of unknowns
// leaves the other coefficients their remainders by the smallest.
static void use_equation(Engine *e, Elimination *state) {
    Strip equation = state->equation;
    const IntegerRow *first = equation.sides[0];
    Monomial pivot = smallest_term(first);
    i64 size = (i64)abs128(pivot.coefficient);
    Monomial *shift = SCRATCH(e, Monomial, first->count);
    u32 count = 0;
    for (const Monomial *term = first->terms; term < first->terms + first->count; term++) {
        i64 nearest = (i64)floor_div((i128)term->coefficient + size / 2, size);
        if (term->column != pivot.column)
            shift[count++] = (Monomial){pivot.coefficient > 0 ? -nearest : nearest, term->column};
    }
    Rows rows = state->rows;
    state->rows.size = 0;
    VEC_EACH (row, rows) {
        i64 own = coefficient_in(*row, pivot.column);
        IntegerRow *opposite = equation.sides[(own > 0) == (pivot.coefficient > 0)];
        keep(e, state,
             !own       ? *row
             : size > 1 ? shift_column(e, *row, pivot.column, shift, count)
                        : cancel_column(e, *row, opposite, pivot.column));
    }
    state->knows_ancestry = false;
}

// Of a column, by the sign of its coefficients.
typedef struct {
    u32 rows[2];
    bool has_large[2];
} Occurrences;

// The one that makes the fewest rows. Where all coefficients of one sign are units, no integer
// reasoning is lost, so those come first. NONE if there would be too many rows.
static u32 choose_column(Engine *e, const Elimination *state) {
    Occurrences *all = SCRATCH(e, Occurrences, state->column_count);
    VEC_EACH (row, state->rows) {
        for (const Monomial *term = (*row)->terms; term < (*row)->terms + (*row)->count; term++) {
            all[term->column].rows[term->coefficient < 0]++;
            all[term->column].has_large[term->coefficient < 0] |= abs128(term->coefficient) > 1;
        }
    }
    e->stats.ticks += state->rows.size + state->column_count / 2;
    u32 best = NONE;
    i64 least = INT64_MAX;
    for (u32 column = 0; column < state->column_count; column++) {
        Occurrences own = all[column];
        i64 made = (i64)own.rows[0] * own.rows[1], gone = (i64)own.rows[0] + own.rows[1];
        i64 cost = made - gone + (own.has_large[0] && own.has_large[1] ? MOST_NEW_ROWS : 0);
        if (gone && made <= MOST_NEW_ROWS && cost < least) {
            least = cost;
            best = column;
        }
    }
    return best;
}

static void start_ancestry(Elimination *state) {
    state->knows_ancestry = true;
    for (u32 i = 0; i < state->rows.size; i++) {
        IntegerRow *row = state->rows.items[i];
        row->ancestors = state->column_count <= SET_BITS ? (u64)1 << i % SET_BITS : 0;
        row->columns = 0;
        for (u32 j = 0; j < row->count; j++)
            row->columns |= (u64)1 << row->terms[j].column % SET_BITS;
    }
}

// Imbert (1993): a sum of n rows in which fewer than n - 1 columns have cancelled follows from
// other sums. Short ones stay all the same, as rounding may have made them stronger.
static bool is_redundant(const IntegerRow *row) {
    return row->count > 1 && row->ancestors &&
           __builtin_popcountll(row->ancestors) - 1 >
               __builtin_popcountll(row->columns) - (int)row->count;
}

static void project(Engine *e, Elimination *state, u32 column) {
    if (!state->knows_ancestry)
        start_ancestry(state);
    Rows rows = state->rows, bounds[2] = {0};
    state->rows.size = 0;
    VEC_EACH (row, rows) {
        i64 own = coefficient_in(*row, column);
        if (own)
            SCRATCH_PUSH(e, bounds[own < 0], *row);
        else
            keep(e, state, *row);
    }
    VEC_EACH (upper, bounds[0]) {
        VEC_EACH (lower, bounds[1]) {
            IntegerRow *sum = cancel_column(e, *upper, *lower, column);
            if (!sum || !is_redundant(sum))
                keep(e, state, sum);
        }
    }
}

static void count_uses(Engine *e, const IntegerSystem *system, IntegerRow *contradiction) {
    Rows open = {0};
    SCRATCH_PUSH(e, open, contradiction);
    while (open.size) {
        IntegerRow *row = open.items[--open.size];
        if (!row->parents[0]) {
            system->premises[row->premise].uses++;
            continue;
        }
        for (u32 i = 0; i < 2 && row->parents[i] && !row->is_traced; i++)
            SCRATCH_PUSH(e, open, row->parents[i]);
        row->is_traced = true;
    }
}

// With one alternative, or none, chosen for each premise.
static SystemVerdict refute_choice(Engine *e, const IntegerSystem *system, const u32 *chosen) {
    Arena mark = e->context.scratch;
    Elimination state = {.column_count = system->column_count};
    for (u32 i = 0; i < system->premise_count; i++) {
        for (u32 side = 0; side < 2 && chosen[i] != NONE; side++) {
            IntegerRow *row = system->premises[i].alternatives[chosen[i]].rows[side];
            if (row)
                keep(e, &state, derive_row(e, row));
        }
    }
    while (!state.contradiction && e->stats.ticks < system->deadline) {
        poll_stop(e);
        merge_parallel_rows(e, &state);
        if (state.contradiction)
            break;
        if (state.equation.sides[0]) {
            use_equation(e, &state);
            continue;
        }
        u32 column = choose_column(e, &state);
        if (column == NONE)
            break;
        project(e, &state, column);
    }
    if (state.contradiction)
        count_uses(e, system, state.contradiction);
    rewind_arena(&e->context.scratch, mark);
    if (state.contradiction)
        return SYSTEM_REFUTED;
    return state.rows.size || state.has_overflowed ? SYSTEM_TOO_LARGE : SYSTEM_SURVIVES;
}

// Depth first over the alternatives. A premise that a refutation has not used needs no other.
SystemVerdict refute_system(Engine *e, const IntegerSystem *system) {
    Premise *premises = system->premises;
    Arena mark = e->context.scratch;
    u32 *chosen = SCRATCH(e, u32, system->premise_count);
    u32 *splits = SCRATCH(e, u32, system->premise_count);
    u32 split_count = 0, depth = 0;
    for (u32 i = 0; i < system->premise_count; i++) {
        assert(premises[i].count > 0);
        premises[i].uses = 0;
        chosen[i] = premises[i].is_active && premises[i].count == 1 ? 0 : NONE;
        if (premises[i].is_active && premises[i].count > 1)
            splits[split_count++] = i;
    }
    u32 *uses_before = SCRATCH(e, u32, split_count);
    SystemVerdict verdict = SYSTEM_TOO_LARGE;
    while (e->stats.ticks < system->deadline) {
        SystemVerdict own = refute_choice(e, system, chosen);
        if (own == SYSTEM_REFUTED) {
            for (; depth; chosen[splits[--depth]] = NONE) {
                u32 last = splits[depth - 1];
                if (premises[last].uses != uses_before[depth - 1] &&
                    ++chosen[last] < premises[last].count)
                    break;
            }
        } else if (depth < split_count) {
            chosen[splits[depth++]] = 0;
        } else {
            verdict = own;
            break;
        }
        if (depth == 0) {
            verdict = SYSTEM_REFUTED;
            break;
        }
        uses_before[depth - 1] = premises[splits[depth - 1]].uses;
    }
    rewind_arena(&e->context.scratch, mark);
    return verdict;
}
