// A problem between FlatZinc and the solvers: terms, and constraints of a few kinds, in flat
// arrays.
//
// Terms keep their numbers for good, and FlatZinc's come first. Once a model is
// concluded nothing writes to it, so threads can share it.
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "base/arithmetic.h"
#include "base/ranges.h"
#include "base/vector.h"
#include "model/api.h"
#include "model/kinds.h"

// A variable or a constant.
typedef u32 Term;
enum { TERM_FALSE, TERM_TRUE };

// That a term whose values lie in 0..1 is 1 (term * 2), or is 0 (term * 2 + 1).
typedef u32 Literal;
enum { LITERAL_FALSE, LITERAL_TRUE };

typedef VEC(Term) TermVec;

// A term is a view, scale * parent + offset, or a root, which is its own parent.
typedef struct {
    i64 offset;
    i32 scale;
    Term parent;
} Link;

typedef struct {
    Link link;
    // The rest is kept up for roots only.
    i64 lower, upper;   // at or beyond VALUE_LIMIT, a variable's bound is open: it has none
    u32 holes;          // a set that its values also lie in, or NONE
    u8 flags;           // TermFlag
    bool is_eliminated; // no constraint has it, and postsolve gives its value
    bool has_changed;   // it is among the model's `changed`
} TermRecord;

typedef struct {
    i64 weight;
    Term term;
} WeightedTerm;

typedef enum { ARGUMENT_TERM, ARGUMENT_TERMS, ARGUMENT_CONSTANTS, ARGUMENT_SET } ArgumentType;

// Arrays are slices of the pool. Constraints share them, so they are never changed in place.
typedef struct {
    u32 first; // the term or the set, if it is no array
    u32 count : 30;
    u32 type : 2;
} Argument;

typedef enum { AT_MOST, EQUAL, NOT_EQUAL } Comparison;

// It has to hold if its enforcement literal is true.
typedef struct {
    i64 bound;        // of a linear one: its weighted terms are at most, or (not) equal to, this
    u32 first, count; // its body: literals, weighted terms or arguments, as its kind's traits say
    Literal enforcement;
    u32 origin; // see model/origins.h
    u8 kind;
    u8 comparison;
    u8 strength;     // what FlatZinc's annotation asks for, or 0
    bool is_reified; // the enforcement literal is also true if it holds
    bool is_removed; // postsolve may still read it
    // Presolve added it last, and drew no conclusion from it, so a solver may leave it out.
    bool breaks_symmetry;
} Constraint;

typedef enum {
    RESTORE_DEFINED, // the subject is a root, and the constraint determines it
    RESTORE_CLAUSE   // the subject is a literal of the clause, and is made true if no other is
} Restoration;

typedef struct {
    u32 constraint, subject;
    Restoration how;
} PostsolveStep;

// The constraint that determines each root, without cycles. See model/definitions.h.
typedef struct {
    u32 *constraints; // per term; NONE unless it is a defined root
    Term *order;      // each defined root comes after those that its constraint reads
    u32 count;
} Definitions;

struct Model {
    VEC(TermRecord) terms;
    VEC(Constraint) constraints;
    VEC(Literal) literals;
    VEC(WeightedTerm) weighted_terms;
    VEC(Argument) arguments;
    TermVec pool;
    // Set s is ranges[set_starts[s]] up to ranges[set_starts[s + 1]].
    IndexVec set_starts;
    VEC(Range) ranges;

    Term objective; // or NONE
    bool maximizes;
    // Of the objective: it equals their total plus the constant, in every solution.
    VEC(WeightedTerm) objective_terms;
    i64 objective_constant;

    u32 source_count; // FlatZinc constraints
    IndexVec origin_pairs;
    u32 origin; // of the constraints that are appended now

    VEC(PostsolveStep) postsolve;
    Definitions definitions; // once it is concluded
    TermVec changed;         // roots that were narrowed or became views, for presolve
    u64 ticks;
    Context context;
};

enum { EMPTY_SET = 0 };

_Noreturn static inline void has_no_solution(Model *m) {
    end_with(m, OUTCOME_EXHAUSTED);
}

static inline Ranges set_at(const Model *m, u32 set) {
    const u32 *start = m->set_starts.items + set;
    return (Ranges){m->ranges.items + start[0], start[1] - start[0]};
}

#endif
