// No two rectangles overlap: of each pair, one is left of, right of, below or above the other.
//
// A rectangle is a task along each axis, whose demand is its extent along the other one. Those that
// any line crosses must fit on it, which is a redundant cumulative constraint per axis.
#include "engine/core/variables.h"
#include "engine/encodings/gates.h"
#include "engine/encodings/maximum.h"
#include "engine/propagators/cumulative.h"
#include "engine/propagators/large/large.h"
#include "lower/tasks.h"

enum { SIDE_COUNT = 2 * AXIS_COUNT };

static bool are_apart(const Engine *e, const Box *a, const Box *b) {
    for (u32 axis = 0; axis < AXIS_COUNT; axis++)
        if (known_order(e, &a->along[axis], &b->along[axis]) == LIT_TRUE ||
            known_order(e, &b->along[axis], &a->along[axis]) == LIT_TRUE)
            return true;
    return false;
}

static void separate(Engine *e, const Box *a, const Box *b) {
    if (are_apart(e, a, b))
        return;
    Lit clause[SIDE_COUNT + 2] = {negate(a->along[0].present), negate(b->along[0].present)};
    u32 size = 2;
    for (u32 axis = 0; axis < AXIS_COUNT; axis++) {
        const Task *first = &a->along[axis];
        const Task *second = &b->along[axis];
        Lit before = clause[size++] = order_literal(e, first, second);
        Lit after = clause[size++] = order_literal(e, second, first);
        if (lb(e, first->duration) > 0 && lb(e, second->duration) > 0)
            ADD_CLAUSE(e, negate(before), negate(after));
    }
    add_clause(e, clause, size);
}

static bool is_projectable(const Engine *e, const Box *box) {
    for (u32 axis = 0; axis < AXIS_COUNT; axis++) {
        const Task *task = &box->along[axis];
        if (!has_end(task) || lb(e, task->duration) < 0 || ub(e, task->duration) == 0)
            return false;
    }
    return true;
}

// The capacity reaches from the lowest place on the other axis to the highest end there.
static void post_projection(Engine *e, const Box *boxes, u32 box_count, u32 axis, Strength strength,
                            bool are_many) {
    Task *tasks = SCRATCH(e, Task, box_count);
    View *tops = SCRATCH(e, View, box_count);
    u32 count = 0;
    i64 bottom = INT64_MAX;
    i64 top = -INT64_MAX;
    for (u32 i = 0; i < box_count; i++) {
        if (!is_projectable(e, &boxes[i]))
            continue;
        const Task *across = &boxes[i].along[!axis];
        bottom = min64(bottom, lb(e, across->start));
        top = max64(top, ub(e, across->end));
        tops[count] = across->end;
        tasks[count++] = boxes[i].along[axis];
    }
    if (count <= 2 || !fits_cumulative(e, tasks, count))
        return;
    if (are_many) {
        add_large_cumulative(e, tasks, count, constant_view(top - bottom));
        return;
    }
    Var highest = new_variable(e, bottom, top);
    post_maximum(e, view_of_var(highest), tops, count);
    add_cumulative(e, tasks, count, (View){1, -bottom, highest}, strength);
}

static bool are_many_boxes(const Engine *e, const Box *boxes, u32 count) {
    i64 open = 0;
    for (u32 i = 0; i < count; i++) {
        const Task *along = boxes[i].along;
        if (!all_have_ends(along, AXIS_COUNT) || lb(e, along->duration) < 0 ||
            lb(e, along->demand) < 0)
            return false;
        open += !is_fixed(e, along[0].start) || !is_fixed(e, along[1].start);
    }
    return is_large(e, open * count, USUAL_BOXES * USUAL_BOXES) || count > 10 * USUAL_BOXES;
}

static Lit is_nonzero(Engine *e, View size) {
    return lb(e, size) >= 0 ? ge_literal(e, size, 1) : negate(eq_literal(e, size, 0));
}

void lower_diffn(Engine *e, const Call *call) {
    const View *xs = arg_views(e, call, 0);
    const View *ys = arg_views(e, call, 1);
    const View *widths = arg_views(e, call, 2);
    const View *heights = arg_views(e, call, 3);
    bool is_strict = arg_constant(e, call, 4);
    Box *boxes = SCRATCH(e, Box, arg_length(call, 0));
    u32 count = 0;
    for (u32 i = 0; i < arg_length(call, 0); i++) {
        Lit counts =
            is_strict ? LIT_TRUE : gate_and(e, is_nonzero(e, widths[i]), is_nonzero(e, heights[i]));
        if (!is_false(e, counts))
            boxes[count++] = (Box){{new_task(e, xs[i], widths[i], heights[i], counts),
                                    new_task(e, ys[i], heights[i], widths[i], counts)}};
    }
    bool are_many = are_many_boxes(e, boxes, count);
    if (are_many)
        add_large_diffn(e, boxes, count);
    for (u32 i = 0; i < count && !are_many; i++) {
        poll_stop(e);
        for (u32 j = 0; j < i; j++)
            separate(e, &boxes[j], &boxes[i]);
    }
    for (u32 axis = 0; axis < AXIS_COUNT; axis++)
        post_projection(e, boxes, count, axis, call->strength, are_many);
}
