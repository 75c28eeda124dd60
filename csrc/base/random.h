// Seeded random numbers and hashing.
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include "base/types.h"

// SplitMix64 (Steele, Lea and Flood, 2014).
static inline u64 scramble(u64 z) {
    z *= 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

static inline u64 draw_below(u64 *state, u64 bound) {
    return (u64)(((unsigned __int128)scramble(++*state) * bound) >> 64);
}

static inline u64 extend_hash(u64 hash, u64 word) {
    hash = (hash + word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29;
}

#endif
