// What each row of the model costs, for the report. cffi parses this header too.
#ifndef ADAPTIVE_METERING_API_H
#define ADAPTIVE_METERING_API_H

#include "engine/api.h"

// It needs the network. The search stays the same, tick for tick.
Outcome engine_start_metering(Engine *e);

// The other calls may come from any thread, and do nothing if the metering has not started.

// Adds to a number per row.
void engine_add_row_costs(const Engine *e, double *failures, double *ticks);

typedef struct {
    uintptr_t name; // a string
    uint32_t row;
    uint32_t strength; // 0 if it has no choice
} RowPropagator;

// Those that the rows were lowered to. Fills up to `capacity`, and returns their number.
uint32_t engine_row_propagators(const Engine *e, RowPropagator *propagators, uint32_t capacity);
// Once relations are recovered: sets, for each row on two variables, the relation between them.
void engine_row_relations(const Engine *e, int32_t *relations);

#endif
