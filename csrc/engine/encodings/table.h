#ifndef ENGINE_ENCODINGS_TABLE_H
#define ENGINE_ENCODINGS_TABLE_H

#include "engine/encodings/encoding.h"

typedef struct {
    const Operand *xs;
    u32 arity, rows;
    i64 *cells; // row by row; used up by posting
} Table;

// The operands form one of the rows; domain consistent. With `is_implied`, other constraints
// enforce the same on bounds, so a propagator for it may be switched down to that.
void post_table(Engine *e, Table table, bool is_implied);

#endif
