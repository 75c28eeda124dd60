// Layered decision diagrams: the solutions are the paths from the first layer through the last.
#ifndef ENGINE_ENCODINGS_DIAGRAM_H
#define ENGINE_ENCODINGS_DIAGRAM_H

#include "engine/propagators/column.h"

typedef struct {
    u32 from, to; // nodes of this layer and of the next
    u32 symbol;   // index into the column
} Arc;

// The arcs are sorted by `from` and then by `symbol`, and no two agree in both. Every node can be
// reached from node 0 of the first layer, and the arcs of the last layer all lead to node 0.
typedef struct {
    Column column;
    Arc *arcs;
    u32 arc_count;
    u32 width; // nodes
} Layer;

// Domain consistent. If that would take more than `budget` new literals, it posts nothing and
// returns false. Either way, the layers are used up.
bool post_diagram(Engine *e, Layer *layers, u32 depth, u32 budget);

#endif
