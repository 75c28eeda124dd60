#ifndef ENGINE_PROPAGATORS_ENERGY_CUTS_H
#define ENGINE_PROPAGATORS_ENERGY_CUTS_H

#include "engine/propagators/task.h"

// For the relaxation of a resource. Without a capacity it is a machine, which each task fills.
void separate_energy(Engine *e, const Task *tasks, u32 count, const View *capacity);

#endif
