// Tables, and automata as decision diagrams.
#include "engine/encodings/table.h"
#include "engine/encodings/diagram.h"
#include "lower/element.h"

void lower_table(Engine *e, const Call *call) {
    u32 arity = arg_length(call, 0);
    if (!arity)
        return;
    const Operand *xs = arg_operands(e, call, 0);
    post_table(e, (Table){xs, arity, arg_length(call, 1) / arity, arg_constants(e, call, 1)},
               false);
}

// A state is known by its row of transitions, and a symbol by its place in the row.
typedef struct {
    const i64 *transitions;
    u32 size, symbols, states;
    Ranges accepting;
    // Per state: the last layer that it has a node in, and that node.
    u32 *layer_of, *node_of;
} Automaton;

// Fills in the arcs of the layer before `next`, whose nodes are `states`. Returns the states of the
// next one; with `width` null, there is none and arcs must reach an accepting state.
static u32 *unroll(Engine *e, Automaton *automaton, Layer *layer, const u32 *states, u32 next,
                   u32 *width) {
    size_t most = (size_t)layer->width * layer->column.count;
    layer->arcs = SCRATCH(e, Arc, most);
    u32 *reached = SCRATCH(e, u32, (size_t)min64((i64)most, automaton->states));
    for (u32 node = 0; node < layer->width; node++) {
        for (u32 symbol = 0; symbol < layer->column.count; symbol++) {
            size_t place = (size_t)states[node] * automaton->symbols + symbol;
            i64 target = place < automaton->size ? automaton->transitions[place] : 0;
            if (target < 1 || is_false(e, layer->column.literals[symbol]) ||
                (width ? target > automaton->states
                       : find_range(automaton->accepting, target) == NONE))
                continue;
            if (width && automaton->layer_of[target - 1] != next) {
                automaton->layer_of[target - 1] = next;
                automaton->node_of[target - 1] = *width;
                reached[(*width)++] = (u32)target - 1;
            }
            layer->arcs[layer->arc_count++] =
                (Arc){node, width ? automaton->node_of[target - 1] : 0, symbol, 0};
        }
    }
    return reached;
}

// The layered graph of Pesant (2004).
void lower_regular(Engine *e, const Call *call) {
    u32 depth = arg_length(call, 0);
    i64 start = arg_constant(e, call, 3);
    Automaton automaton = {.transitions = arg_constants(e, call, 2),
                           .size = arg_length(call, 2),
                           .accepting = arg_set(call, 4)};
    if (!depth) {
        add_fact(e, start >= 1 && find_range(automaton.accepting, start) != NONE ? LIT_TRUE
                                                                                 : LIT_FALSE);
        return;
    }
    automaton.symbols = (u32)max64(min64(arg_constant(e, call, 1), automaton.size), 0);
    if (!automaton.symbols)
        exhaust(e);
    automaton.states = (automaton.size - 1) / automaton.symbols + 1;
    if (start < 1 || start > automaton.states)
        exhaust(e);
    automaton.layer_of = SCRATCH(e, u32, automaton.states);
    automaton.node_of = SCRATCH(e, u32, automaton.states);
    const Operand *xs = arg_operands(e, call, 0);
    Layer *layers = SCRATCH(e, Layer, depth);
    const u32 *states = (u32[]){(u32)start - 1};
    layers[0].width = 1;
    for (u32 i = 0; i < depth; i++) {
        poll_stop(e);
        layers[i].column =
            (Column){xs[i], index_literals(e, xs[i], automaton.symbols), automaton.symbols};
        states = unroll(e, &automaton, &layers[i], states, i + 1,
                        i + 1 < depth ? &layers[i + 1].width : NULL);
    }
    post_diagram(e, layers, depth, NONE);
}
