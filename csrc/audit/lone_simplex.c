#include <stdlib.h>

#include "audit/simplex_api.h"
#include "engine/relaxation/relaxation.h"

struct LoneSimplex {
    Context context;
    Simplex simplex;
    SparseMatrix rows; // those being added
};

LoneSimplex *lone_simplex_new(void) {
    return calloc(1, sizeof(LoneSimplex));
}

void lone_simplex_free(LoneSimplex *lone) {
    free_simplex(&lone->simplex);
    free_matrix(&lone->rows);
    free_context(&lone->context);
    free(lone);
}

static void add_program(LoneSimplex *lone, const LinearProgram *program) {
    Simplex *lp = &lone->simplex;
    Owner *owner = (Owner *)&lone->context;
    SparseMatrix *rows = &lone->rows;
    reset_matrix(owner, rows, 0);
    for (u32 row = 0; row < program->row_count; row++) {
        add_line(owner, rows, program->starts[row + 1] - program->starts[row]);
        for (u32 i = program->starts[row]; i < program->starts[row + 1]; i++)
            append_nonzero(owner, rows, row,
                           (Nonzero){program->coefficients[i], program->columns[i]});
    }
    SimplexColumn *columns = SCRATCH(lone, SimplexColumn, program->column_count);
    for (u32 i = 0; i < program->column_count; i++) {
        columns[i] = (SimplexColumn){program->column_lower[i], program->column_upper[i],
                                     program->costs[i], false};
        if (lp->owner)
            set_column_bounds(lp, i, columns[i].lower, columns[i].upper);
    }
    if (!lp->owner)
        start_simplex(lp, &lone->context, columns, program->column_count, rows);
    for (u32 row = 0; row < program->row_count; row++)
        add_simplex_row(lp, line_start(rows, row), line_length(rows, row), program->row_lower[row],
                        program->row_upper[row]);
}

Outcome lone_simplex_add(LoneSimplex *lone, const LinearProgram *program) {
    ENTER(lone);
    add_program(lone, program);
    return OUTCOME_OK;
}

Outcome lone_simplex_delete(LoneSimplex *lone, const bool *rows) {
    ENTER(lone);
    delete_simplex_rows(&lone->simplex, rows);
    return OUTCOME_OK;
}

static void copy_multipliers(const Simplex *lp, const SparseVector *multipliers, double *copy) {
    memcpy(copy, multipliers->values, lp->row_count * sizeof(double));
}

static void describe_solution(Simplex *lp, LinearSolution *solution) {
    solution->objective = simplex_objective(lp);
    solution->iterations = lp->iterations;
    solution->ticks = take_simplex_ticks(lp);
    for (u32 column = 0; column < lp->column_count; column++)
        solution->values[column] = simplex_value(lp, column);
    for (u32 row = 0; row < lp->row_count; row++)
        solution->is_slack[row] = is_basic(lp, logical_of(lp, row));
    copy_multipliers(lp, solution->status == SIMPLEX_INFEASIBLE ? farkas_ray(lp) : dual_values(lp),
                     solution->multipliers);
}

Outcome lone_simplex_solve(LoneSimplex *lone, uint64_t ticks, LinearSolution *solution) {
    ENTER(lone);
    solution->status = solve_simplex(&lone->simplex, (SimplexLimits){ticks, INFINITY, 1e-7});
    describe_solution(&lone->simplex, solution);
    return OUTCOME_OK;
}

bool lone_simplex_tableau(LoneSimplex *lone, uint32_t column, double *multipliers) {
    Simplex *lp = &lone->simplex;
    if (is_basic(lp, column))
        copy_multipliers(lp, tableau_multipliers(lp, column), multipliers);
    return is_basic(lp, column);
}

uint32_t engine_export_relaxation(const Engine *e, LinearProgram *program) {
    const Relaxation *relaxation = e->relaxation;
    program->column_count = relaxation->columns.size;
    program->row_count = relaxation->rows.size;
    if (!program->starts)
        return relaxation->entries.size;
    for (u32 i = 0; i < relaxation->columns.size; i++) {
        program->costs[i] = i == relaxation->objective_column ? relaxation->objective_sign : 0;
        program->column_lower[i] = 0;
        program->column_upper[i] = (double)relaxation->columns.items[i].width;
    }
    for (u32 i = 0; i < relaxation->rows.size; i++) {
        const LpRow *row = &relaxation->rows.items[i];
        program->row_lower[i] = (double)row->lower;
        program->row_upper[i] = (double)row->upper;
        program->starts[i] = row->first;
    }
    program->starts[relaxation->rows.size] = relaxation->entries.size;
    for (u32 i = 0; i < relaxation->entries.size; i++) {
        program->columns[i] = relaxation->entries.items[i].column;
        program->coefficients[i] = (double)relaxation->entries.items[i].coefficient;
    }
    return relaxation->entries.size;
}
