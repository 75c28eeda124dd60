// From FlatZinc to the model. This folder is the one place that knows FlatZinc's predicates; only
// the checker of solutions has a list of its own.
#ifndef TRANSLATE_API_H
#define TRANSLATE_API_H

#include "flatzinc/flatzinc.h"
#include "model/api.h"

// A line for each predicate that can be translated: "NAME: PARAMETER, ...", or "NAME = OTHER" if a
// call of NAME with the arity of OTHER is one of those. A parameter is `bool`, `int` or `set`,
// after `var` if it may be a variable, and before `[]` if it is an array. Arrays with the same
// letter in their brackets must be equally long. Returns the length, and writes only if it is below
// `capacity`.
size_t list_predicates(char *text, size_t capacity);

// Fills an empty model. Each FlatZinc term keeps its number. `is_left_out` may be null, or has a
// flag for each constraint; they are numbered group after group.
Outcome model_translate(Model *m, const FznModel *source, const uint8_t *is_left_out);

#endif
