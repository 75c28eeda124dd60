// Time-table propagation: no task may run where the profile leaves it too little capacity.
// Explanations speak of a single point in time where they can (Schutt, Feydy, Stuckey and Wallace,
// 2011).
#include "engine/propagators/cumulative.h"

#include "engine/propagators/energy_cuts.h"

// A task crosses a segment in steps of its own length, each explained by one point, unless that
// takes more steps than this.
enum { MAX_STEPS = 4 };

// A lazy payload holds a direction, a task, and how far before that task's end the obstacle begins.
enum { PAYLOAD_TASK_BITS = 15, PAYLOAD_DEPTH_BITS = 16 };

// A task and the part of the profile that lies in its way.
typedef struct {
    Direction direction;
    u32 task;
    i64 ect;   // of the task
    i64 begin; // of the obstacle, before `ect`
} Clash;

// Explains why the task starts at `target` or later if it is present and ends after the returned
// time.
static i64 because_overloaded(Engine *e, Cumulative *resource, Clash clash, i64 target,
                              u32 position) {
    assert(clash.begin < clash.ect);
    const Task *task = &resource->tasks[clash.direction][clash.task];
    i64 demand = lb_at(e, task->demand, position);
    i64 capacity = ub_at(e, resource->capacity, position);
    i64 point = min64(max64(target - 1, clash.begin), clash.ect - 1);
    Segment load = {point, max64(point + 1, target), capacity + 1 - demand};
    i64 surplus = because_load(e, resource, clash.direction, load, clash.task, position);
    because_le(e, resource->capacity, capacity + surplus);
    because_ge(e, task->demand, demand);
    if (target > clash.ect)
        because_ge(e, task->duration, 1);
    return point;
}

static void because_pushed(Engine *e, Cumulative *resource, Clash clash, i64 target, u32 position) {
    const Task *task = &resource->tasks[clash.direction][clash.task];
    because_ge(e, task->end, because_overloaded(e, resource, clash, target, position) + 1);
    because(e, task->present);
}

static void explain_cumulative(Engine *e, Propagator *self, u32 payload, Goal goal) {
    Cumulative *resource = (Cumulative *)self;
    Clash clash = {.direction = payload & 1,
                   .task = (payload >> 1) & ((1U << PAYLOAD_TASK_BITS) - 1)};
    const Task *task = &resource->tasks[clash.direction][clash.task];
    clash.ect = lb_at(e, task->end, goal.position);
    clash.begin = clash.ect - (payload >> (PAYLOAD_TASK_BITS + 1));
    because_pushed(e, resource, clash, goal_bound(goal, task->start), goal.position);
}

static Reason push_reason(Engine *e, Cumulative *resource, Clash clash, i64 target) {
    u64 depth = clash.ect - clash.begin;
    if (!(depth >> PAYLOAD_DEPTH_BITS) && !(clash.task >> PAYLOAD_TASK_BITS))
        return lazy_reason(&resource->base,
                           (depth << PAYLOAD_TASK_BITS | clash.task) << 1 | clash.direction);
    if (e->explaining)
        because_pushed(e, resource, clash, target, e->trail_size);
    return stored_reason(e);
}

// The first segment that ends after `time`.
static inline const Segment *segment_after(const Cumulative *resource, Direction direction,
                                           i64 time) {
    const Segment *first = resource->profile[direction];
    for (u32 count = resource->segment_count; count;) {
        u32 half = count / 2;
        bool is_past = first[half].end <= time;
        first += is_past ? half + 1 : 0;
        count = is_past ? count - half - 1 : half;
    }
    return first;
}

// The last segment between `est` and `ect` that is higher than `spare` without the task's own part.
static inline const Segment *find_obstacle(const Cumulative *resource, Direction direction,
                                           u32 task, i64 est, i64 ect, i64 spare) {
    if (est >= ect)
        return NULL;
    Window own = facing(resource->windows[task], direction);
    bool is_counted = resource->heights[task];
    const Segment *last = resource->profile[direction] + resource->segment_count;
    const Segment *obstacle = NULL;
    for (const Segment *at = segment_after(resource, direction, est); at < last && at->begin < ect;
         at++)
        if (at->height > spare && !(is_counted && own.lst <= at->begin && at->end <= own.ect))
            obstacle = at;
    return obstacle;
}

static inline bool push_start(Engine *e, Cumulative *resource, Direction direction, u32 index,
                              i64 spare) {
    const Task *task = &resource->tasks[direction][index];
    for (i64 est = lb(e, task->start);;) {
        i64 ect = lb(e, task->end);
        const Segment *obstacle = find_obstacle(resource, direction, index, est, ect, spare);
        if (!obstacle)
            return true;
        i64 length = lb(e, task->duration);
        bool leaps = length && (!e->explaining || (obstacle->end - ect) / MAX_STEPS >= length);
        est = leaps ? obstacle->end : min64(obstacle->end, ect);
        Reason reason =
            push_reason(e, resource, (Clash){direction, index, ect, obstacle->begin}, est);
        if (!set_lb(e, task->start, est, reason))
            return false;
        est = max64(est, lb(e, task->start));
        e->stats.ticks += 2;
    }
}

// Whether obstacles bar every start of an optional task. If `explains`, they are known to.
static bool is_shut_out(Engine *e, Cumulative *resource, u32 index, i64 spare, bool explains) {
    const Task *task = &resource->tasks[FORWARD][index];
    Window window = resource->windows[index];
    i64 length = lb(e, task->duration);
    i64 est = window.est;
    for (i64 ect = window.ect; est <= window.lst; ect = max64(ect, est + length)) {
        const Segment *obstacle = find_obstacle(resource, FORWARD, index, est, ect, spare);
        if (!obstacle)
            return false;
        est = min64(length ? obstacle->end : min64(obstacle->end, ect),
                    max64(window.lst, obstacle->begin) + 1);
        e->stats.ticks++;
        if (!explains)
            continue;
        Clash clash = {FORWARD, index, ect, obstacle->begin};
        i64 point = because_overloaded(e, resource, clash, est, e->trail_size);
        if (point < window.ect)
            because_ge(e, task->end, point + 1);
        else
            because_ge(e, task->duration, length);
    }
    if (explains)
        because_le(e, task->start, est - 1);
    return true;
}

static bool check_presence(Engine *e, Cumulative *resource, u32 index, i64 spare) {
    if (!is_shut_out(e, resource, index, spare, false))
        return true;
    if (e->explaining)
        is_shut_out(e, resource, index, spare, true);
    return set_literal(e, negate(resource->tasks[FORWARD][index].present), stored_reason(e));
}

static Segment middle_of(i64 begin, i64 end, i64 height) {
    assert(begin < end);
    i64 middle = begin + (end - begin - 1) / 2;
    return (Segment){middle, middle + 1, height};
}

// A task gets no more than the others leave during its compulsory part.
static bool limit_demand(Engine *e, Cumulative *resource, u32 index) {
    const Task *task = &resource->tasks[FORWARD][index];
    Window own = resource->windows[index];
    const Segment *last = resource->profile[FORWARD] + resource->segment_count;
    Segment peak = {0};
    for (const Segment *at = segment_after(resource, FORWARD, own.lst);
         at < last && at->begin < own.ect; at++)
        if (at->height > peak.height)
            peak = *at;
    i64 others = peak.height - resource->heights[index];
    if (others <= 0 || ub(e, task->demand) <= resource->limit - others)
        return true;
    if (e->explaining) {
        Segment load = middle_of(max64(peak.begin, own.lst), min64(peak.end, own.ect), others);
        i64 surplus = because_load(e, resource, FORWARD, load, index, e->trail_size);
        because_le(e, resource->capacity, resource->limit + surplus);
        because(e, task->present);
        because_le(e, task->start, load.begin);
        because_ge(e, task->end, load.end);
    }
    return set_ub(e, task->demand, resource->limit - others, stored_reason(e));
}

static bool raise_capacity(Engine *e, Cumulative *resource, Segment peak) {
    i64 height = min64(peak.height, resource->limit + 1);
    if (height <= lb(e, resource->capacity))
        return true;
    if (e->explaining)
        because_load(e, resource, FORWARD, middle_of(peak.begin, peak.end, height), NONE,
                     e->trail_size);
    return set_lb(e, resource->capacity, height, stored_reason(e));
}

static inline bool filter_task(Engine *e, Cumulative *resource, u32 index, i64 peak) {
    const Task *task = &resource->tasks[FORWARD][index];
    const Window *window = &resource->windows[index];
    bool is_present = is_true(e, task->present);
    if (!is_fixed(e, task->demand) && is_present && window->lst < window->ect &&
        !limit_demand(e, resource, index))
        return false;
    if (is_present && window->est == window->lst && window->ect == window->lct)
        return true;
    i64 spare = resource->limit - lb(e, task->demand);
    if (peak <= spare || is_false(e, task->present))
        return true;
    if (!is_present)
        return check_presence(e, resource, index, spare);
    return push_start(e, resource, FORWARD, index, spare) &&
           push_start(e, resource, BACKWARD, index, spare);
}

static bool propagate_cumulative(Engine *e, Propagator *self) {
    Cumulative *resource = (Cumulative *)self;
    u32 trail_size = e->trail_size;
    Segment peak = build_profile(e, resource);
    if (!raise_capacity(e, resource, peak))
        return false;
    if (resource->limit == resource->total_demand)
        return true;
    for (u32 i = 0; i < resource->count; i++)
        if (!filter_task(e, resource, i, peak.height))
            return false;
    if (self->strength != STRENGTH_DOMAIN || !resource->energy_fits)
        return true;
    // Energy is dear, so it waits until the time-table has nothing to add.
    if (e->trail_size != trail_size) {
        schedule(e, self);
        return true;
    }
    return propagate_energy(e, resource, FORWARD) && propagate_energy(e, resource, BACKWARD);
}

static void separate_cumulative(Engine *e, const Propagator *self) {
    const Cumulative *resource = (const Cumulative *)self;
    separate_energy(e, resource->tasks[FORWARD], resource->count, &resource->capacity);
}

static const PropagatorType CUMULATIVE = {.name = "cumulative",
                                          .priority = PRIORITY_GLOBAL,
                                          .propagate = propagate_cumulative,
                                          .separate = separate_cumulative,
                                          .explain = explain_cumulative,
                                          .strengths = 1 << STRENGTH_BOUNDS | 1 << STRENGTH_DOMAIN};

void add_cumulative(Engine *e, const Task *tasks, u32 count, View capacity, Strength strength) {
    Cumulative *resource = new_propagator(e, &CUMULATIVE, sizeof(Cumulative));
    resource->base.strength = strength == STRENGTH_DOMAIN ? STRENGTH_DOMAIN : STRENGTH_BOUNDS;
    resource->capacity = capacity;
    resource->count = count;
    for (u32 i = 0; i < count; i++)
        resource->total_demand += ub(e, tasks[i].demand);
    assert(resource->total_demand <= NARROW_LIMIT);
    adopt_tasks(e, &resource->base, resource->tasks, tasks, count);
    subscribe_ub(e, &resource->base, capacity, WAKE_ALWAYS);
    resource->windows = ALLOCATE(e, Window, count);
    resource->heights = ALLOCATE(e, i64, count);
    resource->profile[FORWARD] = ALLOCATE(e, Segment, 2 * (size_t)count);
    resource->profile[BACKWARD] = ALLOCATE(e, Segment, 2 * (size_t)count);
    resource->rises = new_ranking(e, count);
    resource->falls = new_ranking(e, count);
    resource->witnesses = ALLOCATE(e, Witness, count);
    prepare_energy(e, resource);
}
