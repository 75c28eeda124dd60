// Tables and automata. Both become decision diagrams, unless a table is too large for clauses.
#include "post/table.h"

#include "post/diagram.h"
#include "post/element.h"
#include "post/function.h"
#include "propagators/compact_table.h"

// Beyond so many literals of its own, a table is faster as bit sets and learns as well.
enum { CLAUSAL_LITERALS = 64 };

// Whether x can take the value. Only an unbounded x needs its literal asked for, which takes note
// of a value that is lost to the 64-bit limit.
static bool admits(Engine *e, Operand x, i64 value) {
    if (abs128(value) > VALUE_LIMIT && !operand_is_fixed(e, x))
        return !is_false(e, operand_eq_literal(e, x, value));
    return operand_contains(e, x, value);
}

static void drop_dead_rows(Engine *e, Table *table) {
    u32 kept = 0;
    for (u32 row = 0; row < table->rows; row++) {
        const i64 *cells = table->cells + (size_t)row * table->arity;
        u32 i = 0;
        while (i < table->arity && admits(e, table->xs[i], cells[i]))
            i++;
        if (i == table->arity)
            memmove(table->cells + (size_t)kept++ * table->arity, cells, i * sizeof(i64));
    }
    table->rows = kept;
}

// Numbers the values of column i, and writes those numbers to its place in `symbols`.
static Column number_column(Engine *e, Table table, u32 i, u32 *symbols) {
    i64 *values = SCRATCH(e, i64, table.rows);
    for (u32 row = 0; row < table.rows; row++)
        values[row] = table.cells[(size_t)row * table.arity + i];
    Ranges set = distinct_values(e, values, table.rows);
    for (u32 row = 0; row < table.rows; row++)
        symbols[(size_t)row * table.arity + i] =
            find_range(set, table.cells[(size_t)row * table.arity + i]);
    return (Column){table.xs[i], value_literals(e, table.xs[i], set), set.count};
}

// The rows in lexicographic order, by a radix sort.
static u32 *sort_rows(Engine *e, const Relation *relation) {
    u32 *order = SCRATCH(e, u32, relation->rows);
    u32 *next = SCRATCH(e, u32, relation->rows);
    for (u32 row = 0; row < relation->rows; row++)
        order[row] = row;
    for (u32 i = relation->arity; i--;) {
        u32 *starts = SCRATCH(e, u32, (size_t)relation->columns[i].count + 1);
        for (u32 row = 0; row < relation->rows; row++)
            starts[symbol_at(relation, row, i) + 1]++;
        for (u32 symbol = 0; symbol < relation->columns[i].count; symbol++)
            starts[symbol + 1] += starts[symbol];
        for (u32 k = 0; k < relation->rows; k++)
            next[starts[symbol_at(relation, order[k], i)]++] = order[k];
        u32 *sorted = next;
        next = order;
        order = sorted;
    }
    return order;
}

static Layer *build_trie(Engine *e, const Relation *relation) {
    const u32 *order = sort_rows(e, relation);
    Layer *layers = SCRATCH(e, Layer, relation->arity);
    u32 *nodes = SCRATCH(e, u32, relation->rows);
    for (u32 i = 0; i < relation->arity; i++) {
        Arc *arcs = SCRATCH(e, Arc, relation->rows);
        u32 count = 0;
        for (u32 k = 0; k < relation->rows; k++) {
            Arc arc = {nodes[k], i + 1 < relation->arity ? count : 0,
                       symbol_at(relation, order[k], i)};
            if (!count || arc.from != arcs[count - 1].from || arc.symbol != arcs[count - 1].symbol)
                arcs[count++] = arc;
            nodes[k] = count - 1;
        }
        layers[i] = (Layer){relation->columns[i], arcs, count, i ? layers[i - 1].arc_count : 1};
    }
    return layers;
}

// One literal per value costs no more than the values themselves do.
static u32 literal_budget(const Engine *e, const Relation *relation) {
    if (!fits_compact_table(relation))
        return NONE;
    bool has_room = affords_clauses(e, (i128)relation->rows * relation->arity);
    return (u32)count_values(relation) + (has_room ? CLAUSAL_LITERALS : 0);
}

void post_table(Engine *e, Table table, bool is_implied) {
    drop_dead_rows(e, &table);
    if (!table.rows)
        exhaust(e);
    Column *columns = SCRATCH(e, Column, table.arity);
    u32 *symbols = SCRATCH(e, u32, (size_t)table.rows * table.arity);
    for (u32 i = 0; i < table.arity; i++) {
        poll_stop(e);
        columns[i] = number_column(e, table, i, symbols);
    }
    Relation relation = {columns, symbols, table.arity, table.rows};
    if (!post_diagram(e, build_trie(e, &relation), table.arity, literal_budget(e, &relation)))
        add_compact_table(e, &relation, is_implied);
}

static void post_table_call(Engine *e, const Call *call) {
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
                (Arc){node, width ? automaton->node_of[target - 1] : 0, symbol};
        }
    }
    return reached;
}

// The layered graph of Pesant (2004).
static void post_regular(Engine *e, const Call *call) {
    u32 depth = arg_length(call, 0);
    i64 start = arg_constant(e, call, 3);
    Automaton automaton = {.transitions = arg_constants(e, call, 2),
                           .size = arg_length(call, 2),
                           .accepting = term_ranges(e, arg_term(call, 4))};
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

const Poster table_posters[] = {
    {"adaptive_table", post_table_call, FORM_PLAIN, 0, NULL},
    {"adaptive_regular", post_regular, FORM_PLAIN, 0, NULL},
    {0},
};
