// Non-overlapping rectangles, with no literal per pair. A box is *placed* once both its starts are
// fixed, and then lies in the cells of a hashed grid. A start is screened by the sweep of
// Beldiceanu and Carlsson (2001): a value is barred if the placed boxes block the box there,
// wherever it lies on the other axis.
#include "engine/propagators/large/agenda.h"
#include "engine/propagators/large/grid.h"
#include "engine/propagators/large/large.h"
#include "engine/propagators/large/skyline.h"
#include "engine/propagators/large/stretches.h"

// A line with fewer obstacles is not worth remembering.
enum { FEW_OBSTACLES = 4 };

// On the screens, an item is a box times AXIS_COUNT plus an axis.
typedef struct {
    Agenda agenda;
    const Box *boxes;
    u32 count;
    Grid *grid;
    i64 *is_placed; // trailed
    Stretches *blocked;
} Boxes;

// From the start to the earliest end.
static Area area_at(const Engine *e, const Box *box, u32 position) {
    Area area;
    for (u32 axis = 0; axis < AXIS_COUNT; axis++) {
        area.begin[axis] = ub_at(e, box->along[axis].start, position);
        area.end[axis] = lb_at(e, box->along[axis].end, position);
    }
    return area;
}

static bool overlap(const Area *a, const Area *b) {
    return a->begin[0] < b->end[0] && b->begin[0] < a->end[0] && a->begin[1] < b->end[1] &&
           b->begin[1] < a->end[1];
}

// A placed box other than `except` that overlaps the area, or NONE.
static u32 find_obstacle(Engine *e, const Boxes *boxes, const Area *area, u32 except, Area *found) {
    GridWalk walk = walk_grid(boxes->grid, area);
    for (u32 other; (other = next_in_grid(e, &walk)) != NONE;) {
        *found = area_at(e, &boxes->boxes[other], e->trail_size);
        if (other != except && overlap(area, found))
            return other;
    }
    return NONE;
}

// Explains that the box reaches so far in each direction.
static void because_covers(Engine *e, const Box *box, const Area *area) {
    because(e, box->along[0].present);
    for (u32 axis = 0; axis < AXIS_COUNT; axis++) {
        because_le(e, box->along[axis].start, area->begin[axis]);
        because_ge(e, box->along[axis].end, area->end[axis]);
    }
}

static bool was_placed(const Engine *e, const Box *box, u32 position) {
    return was_true(e, box->along[0].present, position) &&
           was_fixed(e, box->along[0].start, position) &&
           was_fixed(e, box->along[1].start, position);
}

static bool revise_box(Engine *e, Propagator *self, u32 index) {
    Boxes *boxes = (Boxes *)self;
    const Box *box = &boxes->boxes[index];
    if (!was_placed(e, box, e->trail_size))
        return true;
    Area own = area_at(e, box, e->trail_size), obstacle;
    // Where bounds creep, an end may lag behind its start. The box is revised when it catches up.
    if (own.end[0] < own.begin[0] || own.end[1] < own.begin[1])
        return true;
    u32 other = find_obstacle(e, boxes, &own, index, &obstacle);
    if (other != NONE) {
        Area needed = own;
        for (u32 axis = 0; axis < AXIS_COUNT; axis++) {
            needed.begin[axis] = obstacle.end[axis] - 1;
            needed.end[axis] = obstacle.begin[axis] + 1;
        }
        because_covers(e, box, &needed);
        because_covers(e, &boxes->boxes[other], &obstacle);
        return false;
    }
    if (!boxes->is_placed[index]) {
        set_trailed(e, &boxes->is_placed[index], true);
        for (u32 axis = 0; axis < AXIS_COUNT; axis++)
            own.end[axis] = ub(e, box->along[axis].end);
        add_to_grid(e, boxes->grid, &own, index);
    }
    return true;
}

static bool propagate_boxes(Engine *e, Propagator *self) {
    return work_through(e, self, revise_box);
}

// A box on its way along `axis`. Its places are its starts, times `step`.
typedef struct {
    u32 axis;
    i64 step, length, breadth;
    Range across; // its starts on the other axis
} Sweep;

// The next place at which the box might fit, which is `place` itself just if it does.
static i64 sweep_across(Engine *e, Boxes *boxes, const Sweep *sweep, i64 place) {
    u32 axis = sweep->axis;
    Shape shape = {{2 * sweep->step * (axis + 1), sweep->length, sweep->breadth, place}};
    Stretch known = recall_stretch(e, boxes->blocked, &shape);
    // The note is the first place that clears one of the obstacles.
    Stretch passed = {sweep->across.low, sweep->across.low, NOWHERE};
    Area area, obstacle;
    area.begin[axis] = sweep->step * place;
    area.end[axis] = area.begin[axis] + sweep->length;
    u32 obstacles = 0;
    for (; passed.end <= sweep->across.high; obstacles++) {
        if (is_within(known, passed.end)) {
            passed = (Stretch){min64(passed.begin, known.begin), known.end,
                               min64(passed.note, known.note)};
            obstacles += FEW_OBSTACLES;
            continue;
        }
        area.begin[!axis] = passed.end;
        area.end[!axis] = passed.end + sweep->breadth;
        if (find_obstacle(e, boxes, &area, NONE, &obstacle) == NONE)
            break;
        passed.end = obstacle.end[!axis];
        passed.note = min64(passed.note, sweep->step > 0 ? obstacle.end[axis]
                                                         : sweep->length - obstacle.begin[axis]);
    }
    if (passed.end <= sweep->across.high && obstacles > FEW_OBSTACLES)
        remember_stretch(e, boxes->blocked, &shape, passed);
    return passed.end <= sweep->across.high ? place : passed.note;
}

static Sweep sweep_at(const Engine *e, const Boxes *boxes, u32 item, i64 step, u32 position) {
    u32 axis = item % AXIS_COUNT;
    const Task *along = boxes->boxes[item / AXIS_COUNT].along;
    return (Sweep){
        axis,
        step,
        lb_at(e, along[axis].duration, position),
        lb_at(e, along[!axis].duration, position),
        {lb_at(e, along[!axis].start, position), ub_at(e, along[!axis].start, position)}};
}

static i64 skip_blocked(Engine *e, Propagator *self, u32 item, i64 start, i64 step) {
    Boxes *boxes = (Boxes *)self;
    const Task *task = &boxes->boxes[item / AXIS_COUNT].along[item % AXIS_COUNT];
    if (!is_true(e, task->present))
        return start;
    Sweep sweep = sweep_at(e, boxes, item, step, e->trail_size);
    Shape shape = {{2 * step * (sweep.axis + 1) + 1, sweep.length, sweep.breadth, sweep.across.low,
                    sweep.across.high}};
    Stretch known = recall_stretch(e, boxes->blocked, &shape);
    Stretch passed = {step * start, step * start, 0};
    for (i64 last = ub(e, step > 0 ? task->start : minus(task->start)); passed.end <= last;) {
        if (is_within(known, passed.end)) {
            passed = (Stretch){min64(passed.begin, known.begin), known.end, 0};
            continue;
        }
        i64 next = sweep_across(e, boxes, &sweep, passed.end);
        if (next == passed.end)
            break;
        passed.end = next;
    }
    remember_stretch(e, boxes->blocked, &shape, passed);
    return step * passed.end;
}

static void because_blocked(Engine *e, Propagator *self, u32 item, Range starts, u32 position) {
    const Boxes *boxes = (Boxes *)self;
    const Task *along = boxes->boxes[item / AXIS_COUNT].along;
    if (!was_true(e, along->present, position))
        return;
    Sweep sweep = sweep_at(e, boxes, item, 1, position);
    u32 axis = sweep.axis;
    because(e, along->present);
    because_ge(e, along[axis].duration, sweep.length);
    because_ge(e, along[!axis].duration, sweep.breadth);
    because_ge(e, along[!axis].start, sweep.across.low);
    because_le(e, along[!axis].start, sweep.across.high);
    Range ranges[AXIS_COUNT];
    i64 sizes[AXIS_COUNT];
    ranges[axis] = starts, sizes[axis] = sweep.length;
    ranges[!axis] = sweep.across, sizes[!axis] = sweep.breadth;
    Area swept = {{ranges[0].low, ranges[1].low},
                  {ranges[0].high + sizes[0], ranges[1].high + sizes[1]}};
    for (u32 other = 0; other < boxes->count; other++) {
        const Box *box = &boxes->boxes[other];
        if (!boxes->is_placed[other] || !was_placed(e, box, position))
            continue;
        Area area = area_at(e, box, position);
        if (!overlap(&swept, &area))
            continue;
        // What lies beyond the swept area does not matter.
        for (u32 i = 0; i < AXIS_COUNT; i++) {
            area.begin[i] = max64(area.begin[i], ranges[i].low + sizes[i] - 1);
            area.end[i] = min64(area.end[i], ranges[i].high + 1);
        }
        because_covers(e, box, &area);
    }
    e->stats.ticks += 3 * (u64)boxes->count;
}

// A free search places one box after another, since a box with one start is no obstacle yet.
static bool find_open_side(Engine *e, Propagator *self, u32 item, Operand *found) {
    const Task *across = &((Boxes *)self)->boxes[item / AXIS_COUNT].along[!(item % AXIS_COUNT)];
    if (!find_open_attribute(e, across, found))
        *found = view_operand(across->start);
    return !operand_is_fixed(e, *found);
}

static const PropagatorType BOXES = {.name = "large diffn",
                                     .priority = PRIORITY_LINEAR,
                                     .propagate = propagate_boxes,
                                     .notice = add_to_agenda,
                                     .cancel = clear_agenda};

static const ScreenType SIDES = {skip_blocked, because_blocked, find_open_side};

void add_large_diffn(Engine *e, const Box *given, u32 count) {
    Boxes *boxes = new_agenda(e, &BOXES, sizeof(Boxes), count);
    Propagator *self = &boxes->agenda.base;
    boxes->boxes = memcpy(ALLOCATE(e, Box, count), given, count * sizeof(Box));
    boxes->count = count;
    boxes->is_placed = ALLOCATE(e, i64, count);
    boxes->blocked = new_stretches(e, 2 * count);
    i128 total[AXIS_COUNT] = {0};
    for (u32 i = 0; i < count; i++) {
        subscribe_literal(e, self, given[i].along[0].present, wake_tagged(i));
        for (u32 axis = 0; axis < AXIS_COUNT; axis++) {
            const Task *task = &given[i].along[axis];
            total[axis] += lb(e, task->duration);
            subscribe_fixed(e, self, task->start, wake_tagged(i));
            if (task->end.var != task->start.var)
                subscribe_lb(e, self, task->end, wake_tagged(i));
            add_screen(e, self, &SIDES, task->start, i * AXIS_COUNT + axis);
        }
    }
    i64 cell[AXIS_COUNT];
    for (u32 axis = 0; axis < AXIS_COUNT; axis++)
        cell[axis] = (i64)(2 * total[axis] / max64(count, 1)) + 1;
    boxes->grid = new_grid(e, count, cell);
}
