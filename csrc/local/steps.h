// The two ways to choose the next move.
#ifndef LOCAL_STEPS_H
#define LOCAL_STEPS_H

#include "local/state.h"

void forget_weights(LocalSearch *ls);
void descend_once(LocalSearch *ls, const LocalSlice *slice);
void anneal_once(LocalSearch *ls, const LocalSlice *slice, double temperature);

#endif
