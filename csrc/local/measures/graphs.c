// The graph globals are violated by their loose edges, extra components, cycles and wrong degrees,
// which are counted afresh after each move.
#include "model/graphs.h"

#include "local/measure.h"

static void prepare_graph(LocalSearch *ls, Node *node) {
    Subgraph *subgraph = node->state = ALLOCATE(ls, Subgraph, 1);
    *subgraph = new_subgraph(ls->model, source_of(ls, node), &ls->context, &ls->context.permanent);
}

static i64 graph_violation(LocalSearch *ls, Node *node) {
    spend(ls, 2 * (u64)node->count);
    return count_graph_faults(node->state, node->values);
}

// Now and then any input, as the suspects may all be fixed.
static bool blame_graph(LocalSearch *ls, Node *node, Wish *wish) {
    const Subgraph *subgraph = node->state;
    graph_violation(ls, node);
    for (u32 round = one_in(ls, 16); round < 2; round++)
        EACH_SHUFFLED(slot, ls, node->count) {
            if ((round || subgraph->is_suspect[slot]) &&
                wish_other_value(ls, node->inputs[slot], wish))
                return true;
        }
    return false;
}

const Measure measure_graph = {.arguments = 1 << GRAPH_EDGES | 1 << GRAPH_NODES | 1 << GRAPH_ROOT |
                                            1 << GRAPH_SINK,
                               .prepare = prepare_graph,
                               .violation = graph_violation,
                               .blame = blame_graph};
