// Bounds that creep through a wide domain would fill the trail with one entry per step. So an
// overlong level is boiled down to one entry per variable, all explained by the decisions.
#include <stdlib.h>

#include "engine/core/domain.h"

typedef struct {
    Saved saved;
    u32 order;
} Numbered;

static int by_address_then_order(const void *a, const void *b) {
    const Numbered *left = a;
    const Numbered *right = b;
    if (left->saved.address != right->saved.address)
        return (uintptr_t)left->saved.address < (uintptr_t)right->saved.address ? -1 : 1;
    return (left->order > right->order) - (left->order < right->order);
}

// Only the first value saved for a cell is ever restored.
static void condense_saved(Engine *e, u32 start) {
    u32 count = e->saved.size - start;
    Numbered *sorted = resize_block(e, NULL, count, sizeof(Numbered));
    for (u32 i = 0; i < count; i++)
        sorted[i] = (Numbered){e->saved.items[start + i], i};
    qsort(sorted, count, sizeof(Numbered), by_address_then_order);
    e->saved.size = start;
    for (u32 i = 0; i < count; i++)
        if (i == 0 || sorted[i].saved.address != sorted[i - 1].saved.address)
            e->saved.items[e->saved.size++] = sorted[i].saved;
    free(sorted);
}

void condense_level(Engine *e) {
    assert(e->level && e->wake_head == e->trail_size);
    Level level = VEC_LAST(e->levels);
    u32 size = level.trail + 1;
    for (u32 position = size; position < e->trail_size; position++) {
        Entry entry = e->trail[position];
        entry.reason = reason_of_kind(REASON_DECISIONS, 0);
        if (!entry.is_bound) {
            e->position[entry.subject >> 1] = size;
            e->trail[size++] = entry;
            continue;
        }
        Change change = e->changes[position];
        if (change.earlier > level.trail)
            continue;
        change.bound = e->lb[entry.subject];
        for (Lit literal = e->sides[entry.subject].strongest;
             e->meaning[literal].value > change.previous; literal = weaker_literal(e, literal))
            e->position[literal >> 1] = size;
        e->sides[entry.subject].latest = size;
        e->changes[size] = change;
        e->trail[size++] = entry;
    }
    e->trail_size = e->clause_head = e->wake_head = size;
    e->antecedents.size = e->reason_start = level.antecedents;
    condense_saved(e, level.saved);
}
