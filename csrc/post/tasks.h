// What the scheduling and packing constraints have in common.
#ifndef POST_TASKS_H
#define POST_TASKS_H

#include "post/call.h"
#include "propagators/task.h"

// Only a narrow task has an `end`, and only such tasks may go to the propagators.
Task new_task(Engine *e, View start, View duration, View demand, Lit present);

static inline bool has_end(const Task *task) {
    return task->end.scale != 0;
}

bool all_have_ends(const Task *tasks, u32 count);

// A duration or a demand, which is made non-negative.
Operand size_operand(Engine *e, i32 term);
// For a task that does not count if this size is zero. A size with just one other value becomes
// that constant, and a condition of being present.
View size_if_present(Engine *e, i32 term, Lit *present);
// That the task is present and takes time.
Lit is_running(Engine *e, const Task *task);

// LIT_TRUE or LIT_FALSE if the bounds tell whether `first` ends before `second` starts, else NONE.
Lit known_order(const Engine *e, const Task *first, const Task *second);
// enabled -> `first` ends before `second` starts
void post_order(Engine *e, const Task *first, const Task *second, Lit enabled);
// A literal that implies it, and is equivalent to it if `first` has an end.
Lit order_literal(Engine *e, const Task *first, const Task *second);

// Of any two tasks that are present, one ends before the other starts (post/disjunctive.c).
void post_disjoint(Engine *e, const Task *tasks, u32 count, Strength strength);

// Whether add_cumulative can take these.
bool fits_cumulative(const Engine *e, const Task *tasks, u32 count);

#endif
