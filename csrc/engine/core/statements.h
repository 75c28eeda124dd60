// What engine/core/linearize.h writes to, and engine/core/vicinity.c reads.
#ifndef ENGINE_CORE_STATEMENTS_H
#define ENGINE_CORE_STATEMENTS_H

#include "engine/core/vicinity.h"

enum { FEW_VALUES = 64 }; // are tried one by one

typedef enum { UNKNOWN_INTEGER, UNKNOWN_LITERAL, UNKNOWN_FRESH } UnknownKind;

// Of the system, by column.
typedef struct {
    UnknownKind kind;
    u32 subject; // a positive Var or Lit
    bool is_used, is_near;
} Unknown;

typedef struct {
    i128 coefficient;
    Operand x;  // with no scale or offset
    u32 column; // for a fresh unknown; else NONE
} DraftTerm;

typedef struct {
    View factors[2], result;
} Product;

struct Linearization {
    Engine *engine;
    Vicinity found;
    VEC(Unknown) unknowns;
    u32 *column_of[2]; // plus one, by the kind of unknown and the index of its variable
    VEC(Product) products;
    u32 seed_count, reach;
    bool takes_open_conditions;
    // The statement in the making.
    VEC(DraftTerm) terms;
    i128 constant;
    VEC(Alternative) alternatives;
    u32 first_condition;
    bool is_void;
};

u32 column_for(Linearization *l, UnknownKind kind, u32 subject);
// A new unknown, for an integer that is only said to exist.
u32 fresh_column(Linearization *l);
void state_column(Linearization *l, i128 coefficient, u32 column);
// Adds alternatives that amount to the atom.
void state_atom(Linearization *l, Atom atom);
// A condition if it holds. While it is open, its negation is an alternative.
void provided(Linearization *l, Atom atom);
// Like end_statement, whatever the reach. These are the premise's NEEDS_ flags, at the least.
void file_statement(Linearization *l, u32 needs);

// engine/core/lemmas.c: states what it takes a case split to see, once all else is stated.
void state_lemmas(Linearization *l);

#endif
