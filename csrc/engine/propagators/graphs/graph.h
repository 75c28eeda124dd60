// A fixed directed graph, of whose nodes and arcs a solution chooses some.
//
// Its last two nodes are artificial. The root has an arc to each node that may be the constraint's
// own root, and the sink has one from each node at which a path may end. Where the constraint has
// no such thing, their literal is false. Clauses see to it that a chosen arc has chosen ends.
#ifndef ENGINE_PROPAGATORS_GRAPHS_GRAPH_H
#define ENGINE_PROPAGATORS_GRAPHS_GRAPH_H

#include "engine/core/propagator.h"
#include "engine/propagators/value_graph.h"

typedef struct {
    u32 tail, head;
    Lit literal;
    u32 edge; // NONE at an artificial node. The two arcs of an undirected edge follow each other.
} GraphArc;

// Node v has arcs[first[v] .. first[v + 1]).
typedef struct {
    const u32 *first, *arcs;
} Adjacency;

// Lives as long as the engine.
typedef struct Graph {
    const Lit *nodes, *edges;
    const GraphArc *arcs;
    u32 node_count, edge_count, arc_count;
    bool is_tree; // each chosen node but the root has exactly one chosen arc that enters it
    u32 root, sink;
    Adjacency in, out;
    const struct Graph *reversed; // with the same numbers for its arcs
} Graph;

#define EACH_ADJACENT(index, adjacency, node)                                                      \
    for (u32 index##_at = (adjacency).first[node], index##_end = (adjacency).first[(node) + 1],    \
             index;                                                                                \
         index##_at < index##_end && (index = (adjacency).arcs[index##_at], true); index##_at++)

static inline u32 degree_in(Adjacency adjacency, u32 node) {
    return adjacency.first[node + 1] - adjacency.first[node];
}

// Fills in the fields from `root` on. The arrays must not be in scratch memory.
const Graph *new_graph(Engine *e, Graph given);

// The node from which all chosen nodes must be reached: the root or, in an undirected graph without
// one, the node that was chosen first. NONE if there is none yet.
u32 find_origin(Engine *e, const Graph *graph);

// Whether it is a tree whose nodes are all decided.
bool is_spanning_tree(const Engine *e, const Graph *graph);

// Nodes in the order in which a search finds them.
typedef struct {
    u32 *nodes, count;
    Marks marks;
} NodeSet;

static inline NodeSet new_node_set(Engine *e, const Graph *graph) {
    return (NodeSet){ALLOCATE(e, u32, graph->node_count), 0, new_marks(e, graph->node_count)};
}

static inline void clear_nodes(NodeSet *set) {
    set->count = 0;
    unmark_all(&set->marks);
}

static inline bool has_node(const NodeSet *set, u32 node) {
    return is_marked(&set->marks, node);
}

// Returns whether it is new.
static inline bool add_node(NodeSet *set, u32 node) {
    if (has_node(set, node))
        return false;
    mark(&set->marks, node);
    set->nodes[set->count++] = node;
    return true;
}

// Before `position`, no path led from the origin to the target, unless through the one node or arc.
typedef struct {
    u32 origin, target;
    u32 spared_node, spared_arc; // or NONE
    u32 position;
} Separation;

// Cites the origin, and the cut that is nearest to the target. Leaves the target's side in `side`.
void because_separated(Engine *e, const Graph *graph, Separation separation, NodeSet *side);

// Filtering that reads the whole graph, and that no answer rests on, would make a dive quadratic.
// So on a large graph it sleeps through some wake-ups after a run that finds no conflict.
typedef struct {
    u64 skips;
} Pace;

bool run_paced(Engine *e, Propagator *self, Pace *pace, bool (*filter)(Engine *, Propagator *));

#endif
