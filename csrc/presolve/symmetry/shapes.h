// What may be permuted in the arguments of each kind without changing what it says.
//
// Each argument has two letters. The first is its *axis*:
//   .     its items stay in their places;
//   a, b  they may be reordered, along with those of the other arrays on this axis;
//   p, q  it is indexed by the values of that family, from the next argument on (or from 1, in an
//         element), so its items move when these are renamed.
// The second is its *family*:
//   #     its values are numbers;
//   p, q  they are only compared for equality, within the family, so they may be renamed.
// A kind that is not listed has ".#" throughout, which is always safe.
#ifndef PRESOLVE_SYMMETRY_SHAPES_H
#define PRESOLVE_SYMMETRY_SHAPES_H

#include "model/constraints.h"

enum { IN_PLACE = '.', NUMBERS = '#', FIRST_FAMILY = 'p', FAMILY_COUNT = 2 };

typedef struct {
    char axis, family;
} Shape;

static inline Shape shape_of(const Constraint *c, u32 argument) {
    static const char *const SHAPES[NUMBER_OF_KINDS] = {
        [KIND_MEMBER] = ".p .p",
        [KIND_MAXIMUM] = "a# .#",
        [KIND_MINIMUM] = "a# .#",
        [KIND_ELEMENT] = ".p pq .q",
        [KIND_ALL_DIFFERENT] = "ap .p",
        [KIND_INVERSE] = "pq .# qp .#",
        [KIND_CIRCUIT] = "pp .#",
        [KIND_SUBCIRCUIT] = "pp .#",
        [KIND_CARDINALITY] = "ap bp b#",
        [KIND_COUNT] = "ap .p .#",
        [KIND_NVALUE] = "ap .#",
        [KIND_BIN_PACKING] = "p# .# ap a#",
        [KIND_CUMULATIVE] = "a# a# a# a# .#",
        [KIND_DISJUNCTIVE] = "a# a# a# .#",
        [KIND_DIFFN] = "a# a# a# a# .#",
    };
    const char *letters = SHAPES[c->kind];
    if (!letters)
        return (Shape){IN_PLACE, NUMBERS};
    assert(strlen(letters) + 1 == 3 * (size_t)c->count);
    letters += 3 * (size_t)argument;
    return (Shape){letters[0], letters[1]};
}

static inline i64 first_index(const Model *m, const Constraint *c, u32 argument) {
    return c->kind == KIND_ELEMENT ? 1 : constant_argument(m, c, argument + 1);
}

#endif
