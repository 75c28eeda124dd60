// Every node on a tour can reach every other. A part of the propagator in circuit.c.
#ifndef ENGINE_PROPAGATORS_CONNECTIVITY_H
#define ENGINE_PROPAGATORS_CONNECTIVITY_H

#include "engine/propagators/value_graph.h"

typedef struct Connectivity Connectivity;

// Keeps `skipped`, which must not be in scratch memory.
Connectivity *new_connectivity(Engine *e, const ValueGraph *graph, const Lit *skipped);
bool filter_by_connectivity(Engine *e, Connectivity *connectivity);

#endif
