// The part of a model that is left when some of its variables are fixed. Its solutions, after its
// own postsolve, are solutions of the whole model that still need the whole model's postsolve.
// The constraints that only break symmetry are left out, so those solutions may violate them.
#include "model/definitions.h"
#include "model/meaning.h"

#define COPY_VECTOR(m, whole, field)                                                               \
    do {                                                                                           \
        VEC_RESERVE(m, (m)->field, (size_t)(whole)->field.size + (whole)->field.size / 8 + 1);     \
        (m)->field.size = (whole)->field.size;                                                     \
        if ((m)->field.size)                                                                       \
            memcpy((m)->field.items, (whole)->field.items,                                         \
                   (m)->field.size * sizeof *(m)->field.items);                                    \
    } while (0)

static void copy_terms(Model *m, const Model *whole) {
    COPY_VECTOR(m, whole, terms);
    COPY_VECTOR(m, whole, pool);
    COPY_VECTOR(m, whole, set_starts);
    COPY_VECTOR(m, whole, ranges);
    COPY_VECTOR(m, whole, origin_pairs);
    COPY_VECTOR(m, whole, changed);
    m->objective = whole->objective;
    m->maximizes = whole->maximizes;
    m->source_count = whole->source_count;
    m->ticks += m->terms.size + m->pool.size / 8;
}

// Narrowing may fail to take on a variable that has an open bound.
static void impose(Model *m, TermBounds bounds) {
    Term term = (Term)bounds.term;
    if (narrow_term(m, term, bounds.lower, bounds.upper))
        return;
    m->origin = NONE;
    Argument arguments[] = {
        as_term(term), as_set(append_set(m, (Ranges){&(Range){bounds.lower, bounds.upper}, 1}))};
    append_call(m, KIND_MEMBER, arguments, 2);
}

static bool has_variable_besides(Model *m, const Valuation *v, const Constraint *c, Term root) {
    EACH_TERM (term, v->model, c) {
        m->ticks++;
        if (!term_is_fixed(m, term) && root_of(m, term) != root)
            return true;
    }
    return false;
}

// Returns whether that has settled the definition.
static bool fix_defined(Model *m, const Valuation *v, const Constraint *c, Term root) {
    i128 value;
    if (term_is_fixed(m, root) || has_variable_besides(m, v, c, root))
        return false;
    if (!compute_root(v, c, root, &value))
        has_no_solution(m);
    return narrow_term(m, root, value, value);
}

// `mixed` has the whole model's constraints on the part's terms.
static void copy_open_constraints(Model *m, const Model *mixed) {
    Valuation v = {mixed, NULL, &m->context};
    bool *is_settled = SCRATCH(m, bool, mixed->constraints.size);
    for (u32 place = 0; place < mixed->definitions.count; place++) {
        Term root = mixed->definitions.order[place];
        u32 index = mixed->definitions.constraints[root];
        is_settled[index] = fix_defined(m, &v, constraint_at(mixed, index), root);
    }
    EACH_CONSTRAINT (index, mixed) {
        const Constraint *c = constraint_at(mixed, index);
        if (is_settled[index] || c->breaks_symmetry)
            continue;
        if (has_variable_besides(m, &v, c, NONE))
            append_copy(m, mixed, c);
        else if (!is_satisfied(&v, c))
            has_no_solution(m);
    }
}

Outcome model_restrict(Model *m, const Model *whole, const TermBounds *bounds, uint32_t count) {
    ENTER(m);
    assert(!m->terms.size);
    if (whole->context.ended != OUTCOME_OK)
        end_context(&m->context, whole->context.ended, whole->context.refusal);
    copy_terms(m, whole);
    for (u32 i = 0; i < count; i++)
        impose(m, bounds[i]);
    // No term is added from here on, so they stay where they are.
    Model *mixed = memcpy(SCRATCH(m, Model, 1), whole, offsetof(Model, context));
    mixed->terms = m->terms;
    copy_open_constraints(m, mixed);
    return OUTCOME_OK;
}
