#ifndef ENGINE_PROPAGATORS_ELEMENT_VALUES_H
#define ENGINE_PROPAGATORS_ELEMENT_VALUES_H

#include "engine/propagators/column.h"

// result = items[index] value by value, for a result whose column has the values least, least + 1
// and so on. It adds to constraints that enforce the same on bounds, and rests while it
// is switched to that strength.
void add_element_values(Engine *e, Column index, const Operand *items, Column result, i64 least);

#endif
