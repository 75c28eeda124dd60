// The rules for constraints whose items differ.
#include "presolve/presolver.h"

// Takes the fixed items' values, unless they are exempt, from the others. Returns whether the
// domains now say all that the fixed items do.
static bool remove_taken_values(Model *m, TermArray items, Ranges exempt) {
    i64 *taken = SCRATCH(m, i64, items.count);
    u32 count = 0;
    m->ticks += 2 * (u64)items.count;
    for (u32 i = 0; i < items.count; i++) {
        if (!term_is_narrow(m, items.terms[i]))
            return false;
        if (term_is_fixed(m, items.terms[i]) &&
            find_range(exempt, term_min(m, items.terms[i])) == NONE)
            taken[count++] = term_min(m, items.terms[i]);
    }
    if (sort_distinct(taken, count) < count)
        has_no_solution(m);
    Range *gaps = SCRATCH(m, Range, (size_t)count + 1);
    u32 gap_count = 0;
    for (u32 i = 0; i <= count; i++) {
        Range gap = {i ? taken[i - 1] + 1 : -NARROW_LIMIT, i < count ? taken[i] - 1 : NARROW_LIMIT};
        if (gap.low <= gap.high)
            gaps[gap_count++] = gap;
    }
    // Narrowing one item can fix another through a link, so they are told apart first.
    bool *is_open = SCRATCH(m, bool, items.count), is_complete = true;
    for (u32 i = 0; i < items.count; i++)
        is_open[i] = !term_is_fixed(m, items.terms[i]);
    for (u32 i = 0; i < items.count && count; i++)
        is_complete &= !is_open[i] || restrict_term(m, items.terms[i], (Ranges){gaps, gap_count});
    return is_complete;
}

void presolve_all_different(Presolver *p, Constraint *c) {
    Model *m = p->model;
    TermArray items = array_argument(m, c, 0);
    Term *open = SCRATCH(m, Term, items.count);
    u32 count = 0;
    for (u32 i = 0; i < items.count; i++)
        if (!term_is_fixed(m, items.terms[i]))
            open[count++] = items.terms[i];
    if (count < items.count && !remove_taken_values(m, items, set_argument(m, c, 1)))
        return;
    if (count < 2)
        remove_constraint(p, c, SETTLED_CONSTRAINT);
    else if (count < items.count)
        *argument_at(m, c, 0) = append_array(m, open, count);
}

// They are a permutation of first, first + 1, ...
static void presolve_permutation(Model *m, TermArray items, i64 first) {
    for (u32 i = 0; i < items.count; i++)
        narrow_term(m, items.terms[i], first, (i128)first + items.count - 1);
    remove_taken_values(m, items, (Ranges){NULL, 0});
}

void presolve_circuit(Presolver *p, Constraint *c) {
    if (!settle_if_fixed(p, c))
        presolve_permutation(p->model, array_argument(p->model, c, 0),
                             constant_argument(p->model, c, 1));
}

void presolve_inverse(Presolver *p, Constraint *c) {
    Model *m = p->model;
    if (settle_if_fixed(p, c) || array_argument(m, c, 0).count != array_argument(m, c, 2).count)
        return;
    for (u32 side = 0; side <= 2; side += 2) {
        TermArray from = array_argument(m, c, side), to = array_argument(m, c, 2 - side);
        i64 from_first = constant_argument(m, c, side + 1),
            to_first = constant_argument(m, c, 3 - side);
        presolve_permutation(m, from, to_first);
        for (u32 i = 0; i < from.count; i++) {
            i128 place = (i128)term_min(m, from.terms[i]) - to_first;
            if (term_is_fixed(m, from.terms[i]) && place >= 0 && place < to.count)
                narrow_term(m, to.terms[place], (i128)from_first + i, (i128)from_first + i);
        }
    }
}
