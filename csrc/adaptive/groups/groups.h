// The groups of a model, by shape.
#ifndef ADAPTIVE_GROUPS_GROUPS_H
#define ADAPTIVE_GROUPS_GROUPS_H

#include "adaptive/groups/api.h"
#include "adaptive/groups/inequality.h"

// The formula of the inputs, plus the rest, is compared with the bound as in the constraint.
typedef struct Group {
    struct Group *next;
    const Constraint *constraint;
    View inputs[INPUT_COUNT];
    i64 bound;
    Var *variables; // all that it has, in which conflicts are counted
    u32 variable_count, rest_count;
    View rest[];
} Group;

struct Shape {
    Formula formula;
    Group *groups;
    Quadrants *quadrants[2]; // of the formula, and of its negation
    Envelope envelopes[2];
    u32 first_propagator, end_propagator; // by id
    Yield yield;
};

struct Shapes {
    struct Shape **items;
    u32 count;
};

typedef struct Shape Shape;

#endif
