// Which FlatZinc constraints a constraint came from.
//
// An origin below the model's `source_count` is one FlatZinc constraint. A greater one is the union
// of a pair of earlier origins. NONE is the empty one.
#ifndef MODEL_ORIGINS_H
#define MODEL_ORIGINS_H

#include "model/model.h"

u32 join_origins(Model *m, u32 a, u32 b);
// One of its FlatZinc constraints, for a message; NONE if it has none.
u32 first_source(const Model *m, u32 origin);

#endif
