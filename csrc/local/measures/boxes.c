// disjunctive and diffn: boxes in one or two dimensions. Each pair that overlaps is violated by the
// shortest shift that would part it.
#include "local/measures/suspects.h"
#include "local/measures/timeline.h"

enum { MOST_SLIDES = 12, MOST_PUSHED = 16 };

typedef struct {
    i64 starts[2], sizes[2];
    bool takes_room;
} Box;

// The slots are the starts for each axis, then the sizes, and then a disjunctive's presences.
typedef struct {
    u32 count, axes;
    u32 axis; // that the timeline has
    bool is_strict;
    Timeline line;
    Suspects suspects;
    i128 total;
} Boxes;

static u32 start_slot(const Boxes *b, u32 axis, u32 box) {
    return axis * b->count + box;
}

static u32 size_slot(const Boxes *b, u32 axis, u32 box) {
    return (b->axes + axis) * b->count + box;
}

static Box box_at(const Node *node, u32 index) {
    const Boxes *b = node->state;
    Box box = {.takes_room = b->axes == 2 || node->values[2 * b->count + index]};
    for (u32 axis = 0; axis < b->axes; axis++) {
        box.starts[axis] = node->values[start_slot(b, axis, index)];
        box.sizes[axis] = node->values[size_slot(b, axis, index)];
        box.takes_room &= b->is_strict || box.sizes[axis];
    }
    return box;
}

static i128 end_of(const Box *box, u32 axis) {
    return (i128)box->starts[axis] + box->sizes[axis];
}

// Leaves the boxes that it overlaps in the timeline's `found`.
static i128 overlap_of(LocalSearch *ls, const Node *node, u32 index, Box box, u32 *count) {
    const Boxes *b = node->state;
    i128 total = b->axes == 1 && box.sizes[0] < 0;
    *count = 0;
    if (!box.takes_room)
        return total;
    u32 near = find_overlaps(ls, &b->line, index, box.starts[b->axis], box.sizes[b->axis]);
    for (u32 i = 0; i < near; i++) {
        Box other = box_at(node, b->line.found[i]);
        i128 shift = other.takes_room ? FAR : 0;
        for (u32 axis = 0; axis < b->axes; axis++)
            shift = min128(shift, min128(end_of(&box, axis) - other.starts[axis],
                                         end_of(&other, axis) - box.starts[axis]));
        if (shift > 0) {
            total += shift;
            b->line.found[(*count)++] = b->line.found[i];
        }
    }
    spend(ls, 2 * (u64)near);
    return total;
}

static void add_box(LocalSearch *ls, Node *node, u32 index) {
    Boxes *b = node->state;
    u32 count;
    Box box = box_at(node, index);
    i128 overlap = overlap_of(ls, node, index, box, &count);
    enter_task(&b->line, index, box.starts[b->axis]);
    b->total += overlap;
    if (overlap)
        suspect(&b->suspects, index);
}

static void prepare_boxes(LocalSearch *ls, Node *node) {
    Boxes *b = node->state = ALLOCATE(ls, Boxes, 1);
    b->count = argument_length(ls, node, 0);
    b->axes = node->measure == &measure_diffn ? 2 : 1;
    b->is_strict = parameter_of(ls, node, b->axes + 2);
    double room[2] = {0}, sizes[2] = {1, 1};
    for (u32 axis = 0; axis < b->axes; axis++) {
        for (u32 i = 0; i < b->count; i++) {
            Link start = node->inputs[start_slot(b, axis, i)];
            room[axis] += (double)width_of(variable_at(ls, start.parent));
            sizes[axis] +=
                (double)max64(link_bounds(ls, node->inputs[size_slot(b, axis, i)]).low, 1);
        }
    }
    b->axis = room[1] / sizes[1] > room[0] / sizes[0];
    node->slope = (float)(2 * (b->count + 1) / (sizes[b->axis] + b->count + 1));
    b->line = new_timeline(ls, node, start_slot(b, b->axis, 0), size_slot(b, b->axis, 0), b->count);
    b->suspects = new_suspects(ls, b->count);
    for (u32 i = 0; i < b->count; i++)
        add_box(ls, node, i);
}

static void update_boxes(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    Boxes *b = node->state;
    u32 index = slot % b->count, count;
    i64 value = node->values[slot];
    node->values[slot] = old;
    Box before = box_at(node, index);
    node->values[slot] = value;
    remove_task(&b->line, index, before.starts[b->axis]);
    b->total -= overlap_of(ls, node, index, before, &count);
    add_box(ls, node, index);
}

static i64 boxes_violation(LocalSearch *ls, Node *node) {
    (void)ls;
    return as_violation(((const Boxes *)node->state)->total);
}

static bool overlaps_any(LocalSearch *ls, Node *node, u32 index) {
    return overlap_of(ls, node, index, box_at(node, index), &(u32){0}) > 0;
}

// Past one box in its way after another, until it is free or has gone far enough.
static i128 slide(LocalSearch *ls, const Node *node, u32 index, u32 axis, bool rises) {
    const Boxes *b = node->state;
    Box box = box_at(node, index);
    u32 count;
    for (i64 left = draw_step(ls, MOST_SLIDES);
         left && overlap_of(ls, node, index, box, &count) && count; left--) {
        Box other = box_at(node, b->line.found[draw(ls, count)]);
        box.starts[axis] =
            saturate(rises ? end_of(&other, axis) : (i128)other.starts[axis] - box.sizes[axis]);
    }
    return box.starts[axis];
}

static bool blame_boxes(LocalSearch *ls, Node *node, Wish *wish) {
    Boxes *b = node->state;
    u32 index = draw_culprit(ls, node, &b->suspects, overlaps_any), count;
    if (index == NONE)
        return false;
    overlap_of(ls, node, index, box_at(node, index), &count);
    if (count && one_in(ls, 2))
        index = b->line.found[draw(ls, count)];
    u32 axis = draw(ls, b->axes), size = size_slot(b, axis, index);
    Link start = node->inputs[start_slot(b, axis, index)];
    if (node->values[size] < 0 && wish_within(ls, node->inputs[size], 0, FAR, wish))
        return true;
    if (one_in(ls, 4) && wish_within(ls, node->inputs[size], -FAR, node->values[size] - 1, wish))
        return true;
    if (b->axes == 1 && one_in(ls, 3) &&
        wish_value(ls, node->inputs[2 * b->count + index], 0, wish))
        return true;
    return (!one_in(ls, 4) &&
            wish_value(ls, start, slide(ls, node, index, axis, one_in(ls, 2)), wish)) ||
           wish_other_value(ls, start, wish);
}

// The box that is in the way takes the old place, or is shifted on, and so are those in its way.
static bool keep_boxes(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    const Boxes *b = node->state;
    u32 axis = slot / b->count, index = slot % b->count, first = index, count;
    if (axis >= b->axes)
        return false;
    Box box = box_at(node, index);
    box.starts[axis] = value;
    add_change(ls, node->inputs[slot], value);
    bool swaps = one_in(ls, 2), rises = !one_in(ls, 3);
    for (u32 pushed = 0; pushed < MOST_PUSHED; pushed++) {
        overlap_of(ls, node, index, box, &count);
        u32 next = NONE;
        for (u32 i = 0; i < count; i++) {
            const i64 *starts = node->values + start_slot(b, axis, 0);
            u32 other = b->line.found[i];
            bool is_ahead =
                !pushed || (rises ? starts[other] > starts[index] : starts[other] < starts[index]);
            if (other != first && is_ahead &&
                (next == NONE || (starts[other] < starts[next]) == rises))
                next = other;
        }
        if (next == NONE)
            break;
        Box other = box_at(node, next);
        other.starts[axis] = swaps ? node->values[slot]
                                   : saturate(rises ? end_of(&box, axis)
                                                    : (i128)box.starts[axis] - other.sizes[axis]);
        if (!add_change(ls, node->inputs[start_slot(b, axis, next)], other.starts[axis]) || swaps)
            break;
        index = next;
        box = other;
    }
    return true;
}

static void arrange_boxes(LocalSearch *ls, Node *node) {
    const Boxes *b = node->state;
    scatter_slots(ls, node, b->axes * b->count);
}

#define BOXES(inputs)                                                                              \
    {                                                                                              \
        .arguments = (inputs), .loyalty = 35, .prepare = prepare_boxes, .update = update_boxes,    \
        .violation = boxes_violation, .blame = blame_boxes, .keep = keep_boxes,                    \
        .arrange = arrange_boxes                                                                   \
    }
const Measure measure_disjunctive = BOXES(7), measure_diffn = BOXES(15);
