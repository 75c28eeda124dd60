// A hash table of constraints, for finding equal ones.
#ifndef PRESOLVE_HASHING_H
#define PRESOLVE_HASHING_H

#include "base/random.h"
#include "model/constraints.h"

typedef struct {
    u32 entry; // counted from 1; 0 in an empty slot
    u32 tag;   // more bits of the hash
} Slot;

typedef struct {
    Slot *slots;
    size_t mask;
} SlotTable;

// In scratch memory, for up to `count` entries.
static inline SlotTable new_slot_table(Model *m, size_t count) {
    size_t size = 1;
    while (size <= count + count / 2)
        size *= 2;
    return (SlotTable){SCRATCH(m, Slot, size), size - 1};
}

// The next slot that may hold an entry with this hash, or else the empty one where it belongs.
// `position` starts as the hash.
static inline Slot *next_slot(SlotTable table, u64 hash, u64 *position) {
    for (;;) {
        Slot *slot = &table.slots[(*position)++ & table.mask];
        if (!slot->entry)
            slot->tag = (u32)(hash >> 32);
        if (slot->tag == (u32)(hash >> 32))
            return slot;
    }
}

// Two sums are parallel if they differ at most in sign. This is that of the first weight.
static inline i64 orientation(const Model *m, const Constraint *c) {
    return weighted_terms_of(m, c)[0].weight < 0 ? -1 : 1;
}

static inline u64 hash_direction(const Model *m, const Constraint *c) {
    const WeightedTerm *terms = weighted_terms_of(m, c);
    u64 hash = 0, sign = (u64)orientation(m, c);
    for (u32 i = 0; i < c->count; i++)
        hash = extend_hash(extend_hash(hash, terms[i].term), sign * (u64)terms[i].weight);
    return hash;
}

static inline bool are_parallel(const Model *m, const Constraint *a, const Constraint *b) {
    const WeightedTerm *left = weighted_terms_of(m, a), *right = weighted_terms_of(m, b);
    i64 sign = orientation(m, a) * orientation(m, b);
    for (u32 i = 0; a->count == b->count && i < a->count; i++)
        if (left[i].term != right[i].term || left[i].weight != (i128)sign * right[i].weight)
            return false;
    return a->count == b->count;
}

#endif
