// Domain consistency for all-different. A part of the propagator in all_different.c.
#ifndef ENGINE_PROPAGATORS_MATCHING_H
#define ENGINE_PROPAGATORS_MATCHING_H

#include "engine/core/operand.h"
#include "engine/core/propagator.h"
#include "engine/propagators/value_graph.h"

typedef struct Matching Matching;

Matching *new_matching(Engine *e, const ValueGraph *graph, Ranges exempt);
// Its reasons are lazy ones of `owner`, which passes their payloads to explain_matching.
bool filter_by_matching(Engine *e, Matching *matching, const Propagator *owner);
void explain_matching(Engine *e, Matching *matching, u32 payload, Goal goal);

#endif
