// The graph globals. Each is what can be reached, with counts of edges and degrees on top.
#include "flatzinc/check.h"

enum { FROM, TO, EDGES, NODES, ROOT, SINK, IS_DIRECTED };

// The scratch memory has an entry for each node, and then one for each edge.
static Entry *node_entry(const Call *call, int64_t number) {
    return &call->scratch[number - 1];
}

static Entry *edge_entry(const Call *call, int64_t edge) {
    return &call->scratch[length(call, NODES) + edge];
}

static bool is_node(const Call *call, int64_t number) {
    return number >= 1 && number <= length(call, NODES);
}

static bool is_chosen(const Call *call, int64_t number) {
    return is_node(call, number) && element(call, NODES, number - 1);
}

static int32_t count_true(const Call *call, int argument) {
    int32_t count = 0;
    for (int32_t i = 0; i < length(call, argument); i++)
        count += element(call, argument, i) != 0;
    return count;
}

#define EACH_CHOSEN_EDGE(edge, call)                                                               \
    for (int32_t edge = 0; edge < length(call, EDGES); edge++)                                     \
        if (element(call, EDGES, edge))

static bool is_subgraph(const Call *call) {
    EACH_CHOSEN_EDGE (edge, call)
        if (!is_chosen(call, element(call, FROM, edge)) ||
            !is_chosen(call, element(call, TO, edge)))
            return false;
    return true;
}

static void clear_nodes(const Call *call) {
    for (int32_t number = 1; number <= length(call, NODES); number++)
        *node_entry(call, number) = (Entry){-1, 0};
}

// A node's key is its first edge and an edge's key the next one, or -1. A node's value becomes the
// number of edges that must be followed into it before it is visited; `entries` if that is not 0.
static void link_edges(const Call *call, int64_t entries) {
    clear_nodes(call);
    EACH_CHOSEN_EDGE (edge, call) {
        Entry *tail = node_entry(call, element(call, FROM, edge));
        Entry *head = node_entry(call, element(call, TO, edge));
        edge_entry(call, edge)->key = tail->key;
        tail->key = edge;
        head->value = entries ? entries : head->value + 1;
    }
}

// Visits the node, and all that this frees. Returns how many those are. The edges that wait to be
// followed are a stack, linked by their values.
static int32_t visit_from(const Call *call, int64_t start) {
    int32_t visited = 0;
    int64_t top = -1;
    for (Entry *node = node_entry(call, start);;) {
        if (!node->value) {
            visited++;
            node->value = -1;
            for (int64_t edge = (int64_t)node->key; edge >= 0;
                 edge = (int64_t)edge_entry(call, edge)->key) {
                edge_entry(call, edge)->value = top;
                top = edge;
            }
        }
        if (top < 0)
            return visited;
        node = node_entry(call, element(call, TO, top));
        node->value--;
        top = edge_entry(call, top)->value;
    }
}

static bool reachable(const Call *call) {
    if (!is_subgraph(call) || !is_chosen(call, scalar(call, ROOT)))
        return false;
    link_edges(call, 1);
    node_entry(call, scalar(call, ROOT))->value = 0;
    return visit_from(call, scalar(call, ROOT)) == count_true(call, NODES);
}

static bool dag(const Call *call) {
    EACH_CHOSEN_EDGE (edge, call)
        if (!is_node(call, element(call, FROM, edge)) || !is_chosen(call, element(call, TO, edge)))
            return false;
    link_edges(call, 0);
    int32_t visited = 0;
    for (int32_t number = 1; number <= length(call, NODES); number++)
        visited += visit_from(call, number);
    return visited == length(call, NODES);
}

// A node's value is another node of its component, or 0 for the one that stands for it.
static int64_t component_of(const Call *call, int64_t number) {
    int64_t top = number;
    while (node_entry(call, top)->value)
        top = node_entry(call, top)->value;
    while (number != top) {
        int64_t above = node_entry(call, number)->value;
        node_entry(call, number)->value = top;
        number = above;
    }
    return top;
}

static bool connected(const Call *call) {
    if (!is_subgraph(call))
        return false;
    clear_nodes(call);
    int32_t components = count_true(call, NODES);
    EACH_CHOSEN_EDGE (edge, call) {
        int64_t one = component_of(call, element(call, FROM, edge));
        int64_t other = component_of(call, element(call, TO, edge));
        if (one != other) {
            node_entry(call, one)->value = other;
            components--;
        }
    }
    return components == 1;
}

static bool has_edges_of_tree(const Call *call) {
    return count_true(call, EDGES) == count_true(call, NODES) - 1;
}

static bool tree(const Call *call) {
    return connected(call) && has_edges_of_tree(call);
}

static bool arborescence(const Call *call) {
    return reachable(call) && has_edges_of_tree(call);
}

// With one more edge from its sink back to its source, a path is a cycle.
static bool path(const Call *call) {
    if (!(scalar(call, IS_DIRECTED) ? arborescence(call) : tree(call)) ||
        !is_chosen(call, scalar(call, ROOT)) || !is_chosen(call, scalar(call, SINK)))
        return false;
    clear_nodes(call);
    node_entry(call, scalar(call, ROOT))->value++;
    node_entry(call, scalar(call, SINK))->value++;
    EACH_CHOSEN_EDGE (edge, call) {
        node_entry(call, element(call, FROM, edge))->value++;
        node_entry(call, element(call, TO, edge))->value++;
    }
    for (int32_t number = 1; number <= length(call, NODES); number++)
        if (node_entry(call, number)->value > 2)
            return false;
    return true;
}

const FznRule fzn_graph_rules[] = {
    {"adaptive_connected", connected, false},
    {"adaptive_reachable", reachable, false},
    {"adaptive_tree", tree, false},
    {"adaptive_arborescence", arborescence, false},
    {"adaptive_path", path, false},
    {"adaptive_dag", dag, false},
    {0},
};
