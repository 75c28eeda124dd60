// The binary network hidden in the model: for two of the network's variables, all that depends on
// them alone as one bit matrix. The model's own constraints stay, so a matrix may allow too much,
// but never too little.
#ifndef ADAPTIVE_RELATIONS_RELATIONS_H
#define ADAPTIVE_RELATIONS_RELATIONS_H

#include "engine/branching/network.h"

typedef u64 Word;

enum { WORD_BITS = 64, VALUE_BITS = 10, MAX_VALUES = 1 << VALUE_BITS, MAX_RELATIONS = 1 << 20 };
enum { MAX_WORDS = MAX_VALUES / WORD_BITS };

// A variable's root values at the time of recovery. Bit i of a set stands for values[i].
typedef struct {
    const i64 *values;
    u32 count, words;         // 0 if it is in no relation
    u32 first_arc, arc_count; // the arcs to it, by falling `most_conflicts`
} ValueList;

// One direction of a relation: the supports that the values of `from` have in `to`.
typedef struct {
    const Word *rows; // a set per value of `from`
    u32 from, to;
    u32 relation, reverse;
    u32 most_conflicts; // with more values than this left in `to`, every value has a support
} RelationArc;

// A third variable that is related to both: the arcs to it from the lesser and from the greater.
typedef struct {
    u32 arcs[2];
} Triangle;

struct Relations {
    ValueList *lists; // per variable of the network
    RelationArc *arcs;
    u32 count;
    bool *is_indirect;    // per relation: it passes through an introduced integer
    u32 *triangle_starts; // per relation, and one more
    Triangle *triangles;
};

static inline u32 words_for(u32 bits) {
    return (bits + WORD_BITS - 1) / WORD_BITS;
}

static inline bool has_bit(const Word *set, u32 bit) {
    return set[bit / WORD_BITS] >> (bit % WORD_BITS) & 1;
}

static inline void add_bit(Word *set, u32 bit) {
    set[bit / WORD_BITS] |= (Word)1 << (bit % WORD_BITS);
}

// The first member from `bit` on; NONE if there is none.
static inline u32 next_bit(const Word *set, u32 words, u32 bit) {
    for (u32 word = bit / WORD_BITS, skipped = bit % WORD_BITS; word < words; word++, skipped = 0)
        if (set[word] >> skipped)
            return word * WORD_BITS + skipped + (u32)__builtin_ctzll(set[word] >> skipped);
    return NONE;
}

// The set may lose members on the way.
#define EACH_BIT(bit, set, words)                                                                  \
    for (u32 bit = next_bit(set, words, 0); bit != NONE; bit = next_bit(set, words, bit + 1))

static inline u32 count_bits(const Word *set, u32 words) {
    u32 count = 0;
    for (u32 word = 0; word < words; word++)
        count += (u32)__builtin_popcountll(set[word]);
    return count;
}

static inline const Word *supports_of(const Relations *all, const RelationArc *arc, u32 value) {
    return arc->rows + (size_t)value * all->lists[arc->to].words;
}

#define EACH_ARC_TO(arc, all, variable)                                                            \
    for (const RelationArc *arc = (all)->arcs + (all)->lists[variable].first_arc,                  \
                           *arc##_end = arc + (all)->lists[variable].arc_count;                    \
         arc != arc##_end; arc++)

#endif
