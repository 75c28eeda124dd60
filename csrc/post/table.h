#ifndef POST_TABLE_H
#define POST_TABLE_H

#include "post/call.h"

typedef struct {
    const Operand *xs;
    u32 arity, rows;
    i64 *cells; // row by row; used up by posting
} Table;

// The operands form one of the rows; domain consistent. With `is_implied`, other constraints
// enforce the same on bounds, so a propagator for it may be switched down to that.
void post_table(Engine *e, Table table, bool is_implied);

#endif
