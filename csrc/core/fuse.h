// Bounds can creep through a wide domain for longer than a probe's whole budget. A fuse watches
// such domains, and breaks the probe off with a conflict that nobody may analyse.
#ifndef CORE_FUSE_H
#define CORE_FUSE_H

#include "core/propagator.h"

typedef struct {
    Propagator base;
    u64 deadline; // in ticks
    bool blown;
} Fuse;

// Both at the root.
Fuse *attach_fuse(Engine *e, u64 deadline);
void detach_fuse(Engine *e, Fuse *fuse);

#endif
