// circuit and subcircuit: a permutation with one cycle, apart from the nodes that it skips.
#include "engine/propagators/circuit.h"

#include "engine/propagators/large/large.h"
#include "lower/all_different.h"

enum { SPARSE_DEGREE = 32 };

// Checking connectivity visits every arc, and a dense graph seldom comes apart.
static Strength circuit_strength(const ValueGraph *graph, Strength asked) {
    if (asked != STRENGTH_DEFAULT)
        return asked == STRENGTH_VALUE ? STRENGTH_VALUE : STRENGTH_DOMAIN;
    u32 degree = graph->first_arc[graph->item_count] / graph->item_count;
    return degree <= SPARSE_DEGREE ? STRENGTH_DOMAIN : STRENGTH_VALUE;
}

static const Lit *self_loops(Engine *e, const View *successors, u32 count, i64 first, Kind kind) {
    Lit *skipped = SCRATCH(e, Lit, count);
    for (u32 node = 0; node < count; node++) {
        skipped[node] = eq_literal(e, successors[node], first + node);
        if (kind == KIND_CIRCUIT)
            add_fact(e, negate(skipped[node]));
    }
    return skipped;
}

void lower_circuit(Engine *e, const Call *call) {
    u32 count = arg_length(call, 0);
    if (count == 0)
        return;
    const View *successors = arg_views(e, call, 0);
    i64 first = arg_constant(e, call, 1);
    bool is_narrow = abs128(first) + count <= NARROW_LIMIT;
    if (is_narrow && is_large(e, (i128)count * count, USUAL_ARCS)) {
        restrict_all_to_indices(e, successors, count, first);
        if (are_too_many_arcs(e, successors, count)) {
            post_large_permutation(e, successors, count);
            add_large_circuit(e, successors, self_loops(e, successors, count, first, call->kind),
                              count, first);
            return;
        }
    }
    const ValueGraph *graph = post_permutation(e, successors, count, first, call->strength);
    const Lit *skipped = self_loops(e, successors, count, first, call->kind);
    Propagator *whole = add_circuit(e, graph, skipped, circuit_strength(graph, call->strength));
    // A large, sparse graph keeps its literals, but is no longer walked at every node.
    whole->root_only = is_narrow && count > 2 * USUAL_ITEMS;
    if (whole->root_only)
        add_large_circuit(e, successors, skipped, count, first);
}
