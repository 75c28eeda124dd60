// A hash index from keys to ids, by linear probing. The keys stay where they are stored anyway:
// the index yields the ids with a matching hash, and the caller compares.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    uint32_t hash; // 0 in a free slot
    int32_t id;
} IndexSlot;

typedef struct {
    IndexSlot *slots;
    size_t count, capacity; // the capacity is 0 or a power of two
} Index;

typedef struct {
    const Index *index;
    uint32_t hash;
    size_t position;
    int32_t id;
} IndexProbe;

// False when memory runs out.
bool fzn_index_insert(Index *index, uint32_t hash, int32_t id);

static inline IndexProbe index_probe(const Index *index, uint32_t hash) {
    return (IndexProbe){.index = index, .hash = hash, .position = hash};
}

// Moves `probe->id` to the next candidate, if there is one.
static inline bool index_next(IndexProbe *probe) {
    if (!probe->index->capacity)
        return false;
    for (;;) {
        IndexSlot slot = probe->index->slots[probe->position++ & (probe->index->capacity - 1)];
        probe->id = slot.id;
        if (slot.hash == probe->hash || !slot.hash)
            return slot.hash != 0;
    }
}

static inline uint64_t hash_mix(uint64_t state, uint64_t word) {
    unsigned __int128 product = (unsigned __int128)(state ^ word) * 0x9E3779B97F4A7C15u;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

// Never 0.
static inline uint32_t hash_bytes(const void *data, size_t length) {
    const unsigned char *bytes = data;
    uint64_t state = length, word;
    for (; length >= sizeof word; bytes += sizeof word, length -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        state = hash_mix(state, word);
    }
    for (word = 0; length; length--)
        word = word << 8 | bytes[length - 1];
    return (uint32_t)hash_mix(state, word) | 1u << 31;
}
