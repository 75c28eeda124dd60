// What local search knows of a kind of constraint. model/kinds.h names a Measure for each.
#ifndef LOCAL_MEASURE_H
#define LOCAL_MEASURE_H

#include "local/domains.h"

#define FAR ((i128)1 << 100) // as an end of a range: none

// Any function may be null, but for one of `violation` and `compute`.
struct Measure {
    // A bit for each argument whose terms are inputs. They fill the slots in their order.
    unsigned arguments;
    // The argument of an element that has its items, or 0. Only the selected one is an input.
    u32 items;
    // The chance, in percent, that a change of an input goes through `keep`.
    u32 loyalty;

    // Calls offer_definition for the slots that it could define, besides a function's result.
    void (*offer)(LocalSearch *ls, Node *node);
    // Builds the state from the node's values.
    void (*prepare)(LocalSearch *ls, Node *node);
    // One of the node's values has changed, perhaps by being undone.
    void (*update)(LocalSearch *ls, Node *node, u32 slot, i64 old);
    // Sets what it defines. Returns zero if the body holds, and more the further it is from that.
    i64 (*violation)(LocalSearch *ls, Node *node);
    // Of a function, whose result is the last slot. False if there is none.
    bool (*compute)(LocalSearch *ls, Node *node, i128 *result);

    // These draw a wish for an input: that would help the body to hold; to fail; or to bring what
    // it computes for a slot into a range. False if they find none.
    bool (*blame)(LocalSearch *ls, Node *node, Wish *wish);
    bool (*spoil)(LocalSearch *ls, Node *node, Wish *wish);
    bool (*steer)(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish);

    // Fills the trial move: it gives the slot this value, and tries to keep the constraint true.
    bool (*keep)(LocalSearch *ls, Node *node, u32 slot, i64 value);
    // Fills the trial move with a random assignment that tries to satisfy the constraint.
    void (*arrange)(LocalSearch *ls, Node *node);
};

#define DECLARE_MEASURE(NAME, name, parameters, traits, meaning, rule, lowering, measure, ...)     \
    extern const Measure measure;
KINDS(DECLARE_MEASURE)
#undef DECLARE_MEASURE

// A variable's other definitions go first.
void offer_definition(LocalSearch *ls, const Node *node, u32 slot);
// Gives a slot that the node defines the nearest value that it can have.
void define_slot(LocalSearch *ls, Node *node, u32 slot, i128 value);

// These three are false if the link cannot move that way, or is there already.
bool wish_within(LocalSearch *ls, Link link, i128 low, i128 high, Wish *wish);
bool wish_other_value(LocalSearch *ls, Link link, Wish *wish);

static inline bool wish_value(LocalSearch *ls, Link link, i128 value, Wish *wish) {
    return wish_within(ls, link, value, value, wish);
}

// Adds to the trial move. False if the link's variable is not searched or lacks the value.
bool add_change(LocalSearch *ls, Link link, i128 value);

// As an index from 0; NONE unless it is one of the `count` values from `first` on.
static inline u32 index_from(i64 value, i64 first, u32 count) {
    i128 index = (i128)value - first;
    return index >= 0 && index < count ? (u32)index : NONE;
}

static inline i128 distance_to(Range range, i128 value) {
    return max128(max128(range.low - value, value - range.high), 0);
}

static inline u32 argument_length(const LocalSearch *ls, const Node *node, u32 argument) {
    return array_argument(ls->model, source_of(ls, node), argument).count;
}

static inline i64 parameter_of(const LocalSearch *ls, const Node *node, u32 argument) {
    return constant_argument(ls->model, source_of(ls, node), argument);
}

// Of an array of constants.
i64 *parameters_of(LocalSearch *ls, const Node *node, u32 argument);

#endif
