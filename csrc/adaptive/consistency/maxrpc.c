// maxRPC with residual supports (after Balafoutis, Paparrizou, Stergiou and Walsh, 2011).
//
// A residue is kept like a watched literal: one that had its witnesses at some node has them at all
// nodes above, so only a change of a domain can call for another, and backtracking never does.
#include "adaptive/consistency/reviser.h"

// Whether some value of the third variable goes with both.
static inline bool has_witness(const Reviser *reviser, const RelationArc *from_x, u32 a,
                               const RelationArc *from_y, u32 b) {
    const BitDomain *third = &reviser->domains[from_x->to];
    const Word *with_a = from_x->rows + (size_t)a * third->words;
    const Word *with_b = from_y->rows + (size_t)b * third->words;
    for (u32 word = 0; word < third->words; word++)
        if (with_a[word] & with_b[word] & third->bits[word])
            return true;
    return false;
}

// Whether the third variable has so few values that some pair could lack a witness.
static inline bool is_tight(const Reviser *reviser, const RelationArc *from_x,
                            const RelationArc *from_y) {
    const BitDomain *third = &reviser->domains[from_x->to];
    return third->literals && third->size <= from_x->most_conflicts + from_y->most_conflicts;
}

// Into reviser->tight, each with the arc from the source first.
static u32 list_tight_triangles(Engine *e, Reviser *reviser, const RelationArc *arc) {
    const Relations *all = reviser->relations;
    const u32 *starts = all->triangle_starts + arc->relation;
    u32 side = arc->from > arc->to, count = 0;
    for (const Triangle *at = all->triangles + starts[0]; at < all->triangles + starts[1]; at++)
        if (is_tight(reviser, &all->arcs[at->arcs[0]], &all->arcs[at->arcs[1]]))
            reviser->tight[count++] = (Triangle){{at->arcs[side], at->arcs[!side]}};
    e->stats.ticks += (starts[1] - starts[0]) / 2;
    return count;
}

// Finds the value a new residue, or removes it. `tight` is NONE until the triangles are listed.
static bool renew_support(Engine *e, Reviser *reviser, const RelationArc *arc, u32 a, u32 *tight) {
    const Relations *all = reviser->relations;
    if (*tight == NONE)
        *tight = list_tight_triangles(e, reviser, arc);
    const BitDomain *y = &reviser->domains[arc->to];
    const Word *supports = supports_of(all, arc, a);
    for (u32 word = 0; word < y->words; word++) {
        for (Word rest = supports[word] & y->bits[word]; rest; rest &= rest - 1) {
            u32 b = word * WORD_BITS + (u32)__builtin_ctzll(rest);
            Triangle *at = reviser->tight, *end = at + *tight;
            while (at < end &&
                   has_witness(reviser, &all->arcs[at->arcs[0]], a, &all->arcs[at->arcs[1]], b))
                at++;
            e->stats.ticks += 1 + (u64)(at - reviser->tight) / 2;
            if (at == end) {
                reviser->residues[arc - all->arcs][a] = (ValueIndex)b;
                return true;
            }
            // The triangle that failed this candidate is likely to fail the next.
            Triangle culprit = *at;
            *at = reviser->tight[0];
            reviser->tight[0] = culprit;
        }
    }
    return remove_value(e, reviser, arc, a, CONSISTENCY_MAXRPC);
}

// With `to_witness` and its counterpart from the arc's target, a residue also needs a witness
// there.
static bool check_residues(Engine *e, Reviser *reviser, const RelationArc *arc,
                           const RelationArc *to_witness, const RelationArc *counterpart) {
    const BitDomain *x = &reviser->domains[arc->from], *y = &reviser->domains[arc->to];
    const ValueIndex *residues = reviser->residues[arc - reviser->relations->arcs];
    u32 tight = NONE;
    e->stats.ticks += 1 + (u64)x->size / 2;
    for (u32 word = 0; word < x->words; word++) {
        for (Word rest = x->bits[word]; rest; rest &= rest - 1) {
            u32 a = word * WORD_BITS + (u32)__builtin_ctzll(rest), b = residues[a];
            bool stands = b != NO_SUPPORT && has_bit(y->bits, b) &&
                          (!to_witness || has_witness(reviser, to_witness, a, counterpart, b));
            if (!stands && !renew_support(e, reviser, arc, a, &tight))
                return false;
        }
    }
    return true;
}

bool revise_paths(Engine *e, Reviser *reviser, const RelationArc *arc) {
    const Relations *all = reviser->relations;
    if (!reviser->residues[arc - all->arcs])
        return true;
    if (!check_residues(e, reviser, arc, NULL, NULL))
        return false;
    const u32 *starts = all->triangle_starts + arc->relation;
    u32 side = arc->from > arc->to;
    e->stats.ticks += (starts[1] - starts[0]) / 2;
    for (const Triangle *at = all->triangles + starts[0]; at < all->triangles + starts[1]; at++) {
        const RelationArc *to_third = &all->arcs[at->arcs[side]];
        const RelationArc *from_third = &all->arcs[all->arcs[at->arcs[!side]].reverse];
        if (is_tight(reviser, arc, from_third) &&
            level_of_relation(reviser, to_third->relation) == CONSISTENCY_MAXRPC &&
            !check_residues(e, reviser, to_third, arc, from_third))
            return false;
    }
    return true;
}
