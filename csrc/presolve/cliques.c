// The all-different constraints that hide among disequalities x != y + c: a greedy edge cover by
// maximal cliques. Each member has a shift, so the diagonals of n queens are cliques too.
#include <stdlib.h>

#include "model/origins.h"
#include "presolve/presolver.h"

enum { SMALLEST_CLIQUE = 4, LOOK_UPS_PER_ARC = 12, FREE_LOOK_UPS = 100000 };

// The root that has this arc differs from target + shift.
typedef struct {
    i32 target, shift;
    u32 constraint;
} Arc;

typedef struct {
    i32 root, shift;
} Member;

typedef struct {
    const Model *model;
    Arc *arcs;      // by source, then target, then shift
    size_t *starts; // per term
    Member *members, *candidates;
    i64 effort; // look-ups left
} Graph;

typedef struct {
    i32 source;
    Arc arc;
} Disequality;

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

static bool is_covered(const Graph *graph, const Arc *arc) {
    return constraint_at(graph->model, arc->constraint)->is_removed;
}

static bool precedes(const Arc *arc, i32 target, i32 shift) {
    return arc->target < target || (arc->target == target && arc->shift < shift);
}

static int by_target(const void *a, const void *b) {
    const Arc *left = a;
    const Arc *right = b;
    return precedes(right, left->target, left->shift) - precedes(left, right->target, right->shift);
}

static Graph build_graph(Model *m, const Disequality *edges, size_t count) {
    u32 terms = m->terms.size;
    Graph graph = {.model = m,
                   .arcs = SCRATCH(m, Arc, 2 * count),
                   .starts = SCRATCH(m, size_t, (size_t)terms + 1),
                   .effort = FREE_LOOK_UPS + (i64)count * 2 * LOOK_UPS_PER_ARC};
    for (const Disequality *edge = edges; edge < edges + count; edge++) {
        graph.starts[edge->source]++;
        graph.starts[edge->arc.target]++;
    }
    size_t degree = 0;
    for (u32 term = 0; term < terms; term++) {
        size_t own = graph.starts[term] - (term ? graph.starts[term - 1] : 0);
        degree = own > degree ? own : degree;
        graph.starts[term + 1] += graph.starts[term];
    }
    for (const Disequality *edge = edges + count; edge-- != edges;) {
        Arc arc = edge->arc;
        graph.arcs[--graph.starts[edge->source]] = arc;
        graph.arcs[--graph.starts[arc.target]] = (Arc){edge->source, -arc.shift, arc.constraint};
    }
    for (u32 term = 0; term < terms; term++)
        qsort(graph.arcs + graph.starts[term], graph.starts[term + 1] - graph.starts[term],
              sizeof(Arc), by_target);
    graph.members = SCRATCH(m, Member, degree + 1);
    graph.candidates = SCRATCH(m, Member, degree);
    return graph;
}

// The arc that keeps the two apart, or null.
static const Arc *find_arc(Graph *graph, Member from, Member to) {
    graph->effort--;
    i32 shift = to.shift - from.shift;
    size_t low = graph->starts[from.root];
    size_t end = graph->starts[from.root + 1];
    for (size_t high = end; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (precedes(&graph->arcs[middle], to.root, shift))
            low = middle + 1;
        else
            high = middle;
    }
    const Arc *arc = &graph->arcs[low];
    return low < end && arc->target == to.root && arc->shift == shift ? arc : NULL;
}

// Into graph->members; returns the size. Neighbours whose arc is not yet covered are tried first.
static u32 grow_clique(Graph *graph, i32 root, const Arc *seed) {
    Member *candidates = graph->candidates;
    u32 count = 0;
    for (u8 covered = 0; covered < 2; covered++)
        for (size_t i = graph->starts[root]; i < graph->starts[root + 1]; i++)
            if (is_covered(graph, &graph->arcs[i]) == covered)
                candidates[count++] = (Member){graph->arcs[i].target, graph->arcs[i].shift};
    u32 size = 0;
    graph->members[size++] = (Member){root, 0};
    for (Member joining = {seed->target, seed->shift}; count; joining = candidates[0]) {
        graph->members[size++] = joining;
        u32 kept = 0;
        for (u32 i = 0; i < count; i++)
            if (find_arc(graph, joining, candidates[i]))
                candidates[kept++] = candidates[i];
        count = kept;
    }
    return size;
}

// A clique that mostly repeats others would only make propagation dearer.
static bool is_worth_posting(Graph *graph, u32 size) {
    if (size < SMALLEST_CLIQUE)
        return false;
    u64 fresh = 0;
    for (u32 i = 0; i < size; i++)
        for (u32 j = 0; j < i; j++)
            fresh += !is_covered(graph, find_arc(graph, graph->members[i], graph->members[j]));
    return 4 * fresh >= (u64)size * (size - 1);
}

static void replace_by_all_different(Presolver *p, Graph *graph, u32 size) {
    Model *m = p->model;
    Term *items = SCRATCH(m, Term, size);
    m->origin = NONE;
    for (u32 i = 0; i < size; i++) {
        Member member = graph->members[i];
        items[i] =
            member.shift ? append_view(m, (Term)member.root, 1, member.shift) : (Term)member.root;
        require(m, items[i] != NONE);
        for (u32 j = 0; j < i; j++) {
            Constraint *pair =
                constraint_at(m, find_arc(graph, member, graph->members[j])->constraint);
            pair->is_removed = true;
            m->origin = join_origins(m, m->origin, pair->origin);
        }
    }
    append_call(m, KIND_ALL_DIFFERENT,
                (Argument[]){append_array(m, items, size), as_set(EMPTY_SET)}, 2);
    record(p, FOUND_ALL_DIFFERENT);
}

void recognise_all_different(Presolver *p) {
    Model *m = p->model;
    VEC(Disequality) edges = {0};
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (!is_difference(m, c))
            continue;
        const WeightedTerm *terms = weighted_terms_of(m, c);
        SCRATCH_PUSH(m, edges,
                     (Disequality){(i32)terms[0].term, {(i32)terms[1].term, (i32)c->bound, index}});
    }
    if (edges.size < SMALLEST_CLIQUE)
        return;
    Graph graph = build_graph(m, edges.items, edges.size);
    i64 allowed = graph.effort;
    for (u32 i = 0; i < edges.size && graph.effort > 0; i++) {
        poll_stop(m);
        if (is_covered(&graph, &edges.items[i].arc))
            continue;
        u32 size = grow_clique(&graph, edges.items[i].source, &edges.items[i].arc);
        if (is_worth_posting(&graph, size))
            replace_by_all_different(p, &graph, size);
    }
    m->ticks += 20 * (u64)edges.size + 2 * (u64)(allowed - graph.effort);
}
