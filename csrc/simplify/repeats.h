#ifndef SIMPLIFY_REPEATS_H
#define SIMPLIFY_REPEATS_H

#include "simplify/forms.h"

// Marks the rows that repeat an earlier one, and makes their results views of that one's.
void merge_repeats(Engine *e, const Source *sources, u32 count);

#endif
