// Time-table edge finding (Vilím, 2011; explained as by Schutt, Feydy and Stuckey, 2013).
//
// An interval from an earliest start to a latest end must hold the profile's energy and that of the
// tasks' free parts, which are what is not compulsory. A quadratic scan finds the intervals that
// are too tight. What follows from one is then derived afresh from each task's least overlap with
// it.
#include "engine/propagators/cumulative.h"

// A task with a free part.
typedef struct Load {
    Window window;
    i64 height, length, free_length;
    i64 energy_before_est, energy_before_lct; // of the profile
    u32 task;
} Load;

typedef struct {
    i64 begin, end;
} Interval;

void prepare_energy(Engine *e, Cumulative *resource) {
    Interval horizon = {INT64_MAX, -INT64_MAX};
    for (u32 i = 0; i < resource->count; i++) {
        Window window = window_of(e, &resource->tasks[FORWARD][i]);
        horizon = (Interval){min64(horizon.begin, window.est), max64(horizon.end, window.lct)};
    }
    resource->energy_fits =
        ((i128)horizon.end - horizon.begin) * resource->total_demand <= NARROW_LIMIT;
    resource->by_est[FORWARD] = new_ranking(e, resource->count);
    resource->by_est[BACKWARD] = new_ranking(e, resource->count);
    resource->loads = ALLOCATE(e, Load, resource->count);
}

static i64 least_overlap(Window window, i64 length, Interval interval) {
    return max64(0, min64(min64(length, interval.end - interval.begin),
                          min64(window.ect - interval.begin, interval.end - window.lst)));
}

// Leaves in `witnesses` how long each task but one must run in the interval. Returns their energy.
static i64 gather_energy(Engine *e, Cumulative *resource, Direction direction, Interval interval,
                         u32 except) {
    i64 energy = 0;
    for (u32 i = 0; i < resource->count; i++) {
        i64 length = i == except ? 0 : lb(e, resource->tasks[direction][i].duration);
        i64 overlap = least_overlap(facing(resource->windows[i], direction), length, interval);
        resource->witnesses[i].amount = overlap;
        energy += overlap * resource->heights[i];
    }
    e->stats.ticks += resource->count;
    return energy;
}

// All that it takes for the task to overlap the interval this long, but for starting in time.
static void because_reaches(Engine *e, const Task *task, i64 height, Interval interval,
                            i64 overlap) {
    because(e, task->present);
    because_ge(e, task->demand, height);
    because_ge(e, task->duration, overlap);
    because_ge(e, task->end, interval.begin + overlap);
}

// Explains by the gathered energy, less up to `surplus`: whole tasks are spared first, then parts.
static void because_energy(Engine *e, Cumulative *resource, Direction direction, Interval interval,
                           i64 surplus) {
    for (u32 i = 0; i < resource->count; i++) {
        i64 energy = resource->witnesses[i].amount * resource->heights[i];
        if (energy <= surplus) {
            surplus -= energy;
            resource->witnesses[i].amount = 0;
        }
    }
    for (u32 i = 0; i < resource->count; i++) {
        if (!resource->witnesses[i].amount)
            continue;
        const Task *task = &resource->tasks[direction][i];
        i64 height = resource->heights[i];
        i64 overlap = resource->witnesses[i].amount - surplus / height;
        surplus %= height;
        because_reaches(e, task, height, interval, overlap);
        because_le(e, task->start, interval.end - overlap);
    }
    because_le(e, resource->capacity, resource->limit);
}

static i64 supply(const Cumulative *resource, Interval interval) {
    return resource->limit * (interval.end - interval.begin);
}

static bool check_overload(Engine *e, Cumulative *resource, Direction direction,
                           Interval interval) {
    i64 excess = gather_energy(e, resource, direction, interval, NONE) - supply(resource, interval);
    if (excess > 0)
        because_energy(e, resource, direction, interval, excess - 1);
    return excess <= 0;
}

// Delays the task until it overlaps the interval no longer than the others allow.
static bool push_out(Engine *e, Cumulative *resource, Direction direction, Interval interval,
                     const Load *load) {
    const Task *task = &resource->tasks[direction][load->task];
    i64 spare =
        supply(resource, interval) - gather_energy(e, resource, direction, interval, load->task);
    if (spare < 0)
        return check_overload(e, resource, direction, interval);
    i64 too_long = spare / load->height + 1;
    i64 target = interval.end - too_long + 1;
    if (too_long > min64(load->length, min64(load->window.ect, interval.end) - interval.begin) ||
        target <= lb(e, task->start))
        return true;
    if (e->explaining) {
        because_energy(e, resource, direction, interval, too_long * load->height - spare - 1);
        because_reaches(e, task, load->height, interval, too_long);
    }
    return set_lb(e, task->start, target, stored_reason(e));
}

static i64 energy_before(const Cumulative *resource, Direction direction, i64 time) {
    const Segment *profile = resource->profile[direction];
    i64 energy = 0;
    for (u32 i = 0; i < resource->segment_count && profile[i].begin < time; i++)
        energy += profile[i].height * (min64(profile[i].end, time) - profile[i].begin);
    return energy;
}

// By earliest start.
static u32 collect_loads(Engine *e, Cumulative *resource, Direction direction) {
    Ranked *by_est = resource->by_est[direction];
    for (u32 i = 0; i < resource->count; i++)
        by_est[i].key = facing(resource->windows[by_est[i].task], direction).est;
    sort_ranking(by_est, resource->count);
    u32 count = 0;
    for (u32 i = 0; i < resource->count; i++) {
        u32 task = by_est[i].task;
        Window window = facing(resource->windows[task], direction);
        i64 length =
            min64(lb(e, resource->tasks[direction][task].duration), window.lct - window.est);
        i64 free_length = length - max64(0, window.ect - window.lst);
        if (free_length <= 0 || !resource->heights[task])
            continue;
        resource->loads[count++] = (Load){window,
                                          resource->heights[task],
                                          length,
                                          free_length,
                                          energy_before(resource, direction, window.est),
                                          energy_before(resource, direction, window.lct),
                                          task};
    }
    e->stats.ticks += resource->count + (u64)count * (count + resource->segment_count) / 2;
    return count;
}

// All the intervals that end where `last` does at the latest.
static bool scan_intervals(Engine *e, Cumulative *resource, Direction direction, const Load *last,
                           u32 count) {
    i64 end = last->window.lct;
    i64 free_energy = 0;
    // The task that would add the most if it started as early as it can.
    const Load *greediest = NULL;
    i64 greatest_extra = 0;
    Interval tightest = {0};
    const Load *pushed = NULL;
    i64 greatest_lack = 0;
    for (const Load *load = resource->loads + count; load-- != resource->loads;) {
        Window window = load->window;
        if (window.est >= end)
            continue;
        if (window.lct <= end) {
            free_energy += load->height * load->free_length;
        } else {
            i64 sure = min64(load->length, max64(0, end - window.lst));
            i64 compulsory = max64(0, min64(window.ect, end) - window.lst);
            i64 extra = load->height * (min64(load->length, end - window.est) - sure);
            free_energy += load->height * (sure - compulsory);
            if (extra > greatest_extra) {
                greatest_extra = extra;
                greediest = load;
            }
        }
        Interval interval = {window.est, end};
        i64 spare = supply(resource, interval) - free_energy -
                    (last->energy_before_lct - load->energy_before_est);
        if (spare < 0)
            return check_overload(e, resource, direction, interval);
        if (greatest_extra - spare > greatest_lack) {
            greatest_lack = greatest_extra - spare;
            tightest = interval;
            pushed = greediest;
        }
    }
    return !pushed || push_out(e, resource, direction, tightest, pushed);
}

bool propagate_energy(Engine *e, Cumulative *resource, Direction direction) {
    u32 count = collect_loads(e, resource, direction);
    for (u32 i = 0; i < count; i++) {
        const Load *last = &resource->loads[i];
        poll_stop(e);
        if ((i == 0 || last->window.lct != last[-1].window.lct) &&
            !scan_intervals(e, resource, direction, last, count))
            return false;
    }
    return true;
}
