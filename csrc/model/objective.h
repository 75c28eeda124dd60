#ifndef MODEL_OBJECTIVE_H
#define MODEL_OBJECTIVE_H

#include "model/model.h"

// Finds the objective's terms. It needs the definitions.
void expand_objective(Model *m);

#endif
