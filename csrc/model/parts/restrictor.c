// What is worked out once for all the parts of a model.
#include "model/parts/restrictor.h"

#include <stdlib.h>

#include "model/definitions.h"

static void mark_totals(Restrictor *r) {
    const Model *m = r->whole;
    bool *is_summed = SCRATCH(r, bool, m->terms.size);
    is_summed[root_of(m, m->objective)] = true;
    for (u32 place = m->definitions.count; place--;) {
        Term root = m->definitions.order[place];
        const Constraint *c = definition_of(m, root);
        if (!is_summed[root] || !is_equation(c))
            continue;
        r->is_total[index_of(m, c)] = true;
        EACH_TERM (term, m, c)
            is_summed[root_of(m, term)] |= use_count(&r->uses, root_of(m, term)) == 2;
    }
}

// This is the only call that enters the restrictor, so the lists of uses stay in scratch memory.
static Outcome set_up(Restrictor *r) {
    ENTER(r);
    const Model *m = r->whole;
    size_t rows = m->constraints.size;
    r->uses = list_uses(m, &r->context);
    r->defined = memset(ALLOCATE(r, Term, rows), 0xff, rows * sizeof(Term));
    r->is_total = ALLOCATE(r, bool, rows);
    r->trial_values = ALLOCATE(r, i64, m->terms.size);
    for (u32 place = 0; place < m->definitions.count; place++) {
        Term root = m->definitions.order[place];
        r->defined[m->definitions.constraints[root]] = root;
    }
    if (m->objective != NONE)
        mark_totals(r);
    return OUTCOME_OK;
}

Restrictor *restrictor_new(const Model *whole) {
    assert(whole->context.ended == OUTCOME_OK && whole->definitions.constraints);
    Restrictor *r = calloc(1, sizeof(Restrictor));
    if (!r)
        return NULL;
    r->whole = whole;
    if (set_up(r) == OUTCOME_OK)
        return r;
    restrictor_free(r);
    return NULL;
}

void restrictor_free(Restrictor *r) {
    free_context(&r->context);
    free(r);
}

static bool has_loose_input(const Model *m, Term root, const u8 *openness) {
    EACH_TERM (term, m, definition_of(m, root))
        if (root_of(m, term) != root && openness[root_of(m, term)] == OPEN_WITH_NEIGHBOURS)
            return true;
    return false;
}

void restrictor_hold(const Restrictor *r, const int32_t *held, uint32_t count, uint8_t *openness) {
    const Model *m = r->whole;
    for (Term term = 0; term < m->terms.size; term++)
        openness[term] = is_variable(m, term) ? OPEN_WITH_NEIGHBOURS : OPEN_NEVER;
    for (u32 i = 0; i < count; i++)
        openness[root_of(m, (Term)held[i])] = OPEN_NEVER;
    for (u32 place = 0; place < m->definitions.count; place++)
        if (!has_loose_input(m, m->definitions.order[place], openness))
            openness[m->definitions.order[place]] = OPEN_WITH_INPUTS;
}
