// The propagator of a group: enabled -> f(inputs) + the sum of the rest <= bound.
#ifndef ADAPTIVE_GROUPS_INEQUALITY_H
#define ADAPTIVE_GROUPS_INEQUALITY_H

#include "adaptive/groups/cones.h"
#include "adaptive/groups/envelope.h"
#include "engine/core/propagator.h"

// Of all the propagators of a shape.
typedef struct {
    u64 fruitful_calls, ticks;
} Yield;

// The inputs' root domains lie in the quadrants' box, and all numbers within twice FORMULA_LIMIT.
typedef struct {
    const Quadrants *quadrants; // of f
    Envelope envelope;
    View inputs[INPUT_COUNT];
    const View *rest;
    u32 rest_count;
    i64 bound;
    Lit enabled;
    Yield *yield;
} Inequality;

void add_inequality(Engine *e, Inequality inequality);

#endif
