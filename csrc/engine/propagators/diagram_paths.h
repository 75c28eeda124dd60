#ifndef ENGINE_PROPAGATORS_DIAGRAM_PATHS_H
#define ENGINE_PROPAGATORS_DIAGRAM_PATHS_H

#include "engine/propagators/layer.h"

// Of the sum of each layer's greatest cost, without its sign.
#define MOST_PATH_COST ((i64)1 << 58)

// Some path of a reduced diagram spells the columns' values, and `total` is its cost. Where two
// paths spell the same values, they must cost the same.
void add_diagram_paths(Engine *e, const Layer *layers, u32 depth, View total);

#endif
