// The model as linear rows over the engine's integers and Booleans, in exact arithmetic.
#ifndef ENGINE_RELAXATION_RELAXATION_H
#define ENGINE_RELAXATION_RELAXATION_H

#include "engine/core/operand.h"
#include "engine/relaxation/api.h"
#include "engine/simplex/simplex.h"

// A variable less its lower bound at the time. The simplex sees that divided by the width.
typedef struct {
    Operand operand; // a positive literal or side, as it is
    i64 origin, width;
} LpColumn;

typedef struct {
    i64 coefficient;
    u32 column;
} RowEntry;

// lower <= its entries <= upper. The simplex sees it divided by `norm`.
typedef struct {
    i64 lower, upper;
    i64 span; // the sum of |coefficient| * width, which bounds every number in it
    double norm;
    u32 first, count;
    u64 hash;
} LpRow;

// A term of an inequality that the rows imply.
typedef struct {
    Operand operand;
    i64 coefficient; // positive
    i64 rise;        // of the term, above its root bound
    i64 most;        // the bound that follows for the operand
} CertifiedTerm;

struct Relaxation {
    VEC(LpColumn) columns;
    VEC(LpRow) rows;
    VEC(RowEntry) entries;
    u32 objective; // its column
    bool is_usable;
    Simplex simplex;

    // While it is built.
    u32 *boolean_columns, *integer_columns; // plus one, or 0
    u32 most_entries;

    // engine/relaxation/certificate.c
    i64 *combined; // per column
    CertifiedTerm *terms;
};

static inline bool has_relaxation(const Engine *e) {
    return e->relaxation && e->relaxation->is_usable;
}

// engine/relaxation/rows.c
void start_rows(Engine *e, u32 most_entries);
bool has_too_many_entries(const Engine *e);
bool has_column(const Engine *e, Operand x);
// Merges the rows that differ only in their bounds, and hands all to the simplex.
void finish_rows(Engine *e);

// engine/relaxation/collect.c: the rows of all constraints. At the root.
void collect_rows(Engine *e);

// engine/relaxation/certificate.c: propagates the rows, combined by the simplex's multipliers, or
// by its proof that they have no solution. False on conflict.
bool propagate_certificate(Engine *e, bool is_infeasible);

// engine/relaxation/bounding.c
// At the fixpoint of the root: engine_relax, for an objective that is an integer.
RelaxationReport relax_root(Engine *e, u32 most_entries, u64 ticks);
void free_relaxation(Engine *e);
// At a fixpoint: bounds the node, and propagates what that changes. False on conflict.
bool propagate_relaxation(Engine *e);
// False if it has nothing to offer.
bool choose_by_relaxation(Engine *e, bool guided, Atom *decision);

#endif
