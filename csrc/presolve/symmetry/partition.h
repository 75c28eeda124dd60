// An ordered partition of a graph's vertices, with refinement and undo (McKay and Piperno, 2014).
// A cell is known by its first position.
#ifndef PRESOLVE_SYMMETRY_PARTITION_H
#define PRESOLVE_SYMMETRY_PARTITION_H

#include "presolve/symmetry/graph.h"

typedef struct Refiner Refiner;

typedef struct {
    const Graph *graph;
    Vertex *vertices; // per position
    u32 *positions;   // per vertex
    u32 *cells;       // per vertex
    u32 *sizes;       // per cell
    u32 *splits;      // the cells that were split off, oldest first
    u32 split_count;
    Refiner *refiner; // working memory, which copies share
} Partition;

// The coarsest one in which the vertices of a cell have the same colour and see each cell alike.
Partition equitable_partition(const Graph *graph);
Partition copy_partition(const Partition *partition);

// Gives the vertex a cell of its own, and refines. With a `guide`, it gives up and returns false
// unless it makes just the splits that the guide has made.
bool individualise(Partition *partition, Vertex vertex, const Partition *guide);
void undo_splits(Partition *partition, u32 split_count);

static inline bool is_alone(const Partition *partition, Vertex vertex) {
    return partition->sizes[partition->cells[vertex]] == 1;
}

#endif
