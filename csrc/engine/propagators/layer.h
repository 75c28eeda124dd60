// Layered decision diagrams: the solutions are the paths from the first layer through the last.
#ifndef ENGINE_PROPAGATORS_LAYER_H
#define ENGINE_PROPAGATORS_LAYER_H

#include "engine/propagators/column.h"

typedef struct {
    u32 from, to; // nodes of this layer and of the next
    u32 symbol;   // index into the column
    i64 cost;
} Arc;

// The arcs are sorted by `from`. The diagram is deterministic if no two agree in that and in their
// symbol. Every node can be reached from node 0 of the first layer, and the arcs of the last layer
// all lead to node 0.
typedef struct {
    Column column;
    Arc *arcs;
    u32 arc_count;
    u32 width; // nodes
    // Once it is encoded in clauses: a literal per bundle of arcs with the same ends and cost.
    const Lit *edges;
    const i64 *edge_costs;
    u32 edge_count;
} Layer;

#endif
