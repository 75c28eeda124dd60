// For each variable, the constraints that have it.
#ifndef MODEL_USES_H
#define MODEL_USES_H

#include "model/constraints.h"

// As the model was when they were listed. A view or a fixed term has none.
typedef struct {
    u32 *starts;      // per term, and one more
    u32 *constraints; // each once per variable, in rising order
    u32 *degrees;     // per constraint, its distinct variables
} Uses;

// In the context's scratch memory.
Uses list_uses(const Model *m, Context *context);

static inline u32 use_count(const Uses *uses, Term root) {
    return uses->starts[root + 1] - uses->starts[root];
}

#define EACH_USE(index, uses, root)                                                                \
    for (u32 index##_at = (uses)->starts[root], index##_end = (uses)->starts[(root) + 1], index;   \
         index##_at < index##_end && (index = (uses)->constraints[index##_at], true);              \
         index##_at++)

#endif
