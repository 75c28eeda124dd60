#ifndef ENGINE_ENCODINGS_FUNCTION_H
#define ENGINE_ENCODINGS_FUNCTION_H

#include "engine/encodings/encoding.h"

// A range for each distinct value, in rising order. Overwrites the values.
Ranges distinct_values(Engine *e, i64 *values, u32 count);
// Restricts x to values that have a range each, and returns their literals.
Lit *value_literals(Engine *e, Operand x, Ranges values);

// `when` is true exactly if the argument of the function has some one value.
typedef struct {
    i64 result;
    Lit when;
} Case;

// The result is that of the one case that holds; domain consistent. Reorders the cases.
void post_cases(Engine *e, Operand result, Case *cases, u32 count);

#endif
