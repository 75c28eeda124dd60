#ifndef POST_FUNCTION_H
#define POST_FUNCTION_H

#include "post/call.h"

// `when` is true exactly if the argument of the function has some one value.
typedef struct {
    i64 result;
    Lit when;
} Case;

// The result is that of the one case that holds; domain consistent. Reorders the cases.
void post_cases(Engine *e, Operand result, Case *cases, u32 count);

#endif
