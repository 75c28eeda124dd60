// The model as linear rows over the engine's integers and Booleans.
//
// Rows are exact, and wait in a pool; the simplex holds the active ones, in floating point. It only
// suggests multipliers. Bounds, conflicts and cuts come from adding up rows in integers.
#ifndef ENGINE_RELAXATION_RELAXATION_H
#define ENGINE_RELAXATION_RELAXATION_H

#include "engine/core/operand.h"
#include "engine/relaxation/api.h"
#include "engine/relaxation/rows.h"
#include "engine/simplex/simplex.h"

// No row's activity ranges over more, so that a double holds it exactly.
#define LARGEST_SPAN ((i64)1 << 50)

// What a node may spend. An unfinished simplex still gives a bound, and goes on at the next node.
enum { NODE_TICKS = 1000000 };

static const double INTEGRALITY_TOLERANCE = 1e-4;

typedef enum {
    COLUMN_INTEGER,
    COLUMN_LITERAL,
    COLUMN_CONJUNCTION // of literals, and 0 once one is false; the engine has no variable for it
} ColumnKind;

// A variable less `origin`, its lower bound when the column was made. Every column is an integer.
typedef struct {
    u32 subject; // a positive Var or Lit; or where a conjunction starts in `conjunctions`
    ColumnKind kind;
    i64 origin, width;
    i64 lower, upper; // at the last solve
} LpColumn;

typedef struct {
    i64 coefficient;
    u32 column;
} RowEntry;

typedef enum {
    ROW_EAGER, // active from the start
    ROW_LAZY,  // active once it is violated
    ROW_CUT    // the same, and forgotten when it is no longer needed
} RowKind;

// lower <= its entries <= upper
typedef struct {
    i64 lower, upper;
    i64 span; // the sum of |coefficient| * width, which bounds every number in it
    double norm;
    u32 first, count;
    u32 place; // among the simplex's rows, or NONE
    u8 age;    // for how many rounds it has been slack there
    u8 kind;
} LpRow;

// A literal that has no column, as it is a short sum of others.
typedef struct {
    u32 first, count; // in `defining_entries`
    i64 constant;
} Definition;

// A sum over the columns that is at most `limit`.
typedef struct {
    VEC(i128) coefficients; // per column
    VEC(bool) is_listed;
    IndexVec support;
    i128 limit;
    bool is_spoilt; // by a number that is too large
} Combination;

// Per direction, down and up: the gains in the bound per unit that branching has moved a column.
typedef struct {
    double gains[2];
    u32 counts[2];
} PseudoCost;

// The last decision that was made on a fractional column.
typedef struct {
    u32 column; // NONE once its gain is known
    bool rises;
    double distance, objective;
    u64 node, failures;
} Branch;

// A term of an inequality that the rows imply.
typedef struct {
    i128 coefficient; // positive
    u32 subject;      // a Var or Lit of either sign
    bool is_literal;
    i64 lower, range; // of the subject, at present
    i64 rise;         // of that lower bound, above the root's
} CertifiedTerm;

struct Relaxation {
    bool is_built;
    RelaxationCounts counts;

    VEC(LpColumn) columns;
    IndexVec boolean_columns, integer_columns; // NONE without one
    IndexVec boolean_definitions;              // the same
    VEC(Definition) definitions;
    VEC(RowEntry) defining_entries;
    LitVec conjunctions; // each ends with NONE

    u32 objective_column; // or NONE
    double objective_sign;

    VEC(LpRow) rows; // the pool; cuts come last
    VEC(RowEntry) entries;
    u32 first_cut;
    u32 most_entries;
    IndexVec row_table; // while it is built: the rows by hash
    IndexVec active;    // per row of the simplex
    VEC(Propagator *) separators;

    Simplex simplex;
    SimplexStatus status; // of the last solve
    VEC(double) point;    // per column: its value when rows were last sought
    u64 separation_due;   // in counts.ticks

    Combination combination;
    CertifiedTerm *terms;
    VEC(PseudoCost) pseudo_costs;
    PseudoCost all_pseudo_costs;
    Branch branch;
    VEC(i64) tails; // per Var, once they are asked for
};

static inline bool has_relaxation(const Engine *e) {
    return e->relaxation && e->relaxation->is_built;
}

static inline Operand column_operand(LpColumn column) {
    assert(column.kind != COLUMN_CONJUNCTION);
    return column.kind == COLUMN_LITERAL ? literal_operand(column.subject)
                                         : view_operand(view_of_var(column.subject));
}

// NONE if there is none.
static inline Lit false_conjunct(const Engine *e, LpColumn column) {
    assert(column.kind == COLUMN_CONJUNCTION);
    const Lit *literal = e->relaxation->conjunctions.items + column.subject;
    while (*literal != NONE && !is_false(e, *literal))
        literal++;
    return *literal;
}

static inline double fractionality(double value) {
    return fabs(value - rint(value));
}

#define EACH_ENTRY(entry, relaxation, row)                                                         \
    for (const RowEntry *entry = (relaxation)->entries.items + (row)->first,                       \
                        *entry##_end = entry + (row)->count;                                       \
         entry != entry##_end; entry++)

// build.c
// At the root, in a fixpoint.
void build_relaxation(Engine *e, RootWork work);

// columns.c
u32 find_column(const Relaxation *relaxation, u32 subject, bool is_literal);
// Whether it has a column, or a definition.
bool is_relaxed_literal(const Relaxation *relaxation, Lit literal);
u32 new_conjunction(Engine *e, const Lit *literals, u32 count);
// Makes the combination, less its limit, what the literal stands for, and empties it.
void substitute_literal(Engine *e, Lit literal);
// Adds to the combination. While the relaxation is built, this gives the subject a column.
void combine_subject(Engine *e, i128 coefficient, u32 subject, bool is_literal);

// combination.c
void combine_column(Combination *combination, u32 column, i128 coefficient);
// Adds factor * row <= factor * side.
void combine_row(Engine *e, const LpRow *row, i64 factor, i64 side);
void clear_combination(Combination *combination);
// A power of two by which multipliers become integers of up to `bits` bits that cannot overflow a
// combination. They are by row of the pool. 0 if there is none.
double multiplier_scale(const Relaxation *relaxation, const Nonzero *multipliers, u32 count,
                        int bits);
// In scratch memory: the simplex's multipliers, by row of the pool.
Nonzero *pool_multipliers(Engine *e, const SparseVector *multipliers);

// pool.c
static inline bool is_pool_full(const Relaxation *relaxation) {
    return relaxation->entries.size > relaxation->most_entries;
}
// Empties the combination into the pool. A cut must be violated. Returns whether it is kept.
bool store_row(Engine *e, RowKind kind, bool is_equation);
double row_activity(const Relaxation *relaxation, const LpRow *row);
// The distance from the point to the row; negative if it holds.
double row_efficacy(const Relaxation *relaxation, const LpRow *row);
void forget_inactive_cuts(Relaxation *relaxation);

// activation.c
void activate_row(Engine *e, u32 index);
// Activates the best of the rows from `first` on that the point violates. False if there is none.
bool activate_violated_rows(Engine *e, u32 first);
void age_rows(Engine *e);
void read_point(Engine *e);

// collect.c: the rows of all constraints.
void collect_rows(Engine *e, bool with_clauses);
// domain_rows.c: what the literals that have a column say of their integers.
void add_domain_rows(Engine *e);
// tuples.c
void add_kept_tuple_rows(Engine *e);
// rows.c
void add_row_of_kind(Engine *e, Sum sum, Lit enabled, RowKind kind);

// debug.c: call it only if has_debug_solution. `what` is for the message.
void check_debug_combination(Engine *e, bool is_equation, const char *what);

// certificate.c: propagates the rows, as the last solve combines them. False on conflict.
bool propagate_certificate(Engine *e);

// bounding.c
// At a fixpoint: bounds the node, and propagates what that changes. False on conflict.
bool propagate_relaxation(Engine *e, u64 ticks);
// At the root, in a fixpoint.
RootReport work_on_root(Engine *e, RootWork work);

// branching.c
// False if it has nothing to offer.
bool choose_by_relaxation(Engine *e, bool dives, bool guided, Atom *decision);
// `cursor` is trailed, and zero at the root.
bool choose_by_rounding(Engine *e, i64 *cursor, Atom *decision);
// After a solve: credits the last decision with what the bound has gained.
void update_pseudo_costs(Engine *e);

#endif
