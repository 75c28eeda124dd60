// Remembers, per shape, a stretch of places where that shape does not fit, so that the next item of
// the same shape need not try them again. Backtracking restores it.
#ifndef ENGINE_PROPAGATORS_LARGE_STRETCHES_H
#define ENGINE_PROPAGATORS_LARGE_STRETCHES_H

#include "engine/core/view.h"

enum { SHAPE_SIZE = 5 };

// Whatever the fit depends on.
typedef struct {
    i64 numbers[SHAPE_SIZE];
} Shape;

typedef struct {
    i64 begin, end; // without the end
    i64 note;       // the caller's own
} Stretch;

typedef struct Stretches Stretches;

// For about so many shapes. One may displace another.
Stretches *new_stretches(Engine *e, u32 shapes);
// An empty one if there is none.
Stretch recall_stretch(Engine *e, const Stretches *stretches, const Shape *shape);
// Keeps the longer of this one and the shape's last.
void remember_stretch(Engine *e, Stretches *stretches, const Shape *shape, Stretch stretch);

static inline bool is_within(Stretch stretch, i64 place) {
    return stretch.begin <= place && place < stretch.end;
}

#endif
