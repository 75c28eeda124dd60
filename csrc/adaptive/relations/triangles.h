#ifndef ADAPTIVE_RELATIONS_TRIANGLES_H
#define ADAPTIVE_RELATIONS_TRIANGLES_H

#include "adaptive/relations/relations.h"

// Lists each relation's triangles. If there are more than `most` in all, it lists none and returns
// false.
bool find_triangles(Engine *e, u64 most);

#endif
