// The time-table of a large resource: a skyline of the compulsory parts, which is updated task by
// task. All-different is the case of unit tasks and a capacity of one.
#include "engine/propagators/energy_cuts.h"
#include "engine/propagators/large/agenda.h"
#include "engine/propagators/large/large.h"
#include "engine/propagators/large/skyline.h"
#include "engine/propagators/large/stretches.h"
#include "engine/propagators/span.h"

// What a task is sure to use, from `begin` to just before `end`.
typedef struct {
    i64 begin, end, height;
} Part;

typedef struct {
    Agenda agenda;
    const Task *tasks;
    u32 count;
    View capacity;
    i64 total_demand;
    Ranges exempt; // times at which unit tasks use nothing
    Part *parts;   // as they are in the skyline (trailed)
    Skyline *skyline;
    Stretches *too_full;
} Resource;

// As if the task were present.
static Part part_at(const Engine *e, const Resource *resource, const Task *task, u32 position) {
    Part part = {ub_at(e, task->start, position), lb_at(e, task->end, position),
                 lb_at(e, task->demand, position)};
    bool counts =
        part.begin < part.end && part.height && find_range(resource->exempt, part.begin) == NONE;
    return counts ? part : (Part){0};
}

static i64 limit_at(const Engine *e, const Resource *resource, u32 position) {
    return min64(ub_at(e, resource->capacity, position), resource->total_demand);
}

static void because_part(Engine *e, const Task *task, Part part, Range times) {
    because_le(e, task->start, max64(part.begin, times.low));
    because_ge(e, task->end, min64(part.end, times.high + 1));
    because_ge(e, task->demand, part.height);
}

// Explains the load at these times, but for that of one task.
static void because_load(Engine *e, const Resource *resource, Range times, u32 except,
                         u32 position) {
    for (u32 i = 0; i < resource->count; i++) {
        const Task *task = &resource->tasks[i];
        const Part *now = &resource->parts[i];
        if (now->end <= times.low || now->begin > times.high || !now->height || i == except ||
            !was_true(e, task->present, position))
            continue;
        Part part = part_at(e, resource, task, position);
        if (part.height && part.begin <= times.high && part.end > times.low) {
            because(e, task->present);
            because_part(e, task, part, times);
            e->stats.ticks += 4;
        }
    }
    e->stats.ticks += resource->count / 4;
}

// The payload is a task whose part has raised the capacity, or does not fit.
static void explain_resource(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const Resource *resource = (Resource *)self;
    const Task *task = &resource->tasks[payload];
    Part part = part_at(e, resource, task, goal.position);
    Range times = {part.begin, part.end - 1};
    because_load(e, resource, times, NONE, goal.position);
    if (!goal.atom.is_bound) {
        because_part(e, task, part, times);
        because_le(e, resource->capacity, limit_at(e, resource, goal.position));
    }
}

static void stack_part(Engine *e, Resource *resource, Part part, i64 sign) {
    add_block(e, resource->skyline, part.begin, part.end, sign * part.height);
}

static bool revise_task(Engine *e, Propagator *self, u32 index) {
    Resource *resource = (Resource *)self;
    const Task *task = &resource->tasks[index];
    Part part = part_at(e, resource, task, e->trail_size);
    Part *old = &resource->parts[index];
    if (!part.height || is_false(e, task->present) || !memcmp(&part, old, sizeof(Part)))
        return true;
    i64 limit = limit_at(e, resource, e->trail_size);
    if (!is_true(e, task->present))
        return first_above(e, resource->skyline, 1, part.begin, limit - part.height) >= part.end ||
               set_literal(e, negate(task->present), lazy_reason(self, index));
    stack_part(e, resource, *old, -1);
    stack_part(e, resource, part, 1);
    set_trailed(e, &old->begin, part.begin);
    set_trailed(e, &old->end, part.end);
    set_trailed(e, &old->height, part.height);
    i64 peak = peak_of(e, resource->skyline);
    if (peak <= limit)
        return set_lb(e, resource->capacity, peak, lazy_reason(self, index));
    i64 time = first_above(e, resource->skyline, 1, part.begin, limit);
    assert(time < part.end);
    because_load(e, resource, (Range){time, time}, NONE, e->trail_size);
    because_le(e, resource->capacity, limit);
    return false;
}

static bool propagate_resource(Engine *e, Propagator *self) {
    return work_through(e, self, revise_task);
}

// The first place from `from` on, in the direction of `step`, that begins a gap of this length. It
// skips the stretch that is `known` to have none, and returns all that it has passed.
static Stretch find_gap(Engine *e, Resource *resource, i64 step, Range within, i64 length,
                        i64 spare, Stretch known) {
    Stretch passed = {within.low, within.low, 0};
    while (passed.end <= within.high) {
        if (is_within(known, passed.end))
            passed = (Stretch){min64(passed.begin, known.begin), known.end, 0};
        i64 obstacle = first_above(e, resource->skyline, step, passed.end, spare);
        if (obstacle >= passed.end + length)
            break;
        passed.end = first_at_most(e, resource->skyline, step, obstacle, spare);
    }
    return passed;
}

static i64 skip_barred_starts(Engine *e, Propagator *self, u32 index, i64 start, i64 step) {
    Resource *resource = (Resource *)self;
    const Task *task = &resource->tasks[index];
    i64 length = lb(e, task->duration);
    i64 spare = limit_at(e, resource, e->trail_size) - lb(e, task->demand);
    if (!is_true(e, task->present) || !length || spare < 0 ||
        peak_of(e, resource->skyline) <= spare)
        return start;
    // In the mirror image a task begins with its last moment.
    i64 shift = step > 0 ? 0 : length - 1;
    Range within = {step * start - shift,
                    ub(e, step > 0 ? task->start : minus(task->start)) - shift};
    Part own = resource->parts[index];
    Shape shape = {{step, length, spare}};
    // What stood in another task's way may have been this one.
    Stretch known = own.height ? (Stretch){0} : recall_stretch(e, resource->too_full, &shape);
    stack_part(e, resource, own, -1);
    Stretch passed = find_gap(e, resource, step, within, length, spare, known);
    stack_part(e, resource, own, 1);
    remember_stretch(e, resource->too_full, &shape, passed);
    return step * (passed.end + shift);
}

static void because_barred_starts(Engine *e, Propagator *self, u32 index, Range starts,
                                  u32 position) {
    const Resource *resource = (Resource *)self;
    const Task *task = &resource->tasks[index];
    i64 length = lb_at(e, task->duration, position);
    i64 limit = limit_at(e, resource, position);
    if (!was_true(e, task->present, position) || !length || limit == resource->total_demand)
        return;
    because(e, task->present);
    because_ge(e, task->duration, length);
    because_ge(e, task->demand, lb_at(e, task->demand, position));
    because_le(e, resource->capacity, limit);
    because_load(e, resource, (Range){starts.low, starts.high + length - 1}, index, position);
}

static bool find_open_size(Engine *e, Propagator *self, u32 index, Operand *found) {
    return find_open_attribute(e, &((Resource *)self)->tasks[index], found);
}

static void separate_resource(Engine *e, const Propagator *self) {
    const Resource *resource = (const Resource *)self;
    if (!resource->exempt.count)
        separate_energy(e, resource->tasks, resource->count, &resource->capacity);
}

static const PropagatorType RESOURCE = {.name = "large resource",
                                        .priority = PRIORITY_LINEAR,
                                        .propagate = propagate_resource,
                                        .explain = explain_resource,
                                        .separate = separate_resource,
                                        .notice = add_to_agenda,
                                        .cancel = clear_agenda};

static const ScreenType STARTS = {skip_barred_starts, because_barred_starts, find_open_size};

// The tasks are lasting.
static Resource *new_resource(Engine *e, const Task *tasks, u32 count, View capacity) {
    Resource *resource = new_agenda(e, &RESOURCE, sizeof(Resource), count);
    Propagator *self = &resource->agenda.base;
    resource->tasks = tasks;
    resource->count = count;
    resource->capacity = capacity;
    resource->parts = ALLOCATE(e, Part, count);
    resource->skyline = new_skyline(e, count);
    resource->too_full = new_stretches(e, count / 2);
    for (u32 i = 0; i < count; i++) {
        resource->total_demand += ub(e, tasks[i].demand);
        subscribe_ub(e, self, tasks[i].start, wake_tagged(i));
        subscribe_lb(e, self, tasks[i].end, wake_tagged(i));
        subscribe_lb(e, self, tasks[i].demand, wake_tagged(i));
        subscribe_literal(e, self, tasks[i].present, wake_tagged(i));
        add_screen(e, self, &STARTS, tasks[i].start, i);
    }
    assert(resource->total_demand <= NARROW_LIMIT && lb(e, capacity) >= 0);
    return resource;
}

void add_large_cumulative(Engine *e, const Task *tasks, u32 count, View capacity) {
    new_resource(e, memcpy(ALLOCATE(e, Task, count), tasks, count * sizeof(Task)), count, capacity);
}

void add_large_all_different(Engine *e, const View *items, u32 count, Ranges exempt) {
    Task *tasks = ALLOCATE(e, Task, count);
    View one = constant_view(1);
    for (u32 i = 0; i < count; i++)
        tasks[i] = (Task){items[i], end_of(e, items[i], one), one, one, LIT_TRUE};
    new_resource(e, tasks, count, one)->exempt = exempt;
}
