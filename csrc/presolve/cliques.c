// The all-different constraints that hide among disequalities x != y + c. Each member of a clique
// has a shift, so the diagonals of n queens are cliques too.
#include "model/origins.h"
#include "presolve/clique_cover.h"

enum { SMALLEST_CLIQUE = 4 };

static bool is_small(const Model *m, Term term) {
    return term_min(m, term) >= -AFFINE_LIMIT / 4 && term_max(m, term) <= AFFINE_LIMIT / 4;
}

static bool is_difference(const Model *m, const Constraint *c) {
    if (c->kind != KIND_LINEAR || c->comparison != NOT_EQUAL || !is_unconditional(c) ||
        c->count != 2)
        return false;
    const WeightedTerm *terms = weighted_terms_of(m, c);
    return terms[0].weight == 1 && terms[1].weight == -1 && abs128(c->bound) <= AFFINE_LIMIT / 2 &&
           is_small(m, terms[0].term) && is_small(m, terms[1].term) && is_tame(m, c);
}

// `sources` has each edge's constraint.
static void replace_by_all_different(CliqueCover *cover, u32 size, const u32 *sources) {
    Model *m = cover->presolver->model;
    Term *items = SCRATCH(m, Term, size);
    m->origin = NONE;
    for (u32 i = 0; i < size; i++) {
        Member member = cover->members[i];
        Term root = (Term)member.vertex;
        items[i] = member.shift ? append_view(m, root, 1, member.shift) : root;
        require(m, items[i] != NONE);
        for (u32 j = 0; j < i; j++) {
            Constraint *pair =
                constraint_at(m, sources[edge_between(cover, member, cover->members[j])]);
            pair->is_removed = true;
            m->origin = join_origins(m, m->origin, pair->origin);
        }
    }
    append_call(m, KIND_ALL_DIFFERENT,
                (Argument[]){append_array(m, items, size), as_set(EMPTY_SET)}, 2);
    record(cover->presolver, FOUND_ALL_DIFFERENT);
}

void recognise_all_different(Presolver *p) {
    Model *m = p->model;
    VEC(CoverEdge) edges = {0};
    IndexVec sources = {0};
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (!is_difference(m, c))
            continue;
        const WeightedTerm *terms = weighted_terms_of(m, c);
        SCRATCH_PUSH(m, edges,
                     (CoverEdge){(i32)terms[0].term, (i32)terms[1].term, (i32)c->bound, false});
        SCRATCH_PUSH(m, sources, index);
    }
    if (edges.size < SMALLEST_CLIQUE)
        return;
    CliqueCover cover = start_cover(p, m->terms.size, edges.items, edges.size);
    for (u32 size; (size = next_clique(&cover, SMALLEST_CLIQUE));)
        replace_by_all_different(&cover, size, sources.items);
}
