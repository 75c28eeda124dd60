// A task's energy is its duration times its demand. Tasks that start after a time have to fit their
// energy in before their deadline, or before the makespan. Nor can they all be early: their
// midpoints, weighted by energy, are at best those of a resource that is always full (Queyranne,
// 1993).
#include "engine/propagators/energy_cuts.h"

#include "engine/relaxation/rows.h"
#include "engine/simplex/sparse.h"

// Of the earliest starts, only about so many are tried as the start of a set.
enum { MOST_RELEASES = 24 };

static const i64 LARGEST_NUMBER = (i64)1 << 24;
static const double LEAST_VIOLATION = 0.05; // in units of time

// What a task is sure to be, by the bounds at the root.
typedef struct {
    const Task *task;
    i64 est, duration, demand;
    i64 tail; // the horizon is at least so much after its end
    bool is_present;
} Job;

typedef struct {
    Job *jobs;
    u32 count;
    View capacity;
    NonzeroVec order; // of the jobs that a cut may take
} Resource;

static bool is_small(const Engine *e, View x) {
    return root_lb(e, x) >= -LARGEST_NUMBER && root_ub(e, x) <= LARGEST_NUMBER;
}

static Resource read_resource(Engine *e, const Task *tasks, u32 count, const View *capacity) {
    Resource resource = {SCRATCH(e, Job, count),
                         0,
                         capacity ? *capacity : constant_view(1),
                         {SCRATCH(e, Nonzero, count), 0, count}};
    for (const Task *task = tasks; task < tasks + count; task++) {
        Job job = {task,
                   root_lb(e, task->start),
                   root_lb(e, task->duration),
                   capacity ? root_lb(e, task->demand) : 1,
                   0,
                   is_root_true(e, task->present)};
        if (is_small(e, task->start) && is_small(e, task->duration) && job.duration > 0 &&
            job.demand > 0 && job.demand <= LARGEST_NUMBER / job.duration &&
            !is_root_true(e, negate(task->present)))
            resource.jobs[resource.count++] = job;
    }
    return resource;
}

// At most the job's energy, as coefficient * operand.
static Operand energy_term(const Job *job, i64 *coefficient) {
    *coefficient = job->is_present ? job->demand : job->demand * job->duration;
    return job->is_present ? view_operand(job->task->duration)
                           : literal_operand(job->task->present);
}

// The first `size` in the order, as far as they start at `release` or later.
typedef struct {
    i64 release;
    u32 size;
    double violation;
} JobSet;

#define EACH_RELEASE(release, resource)                                                            \
    for (i64 at = 0, release;                                                                      \
         at < (resource)->order.size &&                                                            \
         (release = (resource)->jobs[(resource)->order.items[at].index].est, true);                \
         at += 1 + (resource)->order.size / MOST_RELEASES)

// The jobs are ordered by falling tail. Either the horizon or the capacity is a constant.
static void cut_overload(Engine *e, const Resource *resource, View horizon, View capacity) {
    double end = relaxed_value(e, view_operand(horizon));
    double height = fmax(relaxed_value(e, view_operand(capacity)), 1e-3);
    double *energies = SCRATCH(e, double, resource->order.size);
    i64 coefficient, earliest = LARGEST_NUMBER;
    for (u32 i = 0; i < resource->order.size; i++) {
        const Job *job = &resource->jobs[resource->order.items[i].index];
        energies[i] = relaxed_value(e, energy_term(job, &coefficient));
        energies[i] *= (double)coefficient;
        earliest = min64(earliest, job->est);
    }
    JobSet best = {0, 0, LEAST_VIOLATION};
    EACH_RELEASE (tried, resource) {
        i64 release = at ? tried : earliest;
        double energy = 0;
        for (u32 i = 0; i < resource->order.size; i++) {
            const Job *job = &resource->jobs[resource->order.items[i].index];
            if (job->est < release)
                continue;
            energy += energies[i];
            double violation = energy / height - (end - (double)(release + job->tail));
            if (violation > best.violation)
                best = (JobSet){release, i + 1, violation};
        }
        e->stats.ticks += resource->order.size;
    }
    if (!best.size)
        return;
    i64 idle = INT64_MAX;
    for (u32 i = 0; i < best.size; i++) {
        const Job *job = &resource->jobs[resource->order.items[i].index];
        if (job->est < best.release)
            continue;
        Operand energy = energy_term(job, &coefficient);
        add_to_cut(e, coefficient, energy);
        idle = min64(idle, best.release + job->tail);
    }
    // energy <= capacity * (horizon - idle)
    add_to_cut(e, -root_ub(e, capacity), view_operand(horizon));
    add_to_cut(e, idle, view_operand(capacity));
    finish_cut(e, 0);
}

static void cut_before_deadlines(Engine *e, Resource *resource) {
    resource->order.size = 0;
    for (u32 i = 0; i < resource->count; i++) {
        resource->jobs[i].tail = -root_ub(e, resource->jobs[i].task->end);
        resource->order.items[resource->order.size++] =
            (Nonzero){(double)resource->jobs[i].tail, i};
    }
    sort_by_falling_value(resource->order);
    cut_overload(e, resource, constant_view(0), resource->capacity);
}

static void cut_before_makespan(Engine *e, Resource *resource) {
    View makespan = constant_view(0);
    resource->order.size = 0;
    for (u32 i = 0; i < resource->count; i++) {
        Job *job = &resource->jobs[i];
        if (find_tail(e, job->task->end, &makespan, &job->tail))
            resource->order.items[resource->order.size++] = (Nonzero){(double)job->tail, i};
    }
    sort_by_falling_value(resource->order);
    cut_overload(e, resource, makespan, constant_view(root_ub(e, resource->capacity)));
}

// sum of energy * (2 * (start - release) + duration) >= (sum of energy)^2 / capacity
static void cut_completion_times(Engine *e, Resource *resource) {
    i64 capacity = root_ub(e, resource->capacity), earliest = LARGEST_NUMBER;
    resource->order.size = 0;
    for (u32 i = 0; i < resource->count; i++) {
        const Job *job = &resource->jobs[i];
        double midpoint =
            relaxed_value(e, view_operand(job->task->start)) + 0.5 * (double)job->duration;
        if (job->is_present)
            resource->order.items[resource->order.size++] = (Nonzero){-midpoint, i};
        earliest = job->is_present ? min64(earliest, job->est) : earliest;
    }
    sort_by_falling_value(resource->order);
    JobSet best = {0, 0, LEAST_VIOLATION};
    EACH_RELEASE (tried, resource) {
        i64 release = at ? tried : earliest;
        double energy = 0, moment = 0, norm = 0;
        for (u32 i = 0; i < resource->order.size; i++) {
            const Job *job = &resource->jobs[resource->order.items[i].index];
            if (job->est < release)
                continue;
            double own = (double)(job->duration * job->demand);
            energy += own;
            norm += own * own;
            moment += own * (-resource->order.items[i].value - (double)release);
            double violation = (energy * energy / (2 * (double)capacity) - moment) / sqrt(norm);
            if (violation > best.violation)
                best = (JobSet){release, i + 1, violation};
        }
        e->stats.ticks += 2 * (u64)resource->order.size;
    }
    i128 energy = 0, limit = 0;
    for (u32 i = 0; i < best.size; i++) {
        const Job *job = &resource->jobs[resource->order.items[i].index];
        i64 own = job->est < best.release ? 0 : job->duration * job->demand;
        add_to_cut(e, -2 * own, view_operand(job->task->start));
        energy += own;
        limit += (i128)own * (job->duration - 2 * best.release);
    }
    finish_cut(e, limit - ceil_div(energy * energy, capacity));
}

void separate_energy(Engine *e, const Task *tasks, u32 count, const View *capacity) {
    if (capacity &&
        (!is_small(e, *capacity) || root_lb(e, *capacity) < 0 || !root_ub(e, *capacity)))
        return;
    e->stats.ticks += 100 * (u64)count;
    Task *mirrored = SCRATCH(e, Task, count);
    for (u32 i = 0; i < count; i++)
        mirrored[i] = mirror_image(tasks[i]);
    for (Direction direction = FORWARD; direction < DIRECTION_COUNT; direction++) {
        Resource resource =
            read_resource(e, direction == FORWARD ? tasks : mirrored, count, capacity);
        cut_completion_times(e, &resource);
        cut_before_makespan(e, &resource);
        if (direction == FORWARD)
            cut_before_deadlines(e, &resource);
    }
}
