// How many items have each value. Its memory depends on their number, and not on their domains.
#ifndef LOCAL_MEASURES_TALLY_H
#define LOCAL_MEASURES_TALLY_H

#include "local/measure.h"

typedef struct {
    i64 value;
    u32 count;
    u32 holders; // the xor of their numbers, which is the holder if there is one
} TallyCell;

// An array if the values lie close together, and otherwise a hash table with linear probing.
typedef struct {
    TallyCell *cells;
    u64 size;
    i64 first;
    bool is_dense;
    u32 distinct;
} Tally;

Tally new_tally(LocalSearch *ls, Arena *arena, Range values, u32 items);
// An empty one, for any values of the node's first slots.
Tally tally_for_inputs(LocalSearch *ls, Arena *arena, const Node *node, u32 items);
void leave_sparse_cell(Tally *tally, TallyCell *cell);

// Its count is zero if no item has the value.
static inline TallyCell *tally_cell(const Tally *tally, i64 value) {
    if (tally->is_dense) {
        u64 place = (u64)value - (u64)tally->first;
        return &tally->cells[place < tally->size ? place : tally->size];
    }
    u64 place = scramble((u64)value) & (tally->size - 1);
    while (tally->cells[place].count && tally->cells[place].value != value)
        place = (place + 1) & (tally->size - 1);
    return &tally->cells[place];
}

// Returns how many have the value now.
static inline u32 tally_add(Tally *tally, i64 value, u32 item) {
    TallyCell *cell = tally_cell(tally, value);
    tally->distinct += !cell->count;
    *cell = (TallyCell){value, cell->count + 1, cell->holders ^ item};
    return cell->count;
}

static inline void tally_remove(Tally *tally, i64 value, u32 item) {
    TallyCell *cell = tally_cell(tally, value);
    assert(cell->count);
    cell->holders ^= item;
    if (--cell->count)
        return;
    tally->distinct--;
    if (!tally->is_dense)
        leave_sparse_cell(tally, cell);
}

// NONE unless exactly one item has it.
static inline u32 sole_holder(const Tally *tally, i64 value) {
    const TallyCell *cell = tally_cell(tally, value);
    return cell->count == 1 ? cell->holders : NONE;
}

// A value of the link that no item has; false if a bounded search finds none.
bool draw_unused_value(LocalSearch *ls, const Tally *tally, Link link, u32 probes, i64 *value);
// Adds different values for the node's first slots to the trial move, as far as greed finds them.
void arrange_differently(LocalSearch *ls, const Node *node, u32 items);

#endif
