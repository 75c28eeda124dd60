// At no time do the running tasks demand more than the capacity.
#include "engine/propagators/cumulative.h"

#include "engine/core/variables.h"
#include "engine/encodings/linear.h"
#include "engine/propagators/large/large.h"
#include "lower/tasks.h"

// Adds at least what `task` uses at the start of `other`.
static void add_use(Engine *e, Sum *load, const Task *task, const Task *other) {
    Lit started = new_literal(e);
    Lit running = new_literal(e);
    post_precedence(e, other->start, 1, task->start, negate(started));
    ADD_CLAUSE(e, negate(task->present), negate(started), order_literal(e, task, other), running);
    if (is_fixed(e, task->demand)) {
        sum_add_literal(e, load, lb(e, task->demand), running);
        return;
    }
    View use = view_of_var(new_variable(e, 0, ub(e, task->demand)));
    post_precedence(e, task->demand, 0, use, running);
    sum_add_view(e, load, 1, use);
}

// For numbers that are too large for the propagator. The load rises only where a task starts.
static void post_load_at_starts(Engine *e, const Task *tasks, u32 count, View capacity) {
    for (u32 i = 0; i < count; i++) {
        poll_stop(e);
        Sum load = new_sum(e, count + 1);
        for (u32 j = 0; j < count; j++)
            if (j != i)
                add_use(e, &load, &tasks[j], &tasks[i]);
        sum_add_view(e, &load, 1, tasks[i].demand);
        sum_add_view(e, &load, -1, capacity);
        post_sum_le(e, load, is_running(e, &tasks[i]));
    }
}

// The largest set of tasks of which no two fit side by side. Returns its size.
static u32 find_exclusive(Engine *e, const Task *tasks, u32 count, i64 capacity, Task *exclusive) {
    Ranked *by_demand = SCRATCH(e, Ranked, count);
    for (u32 i = 0; i < count; i++)
        by_demand[i] = (Ranked){-lb(e, tasks[i].demand), i};
    sort_ranking(by_demand, count);
    u32 size = 1;
    while (size < count && -by_demand[size].key > capacity + by_demand[size - 1].key)
        size++;
    for (u32 i = 0; i < size; i++) {
        exclusive[i] = tasks[by_demand[i].task];
        exclusive[i].present = is_running(e, &exclusive[i]);
    }
    return size;
}

static void post_resource(Engine *e, const Task *tasks, u32 count, View capacity,
                          Strength strength) {
    if (!fits_cumulative(e, tasks, count)) {
        post_load_at_starts(e, tasks, count, capacity);
        return;
    }
    i64 total_demand = 0;
    for (u32 i = 0; i < count; i++) {
        total_demand += ub(e, tasks[i].demand);
        if (ub(e, tasks[i].demand) > lb(e, capacity))
            post_precedence(e, tasks[i].demand, 0, capacity, is_running(e, &tasks[i]));
    }
    if (count < 2 || total_demand <= lb(e, capacity))
        return;
    Task *exclusive = SCRATCH(e, Task, count);
    u32 size = find_exclusive(e, tasks, count, ub(e, capacity), exclusive);
    if (size < count && are_many_tasks(e, tasks, count)) {
        add_large_cumulative(e, tasks, count, capacity);
        post_root_overload(e, exclusive, size);
        return;
    }
    if (size > 1)
        post_disjoint(e, exclusive, size, strength);
    if (size < count)
        add_cumulative(e, tasks, count, capacity, strength);
}

void lower_cumulative(Engine *e, const Call *call) {
    TermArray starts = arg_array(call, 0);
    const Lit *present = arg_literals(e, call, 3);
    Task *tasks = SCRATCH(e, Task, starts.count);
    u32 count = 0;
    for (u32 i = 0; i < starts.count; i++) {
        Lit counts = present[i];
        View duration = size_if_present(e, arg_array(call, 1).terms[i], &counts);
        View demand = size_if_present(e, arg_array(call, 2).terms[i], &counts);
        if (!is_false(e, counts))
            tasks[count++] = new_task(e, term_view(e, starts.terms[i]), duration, demand, counts);
    }
    size_operand(e, arg_term(call, 4));
    post_resource(e, tasks, count, arg_view(e, call, 4), call->strength);
}
