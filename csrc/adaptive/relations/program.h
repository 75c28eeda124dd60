// Decides whether two values go together, by working out the terms that depend on them.
#ifndef ADAPTIVE_RELATIONS_PROGRAM_H
#define ADAPTIVE_RELATIONS_PROGRAM_H

#include "adaptive/relations/dependencies.h"

enum { MAX_INSTRUCTIONS = 256 };

// One constraint on a pair of variables: a row, or two items of an all_different.
typedef struct {
    Scope scope;
    u32 row;
    Term items[2]; // or NONE
} PairConstraint;

typedef enum { DO_COMPUTE, DO_TRY, DO_TEST, DO_COMPARE } Action;

typedef struct {
    Action action;
    const Constraint *row;
    Term terms[2];    // the one that gets a value, or the two that are compared
    Operand domain;   // of the one that gets a value
    const u32 *slots; // if the row is a table: a hash table of its tuples' numbers, from 1
    u32 mask;
} Instruction;

// In scratch memory, and used for one pair after another.
typedef struct {
    Dependencies *all;
    Instruction instructions[MAX_INSTRUCTIONS];
    u32 count;
    u64 cost;         // of one run, in ticks
    bool is_indirect; // it has an introduced integer
    u32 stamp, *row_stamps;
    const u32 **table_slots; // per row
    Valuation valuation;
    i64 fuel;
} Program;

Program *new_program(Engine *e, Dependencies *all);
// False if the constraints need too many instructions.
bool compile_program(Engine *e, Program *program, const PairConstraint *constraints, u32 count);
// For the values that the two variables have in all->values. If in doubt, true.
bool run_program(Engine *e, Program *program);

#endif
