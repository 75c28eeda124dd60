// Parts of a model: what is left of it when most variables keep their values in a solution.
//
// A part is a model with terms of its own, so the work on it does not grow with the whole. Put a
// solution of the part, after its postsolve, over the values that it was cut from: that is a
// solution of the whole, which needs the whole's postsolve. It may violate the constraints that
// only break symmetry, as they are left out.
#ifndef MODEL_PARTS_API_H
#define MODEL_PARTS_API_H

#include "model/api.h"

// Cuts parts from one concluded model, on one thread.
typedef struct Restrictor Restrictor;

// When a root is *open*, that is, a variable of the part.
typedef enum {
    OPEN_NEVER,
    OPEN_WITH_INPUTS,     // if a variable that its definition reads is open
    OPEN_WITH_NEIGHBOURS, // if it shares a constraint with an open variable
    OPEN_ALWAYS
} Openness;

typedef struct {
    int64_t term, lower, upper;
} TermBounds;

typedef struct {
    int64_t term, value;
} TermValue;

// start + duration <= next
typedef struct {
    int64_t start, duration, next;
} TermPrecedence;

// All in the terms of the whole.
typedef struct {
    const int64_t *values;   // a solution, after postsolve
    const uint8_t *openness; // per term, and read for variables
    const int32_t *named;    // those of them that are open get a place, and presolve keeps them
    const TermBounds *bounds;
    const TermValue *choices; // sorted; a term that is listed takes one of its listed values
    const TermPrecedence *precedences;
    const int32_t *block; // terms that keep their differences
    uint32_t named_count, bound_count, choice_count, precedence_count, block_count;
} Restriction;

// Null if memory runs out.
Restrictor *restrictor_new(const Model *whole);
void restrictor_free(Restrictor *r);

// The openness under which the held terms keep their values and the rest go with them.
void restrictor_hold(const Restrictor *r, const int32_t *held, uint32_t count, uint8_t *openness);
// Fills an empty model. Both arrays have room for the whole's terms: `places` gets the part's term
// for each, or -1, and `sources` the reverse. The objective always has a place.
Outcome model_restrict(Model *part, const Restrictor *r, const Restriction *restriction,
                       int32_t *places, int32_t *sources);

// The structure that neighbourhoods follow. These two fill up to `capacity`, and return how many
// there are: the unconditional constraints of a kind, and the terms of one's argument.
uint32_t model_find_globals(const Model *m, const char *kind, int32_t *constraints,
                            uint32_t capacity);
uint32_t model_argument(const Model *m, uint32_t constraint, uint32_t position, int32_t *terms,
                        uint32_t capacity);
// What the values first, first + 1, ... of a variable cost, by the widest table of constants that
// it alone indexes; infinity where it has no entry. False if there is no such table.
bool restrictor_look_up(Restrictor *r, int32_t term, int64_t first, uint32_t count, double *costs);

#endif
