// Domain consistency for all-different. A part of the propagator in all_different.c.
#ifndef PROPAGATORS_MATCHING_H
#define PROPAGATORS_MATCHING_H

#include "core/propagator.h"
#include "post/terms.h"
#include "propagators/value_graph.h"

typedef struct Matching Matching;

Matching *new_matching(Engine *e, const ValueGraph *graph, Ranges exempt);
// Its reasons are lazy ones of `owner`, which passes their notes to explain_matching.
bool filter_by_matching(Engine *e, Matching *matching, const Propagator *owner);
void explain_matching(Engine *e, Matching *matching, u32 note, Goal goal);

#endif
