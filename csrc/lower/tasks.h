// Tasks whose sizes are terms.
#ifndef LOWER_TASKS_H
#define LOWER_TASKS_H

#include "engine/encodings/tasks.h"
#include "lower/call.h"

// A duration or a demand, which is made non-negative.
Operand size_operand(Engine *e, Term term);
// For a task that does not count if this size is zero. A size with just one other value becomes
// that constant, and a condition of being present.
View size_if_present(Engine *e, Term term, Lit *present);

// Its first two arguments are the starts and the durations.
static inline bool is_resource(const Constraint *c) {
    return (c->kind == KIND_CUMULATIVE || c->kind == KIND_DISJUNCTIVE) && is_unconditional(c);
}

// Whether a propagator that visits all of them for each open one would be too slow.
bool are_many_tasks(const Engine *e, const Task *tasks, u32 count);

// Literals that imply each of the two orders.
typedef struct {
    Lit before, after;
} Orders;

// If both tasks are present, one ends before the other starts.
Orders separate_tasks(Engine *e, const Task *a, const Task *b);
// Whether the sum of their durations is small enough for add_disjunctive.
bool has_narrow_total(const Engine *e, const Task *tasks, u32 count);
// Of any two tasks that are present, one ends before the other starts (lower/disjunctive.c).
void post_disjoint(Engine *e, const Task *tasks, u32 count, Strength strength);
// For such tasks, which have ends: that they do not overload any interval, at the root only.
void post_root_overload(Engine *e, const Task *tasks, u32 count);
// What the model's resources imply together, by the bounds of the root (lower/task_cliques.c).
void post_task_cliques(Engine *e);

#endif
