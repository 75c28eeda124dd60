// What the scheduling and packing constraints have in common.
#ifndef ENGINE_ENCODINGS_TASKS_H
#define ENGINE_ENCODINGS_TASKS_H

#include "engine/encodings/encoding.h"
#include "engine/propagators/task.h"

// Only a narrow task has an `end`, and only such tasks may go to the propagators.
Task new_task(Engine *e, View start, View duration, View demand, Lit present);

static inline bool has_end(const Task *task) {
    return task->end.scale != 0;
}

bool all_have_ends(const Task *tasks, u32 count);

// That the task is present and takes time.
Lit is_running(Engine *e, const Task *task);

// LIT_TRUE or LIT_FALSE if the bounds tell whether `first` ends before `second` starts, else NONE.
Lit known_order(const Engine *e, const Task *first, const Task *second);
// enabled -> `first` ends before `second` starts
void post_order(Engine *e, const Task *first, const Task *second, Lit enabled);
// A literal that implies it, and is equivalent to it if `first` has an end.
Lit order_literal(Engine *e, const Task *first, const Task *second);

// Whether add_cumulative can take these.
bool fits_cumulative(const Engine *e, const Task *tasks, u32 count);

#endif
