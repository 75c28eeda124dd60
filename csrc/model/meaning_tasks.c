// The meanings of the scheduling and packing globals.
#include <stdlib.h>

#include "model/meaning.h"

typedef struct {
    i128 time;
    i128 extra; // a change of the load, or an end
} Event;

static int by_time(const void *a, const void *b) {
    const Event *left = a, *right = b;
    if (left->time != right->time)
        return left->time < right->time ? -1 : 1;
    return (left->extra > right->extra) - (left->extra < right->extra);
}

bool test_cumulative(const Valuation *v, const Constraint *c) {
    const i64 *starts = argument_values(v, c, 0), *durations = argument_values(v, c, 1);
    const i64 *demands = argument_values(v, c, 2), *present = argument_values(v, c, 3);
    u32 tasks = array_argument(v->model, c, 0).count;
    Event *events = SCRATCH_IN(v->context, Event, 2 * (size_t)tasks);
    size_t count = 0;
    for (u32 i = 0; i < tasks; i++) {
        if (durations[i] < 0 || demands[i] < 0)
            return false;
        if (present[i] && durations[i]) {
            events[count++] = (Event){starts[i], demands[i]};
            events[count++] = (Event){(i128)starts[i] + durations[i], -demands[i]};
        }
    }
    qsort(events, count, sizeof(Event), by_time);
    i128 free = argument_value(v, c, 4);
    for (size_t i = 0; i < count && free >= 0; i++)
        free -= events[i].extra;
    return free >= 0;
}

bool test_disjunctive(const Valuation *v, const Constraint *c) {
    const i64 *starts = argument_values(v, c, 0), *durations = argument_values(v, c, 1);
    const i64 *present = argument_values(v, c, 2);
    u32 tasks = array_argument(v->model, c, 0).count, count = 0;
    Event *spans = SCRATCH_IN(v->context, Event, tasks);
    for (u32 i = 0; i < tasks; i++) {
        if (durations[i] < 0)
            return false;
        if (present[i] && (durations[i] || argument_value(v, c, 3)))
            spans[count++] = (Event){starts[i], (i128)starts[i] + durations[i]};
    }
    qsort(spans, count, sizeof(Event), by_time);
    for (u32 i = 1; i < count; i++)
        if (spans[i - 1].extra > spans[i].time)
            return false;
    return true;
}

static bool overlap(const i64 *starts, const i64 *sizes, u32 i, u32 j) {
    return (i128)starts[i] + sizes[i] > starts[j] && (i128)starts[j] + sizes[j] > starts[i];
}

// Boxes per unit of length.
static double density(const i64 *starts, const i64 *sizes, u32 count) {
    Range hull = {INT64_MAX, INT64_MIN};
    double total = 0;
    for (u32 i = 0; i < count; i++) {
        hull = (Range){min64(hull.low, starts[i]), max64(hull.high, starts[i])};
        total += (double)sizes[i];
    }
    return total / (double)((i128)hull.high - hull.low + 1);
}

// The sweep goes along x, which stands for the axis where that is quicker.
bool test_diffn(const Valuation *v, const Constraint *c) {
    const i64 *starts[] = {argument_values(v, c, 0), argument_values(v, c, 1)};
    const i64 *sizes[] = {argument_values(v, c, 2), argument_values(v, c, 3)};
    u32 boxes = array_argument(v->model, c, 0).count, count = 0;
    bool axis = density(starts[1], sizes[1], boxes) < density(starts[0], sizes[0], boxes);
    const i64 *xs = starts[axis], *ys = starts[!axis], *widths = sizes[axis],
              *heights = sizes[!axis];
    Event *by_x = SCRATCH_IN(v->context, Event, boxes);
    for (u32 i = 0; i < boxes; i++)
        if (argument_value(v, c, 4) || (widths[i] && heights[i]))
            by_x[count++] = (Event){xs[i], i};
    qsort(by_x, count, sizeof(Event), by_time);
    for (u32 left = 0; left < count; left++) {
        u32 i = (u32)by_x[left].extra;
        for (u32 right = left + 1; right < count && by_x[right].time < (i128)xs[i] + widths[i];
             right++)
            if (overlap(xs, widths, i, (u32)by_x[right].extra) &&
                overlap(ys, heights, i, (u32)by_x[right].extra))
                return false;
    }
    return true;
}
