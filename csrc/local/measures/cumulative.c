// cumulative is violated by the area of its profile above the capacity. A task's share of that is
// found by a sweep over the tasks that it overlaps, so the horizon does not matter.
#include <stdlib.h>

#include "local/measures/suspects.h"
#include "local/measures/timeline.h"

enum { STARTS, LENGTHS, DEMANDS, PRESENCES, CAPACITY }; // the slots, in blocks of one per task
enum { MOST_SLIDES = 12, SHORT_SWEEP = 48 };

typedef struct {
    i64 start, length, demand; // no demand if it takes no room
    bool is_negative;
} Task;

typedef struct {
    u64 time; // from the start of the task in question
    i64 change;
} LoadStep;

typedef struct {
    u32 count;
    Timeline line;
    Suspects suspects;
    LoadStep *steps;
    unsigned __int128 area; // it may wrap round, and comes back as the changes are undone
    u32 negatives;
    i128 clash_from, clash_to; // the first and the last overload that the last sweep saw
} Resource;

static u32 slot_in(const Resource *r, u32 block, u32 task) {
    return block * r->count + task;
}

static Task task_at(const Node *node, u32 index) {
    const Resource *r = node->state;
    const i64 *values = node->values + index;
    Task task = {values[0], values[slot_in(r, LENGTHS, 0)], values[slot_in(r, DEMANDS, 0)], false};
    task.is_negative = task.length < 0 || task.demand < 0;
    if (task.is_negative || !task.length || !values[slot_in(r, PRESENCES, 0)])
        task.demand = 0;
    return task;
}

static int by_step_time(const void *a, const void *b) {
    const LoadStep *left = a, *right = b;
    return (left->time > right->time) - (left->time < right->time);
}

static void sort_steps(LoadStep *steps, u32 count) {
    if (count > SHORT_SWEEP) {
        qsort(steps, count, sizeof(LoadStep), by_step_time);
        return;
    }
    for (u32 i = 1; i < count; i++) {
        LoadStep step = steps[i];
        u32 at = i;
        for (; at && steps[at - 1].time > step.time; at--)
            steps[at] = steps[at - 1];
        steps[at] = step;
    }
}

// How much the task adds to the area, given the others in the timeline.
static i128 share_of(LocalSearch *ls, const Node *node, u32 index, Task task) {
    Resource *r = node->state;
    if (!task.demand)
        return 0;
    i128 end = (i128)task.start + task.length, share = 0;
    i128 excess = (i128)task.demand - max64(node->values[slot_in(r, CAPACITY, 0)], 0),
         most = excess;
    u32 near = find_overlaps(ls, &r->line, index, task.start, task.length), count = 0;
    for (u32 i = 0; i < near; i++) {
        Task other = task_at(node, r->line.found[i]);
        most += other.demand;
        if (other.start <= task.start)
            excess += other.demand;
        else
            r->steps[count++] = (LoadStep){(u64)other.start - (u64)task.start, other.demand};
        if ((i128)other.start + other.length < end)
            r->steps[count++] =
                (LoadStep){(u64)((i128)other.start + other.length - task.start), -other.demand};
    }
    spend(ls, near);
    if (most <= 0)
        return 0;
    sort_steps(r->steps, count);
    r->steps[count++] = (LoadStep){(u64)task.length, 0};
    spend(ls, (u64)count * (count > SHORT_SWEEP ? 10 : 3));
    for (u64 i = 0, time = 0; i < count; excess += r->steps[i].change, time = r->steps[i++].time) {
        if (excess <= 0 || r->steps[i].time == time)
            continue;
        r->clash_from = share ? r->clash_from : task.start + (i128)time;
        r->clash_to = task.start + (i128)r->steps[i].time;
        share += min128(excess, task.demand) * (r->steps[i].time - time);
    }
    return share;
}

static void add_task(LocalSearch *ls, Node *node, u32 index) {
    Resource *r = node->state;
    Task task = task_at(node, index);
    i128 share = share_of(ls, node, index, task);
    enter_task(&r->line, index, task.start);
    r->area += share;
    r->negatives += task.is_negative;
    if (share || task.is_negative)
        suspect(&r->suspects, index);
}

static void add_all_tasks(LocalSearch *ls, Node *node) {
    Resource *r = node->state;
    r->area = r->negatives = 0;
    for (u32 index = 0; index < r->count; index++)
        add_task(ls, node, index);
}

static void prepare_resource(LocalSearch *ls, Node *node) {
    Resource *r = node->state = ALLOCATE(ls, Resource, 1);
    r->count = argument_length(ls, node, 0);
    r->line = new_timeline(ls, node, 0, slot_in(r, LENGTHS, 0), r->count);
    r->suspects = new_suspects(ls, r->count);
    r->steps = ALLOCATE(ls, LoadStep, 2 * (size_t)r->count + 1);
    double areas = 0;
    for (u32 i = 0; i < r->count; i++)
        areas += (double)max64(link_bounds(ls, node->inputs[slot_in(r, LENGTHS, i)]).low, 1) *
                 (double)max64(link_bounds(ls, node->inputs[slot_in(r, DEMANDS, i)]).low, 1);
    node->slope = (float)(4.0 * (r->count + 1) / (areas + 3.0 * r->count + 4));
    add_all_tasks(ls, node);
}

static void update_resource(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    Resource *r = node->state;
    if (slot == slot_in(r, CAPACITY, 0)) {
        for (u32 index = 0; index < r->count; index++)
            remove_task(&r->line, index, node->values[index]);
        add_all_tasks(ls, node);
        return;
    }
    u32 index = slot % r->count;
    i64 value = node->values[slot];
    node->values[slot] = old;
    Task before = task_at(node, index);
    node->values[slot] = value;
    remove_task(&r->line, index, before.start);
    r->area -= share_of(ls, node, index, before);
    r->negatives -= before.is_negative;
    add_task(ls, node, index);
}

static i64 resource_violation(LocalSearch *ls, Node *node) {
    (void)ls;
    const Resource *r = node->state;
    i128 area = r->area > MOST_VIOLATION ? MOST_VIOLATION : (i128)r->area;
    return as_violation(area + r->negatives + (node->values[slot_in(r, CAPACITY, 0)] < 0));
}

static bool overloads(LocalSearch *ls, Node *node, u32 index) {
    Task task = task_at(node, index);
    return task.is_negative || share_of(ls, node, index, task);
}

// Past one overload after another, until it fits or has gone far enough.
static i64 slide_task(LocalSearch *ls, const Node *node, u32 index, i64 start, bool rises) {
    const Resource *r = node->state;
    Task task = task_at(node, index);
    task.start = start;
    for (i64 left = draw_step(ls, MOST_SLIDES); left && share_of(ls, node, index, task); left--)
        task.start = saturate(rises ? r->clash_to : r->clash_from - task.length);
    return task.start;
}

static bool blame_resource(LocalSearch *ls, Node *node, Wish *wish) {
    Resource *r = node->state;
    u32 index = draw_culprit(ls, node, &r->suspects, overloads), capacity = slot_in(r, CAPACITY, 0);
    if ((index == NONE || one_in(ls, 8)) &&
        wish_within(ls, node->inputs[capacity], max128((i128)node->values[capacity] + 1, 0), FAR,
                    wish))
        return true;
    if (index == NONE)
        return false;
    for (u32 block = LENGTHS; block <= DEMANDS; block++)
        if (node->values[slot_in(r, block, index)] < 0)
            return wish_within(ls, node->inputs[slot_in(r, block, index)], 0, FAR, wish);
    u32 near = find_overlaps(ls, &r->line, index, saturate(r->clash_from), 1);
    if (near && one_in(ls, 2))
        index = r->line.found[draw(ls, near)];
    u32 other = slot_in(r, LENGTHS + draw(ls, 3), index);
    if (one_in(ls, 2) &&
        wish_within(ls, node->inputs[other], 0, (i128)node->values[other] - 1, wish))
        return true;
    Link start = node->inputs[index];
    return (!one_in(ls, 4) &&
            wish_value(ls, start, slide_task(ls, node, index, node->values[index], one_in(ls, 2)),
                       wish)) ||
           wish_other_value(ls, start, wish);
}

// The task shifts on to where it fits, or trades places with one that is in its way.
static bool keep_resource(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    const Resource *r = node->state;
    if (slot >= r->count)
        return false;
    if (!one_in(ls, 3))
        return add_change(ls, node->inputs[slot],
                          slide_task(ls, node, slot, value, !one_in(ls, 3)));
    u32 near = find_overlaps(ls, &r->line, slot, value, task_at(node, slot).length);
    if (!near)
        return false;
    u32 other = r->line.found[draw(ls, near)];
    return add_change(ls, node->inputs[slot], one_in(ls, 2) ? value : node->values[other]) &&
           add_change(ls, node->inputs[other], node->values[slot]);
}

static void arrange_resource(LocalSearch *ls, Node *node) {
    scatter_slots(ls, node, ((const Resource *)node->state)->count);
}

const Measure measure_cumulative = {.arguments = 31,
                                    .loyalty = 40,
                                    .prepare = prepare_resource,
                                    .update = update_resource,
                                    .violation = resource_violation,
                                    .blame = blame_resource,
                                    .keep = keep_resource,
                                    .arrange = arrange_resource};
