#ifndef ENGINE_PROPAGATORS_SPAN_H
#define ENGINE_PROPAGATORS_SPAN_H

#include "engine/core/propagator.h"

// start + duration, for narrow views. Asking again gives the same view, so what is learnt about a
// task's end on one resource holds on the others.
View end_of(Engine *e, View start, View duration);

#endif
