// The life cycle of the relaxation.
#include <stdlib.h>

#include "engine/core/engine.h"
#include "engine/relaxation/relaxation.h"

static void free_relaxation(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    void *arrays[] = {relaxation->columns.items,
                      relaxation->boolean_columns.items,
                      relaxation->integer_columns.items,
                      relaxation->boolean_definitions.items,
                      relaxation->definitions.items,
                      relaxation->defining_entries.items,
                      relaxation->conjunctions.items,
                      relaxation->rows.items,
                      relaxation->entries.items,
                      relaxation->row_table.items,
                      relaxation->active.items,
                      (void *)relaxation->separators.items,
                      relaxation->point.items,
                      relaxation->combination.coefficients.items,
                      relaxation->combination.is_listed.items,
                      relaxation->combination.support.items,
                      relaxation->terms,
                      relaxation->pseudo_costs.items,
                      relaxation->tails.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    free_simplex(&relaxation->simplex);
    *relaxation = (Relaxation){.counts = relaxation->counts};
}

void engine_drop_relaxation(Engine *e) {
    if (e->relaxation)
        free_relaxation(e);
}

const RelaxationCounts *engine_relaxation_counts(const Engine *e) {
    return e->relaxation ? &e->relaxation->counts : NULL;
}

static void find_objective_column(Relaxation *relaxation, Operand objective) {
    u32 subject = is_literal(objective) ? objective.literal : objective.view.var;
    relaxation->objective_column = find_column(relaxation, subject, is_literal(objective));
    relaxation->objective_sign = subject & 1 ? -1 : 1;
}

// The objective keeps these bounds, and the better one is loose. Were it to rest on a bound that
// is proved already, the multipliers would say nothing.
static SimplexColumn describe_column(const Engine *e, u32 index) {
    const Relaxation *relaxation = e->relaxation;
    LpColumn column = relaxation->columns.items[index];
    double width = (double)column.width, sign = relaxation->objective_sign;
    if (index == relaxation->objective_column)
        return (SimplexColumn){sign > 0 ? -width : 0, sign > 0 ? width : 2 * width, sign, false};
    // A start near a solution breaks few rows.
    bool is_high = e->has_best_values && column.kind != COLUMN_CONJUNCTION &&
                   best_value(e, column_operand(column)) > column.origin + column.width / 2;
    return (SimplexColumn){0, width, 0, is_high};
}

static SparseMatrix pool_as_matrix(Engine *e) {
    const Relaxation *relaxation = e->relaxation;
    u32 count = relaxation->rows.size, size = relaxation->entries.size;
    SparseMatrix matrix = {{SCRATCH(e, Line, count), count, count},
                           {SCRATCH(e, Nonzero, size), size, size}};
    for (u32 i = 0; i < count; i++) {
        const LpRow *row = &relaxation->rows.items[i];
        matrix.lines.items[i] = (Line){row->first, row->count, row->count};
    }
    for (u32 i = 0; i < size; i++) {
        RowEntry entry = relaxation->entries.items[i];
        matrix.nonzeros.items[i] = (Nonzero){(double)entry.coefficient, entry.column};
    }
    return matrix;
}

static void set_up_simplex(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    u32 count = relaxation->columns.size;
    SimplexColumn *columns = SCRATCH(e, SimplexColumn, count);
    for (u32 i = 0; i < count; i++)
        columns[i] = describe_column(e, i);
    SparseMatrix pool = pool_as_matrix(e);
    start_simplex(&relaxation->simplex, &e->context, columns, count, &pool);
    for (u32 row = 0; row < relaxation->rows.size; row++)
        if (relaxation->rows.items[row].kind == ROW_EAGER)
            activate_row(e, row);
    relaxation->status = SIMPLEX_UNFINISHED;
}

void build_relaxation(Engine *e, RootWork work) {
    assert(e->level == 0 && !has_relaxation(e));
    if (!e->relaxation) {
        e->relaxation = ALLOCATE(e, Relaxation, 1);
        on_free(e, free_relaxation);
    }
    Relaxation *relaxation = e->relaxation;
    u64 start = e->stats.ticks;
    relaxation->most_entries = work.most_entries;
    relaxation->objective_column = relaxation->branch.column = NONE;
    VEC_FILL(e, relaxation->boolean_columns, e->bool_count, 0xff);
    VEC_FILL(e, relaxation->boolean_definitions, e->bool_count, 0xff);
    VEC_FILL(e, relaxation->integer_columns, e->int_count, 0xff);
    collect_rows(e, work.with_clauses);
    relaxation->first_cut = relaxation->rows.size;
    relaxation->row_table.size = 0;
    VEC_SHRINK(e, relaxation->row_table);
    if (relaxation->rows.size) {
        if (e->objective.exists)
            find_objective_column(relaxation, e->objective.operand);
        set_up_simplex(e);
        u32 count = relaxation->counts.columns = relaxation->columns.size;
        VEC_FILL(e, relaxation->point, count, 0);
        VEC_FILL(e, relaxation->pseudo_costs, count, 0);
        relaxation->terms = resize_block(e, NULL, count, sizeof(CertifiedTerm));
        relaxation->is_built = true;
    }
    release_arena(&e->context.scratch);
    relaxation->counts.ticks += e->stats.ticks - start;
}
