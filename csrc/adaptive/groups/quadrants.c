#include "adaptive/groups/quadrants.h"

enum { OPERATIONS_PER_TICK = 24, OPERATIONS_PER_PASS = 3, USUAL_PASSES = 4 };

static size_t cells_of(const Grid *grid) {
    return (size_t)width_of(grid->box[0]) * width_of(grid->box[1]);
}

u64 learning_ticks(const Formula *formula, u64 cells) {
    return cells * (formula->count + USUAL_PASSES * OPERATIONS_PER_PASS) / OPERATIONS_PER_TICK;
}

Grid evaluate_grid(Engine *e, const Model *m, const Formula *formula, const Range *box) {
    Grid grid = {{box[0], box[1]}, NULL, {FORMULA_LIMIT, -FORMULA_LIMIT}};
    size_t width = width_of(box[1]);
    i64 *slots = SCRATCH(e, i64, (INPUT_COUNT + formula->count) * width);
    i64 *row = grid.values = SCRATCH(e, i64, cells_of(&grid));
    for (i64 first = box[0].low; first <= box[0].high; first++, row += width) {
        evaluate_row(m, formula, first, box[1], slots, row);
        for (size_t i = 0; i < width; i++)
            if (row[i] != UNDEFINED)
                grid.range = (Range){min64(grid.range.low, row[i]), max64(grid.range.high, row[i])};
        poll_stop(e);
    }
    if (grid.range.low > grid.range.high)
        grid.range = (Range){0, 0};
    e->stats.ticks +=
        cells_of(&grid) * (formula->count + OPERATIONS_PER_PASS) / OPERATIONS_PER_TICK;
    return grid;
}

static inline i64 signed_value(i64 value, i64 sign) {
    return value == UNDEFINED ? value : sign * value;
}

// Whether the function ever rises, and ever falls, as the input rises.
static void find_slopes(const Grid *grid, i64 sign, u32 input, bool *rises, bool *falls) {
    size_t width = width_of(grid->box[1]), stride = input ? 1 : width;
    *rises = *falls = false;
    for (size_t row = input ? 0 : width; row < cells_of(grid) && !(*rises && *falls);
         row += width) {
        for (size_t cell = row + input; cell < row + width; cell++) {
            i64 before = signed_value(grid->values[cell - stride], sign);
            *rises |= signed_value(grid->values[cell], sign) > before;
            *falls |= signed_value(grid->values[cell], sign) < before;
        }
    }
}

// From the far corner back. False if all entries are the same.
static bool fill(Engine *e, const Grid *grid, i64 sign, Quadrant *q) {
    size_t height = width_of(grid->box[0]), width = width_of(grid->box[1]);
    size_t far_row = q->is_negated[0] ? 0 : height - 1,
           far_column = q->is_negated[1] ? 0 : width - 1;
    if (signed_value(grid->values[far_row * width + far_column], sign) == q->base)
        return false;
    u32 *entries = ALLOCATE(e, u32, cells_of(grid));
    for (size_t i = height; i--;) {
        const i64 *values = grid->values + (q->is_negated[0] ? height - 1 - i : i) * width;
        u32 *row = entries + i * width, least = UINT32_MAX;
        for (size_t j = width; j--;) {
            i64 value = values[q->is_negated[1] ? width - 1 - j : j];
            u32 own = value == UNDEFINED ? UINT32_MAX : (u32)((sign * value - q->base) >> q->shift);
            least = own < least ? own : least;
            row[j] = i + 1 < height && row[width + j] < least ? row[width + j] : least;
        }
    }
    q->entries = entries;
    e->stats.ticks += cells_of(grid) * OPERATIONS_PER_PASS / OPERATIONS_PER_TICK;
    return true;
}

Quadrants learn_quadrants(Engine *e, const Grid *grid, i64 sign) {
    Quadrant q = {.base = sign > 0 ? grid->range.low : -grid->range.high};
    while ((grid->range.high - grid->range.low) >> q.shift >= UINT32_MAX)
        q.shift++;
    // A lower bound on an input says nothing of a function that never rises with it.
    bool matters[INPUT_COUNT][2];
    for (u32 i = 0; i < INPUT_COUNT; i++) {
        find_slopes(grid, sign, i, &matters[i][false], &matters[i][true]);
        matters[i][false] |= !matters[i][true];
    }
    e->stats.ticks += cells_of(grid) * OPERATIONS_PER_PASS / OPERATIONS_PER_TICK;
    Quadrants kept = {0};
    for (u32 corner = 0; corner < 1 << INPUT_COUNT; corner++) {
        bool is_needed = true;
        for (u32 i = 0; i < INPUT_COUNT; i++) {
            Range range = grid->box[i];
            q.is_negated[i] = corner >> i & 1;
            q.sides[i] = q.is_negated[i] ? (Range){-range.high, -range.low} : range;
            is_needed &= matters[i][q.is_negated[i]];
        }
        if (is_needed && fill(e, grid, sign, &q))
            kept.items[kept.count++] = q;
        poll_stop(e);
    }
    return kept;
}
