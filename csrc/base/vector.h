// Growable arrays. Their owner frees `items`.
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include "base/context.h"

#define VEC(Type)                                                                                  \
    struct {                                                                                       \
        Type *items;                                                                               \
        u32 size, capacity;                                                                        \
    }

#define VEC_RESERVE(owner, vec, needed)                                                            \
    do {                                                                                           \
        if (UNLIKELY((size_t)(needed) > (vec).capacity))                                           \
            (vec).items =                                                                          \
                grow_items(owner, (vec).items, &(vec).capacity, needed, sizeof *(vec).items);      \
    } while (0)

#define VEC_SHRINK(owner, vec)                                                                     \
    do {                                                                                           \
        if ((vec).capacity > (vec).size) {                                                         \
            (vec).items = resize_block(owner, (vec).items, (vec).size, sizeof *(vec).items);       \
            (vec).capacity = (vec).size;                                                           \
        }                                                                                          \
    } while (0)

#define VEC_PUSH(owner, vec, ...)                                                                  \
    do {                                                                                           \
        VEC_RESERVE(owner, vec, (size_t)(vec).size + 1);                                           \
        (vec).items[(vec).size] = __VA_ARGS__;                                                     \
        (vec).size++;                                                                              \
    } while (0)

// For a vector that lives in scratch memory, and so is never freed by itself.
#define SCRATCH_PUSH(owner, vec, ...)                                                              \
    do {                                                                                           \
        if (UNLIKELY((vec).size == (vec).capacity))                                                \
            (vec).items = grow_in_scratch(&(owner)->context, (vec).items, &(vec).capacity,         \
                                          sizeof *(vec).items);                                    \
        (vec).items[(vec).size] = __VA_ARGS__;                                                     \
        (vec).size++;                                                                              \
    } while (0)

#define VEC_LAST(vec) ((vec).items[(vec).size - 1])

// The vector must not grow inside the loop.
#define VEC_EACH(item, vec)                                                                        \
    for (__typeof__(&*(vec).items) item = (vec).items,                                             \
                                   item##_end = item ? item + (vec).size : NULL;                   \
         item != item##_end; item++)

typedef VEC(u32) IndexVec;

#endif
