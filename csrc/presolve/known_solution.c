// The net against a rule that loses solutions which it should keep.
#include <stdio.h>

#include "model/definitions.h"
#include "model/meaning.h"
#include "presolve/presolver.h"

enum { MESSAGE_SIZE = 200 };

_Noreturn static void blame(Presolver *p, const char *step, const char *what, u32 number) {
    char *message = ALLOCATE(p->model, char, MESSAGE_SIZE);
    snprintf(message, MESSAGE_SIZE, "%s excludes the known solution, in %s %u", step, what, number);
    refuse(p->model, message);
}

static void learn_value(Presolver *p, Term term, i64 value) {
    p->known.items[term] = value;
    p->is_known.items[term] = true;
}

static void admit_terms(Presolver *p) {
    while (p->known.size < p->model->terms.size) {
        bool is_given = p->known.size < p->settings->known_count;
        VEC_PUSH(p->model, p->known, is_given ? p->settings->known_solution[p->known.size] : 0);
        VEC_PUSH(p->model, p->is_known, is_given);
    }
}

// A new root gets its value from a view of it.
static void check_term(Presolver *p, const char *step, Term term) {
    const Model *m = p->model;
    if (!p->is_known.items[term] || root_record(m, term)->is_eliminated)
        return;
    i64 value = p->known.items[term];
    Link link = link_of(m, term);
    if (!term_contains(m, term, value))
        blame(p, step, "the domain of term", term);
    if (!p->is_known.items[link.parent])
        learn_value(p, link.parent, (value - link.offset) / link.scale);
    if (link.scale * p->known.items[link.parent] + link.offset != value)
        blame(p, step, "the link of term", term);
}

// Or from a constraint that determines it. One with other unknown variables has to wait.
static bool check_constraint(Presolver *p, const char *step, u32 index) {
    Model *m = p->model;
    const Constraint *c = constraint_at(m, index);
    Valuation v = {m, p->known.items, &m->context};
    Term unknown = NONE;
    EACH_TERM (term, m, c) {
        Term root = root_of(m, term);
        if (term_is_fixed(m, root) || p->is_known.items[root])
            continue;
        if (unknown != NONE || !determines(m, c, root))
            return false;
        unknown = root;
    }
    i128 value;
    if (unknown != NONE && compute_root(&v, c, unknown, &value)) {
        learn_value(p, unknown, saturate(value));
        check_term(p, step, unknown);
    }
    if (!is_satisfied(&v, c))
        blame(p, step, "constraint", index);
    return unknown != NONE;
}

void check_known_solution(Presolver *p, const char *step, u32 constraint) {
    Model *m = p->model;
    if (!p->settings->known_solution)
        return;
    admit_terms(p);
    // A new variable's value may need a second look at the constraints before it.
    for (bool has_learnt = true; has_learnt;) {
        has_learnt = false;
        VEC_EACH (term, m->changed)
            check_term(p, step, *term);
        for (Term term = 0; constraint == NONE && term < m->terms.size; term++)
            check_term(p, step, term);
        if (constraint != NONE && !constraint_at(m, constraint)->is_removed)
            check_constraint(p, step, constraint);
        for (u32 index = constraint == NONE ? 0 : p->standings.size; index < m->constraints.size;
             index++)
            has_learnt |= !constraint_at(m, index)->is_removed && check_constraint(p, step, index);
    }
}
