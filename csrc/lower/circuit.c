// circuit and subcircuit: a permutation with one cycle, apart from the nodes that it skips.
#include "engine/propagators/circuit.h"

#include "lower/all_different.h"

enum { SPARSE_DEGREE = 32 };

// Checking connectivity visits every arc, and a dense graph seldom comes apart.
static Strength circuit_strength(const ValueGraph *graph, Strength asked) {
    if (asked != STRENGTH_DEFAULT)
        return asked == STRENGTH_VALUE ? STRENGTH_VALUE : STRENGTH_DOMAIN;
    u32 degree = graph->first_arc[graph->item_count] / graph->item_count;
    return degree <= SPARSE_DEGREE ? STRENGTH_DOMAIN : STRENGTH_VALUE;
}

void lower_circuit(Engine *e, const Call *call) {
    u32 count = arg_length(call, 0);
    if (count == 0)
        return;
    const ValueGraph *graph =
        post_permutation(e, arg_views(e, call, 0), count, arg_constant(e, call, 1), call->strength);
    Lit *skipped = SCRATCH(e, Lit, count);
    for (u32 node = 0; node < count; node++) {
        skipped[node] = eq_literal(e, graph->items[node], graph->values[node]);
        if (call->kind == KIND_CIRCUIT)
            add_fact(e, negate(skipped[node]));
    }
    Strength strength = circuit_strength(graph, call->strength);
    add_circuit(e, graph, skipped, strength);
}
