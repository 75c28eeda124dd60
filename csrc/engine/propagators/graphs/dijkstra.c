#include "engine/propagators/graphs/dijkstra.h"

Dijkstra new_dijkstra(Engine *e, const Graph *graph) {
    return (Dijkstra){.distances = ALLOCATE(e, i64, graph->node_count),
                      .last_arcs = ALLOCATE(e, u32, graph->node_count),
                      .seen = new_marks(e, graph->node_count),
                      .settled = new_node_set(e, graph),
                      .heap = ALLOCATE(e, u32, graph->node_count),
                      .places = ALLOCATE(e, u32, graph->node_count)};
}

static void put(Dijkstra *d, u32 place, u32 node) {
    d->heap[place] = node;
    d->places[node] = place;
}

static i64 distance_in(const Dijkstra *d, u32 place) {
    return d->distances[d->heap[place]];
}

static void lower_distance(Dijkstra *d, u32 node, i64 distance) {
    bool is_queued = is_marked(&d->seen, node) && d->places[node] != NONE;
    u32 at = is_queued ? d->places[node] : d->heap_size++;
    mark(&d->seen, node);
    d->distances[node] = distance;
    for (; at && distance_in(d, (at - 1) / 2) > distance; at = (at - 1) / 2)
        put(d, at, d->heap[(at - 1) / 2]);
    put(d, at, node);
}

void add_start(Dijkstra *d, u32 node) {
    lower_distance(d, node, 0);
}

void start_dijkstra(Dijkstra *d, const Graph *graph, u32 start) {
    d->graph = graph;
    d->heap_size = 0;
    unmark_all(&d->seen);
    clear_nodes(&d->settled);
    add_start(d, start);
}

u32 nearest_node(Engine *e, Dijkstra *d) {
    if (!d->heap_size)
        return NONE;
    u32 nearest = d->heap[0], last = d->heap[--d->heap_size], at = 0;
    for (u32 child = 1; child < d->heap_size; at = child, child = 2 * at + 1) {
        child += child + 1 < d->heap_size && distance_in(d, child + 1) < distance_in(d, child);
        if (distance_in(d, child) >= d->distances[last])
            break;
        put(d, at, d->heap[child]);
    }
    put(d, at, last);
    d->places[nearest] = NONE;
    e->stats.ticks += 4;
    return nearest;
}

void settle_node(Engine *e, Dijkstra *d, u32 node, const i64 *costs) {
    add_node(&d->settled, node);
    EACH_ADJACENT (index, d->graph->out, node) {
        const GraphArc *arc = &d->graph->arcs[index];
        if (is_false(e, arc->literal))
            continue;
        assert(costs[index] >= 0);
        i64 distance = d->distances[node] + costs[index];
        if (!is_marked(&d->seen, arc->head) || distance < d->distances[arc->head]) {
            d->last_arcs[arc->head] = index;
            lower_distance(d, arc->head, distance);
        }
    }
    e->stats.ticks += degree_in(d->graph->out, node);
}
