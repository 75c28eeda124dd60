// Decision diagrams as clauses.
#ifndef ENGINE_ENCODINGS_DIAGRAM_H
#define ENGINE_ENCODINGS_DIAGRAM_H

#include "engine/propagators/layer.h"

// Domain consistent, costs aside. If that would take more than `budget` new literals, it posts
// nothing and returns false. Either way, the layers are left reduced, with their arcs in any order.
bool post_diagram(Engine *e, Layer *layers, u32 depth, u32 budget);

#endif
