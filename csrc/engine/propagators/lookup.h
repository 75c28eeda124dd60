#ifndef ENGINE_PROPAGATORS_LOOKUP_H
#define ENGINE_PROPAGATORS_LOOKUP_H

#include "engine/propagators/column.h"

// result = cells[row][column] for constants and a bounded result. Keeps the indices consistent with
// the bounds of the result, and makes no literal for a cell or a result.
void add_lookup(Engine *e, Column row, Column column, const i64 *cells, View result);

#endif
