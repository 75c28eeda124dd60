// What sets of tasks on one machine imply beyond their pairs. By strength:
//
//   value   nothing
//   bounds  a task starts after all its known predecessors are done; no interval is overloaded
//   domain  also edge finding (Vilím, 2004)
#include "engine/propagators/disjunctive.h"

#include "engine/propagators/energy_cuts.h"
#include "engine/propagators/theta_tree.h"

// A task that takes time and may be present, as it was when the pass began.
typedef struct {
    i64 est, lct, length;
    u32 task;
    bool is_white; // present, and among the tasks under consideration
} Job;

typedef struct {
    Propagator base;
    u32 count;
    Task *tasks[DIRECTION_COUNT];
    const Lit *order;
    Ranked *by_est[DIRECTION_COUNT];
    u32 *job_of; // per task; or NONE
    ThetaNode *nodes;

    // The running pass.
    Direction direction;
    Job *jobs; // by earliest start
    u32 job_count;
} Disjunctive;

// The white jobs from `first` on, and their total length.
typedef struct {
    u32 first;
    i64 length;
} Tail;

static inline const Task *task_of(const Disjunctive *machine, const Job *job) {
    return &machine->tasks[machine->direction][job->task];
}

static void rank_by_est(Engine *e, Disjunctive *machine, Direction direction) {
    Ranked *by_est = machine->by_est[direction];
    for (u32 i = 0; i < machine->count; i++)
        by_est[i].key = lb(e, machine->tasks[direction][by_est[i].task].start);
    sort_ranking(by_est, machine->count);
}

static void begin_pass(Engine *e, Disjunctive *machine, Direction direction) {
    machine->direction = direction;
    machine->job_count = 0;
    for (u32 i = 0; i < machine->count; i++) {
        Ranked ranked = machine->by_est[direction][i];
        const Task *task = &machine->tasks[direction][ranked.task];
        Job job = {ranked.key, ub(e, task->end), lb(e, task->duration), ranked.task,
                   is_true(e, task->present)};
        bool counts = job.length && !is_false(e, task->present);
        machine->job_of[ranked.task] = counts ? machine->job_count : NONE;
        if (counts)
            machine->jobs[machine->job_count++] = job;
    }
    e->stats.ticks += 2 * (u64)machine->count;
}

static void because_runs_from(Engine *e, const Disjunctive *machine, const Job *job, i64 time) {
    const Task *task = task_of(machine, job);
    because_ge(e, task->start, time);
    because_ge(e, task->duration, job->length);
    if (job->is_white)
        because(e, task->present);
}

static inline Lit precedes(const Disjunctive *machine, const Job *first, const Job *second) {
    return machine->direction == FORWARD
               ? machine->order[(size_t)first->task * machine->count + second->task]
               : machine->order[(size_t)second->task * machine->count + first->task];
}

static bool follow_predecessors(Engine *e, Disjunctive *machine, const Job *job) {
    View start = task_of(machine, job)->start;
    i64 target = lb(e, start);
    i64 length = 0;
    Tail tail = {NONE, 0};
    for (u32 i = machine->job_count; i-- > 0 && target <= ub(e, start);) {
        const Job *other = &machine->jobs[i];
        if (!other->is_white || !is_true(e, precedes(machine, other, job)))
            continue;
        length += other->length;
        if (other->est + length > target) {
            target = other->est + length;
            tail = (Tail){i, length};
        }
    }
    e->stats.ticks += machine->job_count / 2;
    if (tail.first == NONE)
        return true;
    target = min64(target, ub(e, start) + 1);
    for (u32 i = tail.first; e->explaining && i < machine->job_count; i++) {
        const Job *other = &machine->jobs[i];
        if (other->is_white && is_true(e, precedes(machine, other, job))) {
            because(e, precedes(machine, other, job));
            because_runs_from(e, machine, other, target - tail.length);
        }
    }
    return set_lb(e, start, target, stored_reason(e));
}

static bool propagate_precedences(Engine *e, Disjunctive *machine) {
    for (u32 i = 0; i < machine->job_count; i++) {
        const Job *job = &machine->jobs[i];
        if (job->is_white && job->est + job->length < job->lct &&
            !follow_predecessors(e, machine, job))
            return false;
    }
    return true;
}

// The shortest tail that begins with job `latest` or an earlier one, and is not done by `time`.
static Tail tail_beyond(const Disjunctive *machine, u32 latest, i64 time) {
    Tail tail = {machine->job_count, 0};
    for (;;) {
        assert(tail.first > 0);
        const Job *job = &machine->jobs[--tail.first];
        tail.length += job->is_white ? job->length : 0;
        if ((tail.first == latest || (tail.first < latest && job->is_white)) &&
            job->est + tail.length > time)
            return tail;
    }
}

static void because_tail_within(Engine *e, const Disjunctive *machine, Tail tail, i64 begin,
                                i64 end) {
    for (u32 i = tail.first; i < machine->job_count; i++) {
        const Job *job = &machine->jobs[i];
        if (job->is_white) {
            because_runs_from(e, machine, job, begin);
            because_le(e, task_of(machine, job)->end, end);
        }
    }
    e->stats.ticks += machine->job_count;
}

// The interval is widened, on both sides alike, until the tail only just fails to fit.
static bool fail_on_overload(Engine *e, const Disjunctive *machine, i64 deadline) {
    Tail tail = tail_beyond(machine, NONE, deadline);
    i64 est = machine->jobs[tail.first].est;
    i64 begin = est - (est + tail.length - deadline - 1) / 2;
    assert(est + tail.length > deadline);
    because_tail_within(e, machine, tail, begin, begin + tail.length - 1);
    return false;
}

// The white jobs are due by `deadline`, and done at `done` at the earliest. They would be late with
// the gray job among them, so it comes after them all.
static bool put_last(Engine *e, const Disjunctive *machine, u32 gray, i64 deadline, i64 done) {
    const Job *job = &machine->jobs[gray];
    const Task *task = task_of(machine, job);
    bool is_present = is_true(e, task->present);
    bool is_due = job->lct <= deadline;
    i64 target = min64(done, ub(e, task->start) + 1);
    if (!is_due && target <= (is_present ? lb(e, task->start) : ub(e, task->start)))
        return true;
    if (e->explaining) {
        Tail crowd = tail_beyond(machine, gray, deadline - job->length);
        i64 begin = machine->jobs[crowd.first].est;
        i64 end = begin + crowd.length + job->length - 1;
        because_tail_within(e, machine, crowd, begin, end);
        because_runs_from(e, machine, job, begin);
        if (is_due) {
            because_le(e, task->end, end);
        } else {
            Tail ahead = tail_beyond(machine, NONE, target - 1);
            because_tail_within(e, machine, ahead, target - ahead.length, end);
            if (is_present)
                because(e, task->present);
            else
                because_le(e, task->start, target - 1);
        }
    }
    return is_present && !is_due ? set_lb(e, task->start, target, stored_reason(e))
                                 : set_literal(e, negate(task->present), stored_reason(e));
}

// Optional jobs are gray from the outset. With edge finding, the others turn gray once the deadline
// has moved before their own.
static bool sweep_deadlines(Engine *e, Disjunctive *machine, bool finds_edges) {
    ThetaTree tree = {machine->nodes, leaves_for(machine->job_count)};
    for (u32 i = 0; i < machine->job_count; i++) {
        const Job *job = &machine->jobs[i];
        tree.nodes[tree.first_leaf + i] =
            job->is_white ? white_leaf(job->est, job->length) : gray_leaf(job->est, job->length);
    }
    build_tree(tree, machine->job_count);
    e->stats.ticks += (u64)machine->job_count * (2 + __builtin_ctz(tree.first_leaf));
    const ThetaNode *root = &tree.nodes[1];
    const Ranked *by_falling_lct = machine->by_est[!machine->direction];
    for (u32 i = 0; i < machine->count; i++) {
        u32 last = machine->job_of[by_falling_lct[i].task];
        if (last == NONE)
            continue;
        i64 deadline = -by_falling_lct[i].key;
        if (root->end > deadline)
            return fail_on_overload(e, machine, deadline);
        while (root->gray_end > deadline) {
            u32 gray = responsible_leaf(tree);
            if (!put_last(e, machine, gray, deadline, root->end))
                return false;
            set_leaf(tree, gray, empty_leaf());
        }
        Job *job = &machine->jobs[last];
        if (!finds_edges)
            set_leaf(tree, last, empty_leaf());
        else if (job->is_white)
            set_leaf(tree, last, gray_leaf(job->est, job->length));
        job->is_white = false;
    }
    return true;
}

static bool propagate_disjunctive(Engine *e, Propagator *self) {
    Disjunctive *machine = (Disjunctive *)self;
    if (self->strength == STRENGTH_VALUE || (self->root_only && e->level))
        return true;
    bool finds_edges = self->strength == STRENGTH_DOMAIN;
    rank_by_est(e, machine, FORWARD);
    rank_by_est(e, machine, BACKWARD);
    for (Direction direction = FORWARD; direction < DIRECTION_COUNT; direction++) {
        begin_pass(e, machine, direction);
        if (machine->order && !propagate_precedences(e, machine))
            return false;
        if ((finds_edges || direction == FORWARD) && !sweep_deadlines(e, machine, finds_edges))
            return false;
    }
    return true;
}

static void separate_disjunctive(Engine *e, const Propagator *self) {
    const Disjunctive *machine = (const Disjunctive *)self;
    separate_energy(e, machine->tasks[FORWARD], machine->count, NULL);
}

static const PropagatorType DISJUNCTIVE = {.name = "disjunctive",
                                           .priority = PRIORITY_COSTLY,
                                           .propagate = propagate_disjunctive,
                                           .separate = separate_disjunctive,
                                           .strengths = 1 << STRENGTH_VALUE | 1 << STRENGTH_BOUNDS |
                                                        1 << STRENGTH_DOMAIN};

Propagator *add_disjunctive(Engine *e, const Task *tasks, u32 count, const Lit *order,
                            Strength strength) {
    Disjunctive *machine = new_propagator(e, &DISJUNCTIVE, sizeof(Disjunctive));
    machine->base.strength = strength == STRENGTH_DEFAULT ? STRENGTH_BOUNDS : strength;
    machine->count = count;
    machine->order = order;
    adopt_tasks(e, &machine->base, machine->tasks, tasks, count);
    for (size_t i = 0; order && i < (size_t)count * count; i++)
        subscribe_literal(e, &machine->base, order[i], WAKE_ALWAYS);
    machine->by_est[FORWARD] = new_ranking(e, count);
    machine->by_est[BACKWARD] = new_ranking(e, count);
    machine->job_of = ALLOCATE(e, u32, count);
    machine->jobs = ALLOCATE(e, Job, count);
    machine->nodes = ALLOCATE(e, ThetaNode, 2 * (size_t)leaves_for(count));
    return &machine->base;
}
