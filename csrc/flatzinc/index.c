#include "flatzinc/index.h"

#include <stdlib.h>

static void place(Index *index, IndexSlot slot) {
    size_t mask = index->capacity - 1, position = slot.hash & mask;
    while (index->slots[position].hash)
        position = (position + 1) & mask;
    index->slots[position] = slot;
    index->count++;
}

static bool enlarge(Index *index) {
    Index larger = {.capacity = index->capacity ? 2 * index->capacity : 256};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < index->capacity; i++)
        if (index->slots[i].hash)
            place(&larger, index->slots[i]);
    free(index->slots);
    *index = larger;
    return true;
}

bool fzn_index_insert(Index *index, uint32_t hash, int32_t id) {
    if (3 * index->count >= 2 * index->capacity && !enlarge(index))
        return false;
    place(index, (IndexSlot){hash, id});
    return true;
}
