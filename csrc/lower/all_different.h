#ifndef LOWER_ALL_DIFFERENT_H
#define LOWER_ALL_DIFFERENT_H

#include "engine/propagators/value_graph.h"
#include "lower/call.h"

// Makes the items a permutation of first, first + 1, ... Value i of the graph is first + i.
const ValueGraph *post_permutation(Engine *e, const View *items, u32 count, i64 first,
                                   Strength strength);
// Whether they are narrow, and have too many values for a literal each.
bool are_too_many_arcs(const Engine *e, const View *items, u32 count);
// For such items, which are indices already.
void post_large_permutation(Engine *e, const View *items, u32 count);
// Keeps x among the `count` values that start at `first`.
void restrict_to_indices(Engine *e, Operand x, i64 first, u32 count);
void restrict_all_to_indices(Engine *e, const View *items, u32 count, i64 first);

#endif
