#include "presolve/precedences.h"

// Returns how many precedences the constraint gives: at most two.
static u32 read_precedences(const Model *m, u32 index, Precedence *found) {
    const Constraint *c = constraint_at(m, index);
    bool is_big_m = is_unconditional(c);
    if (c->kind != KIND_LINEAR || c->comparison != AT_MOST || c->count != 2U + is_big_m ||
        !is_tame(m, c))
        return 0;
    Term before = NONE, after = NONE;
    WeightedTerm control = {0, NONE};
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        if (is_boolean(m, item.term))
            control = item;
        else if (abs128(item.weight) == 1)
            *(item.weight > 0 ? &before : &after) = item.term;
    }
    if (before == NONE || after == NONE || (is_big_m && control.term == NONE))
        return 0;
    if (!is_big_m) {
        found[0] = (Precedence){c->enforcement, before, after, index, -c->bound};
        found[1] = (Precedence){negation(c->enforcement), after, before, index, c->bound + 1};
        return 1 + c->is_reified;
    }
    found[0] = (Precedence){positive(control.term) ^ (control.weight < 0), before, after, index,
                            max64(control.weight, 0) - c->bound};
    return term_max(m, before) - term_min(m, after) + min64(control.weight, 0) <= c->bound;
}

Precedences list_precedences(Model *m) {
    VEC(Precedence) unsorted = {0};
    EACH_CONSTRAINT (index, m) {
        Precedence found[2];
        for (u32 i = read_precedences(m, index, found); i--;)
            SCRATCH_PUSH(m, unsorted, found[i]);
    }
    m->ticks += 2 * (u64)m->constraints.size + 10 * (u64)unsorted.size;
    if (!unsorted.size)
        return (Precedences){0};
    size_t literals = 2 * (size_t)m->terms.size;
    Precedences all = {SCRATCH(m, Precedence, unsorted.size), unsorted.size,
                       SCRATCH(m, u32, literals + 1)};
    VEC_EACH (precedence, unsorted)
        all.starts[precedence->literal]++;
    for (size_t literal = 0; literal < literals; literal++)
        all.starts[literal + 1] += all.starts[literal];
    VEC_EACH (precedence, unsorted)
        all.items[--all.starts[precedence->literal]] = *precedence;
    m->ticks += literals;
    return all;
}

const Precedence *find_opposite(Model *m, const Precedences *all, const Precedence *given,
                                Literal literal) {
    u32 first = all->starts[literal], count = all->starts[literal + 1] - first;
    for (u32 i = 0; count <= MOST_PRECEDENCES && i < count; i++) {
        const Precedence *other = &all->items[first + i];
        m->ticks += 2;
        if (other->before == given->after && other->after == given->before &&
            other->gap + given->gap > 0 && other->constraint != given->constraint)
            return other;
    }
    return NULL;
}

void append_precedence(Model *m, const Precedence *precedence, bool is_reified) {
    WeightedTerm terms[] = {{1, precedence->before}, {-1, precedence->after}};
    Constraint *c = append_linear(m, terms, 2, AT_MOST, -precedence->gap);
    enforce(c, precedence->literal, is_reified);
}
