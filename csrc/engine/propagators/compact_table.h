#ifndef ENGINE_PROPAGATORS_COMPACT_TABLE_H
#define ENGINE_PROPAGATORS_COMPACT_TABLE_H

#include "engine/propagators/column.h"

// A table whose cells are indices into the columns.
typedef struct {
    const Column *columns;
    const u32 *symbols;
    u32 arity, rows;
} Relation;

static inline u32 symbol_at(const Relation *relation, u32 row, u32 column) {
    return relation->symbols[(size_t)row * relation->arity + column];
}

size_t count_values(const Relation *relation);
// Whether a set of rows for each value takes memory in proportion to the table.
bool fits_compact_table(const Relation *relation);
// Domain consistent. If it `is_implied` by others, it rests while switched to bounds strength.
void add_compact_table(Engine *e, const Relation *relation, bool is_implied);

#endif
