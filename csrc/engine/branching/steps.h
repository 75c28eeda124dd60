// Search annotations: a sequence of steps, each of which fixes its variables before the next
// starts.
#ifndef ENGINE_BRANCHING_STEPS_H
#define ENGINE_BRANCHING_STEPS_H

#include "engine/branching/api.h"
#include "engine/core/operand.h"

// A variable of a step. For a set, `operand` is unused and the members stand in for it.
typedef struct {
    Operand operand;
    double degree;
    double impact; // share of the search space that its decisions removed, on average
    i64 hint;
    const Lit *members;
    const i64 *elements;
    u32 member_count;
} Candidate;

typedef struct Tournament Tournament;

typedef struct {
    Candidate *candidates;
    u32 count;
    VariableChoice variable;
    ValueChoice value;
    bool exclude, of_sets;
    i64 first_open;         // the candidates before it are done (trailed)
    Tournament *tournament; // or null
    // For PICK_IMPACT: the last choice, and the logarithm of the search space before it.
    Candidate *last;
    double last_space;
    u64 last_failures;
} Step;

typedef struct {
    VEC(Step *) list;
    i64 first_open; // the steps before it are done (trailed)
    u64 kept_until; // in earlier epochs, the last candidate was pruned instead of being decided
} Steps;

// False when all steps are done, or the warm starts that lead them. If `guided`, values come from
// the last solution where they can.
bool choose_by_steps(Engine *e, Steps *steps, bool hints_only, bool guided, Atom *decision);

// Whether the step's variable choice strictly prefers `a`.
bool comes_before(Engine *e, const Step *step, const Candidate *a, const Candidate *b);

// engine/branching/tournament.c. The first is for the root, the second for a step that is not done.
void hold_tournament_if_large(Engine *e, Step *step);
u32 tournament_winner(const Tournament *tournament);

// engine/branching/values.c
Atom choose_value(Engine *e, const Step *step, const Candidate *candidate, bool guided);

#endif
