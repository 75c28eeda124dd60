// The no-overlap constraints that hide among pairs of precedences with one order literal. A task
// lasts as long as its least gap to the others of its clique. A pair that then says nothing more
// goes, with its literal. The others stay, and the engine takes their literals for its own.
#include "model/origins.h"
#include "model/postsolve.h"
#include "presolve/clique_cover.h"
#include "presolve/precedences.h"

enum { SMALLEST_CLIQUE = 4 };

// Under a literal and under its negation.
typedef struct {
    const Precedence *sides[2];
} Disjunction;

typedef struct {
    VEC(CoverEdge) edges;
    VEC(Disjunction) disjunctions; // per edge
    CliqueCover cover;
    Uses uses;
} Recogniser;

static void list_disjunctions(Model *m, Recogniser *r) {
    Precedences all = list_precedences(m);
    for (u32 i = 0; i < all.count; i++) {
        const Precedence *first = &all.items[i];
        if (first->before > first->after || first->gap <= 0)
            continue;
        const Precedence *second = find_opposite(m, &all, first, negation(first->literal));
        if (!second || second->gap <= 0)
            continue;
        SCRATCH_PUSH(m, r->edges, (CoverEdge){(i32)first->before, (i32)first->after, 0, false});
        SCRATCH_PUSH(m, r->disjunctions, (Disjunction){{first, second}});
    }
}

static bool share_a_disjunctive(Model *m, const IndexVec *a, const IndexVec *b) {
    m->ticks += a->size + b->size;
    for (u32 i = 0, j = 0; i < a->size && j < b->size;) {
        if (a->items[i] == b->items[j])
            return true;
        *(a->items[i] < b->items[j] ? &i : &j) += 1;
    }
    return false;
}

// Those pairs need no second disjunctive.
static void cover_known_pairs(Model *m, Recogniser *r) {
    IndexVec *disjunctives = NULL; // per root, in rising order
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (c->kind != KIND_DISJUNCTIVE)
            continue;
        disjunctives = disjunctives ? disjunctives : SCRATCH(m, IndexVec, m->terms.size);
        TermArray starts = array_argument(m, c, 0), present = array_argument(m, c, 2);
        for (u32 i = 0; i < starts.count; i++)
            if (term_min(m, present.terms[i]))
                SCRATCH_PUSH(m, disjunctives[root_of(m, starts.terms[i])], index);
    }
    if (disjunctives)
        VEC_EACH (edge, r->edges)
            edge->is_covered =
                share_a_disjunctive(m, &disjunctives[edge->source], &disjunctives[edge->target]);
}

// The precedence of member i before member j.
static const Precedence *precedence_of(Recogniser *r, u32 i, u32 j) {
    const Member *members = r->cover.members;
    Disjunction pair = r->disjunctions.items[edge_between(&r->cover, members[i], members[j])];
    return pair.sides[members[i].vertex > members[j].vertex];
}

static void eliminate_if_private(Presolver *p, const Uses *uses, const Precedence *first,
                                 const Precedence *second) {
    Model *m = p->model;
    Term order = term_of(first->literal);
    if (!may_eliminate(m, order) || use_count(uses, order) != 2)
        return;
    constraint_at(m, first->constraint)->is_removed = true;
    constraint_at(m, second->constraint)->is_removed = true;
    append_precedence(m, first, true);
    eliminate_defined(m, m->constraints.size - 1, order);
}

static const i64 *least_gaps(Model *m, Recogniser *r, u32 size) {
    i64 *gaps = SCRATCH(m, i64, size);
    for (u32 i = 0; i < size; i++) {
        gaps[i] = INT64_MAX;
        for (u32 j = 0; j < size; j++)
            gaps[i] = j == i ? gaps[i] : min64(gaps[i], precedence_of(r, i, j)->gap);
    }
    return gaps;
}

static void append_disjunctive(Model *m, const Member *members, const i64 *gaps, u32 size) {
    Term *starts = SCRATCH(m, Term, size), *durations = SCRATCH(m, Term, size);
    Term *present = SCRATCH(m, Term, size);
    for (u32 i = 0; i < size; i++) {
        starts[i] = (Term)members[i].vertex;
        durations[i] = append_constant(m, gaps[i]);
        present[i] = TERM_TRUE;
    }
    Argument arguments[] = {append_array(m, starts, size), append_array(m, durations, size),
                            append_array(m, present, size), as_term(TERM_TRUE)};
    append_call(m, KIND_DISJUNCTIVE, arguments, 4);
}

static void adopt_clique(Presolver *p, Recogniser *r, u32 size) {
    Model *m = p->model;
    const i64 *gaps = least_gaps(m, r, size);
    VEC(Disjunction) implied = {0};
    m->origin = NONE;
    for (u32 i = 0; i < size; i++) {
        for (u32 j = 0; j < i; j++) {
            Disjunction pair = {{precedence_of(r, i, j), precedence_of(r, j, i)}};
            if (pair.sides[0]->gap == gaps[i] && pair.sides[1]->gap == gaps[j])
                SCRATCH_PUSH(m, implied, pair);
            for (u32 side = 0; side < 2; side++)
                m->origin = join_origins(m, m->origin,
                                         constraint_at(m, pair.sides[side]->constraint)->origin);
        }
    }
    // Where most pairs need setup times, the least gaps say too little to pay for the propagator.
    if (4 * (u64)implied.size < (u64)size * (size - 1))
        return;
    if (!r->uses.starts) {
        r->uses = list_uses(m, &m->context);
        m->ticks += m->terms.size + 2 * (u64)r->uses.starts[m->terms.size];
    }
    append_disjunctive(m, r->cover.members, gaps, size);
    record(p, FOUND_NO_OVERLAP);
    VEC_EACH (pair, implied)
        eliminate_if_private(p, &r->uses, pair->sides[0], pair->sides[1]);
}

void recognise_no_overlap(Presolver *p) {
    Model *m = p->model;
    Recogniser r = {0};
    list_disjunctions(m, &r);
    if (r.edges.size < SMALLEST_CLIQUE)
        return;
    cover_known_pairs(m, &r);
    r.cover = start_cover(p, m->terms.size, r.edges.items, r.edges.size);
    for (u32 size; (size = next_clique(&r.cover, SMALLEST_CLIQUE));)
        adopt_clique(p, &r, size);
}
