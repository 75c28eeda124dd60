#include "engine/encodings/tasks.h"

#include "engine/core/variables.h"
#include "engine/encodings/gates.h"
#include "engine/encodings/linear.h"
#include "engine/propagators/span.h"

Task new_task(Engine *e, View start, View duration, View demand, Lit present) {
    Task task = {.start = start, .duration = duration, .demand = demand, .present = present};
    if (is_narrow(e, start) && is_narrow(e, duration))
        task.end = end_of(e, start, duration);
    return task;
}

bool all_have_ends(const Task *tasks, u32 count) {
    for (u32 i = 0; i < count; i++)
        if (!has_end(&tasks[i]))
            return false;
    return true;
}

Lit is_running(Engine *e, const Task *task) {
    return gate_and(e, task->present, ge_literal(e, task->duration, 1));
}

Lit known_order(const Engine *e, const Task *first, const Task *second) {
    if (!has_end(first) || !has_end(second))
        return NONE;
    return ub(e, first->end) <= lb(e, second->start)  ? LIT_TRUE
           : lb(e, first->end) > ub(e, second->start) ? LIT_FALSE
                                                      : NONE;
}

void post_order(Engine *e, const Task *first, const Task *second, Lit enabled) {
    Sum sum = new_sum(e, 3);
    if (has_end(first)) {
        sum_add_view(e, &sum, 1, first->end);
    } else {
        sum_add_view(e, &sum, 1, first->start);
        sum_add_view(e, &sum, 1, first->duration);
    }
    sum_add_view(e, &sum, -1, second->start);
    post_sum_le(e, sum, enabled);
}

Lit order_literal(Engine *e, const Task *first, const Task *second) {
    Lit literal = known_order(e, first, second);
    if (literal != NONE)
        return literal;
    if (has_end(first) && has_end(second)) {
        if (is_fixed(e, first->end))
            return ge_literal(e, second->start, lb(e, first->end));
        if (is_fixed(e, second->start))
            return le_literal(e, first->end, lb(e, second->start));
    }
    literal = new_literal(e);
    post_order(e, first, second, literal);
    if (has_end(first))
        post_precedence(e, second->start, 1, first->end, negate(literal));
    return literal;
}

bool fits_cumulative(const Engine *e, const Task *tasks, u32 count) {
    i128 total = 0;
    for (u32 i = 0; i < count; i++)
        total += is_narrow(e, tasks[i].demand) ? ub(e, tasks[i].demand) : INT64_MAX;
    return total <= NARROW_LIMIT && all_have_ends(tasks, count);
}
