// One order literal for a disjunction of two precedences. In a \/ b, where a puts x before y and b
// puts y before x, the two cannot both hold, so b is the negation of a.
#include "model/origins.h"
#include "presolve/precedences.h"

// Each precedence now rules the other out, so one reification is enough to define the literal.
static void drop_second_reification(Model *m, const Precedence *first, const Precedence *second) {
    const Constraint *kept = constraint_at(m, first->constraint);
    Constraint *weakened = constraint_at(m, second->constraint);
    if (kept->is_removed || weakened->is_removed || !kept->is_reified || !weakened->is_reified)
        return;
    weakened->is_removed = true;
    m->origin = weakened->origin;
    append_precedence(m, second, false);
}

static void merge_if_opposite(Presolver *p, const Precedences *all, u32 clause) {
    Model *m = p->model;
    Constraint *c = constraint_at(m, clause);
    Literal a = literals_of(m, c)[0], b = literals_of(m, c)[1];
    u32 count = all->starts[a + 1] - all->starts[a];
    for (u32 i = 0; count <= MOST_PRECEDENCES && i < count; i++) {
        const Precedence *first = &all->items[all->starts[a] + i];
        const Precedence *second = find_opposite(m, all, first, b);
        if (!second)
            continue;
        Constraint *source = constraint_at(m, second->constraint);
        source->origin = join_origins(m, source->origin, c->origin);
        remove_constraint(p, c, MERGED_ORDER);
        equate_literals(m, a, negation(b));
        drop_second_reification(m, first, second);
        return;
    }
}

void merge_order_literals(Presolver *p) {
    Model *m = p->model;
    Precedences all = list_precedences(m);
    if (!all.count)
        return;
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (c->kind == KIND_CLAUSE && c->count == 2 && is_unconditional(c) && !is_out_of_ticks(p))
            merge_if_opposite(p, &all, index);
    }
    m->ticks += m->constraints.size;
}
