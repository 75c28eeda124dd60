#ifndef PROPAGATORS_ELEMENT_H
#define PROPAGATORS_ELEMENT_H

#include "core/propagator.h"

typedef struct {
    View item;
    Lit chosen;
} Choice;

// result = the item of the one choice that is made, on bounds.
void add_element(Engine *e, View result, const Choice *choices, u32 count);

#endif
