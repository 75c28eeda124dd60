// A graph with coloured vertices and labelled edges, in a model's scratch memory.
#ifndef PRESOLVE_SYMMETRY_GRAPH_H
#define PRESOLVE_SYMMETRY_GRAPH_H

#include "model/model.h"

typedef u32 Vertex;
// Stands for a list of facts, each a pair of numbers. Equal colours have equal lists, as they are
// interned and not just hashed. Labels are colours too.
typedef u32 Colour;
enum { BLANK };

typedef struct {
    Vertex target;
    Colour label;
} Arc;

typedef struct {
    Vertex source;
    Arc arc;
} Edge;

typedef struct {
    u64 key;
    i64 value;
    Colour before, colour;
} Fact;

typedef struct {
    Model *model;
    VEC(Colour) colours; // per vertex
    VEC(Edge) edges;     // undirected; there may be several between two vertices
    Fact *facts;         // a hash table
    u32 fact_count, fact_capacity;
    // Once it is finished: each edge from both ends.
    u32 *starts;
    Arc *arcs;
} Graph;

Colour with_fact(Graph *graph, Colour before, u64 key, i64 value);
Vertex add_vertex(Graph *graph, Colour colour);
void join_vertices(Graph *graph, Vertex source, Vertex target, Colour label);
void finish_graph(Graph *graph);

// `image` is a permutation of the vertices, and `moved` are all those that it does not fix.
bool is_automorphism(const Graph *graph, const Vertex *image, const Vertex *moved, u32 count);

#endif
