#ifndef LOWER_REPEATS_H
#define LOWER_REPEATS_H

#include "lower/forms.h"

// Marks the rows that repeat an earlier one, and makes their results views of that one's.
void merge_repeats(Engine *e, const Source *sources, u32 count);

#endif
