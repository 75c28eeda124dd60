// The propagators for large globals. Each takes about logarithmic time per change and no literal
// per value or pair, since it prunes on demand (engine/core/screening.h). All views are narrow.
#ifndef ENGINE_PROPAGATORS_LARGE_LARGE_H
#define ENGINE_PROPAGATORS_LARGE_LARGE_H

#include "engine/core/operand.h"
#include "engine/propagators/task.h"

// As add_cumulative, and the capacity may be wide.
void add_large_cumulative(Engine *e, const Task *tasks, u32 count, View capacity);
// No two items are equal, unless their value is exempt.
void add_large_all_different(Engine *e, const View *items, u32 count, Ranges exempt);
// As add_circuit: the successors are a permutation of first, first + 1, ... already.
void add_large_circuit(Engine *e, const View *successors, const Lit *skipped, u32 count, i64 first);
// from[i] = to_first + j implies to[j] = from_first + i. The items are such indices already.
void add_large_channel(Engine *e, const View *from, i64 from_first, const View *to, i64 to_first,
                       u32 count);
// The items have `distinct` different values.
void add_large_nvalue(Engine *e, const View *items, u32 count, View distinct);
// Each value of a chain first occurs after the one before it. The values differ, and come sorted,
// each with its rank in the chain.
void add_large_precedence(Engine *e, const View *items, u32 count, const Ranked *values,
                          u32 length);

enum { AXIS_COUNT = 2 };

// A rectangle is a task along each axis, whose demand is its extent along the other one.
typedef struct {
    Task along[AXIS_COUNT];
} Box;

// No two boxes that are present overlap. No extent is negative.
void add_large_diffn(Engine *e, const Box *given, u32 count);

// Bin b takes the values from firsts[b] to just before firsts[b + 1], and every value has a bin.
typedef struct {
    const i64 *firsts;
    const View *loads;
    u32 count;
} Bins;

// A bin's load is the weight of the items that take its values. No weight or load is negative, and
// the sums of both are narrow. Without `weights`, each item weighs one.
void add_large_packing(Engine *e, const View *items, const i64 *weights, u32 count, Bins bins);

// An array that any number of accesses read, with one subscription per item for them all.
typedef struct SharedArray SharedArray;
SharedArray *new_shared_array(Engine *e, const View *items, u32 count);
// The least and the greatest that its items could be when it was made.
Range shared_hull(const SharedArray *array);
// result = array[index], where the index is within 1 .. count already.
void add_large_element(Engine *e, SharedArray *array, View index, View result);

// A task is best placed once it is known whether it is there, and how big it is.
static inline bool find_open_attribute(const Engine *e, const Task *task, Operand *found) {
    *found = !is_assigned(e, task->present) ? literal_operand(task->present)
             : is_fixed(e, task->duration)  ? view_operand(task->demand)
                                            : view_operand(task->duration);
    return !operand_is_fixed(e, *found);
}

#endif
