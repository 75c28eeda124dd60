#ifndef LOWER_ELEMENT_H
#define LOWER_ELEMENT_H

#include "lower/call.h"

// Confines the index to 1..count, and returns [index = i + 1] for each i.
Lit *index_literals(Engine *e, Operand index, u32 count);

// Posts an element constraint without its index's literals, if the model cannot afford those
// (lower/large_element.c).
bool post_if_large_element(Engine *e, const Call *call);

#endif
