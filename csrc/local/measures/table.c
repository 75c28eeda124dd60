// A table is violated by the number of columns that have to change: none, one, or more. Hashes of
// its rows, whole and with each column left out, tell which. A column that the others determine is
// computed.
#include <stdlib.h>

#include "local/measure.h"

enum { ROW_SAMPLES = 24 };

typedef struct {
    u64 key;
    u32 row; // from 1
} RowEntry;

typedef struct {
    i64 value;
    u32 row;
} Cell;

typedef struct {
    const Term *source;
    u32 arity, rows;
    i64 *cells;
    Cell *columns; // each in rising order
    bool *is_determined;
    RowEntry *entries;
    u64 mask;
} Rows;

typedef struct {
    const Rows *rows;
    u64 hash;
} Table;

static u64 cell_hash(u32 column, i64 value) {
    return scramble(scramble((u64)value) + column + 1);
}

static RowEntry *entry_for(const Rows *rows, u64 key) {
    u64 place = key & rows->mask;
    while (rows->entries[place].row && rows->entries[place].key != key)
        place = (place + 1) & rows->mask;
    return &rows->entries[place];
}

static const i64 *row_at(const Rows *rows, u32 row) {
    return rows->cells + (size_t)row * rows->arity;
}

static int by_cell(const void *a, const void *b) {
    const Cell *left = a, *right = b;
    if (left->value != right->value)
        return left->value < right->value ? -1 : 1;
    return (left->row > right->row) - (left->row < right->row);
}

static void index_row(Rows *rows, u32 row) {
    const i64 *cells = row_at(rows, row);
    u64 hash = 0;
    for (u32 column = 0; column < rows->arity; column++)
        hash += cell_hash(column, cells[column]);
    *entry_for(rows, hash) = (RowEntry){hash, row + 1};
    for (u32 column = 0; column < rows->arity; column++) {
        u64 key = hash - cell_hash(column, cells[column]);
        RowEntry *entry = entry_for(rows, key);
        if (entry->row && row_at(rows, entry->row - 1)[column] != cells[column])
            rows->is_determined[column] = false;
        *entry = (RowEntry){key, row + 1};
        rows->columns[(size_t)column * rows->rows + row] = (Cell){cells[column], row};
    }
}

static const Rows *rows_of(LocalSearch *ls, const Node *node) {
    TermArray cells = array_argument(ls->model, source_of(ls, node), 1);
    const Rows *last = ls->last_table;
    u32 arity = node->count, count = arity ? cells.count / arity : 1;
    if (last && last->source == cells.terms && last->arity == arity && last->rows == count)
        return last;
    Rows *rows = ALLOCATE(ls, Rows, 1);
    u64 size = 4;
    while (size < 3 * ((u64)cells.count + count) / 2 + 1)
        size *= 2;
    *rows = (Rows){cells.terms,
                   arity,
                   count,
                   parameters_of(ls, node, 1),
                   ALLOCATE(ls, Cell, cells.count),
                   memset(ALLOCATE(ls, bool, arity + 1), true, arity),
                   ALLOCATE(ls, RowEntry, size),
                   size - 1};
    for (u32 row = 0; row < count; row++)
        index_row(rows, row);
    for (u32 column = 0; column < arity && count; column++) {
        qsort(rows->columns + (size_t)column * count, count, sizeof(Cell), by_cell);
        poll_stop(ls);
    }
    spend(ls, 20 * (u64)cells.count);
    return ls->last_table = rows;
}

static Table *table_of(LocalSearch *ls, Node *node) {
    if (!node->state) {
        Table *table = node->state = ALLOCATE(ls, Table, 1);
        table->rows = rows_of(ls, node);
    }
    return node->state;
}

// Only if the table is a function that has a row for a good share of its arguments. Otherwise its
// rows are better reached by its moves.
static void offer_column(LocalSearch *ls, Node *node) {
    const Rows *rows = table_of(ls, node)->rows;
    for (u32 column = node->count; column--;) {
        if (!rows->is_determined[column] || !is_searched(ls, node->inputs[column].parent))
            continue;
        double arguments = 1;
        for (u32 other = 0; other < node->count && arguments <= 4.0 * rows->rows; other++)
            if (other != column)
                arguments *= (double)term_size(ls->model, node->inputs[other].parent);
        if (arguments <= 4.0 * rows->rows) {
            offer_definition(ls, node, column);
            return;
        }
    }
}

static void prepare_table(LocalSearch *ls, Node *node) {
    Table *table = table_of(ls, node);
    for (u32 column = 0; column < node->count; column++)
        table->hash += cell_hash(column, node->values[column]);
}

static void update_table(LocalSearch *ls, Node *node, u32 column, i64 old) {
    spend(ls, 1);
    ((Table *)node->state)->hash +=
        cell_hash(column, node->values[column]) - cell_hash(column, old);
}

// A row that differs at most in this column, or NONE.
static u32 row_but_for(LocalSearch *ls, const Node *node, u32 column) {
    const Table *table = node->state;
    spend(ls, 2);
    return entry_for(table->rows, table->hash - cell_hash(column, node->values[column]))->row - 1;
}

static i64 table_violation(LocalSearch *ls, Node *node) {
    const Table *table = node->state;
    if (node->output != NONE) {
        u32 row = row_but_for(ls, node, node->output);
        define_slot(ls, node, node->output,
                    row == NONE ? 0 : row_at(table->rows, row)[node->output]);
    }
    if (entry_for(table->rows, table->hash)->row)
        return 0;
    for (u32 column = 0; column < node->count; column++)
        if (row_but_for(ls, node, column) != NONE)
            return 1;
    return 2;
}

static u32 cells_below(const Rows *rows, u32 column, i128 value) {
    const Cell *cells = rows->columns + (size_t)column * rows->rows;
    return PARTITION_POINT(i, rows->rows, cells[i].value < value);
}

// The nearest of some rows that the domains allow, with the column in the goal; or null.
static const i64 *draw_near_row(LocalSearch *ls, const Node *node, u32 column, Range goal) {
    const Rows *rows = ((const Table *)node->state)->rows;
    u32 first = cells_below(rows, column, goal.low), fewest = NONE, samples = 0;
    const i64 *nearest = NULL;
    EACH_SHUFFLED(i, ls, cells_below(rows, column, (i128)goal.high + 1) - first) {
        const i64 *row = row_at(rows, rows->columns[(size_t)column * rows->rows + first + i].row);
        u32 changes = 0;
        for (u32 other = 0; other < node->count && changes < fewest; other++)
            if (row[other] != node->values[other])
                changes = can_take(ls, node->inputs[other], row[other]) ? changes + 1 : NONE;
        nearest = changes < fewest ? row : nearest;
        fewest = changes < fewest ? changes : fewest;
        spend(ls, node->count);
        if (++samples >= (nearest ? ROW_SAMPLES : 8 * ROW_SAMPLES))
            break;
    }
    return nearest;
}

static bool steer_table(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    const i64 *row = draw_near_row(ls, node, slot, goal);
    EACH_SHUFFLED(column, ls, row ? node->count : 0)
    if (column != node->output && wish_value(ls, node->inputs[column], row[column], wish))
        return true;
    return false;
}

static bool blame_table(LocalSearch *ls, Node *node, Wish *wish) {
    if (!node->count)
        return false;
    u32 column = draw(ls, node->count);
    Range same = {node->values[column], node->values[column]};
    return steer_table(ls, node, column, same, wish) ||
           steer_table(ls, node, column, link_bounds(ls, node->inputs[column]), wish);
}

static bool keep_table(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    const i64 *row =
        node->output == NONE ? draw_near_row(ls, node, slot, (Range){value, value}) : NULL;
    for (u32 column = 0; row && column < node->count; column++)
        if (row[column] != node->values[column])
            add_change(ls, node->inputs[column], row[column]);
    return row != NULL;
}

const Measure measure_table = {.arguments = 1,
                               .loyalty = 60,
                               .offer = offer_column,
                               .prepare = prepare_table,
                               .update = update_table,
                               .violation = table_violation,
                               .blame = blame_table,
                               .steer = steer_table,
                               .keep = keep_table};
