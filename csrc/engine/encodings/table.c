// A table becomes a decision diagram, unless it is too large for clauses.
#include "engine/encodings/table.h"

#include "engine/encodings/diagram.h"
#include "engine/encodings/function.h"
#include "engine/propagators/compact_table.h"

// Beyond so many literals of its own, a table is faster as bit sets and learns as well.
enum { CLAUSAL_LITERALS = 64 };

// Whether x can take the value. Only an unbounded x needs its literal asked for, which records
// a value that is lost to the 64-bit limit.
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
                       symbol_at(relation, order[k], i), 0};
            if (!count || arc.from != arcs[count - 1].from || arc.symbol != arcs[count - 1].symbol)
                arcs[count++] = arc;
            nodes[k] = count - 1;
        }
        layers[i] = (Layer){.column = relation->columns[i],
                            .arcs = arcs,
                            .arc_count = count,
                            .width = i ? layers[i - 1].arc_count : 1};
    }
    return layers;
}

// One literal per value costs no more than the values themselves do.
static u32 literal_budget(const Engine *e, const Relation *relation) {
    if (!fits_compact_table(relation))
        return NONE;
    bool is_affordable = affords_clauses(e, (i128)relation->rows * relation->arity);
    return (u32)count_values(relation) + (is_affordable ? CLAUSAL_LITERALS : 0);
}

void post_table(Engine *e, Table table, bool is_implied) {
    assert(e->level == 0 && table.arity > 0);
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
