// Automata that are lists of transitions, unrolled into decision diagrams.
#include "model/automaton.h"
#include "engine/core/phases.h"
#include "engine/encodings/diagram.h"
#include "engine/encodings/gates.h"
#include "engine/encodings/linear.h"
#include "engine/propagators/diagram_paths.h"
#include "lower/call.h"

enum {
    // A variable with more values has a symbol per range that the transitions tell apart.
    MOST_SINGLE_VALUES = 256,
    // A diagram that needs more literals gets no clauses, and the propagator does it all.
    MOST_LITERALS = 1 << 16,
    MOST_ARCS = 1 << 27
};

typedef struct {
    Automaton automaton;
    u32 *states, width; // the nodes of the layer in hand
    // Per state: the last layer that it has a node in, and that node.
    u32 *layer_of, *node_of;
    size_t arcs;
    i128 cost; // the most that a path can cost or gain
} Unrolling;

// Symbol i stands for the variable's values from starts[i] up to the next start.
typedef struct {
    i64 *starts;
    u32 count;
} Alphabet;

static Alphabet alphabet_of(Engine *e, const Unrolling *u, Operand x) {
    VEC(i64) starts = {0};
    i64 least = operand_lb(e, x), greatest = operand_ub(e, x);
    if (operand_size(e, x) <= MOST_SINGLE_VALUES) {
        for (i64 value = least; value != INT64_MAX; value = operand_next_value(e, x, value + 1))
            SCRATCH_PUSH(e, starts, value);
        return (Alphabet){starts.items, starts.size};
    }
    SCRATCH_PUSH(e, starts, least);
    for (u32 node = 0; node < u->width; node++) {
        EACH_TRANSITION (transition, &u->automaton, u->states[node]) {
            Range symbols = transition->symbols;
            if (least < symbols.low && symbols.low <= greatest)
                SCRATCH_PUSH(e, starts, symbols.low);
            if (least <= symbols.high && symbols.high < greatest)
                SCRATCH_PUSH(e, starts, symbols.high + 1);
        }
    }
    return (Alphabet){starts.items, sort_distinct(starts.items, starts.size)};
}

static Column column_of(Engine *e, Operand x, Alphabet alphabet) {
    Lit *literals = SCRATCH(e, Lit, alphabet.count);
    bool by_value = operand_size(e, x) <= MOST_SINGLE_VALUES;
    if (by_value && !is_literal(x))
        encode(e, x.view);
    for (u32 i = 0; i < alphabet.count; i++) {
        i64 low = alphabet.starts[i];
        i64 high = i + 1 < alphabet.count ? alphabet.starts[i + 1] - 1 : INT64_MAX;
        literals[i] =
            range_literal(e, x, by_value ? (Range){low, low} : (Range){i ? low : INT64_MIN, high});
    }
    return (Column){x, literals, alphabet.count};
}

static u32 first_symbol_from(Alphabet alphabet, i64 value) {
    return PARTITION_POINT(i, alphabet.count, alphabet.starts[i] < value);
}

// Replaces the states in hand by those of the next layer, whose number is `next`.
static Layer unroll_layer(Engine *e, Unrolling *u, Operand x, Alphabet alphabet, u32 next,
                          bool is_last) {
    const Automaton *a = &u->automaton;
    Layer layer = {.column = column_of(e, x, alphabet), .width = u->width};
    u32 *read_by = SCRATCH(e, u32, alphabet.count); // one more than the last node that did
    VEC(Arc) arcs = {0};
    VEC(u32) reached = {0};
    i128 cost = 0;
    for (u32 node = 0; node < u->width; node++) {
        EACH_TRANSITION (transition, a, u->states[node]) {
            u32 to = transition->to;
            for (u32 symbol = first_symbol_from(alphabet, transition->symbols.low);
                 symbol < alphabet.count && reads(transition, alphabet.starts[symbol]); symbol++) {
                bool is_shadowed = a->has_costs && read_by[symbol] == node + 1;
                read_by[symbol] = node + 1;
                if (is_shadowed || (is_last && !a->accepts[to]))
                    continue;
                if (u->layer_of[to] != next) {
                    u->layer_of[to] = next;
                    u->node_of[to] = is_last ? 0 : reached.size;
                    SCRATCH_PUSH(e, reached, to);
                }
                if (++u->arcs > MOST_ARCS)
                    refuse(e, "an automaton takes more than 2^27 transitions to unroll");
                SCRATCH_PUSH(e, arcs, (Arc){node, u->node_of[to], symbol, transition->cost});
                cost = max128(cost, abs128(transition->cost));
            }
        }
    }
    if (!arcs.size)
        exhaust(e);
    u->cost += cost;
    u->states = reached.items;
    u->width = reached.size;
    layer.arcs = arcs.items;
    layer.arc_count = arcs.size;
    return layer;
}

// Where the total is the objective, the first dive should follow its best path.
static void prefer_best_path(Engine *e, const Model *m, Term total, const Layer *layers,
                             const Alphabet *alphabets, u32 depth) {
    if (m->objective == NONE || term_is_fixed(m, total) ||
        root_of(m, m->objective) != root_of(m, total))
        return;
    bool agrees = (link_of(m, m->objective).scale > 0) == (link_of(m, total).scale > 0);
    i64 sign = agrees == m->maximizes ? -1 : 1;
    const i64 *rest = SCRATCH(e, i64, 1);
    const Arc ***best = SCRATCH(e, const Arc **, depth); // per layer and node
    for (u32 i = depth; i--;) {
        i64 *costs = SCRATCH(e, i64, layers[i].width);
        best[i] = SCRATCH(e, const Arc *, layers[i].width);
        for (const Arc *arc = layers[i].arcs; arc < layers[i].arcs + layers[i].arc_count; arc++) {
            if (best[i][arc->from] && costs[arc->from] <= sign * arc->cost + rest[arc->to])
                continue;
            best[i][arc->from] = arc;
            costs[arc->from] = sign * arc->cost + rest[arc->to];
        }
        rest = costs;
    }
    for (u32 i = 0, node = 0; i < depth; node = best[i++][node]->to) {
        Operand x = layers[i].column.operand;
        i64 symbol = alphabets[i].starts[best[i][node]->symbol], value;
        if (operand_is_fixed(e, x))
            continue;
        if (is_literal(x))
            prefer_literal(e, operand_eq_literal(e, x, symbol));
        else if (var_value(x.view, symbol, &value))
            prefer_value(e, x.view.var, value);
    }
    prefer_literals_of_values(e);
}

void lower_automaton(Engine *e, const Call *call) {
    Unrolling u = {read_automaton(call->model, call->constraint, &e->context, &e->context.scratch),
                   .width = 1};
    const Automaton *a = &u.automaton;
    View total =
        a->has_costs ? term_view(e, result_of(call->model, call->constraint)) : constant_view(0);
    u32 depth = arg_length(call, 0), start = a->start;
    if (!depth) {
        add_fact(e, a->accepts[start] ? eq_literal(e, total, 0) : LIT_FALSE);
        return;
    }
    u.states = &start;
    u.layer_of = SCRATCH(e, u32, a->states);
    u.node_of = SCRATCH(e, u32, a->states);
    const Operand *xs = arg_operands(e, call, 0);
    Alphabet *alphabets = SCRATCH(e, Alphabet, depth);
    Layer *layers = SCRATCH(e, Layer, depth);
    for (u32 i = 0; i < depth; i++) {
        poll_stop(e);
        alphabets[i] = alphabet_of(e, &u, xs[i]);
        layers[i] = unroll_layer(e, &u, xs[i], alphabets[i], i + 1, i + 1 == depth);
    }
    if (u.cost > MOST_PATH_COST)
        refuse(e, "the costs of an automaton or a decision diagram can add up to more than 2^58");
    bool has_clauses = post_diagram(e, layers, depth, e->settings.all_large ? 0 : MOST_LITERALS);
    if (u.cost)
        prefer_best_path(e, call->model, result_of(call->model, call->constraint), layers,
                         alphabets, depth);
    if (u.cost || !has_clauses)
        add_diagram_paths(e, layers, depth, total);
    else
        add_fact(e, eq_literal(e, total, 0));
}
