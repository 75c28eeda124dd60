// Which variables and constraints a part has. They are found outwards from the free variables, so
// the rest of the model is never read.
#include "model/parts/restrictor.h"

static void open_if(Model *part, Reach *reach, Term term, Openness openness) {
    Term root = root_of(reach->restrictor->whole, term);
    if (reach->openness[root] != openness)
        return;
    reach->openness[root] = OPEN_ALWAYS;
    SCRATCH_PUSH(part, reach->open, root);
}

static void follow_definitions(Model *part, Reach *reach) {
    const Restrictor *r = reach->restrictor;
    for (u32 next = 0; next < reach->open.size; next++)
        EACH_USE (index, &r->uses, reach->open.items[next])
            if (r->defined[index] != NONE)
                open_if(part, reach, r->defined[index], OPEN_WITH_INPUTS);
}

// Once the definitions have been followed.
static bool stays(const Reach *reach, Term term) {
    return reach->openness[root_of(reach->restrictor->whole, term)] < OPEN_WITH_NEIGHBOURS;
}

static bool stays_true(const Reach *reach, Literal literal) {
    return (reach->values[term_of(literal)] != 0) != is_negative(literal) &&
           stays(reach, term_of(literal));
}

static bool stays_satisfied(const Reach *reach, const Constraint *c) {
    if (c->is_reified)
        return false;
    for (u32 i = 0; c->kind == KIND_CLAUSE && i < c->count; i++)
        if (stays_true(reach, literals_of(reach->restrictor->whole, c)[i]))
            return true;
    return stays_true(reach, negation(c->enforcement));
}

Term selected_item(const Reach *reach, const Constraint *c) {
    const Model *m = reach->restrictor->whole;
    if (c->kind != KIND_ELEMENT || !is_unconditional(c) || !stays(reach, term_argument(m, c, 0)))
        return NONE;
    i64 index = reach->values[term_argument(m, c, 0)];
    TermArray items = array_argument(m, c, 1);
    return index >= 1 && index <= items.count ? items.terms[index - 1] : NONE;
}

static void visit(Model *part, Reach *reach, u32 index) {
    const Restrictor *r = reach->restrictor;
    const Constraint *c = constraint_at(r->whole, index);
    if (c->breaks_symmetry || stays_satisfied(reach, c))
        return;
    Term item = selected_item(reach, c);
    if (item != NONE) {
        if (!is_open(reach, item) && !is_open(reach, result_of(r->whole, c)))
            return;
        open_if(part, reach, item, OPEN_WITH_NEIGHBOURS);
        open_if(part, reach, result_of(r->whole, c), OPEN_WITH_NEIGHBOURS);
    } else if (r->is_total[index]) {
        // The objective's terms do not constrain one another.
        open_if(part, reach, r->defined[index], OPEN_WITH_NEIGHBOURS);
    } else {
        EACH_TERM (term, r->whole, c) {
            open_if(part, reach, term, OPEN_WITH_NEIGHBOURS);
            part->ticks++;
        }
    }
    reach->is_taken[index] = true;
}

Reach find_reach(Model *part, const Restrictor *r, const Restriction *restriction) {
    const Model *m = r->whole;
    Reach reach = {.restrictor = r,
                   .values = restriction->values,
                   .openness = SCRATCH(part, u8, m->terms.size),
                   .is_taken = SCRATCH(part, bool, m->constraints.size)};
    memcpy(reach.openness, restriction->openness, m->terms.size);
    for (Term term = 0; term < m->terms.size; term++) {
        if (reach.openness[term] == OPEN_ALWAYS) {
            assert(is_variable(m, term));
            SCRATCH_PUSH(part, reach.open, term);
        }
    }
    follow_definitions(part, &reach);
    for (u32 next = 0; next < reach.open.size; next++) {
        poll_stop(part);
        part->ticks += 4 + 2 * (u64)use_count(&r->uses, reach.open.items[next]);
        EACH_USE (index, &r->uses, reach.open.items[next])
            if (!reach.is_taken[index])
                visit(part, &reach, index);
    }
    part->ticks += (m->terms.size + m->constraints.size) / 4;
    return reach;
}
