// The choice of the entering variable. The dual step passes breakpoints for as long as flipping
// their variables to the other bound leaves the leaving one infeasible (Fourer, 1994). Among those
// within the tolerance of where it ends, the largest pivot is taken (Harris, 1973).
#include "engine/simplex/steps.h"

// Fresh factors make smaller entries believable.
static const double PIVOT_TOLERANCE = 1e-7, FRESH_PIVOT_TOLERANCE = 1e-10;
// A shorter step is taken if its pivot is so many times larger.
static const double STABILITY = 10;

static double range_of(const Simplex *lp, Breakpoint point) {
    return lp->variables.items[point.variable].upper - lp->variables.items[point.variable].lower;
}

static double relaxed_ratio(Breakpoint point) {
    return point.ratio + DUAL_TOLERANCE / point.magnitude;
}

// Leaves out those that lie beyond one which cannot be passed.
static u32 collect_breakpoints(Simplex *lp, double infeasibility) {
    Breakpoint *points = lp->breakpoints.items;
    double tolerance = lp->factor.updates ? PIVOT_TOLERANCE : FRESH_PIVOT_TOLERANCE;
    double sign = infeasibility > 0 ? 1 : -1, slope = fabs(infeasibility), limit = INFINITY;
    u32 count = 0, kept = 0;
    EACH_INDEX (variable, &lp->pivot_row) {
        const SimplexVariable *x = &lp->variables.items[variable];
        double magnitude = dual_slack(x, sign * lp->pivot_row.values[variable]);
        double slack = dual_slack(x, x->reduced);
        if (!(magnitude > tolerance) || slack > limit * magnitude || x->position != NONE ||
            x->lower == x->upper)
            continue;
        Breakpoint point = points[count++] = (Breakpoint){slack / magnitude, magnitude, variable};
        if (magnitude * (x->upper - x->lower) >= slope && relaxed_ratio(point) < limit)
            limit = fmax(relaxed_ratio(point), 0);
    }
    for (u32 i = 0; i < count; i++)
        if (points[i].ratio <= limit)
            points[kept++] = points[i];
    lp->work += 4 * (u64)lp->pivot_row.count + 6 * (u64)count;
    return kept;
}

static void sift_down(Breakpoint *heap, u32 size, u32 at) {
    Breakpoint moved = heap[at];
    for (u32 child; (child = 2 * at + 1) < size; at = child) {
        child += child + 1 < size && heap[child + 1].ratio < heap[child].ratio;
        if (heap[child].ratio >= moved.ratio)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

// Moves the least ratio to just behind the heap, and returns where that is.
static u32 pop_least(Simplex *lp, u32 *size) {
    Breakpoint *heap = lp->breakpoints.items, least = heap[0];
    heap[0] = heap[--*size];
    sift_down(heap, *size, 0);
    heap[*size] = least;
    lp->work += 20;
    return *size;
}

DualStep choose_entering(Simplex *lp, double infeasibility) {
    Breakpoint *points = lp->breakpoints.items;
    u32 count = collect_breakpoints(lp, infeasibility), size = count, last = NONE;
    for (u32 at = count / 2; at--;)
        sift_down(points, count, at);
    double slope = fabs(infeasibility), largest = 0;
    while (size && (last == NONE || slope > PRIMAL_TOLERANCE)) {
        last = pop_least(lp, &size);
        slope -= points[last].magnitude * range_of(lp, points[last]);
        largest = fmax(largest, points[last].magnitude);
    }
    if (last == NONE || slope > PRIMAL_TOLERANCE)
        return (DualStep){.entering = NONE};

    u32 chosen = last;
    for (double limit = relaxed_ratio(points[last]); size && points[0].ratio <= limit;) {
        u32 next = pop_least(lp, &size);
        limit = fmin(limit, relaxed_ratio(points[next]));
        if (points[next].magnitude > points[chosen].magnitude)
            chosen = next;
    }
    while (STABILITY * points[chosen].magnitude < fmin(largest, 1))
        chosen = ++last;
    return (DualStep){points[chosen].variable, points + last + 1, count - last - 1};
}
