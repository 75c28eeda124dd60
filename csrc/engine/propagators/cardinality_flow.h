#ifndef ENGINE_PROPAGATORS_CARDINALITY_FLOW_H
#define ENGINE_PROPAGATORS_CARDINALITY_FLOW_H

#include "engine/core/propagator.h"

// `takes` has a row per item: a literal for each value that has a total, and a last one for all
// other values. Keeps these literals domain consistent with the bounds of the totals. It adds to
// sums that enforce the totals, so at bounds strength it does nothing.
void add_cardinality_flow(Engine *e, const Lit *takes, u32 item_count, const View *totals,
                          u32 total_count);

#endif
