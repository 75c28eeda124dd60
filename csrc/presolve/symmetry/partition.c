#include "presolve/symmetry/partition.h"

#include <stdlib.h>

#include "base/random.h"

enum { INSERTION_SORT_SIZE = 12, TICKS_PER_SORTED = 10 };

typedef struct {
    u64 key;
    u32 item;
} Keyed;

struct Refiner {
    u64 *keys;       // per vertex, a hash of the labels of its arcs into the splitting cell
    u32 *touched;    // per cell, how many of its last vertices have such arcs
    bool *is_queued; // per cell
    u32 *queue, queued;
    Keyed *touched_cells, *sorted;
    Vertex *splitter;
};

static int by_key(const void *a, const void *b) {
    const Keyed *left = a, *right = b;
    return (left->key > right->key) - (left->key < right->key);
}

static void sort_by_key(Model *m, Keyed *items, u32 count) {
    for (u32 i = 1; i < count; i++) {
        Keyed item = items[i];
        if (i >= INSERTION_SORT_SIZE && items[i - 1].key > item.key) {
            qsort(items, count, sizeof(Keyed), by_key);
            m->ticks += TICKS_PER_SORTED * (u64)count;
            return;
        }
        u32 j = i;
        for (; j && items[j - 1].key > item.key; j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
    m->ticks += count;
}

static void place(Partition *p, Vertex vertex, u32 position) {
    p->vertices[position] = vertex;
    p->positions[vertex] = position;
}

static void move(Partition *p, Vertex vertex, u32 position) {
    place(p, p->vertices[position], p->positions[vertex]);
    place(p, vertex, position);
}

static void enqueue(Refiner *r, u32 cell) {
    if (!r->is_queued[cell])
        r->queue[r->queued++] = cell;
    r->is_queued[cell] = true;
}

static void split_off(Partition *p, u32 cell, u32 position) {
    u32 end = cell + p->sizes[cell];
    assert(cell < position && position < end);
    p->sizes[cell] = position - cell;
    p->sizes[position] = end - position;
    for (u32 i = position; i < end; i++)
        p->cells[p->vertices[i]] = position;
    p->splits[p->split_count++] = position;
}

// By the keys of its touched vertices. The largest part need not split others (Hopcroft, 1971).
static void split_cell(Partition *p, u32 cell) {
    Refiner *r = p->refiner;
    u32 count = r->touched[cell], end = cell + p->sizes[cell], first = end - count;
    r->touched[cell] = 0;
    for (u32 i = 0; i < count; i++)
        r->sorted[i] = (Keyed){r->keys[p->vertices[first + i]], p->vertices[first + i]};
    sort_by_key(p->graph->model, r->sorted, count);
    for (u32 i = count; i--;) {
        place(p, r->sorted[i].item, first + i);
        if (i ? r->sorted[i - 1].key != r->sorted[i].key : first > cell)
            split_off(p, cell, first + i);
    }
    u32 spared = cell;
    for (u32 part = cell; part < end && !r->is_queued[cell]; part += p->sizes[part])
        spared = p->sizes[part] > p->sizes[spared] ? part : spared;
    for (u32 part = cell; part < end; part += p->sizes[part])
        if (part != spared)
            enqueue(r, part);
}

static void split_by(Partition *p, u32 splitter) {
    const Graph *graph = p->graph;
    Refiner *r = p->refiner;
    u32 size = p->sizes[splitter], cell_count = 0;
    // Touching reorders cells, perhaps this one.
    memcpy(r->splitter, p->vertices + splitter, size * sizeof(Vertex));
    for (u32 i = 0; i < size; i++) {
        u32 start = graph->starts[r->splitter[i]], end = graph->starts[r->splitter[i] + 1];
        graph->model->ticks += 2 + end - start;
        for (const Arc *arc = graph->arcs + start; arc < graph->arcs + end; arc++) {
            u32 cell = p->cells[arc->target];
            if (p->sizes[cell] == 1)
                continue;
            u32 untouched_end = cell + p->sizes[cell] - r->touched[cell];
            if (p->positions[arc->target] < untouched_end) {
                if (!r->touched[cell]++)
                    r->touched_cells[cell_count++] = (Keyed){cell, cell};
                move(p, arc->target, untouched_end - 1);
                r->keys[arc->target] = 0;
            }
            r->keys[arc->target] += scramble((u64)arc->label + 1);
        }
    }
    // So that the splits do not depend on how the vertices are numbered.
    sort_by_key(graph->model, r->touched_cells, cell_count);
    for (u32 i = 0; i < cell_count; i++)
        split_cell(p, r->touched_cells[i].item);
}

static bool refine(Partition *p, const Partition *guide, u32 compared) {
    Refiner *r = p->refiner;
    bool agrees = true;
    while (r->queued) {
        u32 cell = r->queue[--r->queued];
        r->is_queued[cell] = false;
        if (agrees)
            split_by(p, cell);
        for (; guide && agrees && compared < p->split_count; compared++)
            agrees =
                compared < guide->split_count && p->splits[compared] == guide->splits[compared];
        poll_stop(p->graph->model);
    }
    return agrees && (!guide || p->split_count == guide->split_count);
}

static Partition new_partition(const Graph *graph, Refiner *refiner) {
    Model *m = graph->model;
    u32 count = graph->colours.size;
    m->ticks += count;
    return (Partition){.graph = graph,
                       .vertices = SCRATCH(m, Vertex, count),
                       .positions = SCRATCH(m, u32, count),
                       .cells = SCRATCH(m, u32, count),
                       .sizes = SCRATCH(m, u32, count),
                       .splits = SCRATCH(m, u32, count),
                       .refiner = refiner};
}

Partition equitable_partition(const Graph *graph) {
    Model *m = graph->model;
    u32 count = graph->colours.size;
    Refiner *r = SCRATCH(m, Refiner, 1);
    *r = (Refiner){.keys = SCRATCH(m, u64, count),
                   .touched = SCRATCH(m, u32, count),
                   .is_queued = SCRATCH(m, bool, count),
                   .queue = SCRATCH(m, u32, count),
                   .touched_cells = SCRATCH(m, Keyed, count),
                   .sorted = SCRATCH(m, Keyed, count),
                   .splitter = SCRATCH(m, Vertex, count)};
    Partition p = new_partition(graph, r);
    u32 *starts = SCRATCH(m, u32, (size_t)graph->fact_count + 2);
    VEC_EACH (colour, graph->colours)
        starts[*colour + 1]++;
    for (Colour colour = 0; colour <= graph->fact_count; colour++)
        starts[colour + 1] += starts[colour];
    for (Vertex vertex = 0; vertex < count; vertex++) {
        u32 cell = p.cells[vertex] = starts[graph->colours.items[vertex]];
        place(&p, vertex, cell + p.sizes[cell]++);
        enqueue(r, cell);
    }
    refine(&p, NULL, 0);
    p.split_count = 0;
    return p;
}

Partition copy_partition(const Partition *partition) {
    Partition copy = new_partition(partition->graph, partition->refiner);
    size_t bytes = partition->graph->colours.size * sizeof(u32);
    memcpy(copy.vertices, partition->vertices, bytes);
    memcpy(copy.positions, partition->positions, bytes);
    memcpy(copy.cells, partition->cells, bytes);
    memcpy(copy.sizes, partition->sizes, bytes);
    memcpy(copy.splits, partition->splits, bytes);
    copy.split_count = partition->split_count;
    return copy;
}

bool individualise(Partition *partition, Vertex vertex, const Partition *guide) {
    u32 cell = partition->cells[vertex], last = cell + partition->sizes[cell] - 1;
    move(partition, vertex, last);
    split_off(partition, cell, last);
    enqueue(partition->refiner, last);
    return refine(partition, guide, partition->split_count - 1);
}

void undo_splits(Partition *partition, u32 split_count) {
    while (partition->split_count > split_count) {
        u32 part = partition->splits[--partition->split_count];
        u32 cell = partition->cells[partition->vertices[part - 1]];
        for (u32 i = part; i < part + partition->sizes[part]; i++)
            partition->cells[partition->vertices[i]] = cell;
        partition->sizes[cell] += partition->sizes[part];
        partition->graph->model->ticks += partition->sizes[part];
    }
}
