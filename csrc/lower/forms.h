// Normal forms of the model's constraints, over the roots of their terms. Constraints with equal
// forms have equal results.
#ifndef LOWER_FORMS_H
#define LOWER_FORMS_H

#include "lower/call.h"

// The first word of a form. After SUM_AT_MOST and SUM_EQUALS come the constant and then pairs of
// a root and its coefficient; the roots rise, and the first coefficient is positive.
enum { SUM_AT_MOST, SUM_EQUALS, ANY_OF, FIRST_PREDICATE };
enum { SUM_HEADER_WORDS = 2 };

typedef struct {
    i64 *words;
    u32 size;
    i32 result;   // the term that has the form's value; TERM_TRUE for a plain constraint
    bool negated; // it has the opposite truth value
    bool half;    // the result, if true, only implies the constraint
} NormalForm;

typedef struct Rule Rule;

// A group of constraints, and how to read it.
typedef struct {
    const Constraints *constraints;
    u8 *redundant; // per row
    const Rule *rule;
    u32 id;
    bool controlled, half;
} Source;

Source new_source(const Constraints *constraints, u32 id, u8 *redundant);
// With room, in scratch memory, for the form of any of their rows.
NormalForm new_form(Engine *e, const Source *sources, u32 count);
// False if the numbers are too large for the row to have one.
bool read_form(Engine *e, const Source *source, u32 row, NormalForm *form);
// Whether the rows are plain constraints that a sum is not zero.
bool holds_disequalities(const Source *source);

#endif
