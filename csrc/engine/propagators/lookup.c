// Rows and columns are treated alike, as the lines of two axes. Each line, and each bound of the
// result, remembers the cell that last supported it.
#include "engine/propagators/lookup.h"

#include "engine/relaxation/rows.h"

typedef struct {
    const Lit *literals;
    u32 count, stride;
    u32 *support; // per line, a line of the other axis
    u32 *live;    // valid during one run or one explanation
    u32 live_count;
} Axis;

typedef struct {
    Propagator base;
    View result;
    Axis axes[2];
    u32 extremes[2][2]; // the row and column that gave the lower bound, and the upper
    bool *in_reason;    // per column, during an explanation
    i64 cells[];
} Lookup;

// A payload is index << 2 | rule. The rule of a removed line is its axis.
enum { RULE_BOUND = 2 };

static inline i64 cell_at(const Lookup *lookup, u32 axis, u32 line, u32 across) {
    return lookup->cells[(size_t)line * lookup->axes[axis].stride +
                         (size_t)across * lookup->axes[!axis].stride];
}

static inline bool is_within(Range range, i64 value) {
    return range.low <= value && value <= range.high;
}

static void list_live(Engine *e, Axis *axis, u32 position) {
    axis->live_count = 0;
    for (u32 line = 0; line < axis->count; line++)
        if (!was_false(e, axis->literals[line], position))
            axis->live[axis->live_count++] = line;
    e->stats.ticks += axis->count / 2;
}

// Explains by the choice of a line if there was one. Returns the lines that are left to account
// for.
static Range because_choice(Engine *e, const Axis *axis, u32 position) {
    u32 line = axis->live[0];
    if (axis->live_count != 1 || !was_true(e, axis->literals[line], position))
        return (Range){0, (i64)axis->count - 1};
    because(e, axis->literals[line]);
    return (Range){line, line};
}

// The weakest bounds that exclude the line's live cells, and the removals that exclude the rest.
static void explain_line(Engine *e, Lookup *lookup, u32 axis, u32 line, u32 position) {
    Axis *other = &lookup->axes[!axis];
    list_live(e, other, position);
    i64 lower = lb_at(e, lookup->result, position);
    Range needed = {-INT64_MAX, INT64_MAX};
    for (u32 i = 0; i < other->live_count; i++) {
        i64 cell = cell_at(lookup, axis, line, other->live[i]);
        if (cell < lower)
            needed.low = max64(needed.low, cell + 1);
        else
            needed.high = min64(needed.high, cell - 1);
    }
    because_ge(e, lookup->result, needed.low);
    because_le(e, lookup->result, needed.high);
    Range span = because_choice(e, other, position);
    for (u32 across = (u32)span.low; across <= span.high; across++)
        if (is_within(needed, cell_at(lookup, axis, line, across)))
            because(e, negate(other->literals[across]));
}

// Covers the cells that `sign` puts within `passed` with removed columns and removed rows.
static void cover_cells(Engine *e, Lookup *lookup, i64 sign, Range passed, u32 position) {
    const Axis *rows = &lookup->axes[0];
    const Axis *columns = &lookup->axes[1];
    Range tall = because_choice(e, rows, position);
    Range wide = because_choice(e, columns, position);
    for (u32 column = (u32)wide.low; column <= wide.high; column++) {
        bool is_needed = false;
        if (was_false(e, columns->literals[column], position))
            for (u32 i = 0; i < rows->live_count && !is_needed; i++)
                is_needed = is_within(passed, sign * cell_at(lookup, 0, rows->live[i], column));
        lookup->in_reason[column] = is_needed;
        if (is_needed)
            because(e, negate(columns->literals[column]));
    }
    for (u32 row = (u32)tall.low; row <= tall.high; row++) {
        if (!was_false(e, rows->literals[row], position))
            continue;
        for (u32 column = (u32)wide.low; column <= wide.high; column++) {
            if (!lookup->in_reason[column] &&
                is_within(passed, sign * cell_at(lookup, 0, row, column))) {
                because(e, negate(rows->literals[row]));
                break;
            }
        }
    }
    e->stats.ticks += (u64)((tall.high - tall.low + 1) * (wide.high - wide.low + 1)) / 4;
}

static void explain_bound(Engine *e, Lookup *lookup, bool flipped, Goal goal) {
    View result = flipped ? minus(lookup->result) : lookup->result;
    i64 sign = flipped ? -1 : 1;
    Axis *rows = &lookup->axes[0];
    Axis *columns = &lookup->axes[1];
    list_live(e, rows, goal.position);
    list_live(e, columns, goal.position);
    // A live cell below the new bound lay below the old one too.
    Range passed = {-INT64_MAX, goal_bound(goal, result) - 1};
    for (u32 i = 0; i < rows->live_count; i++) {
        for (u32 j = 0; j < columns->live_count; j++) {
            i64 cell = sign * cell_at(lookup, 0, rows->live[i], columns->live[j]);
            if (is_within(passed, cell))
                passed.low = cell + 1;
        }
    }
    because_ge(e, result, passed.low);
    cover_cells(e, lookup, sign, passed, goal.position);
}

static void explain_lookup(Engine *e, Propagator *self, u32 payload, Goal goal) {
    if ((payload & 3) == RULE_BOUND)
        explain_bound(e, (Lookup *)self, payload >> 2, goal);
    else
        explain_line(e, (Lookup *)self, payload & 3, payload >> 2, goal.position);
}

static bool find_support(Engine *e, Lookup *lookup, u32 axis, u32 line, Range allowed) {
    const Axis *other = &lookup->axes[!axis];
    u32 *support = &lookup->axes[axis].support[line];
    if (!is_false(e, other->literals[*support]) &&
        is_within(allowed, cell_at(lookup, axis, line, *support)))
        return true;
    for (u32 i = 0; i < other->live_count; i++) {
        if (is_within(allowed, cell_at(lookup, axis, line, other->live[i]))) {
            *support = other->live[i];
            e->stats.ticks += i / 2;
            return true;
        }
    }
    e->stats.ticks += other->live_count / 2;
    return false;
}

static bool is_attained(const Engine *e, const Lookup *lookup, bool upper, i64 bound) {
    const u32 *at = lookup->extremes[upper];
    return cell_at(lookup, 0, at[0], at[1]) == bound &&
           !is_false(e, lookup->axes[0].literals[at[0]]) &&
           !is_false(e, lookup->axes[1].literals[at[1]]);
}

static bool bound_result(Engine *e, Lookup *lookup, Range allowed) {
    const Axis *rows = &lookup->axes[0];
    const Axis *columns = &lookup->axes[1];
    Range hull = {INT64_MAX, -INT64_MAX};
    for (u32 i = 0; i < rows->live_count; i++) {
        for (u32 j = 0; j < columns->live_count; j++) {
            u32 at[] = {rows->live[i], columns->live[j]};
            i64 cell = cell_at(lookup, 0, at[0], at[1]);
            if (cell < hull.low && is_within(allowed, cell)) {
                hull.low = cell;
                memcpy(lookup->extremes[0], at, sizeof at);
            }
            if (cell > hull.high && is_within(allowed, cell)) {
                hull.high = cell;
                memcpy(lookup->extremes[1], at, sizeof at);
            }
        }
    }
    e->stats.ticks += (u64)rows->live_count * columns->live_count / 2;
    // With no cell left, an index will fail by itself.
    return hull.low > hull.high ||
           (set_lb(e, lookup->result, hull.low, lazy_reason(&lookup->base, RULE_BOUND)) &&
            set_ub(e, lookup->result, hull.high, lazy_reason(&lookup->base, 1 << 2 | RULE_BOUND)));
}

static bool propagate_lookup(Engine *e, Propagator *self) {
    Lookup *lookup = (Lookup *)self;
    Range allowed = {lb(e, lookup->result), ub(e, lookup->result)};
    for (u32 axis = 0; axis < 2; axis++)
        list_live(e, &lookup->axes[axis], e->trail_size);
    for (u32 axis = 0; axis < 2; axis++) {
        const Axis *own = &lookup->axes[axis];
        for (u32 i = 0; i < own->live_count; i++) {
            u32 line = own->live[i];
            if (!find_support(e, lookup, axis, line, allowed) &&
                !set_literal(e, negate(own->literals[line]), lazy_reason(self, line << 2 | axis)))
                return false;
        }
    }
    return (is_attained(e, lookup, false, allowed.low) &&
            is_attained(e, lookup, true, allowed.high)) ||
           bound_result(e, lookup, allowed);
}

// The least of sign * cell - taken[across], over the cells of a line that are left.
static i64 least_in_line(const Engine *e, const Lookup *lookup, u32 axis, u32 line, i64 sign,
                         const i64 *taken) {
    const Axis *other = &lookup->axes[!axis];
    i64 least = INT64_MAX;
    for (u32 across = 0; across < other->count; across++)
        if (!is_false(e, other->literals[across]))
            least = min64(least, sign * cell_at(lookup, axis, line, across) - taken[across]);
    return least;
}

// A cell is at least its row's least, plus the least that then remains in its column. Likewise with
// the axes swapped, and from above.
static void relax_lookup(Engine *e, const Propagator *self) {
    const Lookup *lookup = (const Lookup *)self;
    for (u32 variant = 0; variant < 4; variant++) {
        i64 sign = variant & 2 ? -1 : 1;
        Sum sum = new_sum(e, lookup->axes[0].count + lookup->axes[1].count + 1);
        sum_add_view(e, &sum, -sign, lookup->result);
        i64 *taken = SCRATCH(e, i64, lookup->axes[!(variant & 1)].count);
        for (u32 step = 0; step < 2; step++) {
            u32 axis = (variant ^ step) & 1;
            const Axis *own = &lookup->axes[axis];
            i64 *least = SCRATCH(e, i64, own->count);
            for (u32 line = 0; line < own->count; line++) {
                if (is_false(e, own->literals[line]))
                    continue;
                least[line] = least_in_line(e, lookup, axis, line, sign, taken);
                sum_add_literal(e, &sum, least[line], own->literals[line]);
            }
            taken = least;
        }
        e->stats.ticks += (u64)lookup->axes[0].count * lookup->axes[1].count / 2;
        add_row(e, sum, LIT_TRUE);
    }
}

static const PropagatorType LOOKUP = {.name = "lookup",
                                      .priority = PRIORITY_LINEAR,
                                      .propagate = propagate_lookup,
                                      .explain = explain_lookup,
                                      .relax = relax_lookup};

void add_lookup(Engine *e, Column row, Column column, const i64 *cells, View result) {
    size_t bytes = (size_t)row.count * column.count * sizeof(i64);
    Lookup *lookup = new_propagator(e, &LOOKUP, sizeof(Lookup) + bytes);
    memcpy(lookup->cells, cells, bytes);
    lookup->result = result;
    lookup->in_reason = ALLOCATE(e, bool, column.count);
    for (u32 axis = 0; axis < 2; axis++) {
        Column index = axis ? column : row;
        lookup->axes[axis] = (Axis){.literals = lasting_literals(e, index),
                                    .count = index.count,
                                    .stride = axis ? 1 : column.count,
                                    .support = ALLOCATE(e, u32, index.count),
                                    .live = ALLOCATE(e, u32, index.count)};
        subscribe_values(e, &lookup->base, index.operand, WAKE_ALWAYS);
    }
    subscribe_bounds(e, &lookup->base, result, WAKE_ALWAYS);
}
