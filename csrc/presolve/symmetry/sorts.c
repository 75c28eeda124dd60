#include "presolve/symmetry/sorts.h"

#include "presolve/presolver.h"
#include "presolve/symmetry/shapes.h"

// Each value of a nominal sort is a vertex.
enum { MOST_VALUES = 256 };

static SortRecord *find_sort(SortRecord *sorts, Term variable) {
    while (sorts[variable].sort != variable)
        variable = sorts[variable].sort = sorts[sorts[variable].sort].sort;
    return &sorts[variable];
}

static void unite(SortRecord *sorts, Term x, Term y) {
    SortRecord *kept = find_sort(sorts, x), *joining = find_sort(sorts, y);
    Term after = kept->next_member;
    kept->next_member = joining->next_member;
    joining->next_member = after;
    joining->sort = kept->sort;
    kept->is_nominal &= joining->is_nominal;
    kept->values = (Range){min64(kept->values.low, joining->values.low),
                           max64(kept->values.high, joining->values.high)};
}

static void use_as_number(const Model *m, SortRecord *sorts, Term term) {
    if (!term_is_fixed(m, term))
        find_sort(sorts, root_of(m, term))->is_nominal = false;
}

static void hold(const Model *m, SortRecord *sorts, Term term) {
    use_as_number(m, sorts, term);
    sorts[root_of(m, term)].is_held = true;
}

bool compares_values(const Model *m, const Constraint *c) {
    const WeightedTerm *terms = weighted_terms_of(m, c);
    if (c->comparison == AT_MOST || !c->count || terms[0].weight != 1)
        return false;
    return c->count == 1 || (c->count == 2 && terms[1].weight == -1 && !c->bound);
}

// Empty for a set or for constants.
static TermArray open_terms(const Model *m, const Constraint *c, u32 argument) {
    bool has_terms = argument_at(m, c, argument)->type <= ARGUMENT_TERMS;
    return has_terms ? array_argument(m, c, argument) : (TermArray){NULL, 0};
}

Term family_member(const Model *m, const Constraint *c, char family) {
    for (u32 argument = 0; argument < c->count; argument++) {
        TermArray array = open_terms(m, c, argument);
        for (u32 i = 0; i < array.count && shape_of(c, argument).family == family; i++)
            if (!term_is_fixed(m, array.terms[i]))
                return array.terms[i];
    }
    return NONE;
}

static void read_sum(const Model *m, SortRecord *sorts, const Constraint *c) {
    const WeightedTerm *terms = weighted_terms_of(m, c);
    if (!is_tame(m, c)) {
        EACH_TERM (term, m, c)
            hold(m, sorts, term);
    } else if (compares_values(m, c)) {
        unite(sorts, terms[0].term, terms[c->count - 1].term);
    } else {
        for (u32 i = 0; i < c->count; i++)
            use_as_number(m, sorts, terms[i].term);
    }
}

static void read_argument(const Model *m, SortRecord *sorts, const Constraint *c, u32 argument) {
    char family = shape_of(c, argument).family;
    Term member = family == NUMBERS ? NONE : family_member(m, c, family);
    TermArray array = open_terms(m, c, argument);
    for (u32 i = 0; i < array.count; i++) {
        if (member == NONE || term_is_fixed(m, array.terms[i])) {
            use_as_number(m, sorts, array.terms[i]);
            continue;
        }
        Link own = link_of(m, array.terms[i]), common = link_of(m, member);
        unite(sorts, common.parent, own.parent);
        if (own.scale != common.scale || own.offset != common.offset)
            use_as_number(m, sorts, member);
    }
}

SortRecord *infer_sorts(Model *m) {
    SortRecord *sorts = SCRATCH(m, SortRecord, m->terms.size);
    for (Term term = 0; term < m->terms.size; term++) {
        if (!is_variable(m, term))
            continue;
        sorts[term] = (SortRecord){term, term, false, !is_boolean(m, term), bounds_of(m, term)};
        if (m->terms.items[term].flags & TERM_PINNED || !term_is_narrow(m, term))
            hold(m, sorts, term);
    }
    if (m->objective != NONE)
        hold(m, sorts, m->objective);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (c->kind == KIND_LINEAR)
            read_sum(m, sorts, c);
        for (u32 argument = 0; has_arguments(c) && argument < c->count; argument++)
            read_argument(m, sorts, c, argument);
    }
    for (Term term = 0; term < m->terms.size; term++) {
        if (!is_variable(m, term))
            continue;
        SortRecord *sort = find_sort(sorts, term);
        sorts[term].sort = sort->sort;
        sort->is_nominal = sort->is_nominal && sort->values.high - sort->values.low < MOST_VALUES;
    }
    return sorts;
}
