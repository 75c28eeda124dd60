// The profile of a resource: the sum of the compulsory parts, which last from a task's latest start
// to its earliest end. It is built from those two events per task, so the horizon costs nothing.
#include "engine/propagators/cumulative.h"

// Sorts the tasks that have a compulsory part to the front, and counts them.
static inline u32 rank_events(Cumulative *resource, Ranked *events, bool rising) {
    u32 found = 0;
    for (u32 i = 0; i < resource->count; i++) {
        u32 task = events[i].task;
        const Window *window = &resource->windows[task];
        if (window->lst >= window->ect || !resource->heights[task])
            continue;
        events[i].task = events[found].task;
        events[found++] = (Ranked){rising ? window->lst : window->ect, task};
    }
    sort_ranking(events, found);
    return found;
}

static void take_snapshot(Engine *e, Cumulative *resource) {
    resource->limit = min64(ub(e, resource->capacity), resource->total_demand);
    for (u32 i = 0; i < resource->count; i++) {
        const Task *task = &resource->tasks[FORWARD][i];
        resource->windows[i] = window_of(e, task);
        resource->heights[i] = is_true(e, task->present) ? lb(e, task->demand) : 0;
    }
}

Segment build_profile(Engine *e, Cumulative *resource) {
    take_snapshot(e, resource);
    u32 parts = rank_events(resource, resource->rises, true);
    rank_events(resource, resource->falls, false);
    e->stats.ticks += 2 * ((u64)resource->count + parts);

    const Ranked *rise = resource->rises;
    const Ranked *fall = resource->falls;
    const Ranked *last_rise = rise + parts;
    const Ranked *last_fall = fall + parts;
    Segment *profile = resource->profile[FORWARD];
    Segment current = {0};
    Segment peak = {0};
    u32 count = 0;
    while (fall != last_fall) {
        current.end = rise != last_rise ? min64(rise->key, fall->key) : fall->key;
        if (current.height)
            profile[count++] = current;
        if (current.height > peak.height)
            peak = current;
        current.begin = current.end;
        for (; rise != last_rise && rise->key == current.begin; rise++)
            current.height += resource->heights[rise->task];
        for (; fall != last_fall && fall->key == current.begin; fall++)
            current.height -= resource->heights[fall->task];
    }
    assert(rise == last_rise && current.height == 0);
    resource->segment_count = count;
    for (u32 i = 0; i < count; i++)
        resource->profile[BACKWARD][count - 1 - i] =
            (Segment){-profile[i].end, -profile[i].begin, profile[i].height};
    return peak;
}

// When x >= bound became true; NONE if it is not.
static inline u32 true_since(const Engine *e, View x, i64 bound) {
    return lb(e, x) < bound ? NONE : position_of_bound(e, x.var, var_bound(x, bound));
}

// The tasks that covered the segment before `position`, those that did so first in front.
static u32 find_witnesses(Engine *e, Cumulative *resource, Direction direction, Segment load,
                          u32 except, u32 position) {
    Witness *witnesses = resource->witnesses;
    u32 count = 0;
    for (u32 i = 0; i < resource->count; i++) {
        const Task *task = &resource->tasks[direction][i];
        if (ub(e, task->start) > load.begin || lb(e, task->end) < load.end || i == except ||
            !is_true(e, task->present))
            continue;
        i64 amount = lb_at(e, task->demand, position);
        u32 since =
            max64(max64(true_since(e, minus(task->start), -load.begin),
                        true_since(e, task->end, load.end)),
                  max64(true_since(e, task->demand, amount), position_of(e, task->present)));
        if (since >= position || !amount)
            continue;
        u32 place = count++;
        for (; place && witnesses[place - 1].position > since; place--)
            witnesses[place] = witnesses[place - 1];
        witnesses[place] = (Witness){amount, i, since};
    }
    e->stats.ticks += resource->count / 2 + count;
    return count;
}

// The oldest witnesses are preferred, as they let the search jump furthest back.
i64 because_load(Engine *e, Cumulative *resource, Direction direction, Segment load, u32 except,
                 u32 position) {
    assert(load.begin < load.end);
    u32 count = find_witnesses(e, resource, direction, load, except, position);
    u32 used = 0;
    i64 surplus = -load.height;
    while (surplus < 0 && used < count)
        surplus += resource->witnesses[used++].amount;
    assert(surplus >= 0);
    while (used--) {
        Witness witness = resource->witnesses[used];
        const Task *task = &resource->tasks[direction][witness.task];
        if (witness.position && witness.amount <= surplus) {
            surplus -= witness.amount;
            continue;
        }
        // At the root, that bound may have risen since.
        i64 at_root = min64(root_lb(e, task->demand), witness.amount);
        i64 spared = min64(surplus, witness.amount - at_root);
        surplus -= spared;
        because(e, task->present);
        because_le(e, task->start, load.begin);
        because_ge(e, task->end, load.end);
        because_ge(e, task->demand, witness.amount - spared);
    }
    return surplus;
}
