#include "model/postsolve.h"

#include "model/definitions.h"
#include "model/meaning.h"

static void push_step(Model *m, Term root, PostsolveStep step) {
    assert(is_root(m, root) && !(m->terms.items[root].flags & (TERM_KEPT | TERM_PINNED)));
    VEC_PUSH(m, m->postsolve, step);
    if (step.constraint != NONE)
        constraint_at(m, step.constraint)->is_removed = true;
    m->terms.items[root].is_eliminated = true;
}

void eliminate_defined(Model *m, u32 constraint, Term root) {
    assert(may_eliminate(m, root) && determines(m, constraint_at(m, constraint), root));
    push_step(m, root, (PostsolveStep){constraint, root, RESTORE_DEFINED});
}

void eliminate_in_clause(Model *m, u32 clause, Literal literal) {
    assert(clause == NONE || constraint_at(m, clause)->kind == KIND_CLAUSE);
    push_step(m, term_of(literal), (PostsolveStep){clause, literal, RESTORE_CLAUSE});
}

typedef struct {
    Context context;
} Postsolver;

static Outcome undo_steps(Postsolver *postsolver, const Model *m, i64 *values) {
    ENTER(postsolver);
    Valuation v = {m, values, &postsolver->context};
    VEC_EACH (step, m->postsolve)
        if (step->how == RESTORE_CLAUSE)
            values[term_of(step->subject)] = is_negative(step->subject);
    for (u32 i = m->postsolve.size; i--;) {
        PostsolveStep step = m->postsolve.items[i];
        i128 value = 0;
        if (step.how == RESTORE_DEFINED) {
            require(postsolver,
                    compute_root(&v, constraint_at(m, step.constraint), step.subject, &value));
            values[step.subject] = (i64)value;
        } else if (step.constraint != NONE &&
                   !is_satisfied(&v, constraint_at(m, step.constraint))) {
            values[term_of(step.subject)] = !is_negative(step.subject);
        }
    }
    for (Term term = 0; term < m->terms.size; term++)
        values[term] = value_of(&v, term);
    return OUTCOME_OK;
}

Outcome model_postsolve(const Model *m, int64_t *values) {
    Postsolver postsolver = {0};
    Outcome outcome = undo_steps(&postsolver, m, values);
    free_context(&postsolver.context);
    return outcome;
}
