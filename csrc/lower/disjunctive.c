// No two tasks overlap. Each pair gets a literal for its order, which the search can learn about
// and branch on; where pairs are too many, a time-table keeps the tasks apart instead.
#include "engine/propagators/disjunctive.h"
#include "engine/core/edges.h"
#include "engine/core/variables.h"
#include "engine/propagators/cumulative.h"
#include "engine/propagators/large/large.h"
#include "lower/tasks.h"

enum { MAX_ORDERED_TASKS = 100, MAX_SCANNED_EDGES = 512 };

// The condition of the next edge from `*index` on that puts `first` before `second`, or NONE.
static Lit next_condition(const Engine *e, const Task *first, const Task *second, u32 *index) {
    const Edges *edges = edges_from(e, first->end.var);
    while (*index < edges->size && *index < MAX_SCANNED_EDGES) {
        Edge edge = edges->items[(*index)++];
        if (edge.target == second->start.var &&
            edge.offset >= (i128)first->end.offset - second->start.offset)
            return edge.enabled;
    }
    return NONE;
}

static bool has_plain_views(const Task *task) {
    return has_end(task) && task->start.scale == 1 && task->end.scale == 1;
}

// A literal that already puts `a` before `b`, while its negation puts `b` before `a`; or NONE.
static Lit existing_order(const Engine *e, const Task *a, const Task *b) {
    if (!has_plain_views(a) || !has_plain_views(b) || lb(e, a->duration) <= 0 ||
        lb(e, b->duration) <= 0)
        return NONE;
    Lit before, after;
    for (u32 i = 0; (before = next_condition(e, a, b, &i)) != NONE;)
        for (u32 j = 0; (after = next_condition(e, b, a, &j)) != NONE;)
            if (after == negate(before))
                return before;
    return NONE;
}

Orders separate_tasks(Engine *e, const Task *a, const Task *b) {
    Orders orders = {known_order(e, a, b), known_order(e, b, a)};
    if (orders.before == LIT_TRUE || orders.after == LIT_TRUE)
        return (Orders){orders.before == LIT_TRUE ? LIT_TRUE : LIT_FALSE,
                        orders.after == LIT_TRUE ? LIT_TRUE : LIT_FALSE};
    if (is_true(e, a->present) && is_true(e, b->present)) {
        Lit existing = existing_order(e, a, b);
        if (existing != NONE)
            return (Orders){existing, negate(existing)};
        Lit before = orders.before != NONE  ? LIT_FALSE
                     : orders.after != NONE ? LIT_TRUE
                                            : new_literal(e);
        orders = (Orders){before, negate(before)};
    } else {
        orders.before = orders.before == NONE ? new_literal(e) : LIT_FALSE;
        orders.after = orders.after == NONE ? new_literal(e) : LIT_FALSE;
        ADD_CLAUSE(e, negate(a->present), negate(b->present), orders.before, orders.after);
        // These leave the search nothing to decide about an absent task.
        ADD_CLAUSE(e, negate(orders.before), negate(orders.after));
        ADD_CLAUSE(e, negate(orders.before), a->present);
        ADD_CLAUSE(e, negate(orders.before), b->present);
        ADD_CLAUSE(e, negate(orders.after), a->present);
        ADD_CLAUSE(e, negate(orders.after), b->present);
    }
    post_order(e, a, b, orders.before);
    post_order(e, b, a, orders.after);
    return orders;
}

static const Lit *order_all_pairs(Engine *e, const Task *tasks, size_t count) {
    Lit *order = ALLOCATE(e, Lit, count * count);
    for (u32 i = 0; i < count; i++) {
        poll_stop(e);
        order[i * count + i] = LIT_FALSE;
        for (u32 j = 0; j < i; j++) {
            Orders orders = separate_tasks(e, &tasks[j], &tasks[i]);
            order[j * count + i] = orders.before;
            order[i * count + j] = orders.after;
        }
    }
    return order;
}

// The time-table does not see a task of no duration, which still may not lie inside another.
static void post_time_table(Engine *e, const Task *tasks, u32 count) {
    Task *units = SCRATCH(e, Task, count);
    for (u32 i = 0; i < count; i++) {
        units[i] = tasks[i];
        units[i].demand = constant_view(1);
        if (lb(e, tasks[i].duration) > 0)
            continue;
        poll_stop(e);
        for (u32 j = 0; j < count; j++)
            if (j < i || (j > i && lb(e, tasks[j].duration) > 0))
                separate_tasks(e, &tasks[j], &tasks[i]);
    }
    add_cumulative(e, units, count, constant_view(1), STRENGTH_DEFAULT);
}

bool has_narrow_total(const Engine *e, const Task *tasks, u32 count) {
    i128 total_duration = 0;
    for (u32 i = 0; i < count; i++)
        total_duration += ub(e, tasks[i].duration);
    return total_duration <= NARROW_LIMIT;
}

void post_root_overload(Engine *e, const Task *tasks, u32 count) {
    if (count > 2 && has_narrow_total(e, tasks, count))
        add_disjunctive(e, tasks, count, NULL, STRENGTH_BOUNDS)->root_only = true;
}

// Tasks that may have no duration are also boxes in one row, for those must not lie inside others.
static void post_large(Engine *e, const Task *tasks, u32 count) {
    Task *units = SCRATCH(e, Task, count);
    Box *boxes = SCRATCH(e, Box, count);
    View one = constant_view(1);
    bool has_instants = false;
    for (u32 i = 0; i < count; i++) {
        units[i] = tasks[i];
        units[i].demand = one;
        boxes[i] =
            (Box){{units[i], {constant_view(0), one, one, tasks[i].duration, tasks[i].present}}};
        has_instants |= lb(e, tasks[i].duration) == 0;
    }
    add_large_cumulative(e, units, count, one);
    if (has_instants)
        add_large_diffn(e, boxes, count);
    post_root_overload(e, tasks, count);
}

void post_disjoint(Engine *e, const Task *tasks, u32 count, Strength strength) {
    bool has_ends = all_have_ends(tasks, count);
    if (has_ends && are_many_tasks(e, tasks, count)) {
        post_large(e, tasks, count);
        return;
    }
    bool is_narrow = has_narrow_total(e, tasks, count);
    const Lit *order = NULL;
    if (has_ends && (count > MAX_ORDERED_TASKS || !affords_clauses(e, (i128)count * count)))
        post_time_table(e, tasks, count);
    else
        order = order_all_pairs(e, tasks, count);
    if (count > 2 && has_ends && is_narrow)
        add_disjunctive(e, tasks, count, order, strength);
}

void lower_disjunctive(Engine *e, const Call *call) {
    TermArray starts = arg_array(call, 0);
    TermArray durations = arg_array(call, 1);
    const Lit *present = arg_literals(e, call, 2);
    bool is_strict = arg_constant(e, call, 3);
    Task *tasks = SCRATCH(e, Task, starts.count);
    u32 count = 0;
    for (u32 i = 0; i < starts.count; i++) {
        Lit counts = present[i];
        size_operand(e, durations.terms[i]);
        View duration = is_strict ? term_view(e, durations.terms[i])
                                  : size_if_present(e, durations.terms[i], &counts);
        if (is_false(e, counts))
            continue;
        Task task = new_task(e, term_view(e, starts.terms[i]), duration, constant_view(1), counts);
        task.present = is_strict ? counts : is_running(e, &task);
        tasks[count++] = task;
    }
    post_disjoint(e, tasks, count, call->strength);
}
