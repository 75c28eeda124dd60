// The convex envelope of a function of one input. Its edges are cuts for the linear relaxation.
#ifndef ADAPTIVE_GROUPS_ENVELOPE_H
#define ADAPTIVE_GROUPS_ENVELOPE_H

#include "adaptive/groups/quadrants.h"

typedef struct {
    i64 input, value;
} Vertex;

// From left to right. Where the function is defined, it lies on or above the line of each edge.
typedef struct {
    const Vertex *vertices;
    u32 count;
} Envelope;

// Of the function times `sign`. It is empty if the second input has several values.
Envelope learn_envelope(Engine *e, const Grid *grid, i64 sign);

#endif
