#include "presolve/symmetry/graph.h"

#include <stdlib.h>

#include "base/random.h"

enum { FIRST_FACT_CAPACITY = 256, TICKS_PER_FACT = 2, TICKS_PER_EDGE = 3, TICKS_PER_CHECK = 8 };

// Or the empty slot where it belongs.
static Fact *find_fact(const Graph *graph, Fact wanted) {
    u64 hash = extend_hash(extend_hash(scramble(wanted.before), wanted.key), (u64)wanted.value);
    for (;; hash++) {
        Fact *fact = &graph->facts[hash & (graph->fact_capacity - 1)];
        if (fact->colour == BLANK || (fact->before == wanted.before && fact->key == wanted.key &&
                                      fact->value == wanted.value))
            return fact;
    }
}

static void grow_facts(Graph *graph) {
    const Fact *old = graph->facts;
    u32 capacity = graph->fact_capacity;
    graph->fact_capacity = capacity ? 4 * capacity : FIRST_FACT_CAPACITY;
    graph->facts = SCRATCH(graph->model, Fact, graph->fact_capacity);
    for (u32 i = 0; i < capacity; i++)
        if (old[i].colour != BLANK)
            *find_fact(graph, old[i]) = old[i];
}

Colour with_fact(Graph *graph, Colour before, u64 key, i64 value) {
    if (3 * graph->fact_count >= 2 * graph->fact_capacity)
        grow_facts(graph);
    graph->model->ticks += TICKS_PER_FACT;
    Fact *fact = find_fact(graph, (Fact){key, value, before, BLANK});
    if (fact->colour == BLANK)
        *fact = (Fact){key, value, before, ++graph->fact_count};
    return fact->colour;
}

Vertex add_vertex(Graph *graph, Colour colour) {
    SCRATCH_PUSH(graph->model, graph->colours, colour);
    return graph->colours.size - 1;
}

void join_vertices(Graph *graph, Vertex source, Vertex target, Colour label) {
    assert(source != target && source < graph->colours.size && target < graph->colours.size);
    graph->model->ticks += TICKS_PER_EDGE;
    SCRATCH_PUSH(graph->model, graph->edges, (Edge){source, {target, label}});
}

void finish_graph(Graph *graph) {
    u32 *starts = graph->starts = SCRATCH(graph->model, u32, (size_t)graph->colours.size + 1);
    graph->arcs = SCRATCH(graph->model, Arc, 2 * (size_t)graph->edges.size);
    VEC_EACH (edge, graph->edges) {
        starts[edge->source]++;
        starts[edge->arc.target]++;
    }
    for (Vertex vertex = 0; vertex < graph->colours.size; vertex++)
        starts[vertex + 1] += starts[vertex];
    VEC_EACH (edge, graph->edges) {
        graph->arcs[--starts[edge->source]] = edge->arc;
        graph->arcs[--starts[edge->arc.target]] = (Arc){edge->source, edge->arc.label};
    }
}

static int by_value(const void *a, const void *b) {
    const u64 *left = a, *right = b;
    return (*left > *right) - (*left < *right);
}

static bool keeps_arcs(const Graph *graph, const Vertex *image, Vertex vertex) {
    u32 degree = graph->starts[vertex + 1] - graph->starts[vertex];
    if (degree != graph->starts[image[vertex] + 1] - graph->starts[image[vertex]])
        return false;
    Model *m = graph->model;
    Arena mark = m->context.scratch;
    u64 *mapped = SCRATCH(m, u64, degree), *present = SCRATCH(m, u64, degree);
    const Arc *from = graph->arcs + graph->starts[vertex];
    const Arc *to = graph->arcs + graph->starts[image[vertex]];
    for (u32 i = 0; i < degree; i++) {
        mapped[i] = (u64)image[from[i].target] << 32 | from[i].label;
        present[i] = (u64)to[i].target << 32 | to[i].label;
    }
    bool are_equal = !degree || !memcmp(mapped, present, degree * sizeof(u64));
    if (!are_equal) {
        qsort(mapped, degree, sizeof(u64), by_value);
        qsort(present, degree, sizeof(u64), by_value);
        are_equal = !memcmp(mapped, present, degree * sizeof(u64));
        m->ticks += TICKS_PER_CHECK * (u64)degree;
    }
    m->ticks += TICKS_PER_CHECK + degree;
    rewind_arena(&m->context.scratch, mark);
    return are_equal;
}

bool is_automorphism(const Graph *graph, const Vertex *image, const Vertex *moved, u32 count) {
    for (u32 i = 0; i < count; i++)
        if (graph->colours.items[moved[i]] != graph->colours.items[image[moved[i]]] ||
            !keeps_arcs(graph, image, moved[i]))
            return false;
    return true;
}
