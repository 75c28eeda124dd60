// A lower bound on the weight of a subgraph whose nodes are all reached from the root.
//
// Such a subgraph has a tree of arcs that spans it. While the premises hold, it weighs at least the
// bound plus the reduced costs of that tree's arcs.
#ifndef ENGINE_PROPAGATORS_GRAPHS_DUAL_ASCENT_H
#define ENGINE_PROPAGATORS_GRAPHS_DUAL_ASCENT_H

#include "engine/propagators/graphs/dijkstra.h"
#include "engine/propagators/graphs/graphs.h"

typedef struct {
    Lit literal;
    i64 worth; // without it, the bound is lower by so much
} Premise;

typedef struct {
    const Graph *graph;
    const i64 *weights;
    i64 *full_costs; // per arc: the weight of its edge and of its head
    i64 least_cost;  // no arc costs less, even once its edge is paid for; at most zero
    i64 root_toll;   // what keeps the tree from having several roots

    i64 bound;
    i64 *costs; // per arc, reduced; negative only if the arc is excluded, which is then a premise
    i64 *tight_at; // per arc: the bound when its cost last fell
    Premise *premises;
    u32 premise_count;

    u32 *leaders; // per chosen node: one from which it is reached at no cost
    u32 *growing; // the leaders whose sets still grow
    i64 *worths;  // per node: what its sets have added to the bound
    Dijkstra search;
} DualAscent;

DualAscent new_dual_ascent(Engine *e, const Graph *graph);
// False if the heaviest, times the size of the graph, is above MOST_WEIGHT.
bool set_weights(DualAscent *dual, const i64 *weights);
// It may stop as soon as the bound is above `enough`.
void ascend(Engine *e, DualAscent *dual, i64 enough);
// After a full ascent: makes a light tree the values that branching tries first (light_tree.c).
void prefer_light_tree(Engine *e, DualAscent *dual);

#endif
