// Generators of a graph's automorphisms, along a chain of stabilisers.
#ifndef PRESOLVE_SYMMETRY_AUTOMORPHISMS_H
#define PRESOLVE_SYMMETRY_AUTOMORPHISMS_H

#include "presolve/symmetry/graph.h"

typedef struct {
    Vertex from, to;
} Move;

// Verified. It moves `base`, and fixes all that come before that in the base.
typedef struct {
    Vertex base;
    u32 first, count; // its moves
} Generator;

typedef struct {
    VEC(Generator) generators; // those of later base vertices first
    VEC(Move) moves;
    // From a base vertex to another in its orbit under the automorphisms that fix all earlier ones.
    // Only the last such base vertex is listed: the others reach it in turn.
    VEC(Move) orbit_pairs;
} Group;

// Perhaps of a subgroup only: it never backtracks, and ends when the model's ticks pass the last.
// It leaves automorphisms that fix the whole base, and maps vertices below `preferred` first.
Group find_automorphisms(const Graph *graph, const Vertex *base, u32 base_size, Vertex preferred,
                         u64 last_tick);

#endif
