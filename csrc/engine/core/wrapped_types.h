// To watch a propagator without slowing the others, its type is swapped for a copy that runs
// another function.
#ifndef ENGINE_CORE_WRAPPED_TYPES_H
#define ENGINE_CORE_WRAPPED_TYPES_H

#include "engine/core/propagator.h"

typedef struct WrappedType {
    PropagatorType type;
    const PropagatorType *original;
    struct WrappedType *next;
} WrappedType;

// `known` lists the copies that were made for this function, one per type.
static inline const PropagatorType *wrap_type(Engine *e, WrappedType **known,
                                              const PropagatorType *original,
                                              bool (*propagate)(Engine *e, Propagator *self)) {
    for (const WrappedType *copy = *known; copy; copy = copy->next)
        if (copy->original == original)
            return &copy->type;
    WrappedType *copy = ALLOCATE(e, WrappedType, 1);
    *copy = (WrappedType){*original, original, *known};
    copy->type.propagate = propagate;
    *known = copy;
    return &copy->type;
}

#endif
