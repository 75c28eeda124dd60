#include "presolve/clique_cover.h"

#include <stdlib.h>

enum { LOOK_UPS_PER_ARC = 12, FREE_LOOK_UPS = 100000 };

struct Arc {
    i32 target, shift;
    u32 edge;
};

static bool precedes(const Arc *arc, i32 target, i32 shift) {
    return arc->target < target || (arc->target == target && arc->shift < shift);
}

// Of parallel edges both ends must find the same one, and qsort need not be stable.
static int by_target(const void *a, const void *b) {
    const Arc *left = a;
    const Arc *right = b;
    if (left->target == right->target && left->shift == right->shift)
        return (left->edge > right->edge) - (left->edge < right->edge);
    return precedes(left, right->target, right->shift) ? -1 : 1;
}

CliqueCover start_cover(Presolver *p, u32 vertices, CoverEdge *edges, u32 count) {
    Model *m = p->model;
    CliqueCover cover = {.presolver = p,
                         .edges = edges,
                         .edge_count = count,
                         .arcs = SCRATCH(m, Arc, 2 * (size_t)count),
                         .starts = SCRATCH(m, size_t, (size_t)vertices + 1),
                         .effort = FREE_LOOK_UPS + (i64)count * 2 * LOOK_UPS_PER_ARC};
    size_t *starts = cover.starts, degree = 0;
    for (u32 i = 0; i < count; i++) {
        starts[edges[i].source]++;
        starts[edges[i].target]++;
    }
    for (u32 vertex = 0; vertex < vertices; vertex++) {
        size_t own = starts[vertex] - (vertex ? starts[vertex - 1] : 0);
        degree = own > degree ? own : degree;
        starts[vertex + 1] += starts[vertex];
    }
    for (u32 i = count; i--;) {
        CoverEdge edge = edges[i];
        cover.arcs[--starts[edge.source]] = (Arc){edge.target, edge.shift, i};
        cover.arcs[--starts[edge.target]] = (Arc){edge.source, -edge.shift, i};
    }
    for (u32 vertex = 0; vertex < vertices; vertex++)
        qsort(cover.arcs + starts[vertex], starts[vertex + 1] - starts[vertex], sizeof(Arc),
              by_target);
    cover.members = SCRATCH(m, Member, degree + 1);
    cover.candidates = SCRATCH(m, Member, degree);
    m->ticks += vertices + 20 * (u64)count;
    return cover;
}

u32 edge_between(CliqueCover *cover, Member from, Member to) {
    cover->effort--;
    cover->presolver->model->ticks += 2;
    i32 shift = to.shift - from.shift;
    size_t low = cover->starts[from.vertex];
    size_t end = cover->starts[from.vertex + 1];
    for (size_t high = end; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (precedes(&cover->arcs[middle], to.vertex, shift))
            low = middle + 1;
        else
            high = middle;
    }
    const Arc *arc = &cover->arcs[low];
    return low < end && arc->target == to.vertex && arc->shift == shift ? arc->edge : NONE;
}

// Returns the size. Neighbours whose edge is not yet covered are tried first.
static u32 grow_clique(CliqueCover *cover, CoverEdge seed) {
    Member *candidates = cover->candidates;
    u32 count = 0;
    for (u8 covered = 0; covered < 2; covered++)
        for (size_t i = cover->starts[seed.source]; i < cover->starts[seed.source + 1]; i++)
            if (cover->edges[cover->arcs[i].edge].is_covered == covered)
                candidates[count++] = (Member){cover->arcs[i].target, cover->arcs[i].shift};
    u32 size = 0;
    cover->members[size++] = (Member){seed.source, 0};
    for (Member joining = {seed.target, seed.shift}; count; joining = candidates[0]) {
        cover->members[size++] = joining;
        u32 kept = 0;
        for (u32 i = 0; i < count; i++)
            if (edge_between(cover, joining, candidates[i]) != NONE)
                candidates[kept++] = candidates[i];
        count = kept;
    }
    return size;
}

static CoverEdge *member_edge(CliqueCover *cover, u32 i, u32 j) {
    return &cover->edges[edge_between(cover, cover->members[i], cover->members[j])];
}

// A clique that mostly repeats others would only make propagation dearer.
static bool is_mostly_new(CliqueCover *cover, u32 size) {
    u64 fresh = 0;
    for (u32 i = 0; i < size; i++)
        for (u32 j = 0; j < i; j++)
            fresh += !member_edge(cover, i, j)->is_covered;
    return 4 * fresh >= (u64)size * (size - 1);
}

u32 next_clique(CliqueCover *cover, u32 smallest) {
    while (cover->next_seed < cover->edge_count && cover->effort > 0 &&
           !is_out_of_ticks(cover->presolver)) {
        CoverEdge seed = cover->edges[cover->next_seed++];
        u32 size = seed.is_covered ? 0 : grow_clique(cover, seed);
        if (size < smallest || !is_mostly_new(cover, size))
            continue;
        for (u32 i = 0; i < size; i++)
            for (u32 j = 0; j < i; j++)
                member_edge(cover, i, j)->is_covered = true;
        return size;
    }
    return 0;
}
