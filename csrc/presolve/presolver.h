// What presolve's rules and passes share.
//
// A *rule* simplifies one constraint, and runs again whenever one of its variables changes. A
// *pass* looks at the whole model, when the rules are at their fixpoint. Either may narrow and link
// terms, and remove and append constraints. It may change a constraint in place as long as that
// gains no variable, and then calls `revisit`. Scratch memory is freed when it returns.
//
// At the fixpoint, literals and weighted terms are of distinct unfixed roots in rising order; only
// a sum with huge numbers is left as it came (see `is_tame`). Arguments may be views or fixed.
// An enforcement literal is LITERAL_TRUE or of an unfixed root. A clause has one only if it is
// reified, and then not by a variable of its own. A reified sum is no disequality and has a
// positive first weight.
#ifndef PRESOLVE_PRESOLVER_H
#define PRESOLVE_PRESOLVER_H

#include "model/uses.h"
#include "presolve/api.h"
#include "presolve/reductions.h"

typedef struct {
    u32 constraint, next;
} LateUse;

typedef struct {
    Term next_merged; // a ring of the former roots that now share one
    u32 late_uses;    // a list of the constraints that came after `uses`, or NONE
    u32 changes;
} Wakers;

typedef struct {
    u8 visits;
    bool is_queued;
} Standing;

typedef struct {
    Model *model;
    const PresolveSettings *settings;
    u64 *counts; // per Reduction
    u64 last_tick;

    // presolve/fixpoint.c
    Uses first_uses;
    u32 first_term_count;
    VEC(Wakers) wakers; // per term
    VEC(LateUse) late_uses;
    VEC(Standing) standings; // per constraint
    IndexVec queue;

    // presolve/known_solution.c
    VEC(i64) known;
    VEC(bool) is_known;
} Presolver;

typedef void Rule(Presolver *p, Constraint *c);
typedef void Pass(Presolver *p);

#define DECLARE_RULE(NAME, name, parameters, traits, meaning, rule, ...) Rule rule;
KINDS(DECLARE_RULE)
#undef DECLARE_RULE

static inline void record(Presolver *p, Reduction reduction) {
    p->counts[reduction]++;
}

// A long loop adds its work to the model's ticks, and ends early when this says so.
static inline bool is_out_of_ticks(Presolver *p) {
    poll_stop(p->model);
    return p->model->ticks > p->last_tick;
}

// What is appended next takes the constraint's place, and its origin.
static inline void remove_constraint(Presolver *p, Constraint *c, Reduction reduction) {
    assert(!c->is_removed);
    c->is_removed = true;
    p->model->origin = c->origin;
    record(p, reduction);
}

// presolve/fixpoint.c
void start_fixpoint(Presolver *p);
void revisit(Presolver *p, u32 constraint);
// Runs the rules. False if the ticks ran out first.
bool reach_fixpoint(Presolver *p);

// presolve/booleans.c
// Removes a constraint whose body holds exactly if the literal is true.
void settle_as(Presolver *p, Constraint *c, Literal literal);
void sort_model_literals(Literal *literals, u32 count);

// presolve/linear.c
// Whether a linear constraint is in the form of the fixpoint, and its bound and its terms' greatest
// magnitudes add up to at most NARROW_LIMIT. Plain 64-bit arithmetic is then safe.
bool is_tame(const Model *m, const Constraint *c);

// presolve/functions.c
// Settles a constraint that has no variable left, or fixes the result of a function that has no
// other. Returns whether it has removed the constraint.
bool settle_if_fixed(Presolver *p, Constraint *c);
// Replaces a constraint by x = y.
void replace_by_equality(Presolver *p, Constraint *c, Term x, Term y);

// presolve/known_solution.c: refuses if the known solution violates a changed domain, the
// constraint with this index (NONE for any), or one that the rules have not seen yet.
void check_known_solution(Presolver *p, const char *step, u32 constraint);

#endif
