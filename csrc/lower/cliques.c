// A greedy edge cover by maximal cliques. Each member has a shift, so the diagonals of n queens are
// cliques too.
#include "lower/cliques.h"

#include <stdlib.h>

enum { SMALLEST_CLIQUE = 4, LOOK_UPS_PER_ARC = 12, FREE_LOOK_UPS = 100000 };

// The root that has this arc differs from target + shift.
typedef struct {
    i32 target, shift;
    u8 *redundant; // of its row
} Arc;

typedef struct {
    i32 root, shift;
} Member;

typedef struct Clique {
    const struct Clique *next;
    u32 size;
    Member members[];
} Clique;

typedef struct {
    Arc *arcs;      // by source, then target, then shift
    size_t *starts; // per term
    Member *members, *candidates;
    i64 effort; // look-ups left
} Graph;

typedef struct {
    i32 source;
    Arc arc;
} Disequality;

static bool is_small_root(const Engine *e, i64 term) {
    const Root *root = &e->terms->roots[term];
    return root->lower >= -INT32_MAX && root->upper <= INT32_MAX;
}

static bool is_difference(const Engine *e, const NormalForm *form) {
    const i64 *words = form->words;
    return form->size == SUM_HEADER_WORDS + 4 && words[3] == 1 && words[5] == -1 &&
           llabs(words[1]) <= INT32_MAX / 2 && is_small_root(e, words[2]) &&
           is_small_root(e, words[4]);
}

static size_t read_disequalities(Engine *e, const Source *source, Disequality *found) {
    NormalForm form = new_form(e, source, 1);
    size_t count = 0;
    for (u32 row = 0; row < source->constraints->rows; row++)
        if (!source->redundant[row] && read_form(e, source, row, &form) && is_difference(e, &form))
            found[count++] =
                (Disequality){(i32)form.words[2],
                              {(i32)form.words[4], (i32)-form.words[1], source->redundant + row}};
    return count;
}

static bool precedes(const Arc *arc, i32 target, i32 shift) {
    return arc->target < target || (arc->target == target && arc->shift < shift);
}

static int by_target(const void *a, const void *b) {
    const Arc *left = a;
    const Arc *right = b;
    return precedes(right, left->target, left->shift) - precedes(left, right->target, right->shift);
}

static Graph build_graph(Engine *e, const Disequality *edges, size_t count) {
    u32 terms = e->terms->table.count;
    Graph graph = {.arcs = SCRATCH(e, Arc, 2 * count),
                   .starts = SCRATCH(e, size_t, (size_t)terms + 1),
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
        graph.arcs[--graph.starts[arc.target]] = (Arc){edge->source, -arc.shift, arc.redundant};
    }
    for (u32 term = 0; term < terms; term++)
        qsort(graph.arcs + graph.starts[term], graph.starts[term + 1] - graph.starts[term],
              sizeof(Arc), by_target);
    graph.members = SCRATCH(e, Member, degree + 1);
    graph.candidates = SCRATCH(e, Member, degree);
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
            if (*graph->arcs[i].redundant == covered)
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
            fresh += !*find_arc(graph, graph->members[i], graph->members[j])->redundant;
    return 4 * fresh >= (u64)size * (size - 1);
}

static const Clique *keep_clique(Engine *e, Graph *graph, u32 size, const Clique *others) {
    Clique *clique = allocate_scratch(e, 1, sizeof(Clique) + size * sizeof(Member));
    *clique = (Clique){others, size};
    for (u32 i = 0; i < size; i++) {
        clique->members[i] = graph->members[i];
        for (u32 j = 0; j < i; j++)
            *find_arc(graph, graph->members[i], graph->members[j])->redundant = true;
    }
    return clique;
}

// A row adaptive_all_different(members, {}) for each.
static Constraints as_constraints(Engine *e, const Clique *cliques) {
    u32 rows = 0;
    u32 members = 0;
    for (const Clique *clique = cliques; clique; clique = clique->next) {
        rows++;
        members += clique->size;
    }
    i32 *pool = ALLOCATE(e, i32, members);
    i32 *arguments = ALLOCATE(e, i32, 4 * (size_t)rows);
    i32 term = add_terms(e, members);
    i32 *row = arguments;
    i32 start = 0;
    for (const Clique *clique = cliques; clique; clique = clique->next, row += 4) {
        memcpy(row, (i32[]){start, (i32)clique->size, TERM_EMPTY_SET, -1}, 4 * sizeof(i32));
        for (u32 i = 0; i < clique->size; i++) {
            e->terms->links[term] = (Link){clique->members[i].shift, 1, clique->members[i].root};
            pool[start++] = term++;
        }
    }
    const u8 *strength = ALLOCATE(e, u8, rows);
    return (Constraints){"adaptive_all_different", pool, arguments, strength, rows, 2};
}

Constraints find_cliques(Engine *e, const Source *sources, u32 count) {
    size_t rows = 0;
    for (u32 i = 0; i < count; i++)
        rows += holds_disequalities(&sources[i]) ? sources[i].constraints->rows : 0;
    Disequality *edges = SCRATCH(e, Disequality, rows);
    size_t found = 0;
    for (u32 i = 0; i < count; i++)
        if (holds_disequalities(&sources[i]))
            found += read_disequalities(e, &sources[i], edges + found);
    if (!found)
        return (Constraints){0};
    Graph graph = build_graph(e, edges, found);
    const Clique *cliques = NULL;
    for (const Disequality *edge = edges; edge < edges + found && graph.effort > 0; edge++) {
        poll_stop(e);
        if (*edge->arc.redundant)
            continue;
        u32 size = grow_clique(&graph, edge->source, &edge->arc);
        if (is_worth_posting(&graph, size))
            cliques = keep_clique(e, &graph, size, cliques);
    }
    return cliques ? as_constraints(e, cliques) : (Constraints){0};
}
