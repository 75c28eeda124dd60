// A greedy cover of a graph's edges by maximal cliques, within an effort that is linear in the
// edges. Each member of a clique has a shift, and an edge joins two only at their difference.
#ifndef PRESOLVE_CLIQUE_COVER_H
#define PRESOLVE_CLIQUE_COVER_H

#include "presolve/presolver.h"

// Between source and target + shift.
typedef struct {
    i32 source, target, shift;
    bool is_covered;
} CoverEdge;

typedef struct {
    i32 vertex, shift;
} Member;

typedef struct Arc Arc;

typedef struct {
    Presolver *presolver;
    CoverEdge *edges;
    u32 edge_count, next_seed;
    Arc *arcs;      // by source, then target, then shift
    size_t *starts; // per vertex
    Member *members, *candidates;
    i64 effort; // look-ups left
} CliqueCover;

// In scratch memory.
CliqueCover start_cover(Presolver *p, u32 vertices, CoverEdge *edges, u32 count);
// Puts a clique of at least `smallest` into `members`, covers its edges, and returns its size; 0 at
// the end. At least half of those edges were not covered before.
u32 next_clique(CliqueCover *cover, u32 smallest);
// Its index, or NONE.
u32 edge_between(CliqueCover *cover, Member from, Member to);

#endif
