// From a mixed program to a simplex.
#include "engine/continuous/program.h"

#include <stdlib.h>

void set_up_program(Owner *owner, BoundedProgram *p, const MixedProgram *program,
                    const MixedRows *rows) {
    p->program = program;
    p->rows = rows;
    p->bounds = ALLOCATE(owner, Interval, program->column_count);
    p->slopes = ALLOCATE(owner, long double, program->column_count);
    p->masses = ALLOCATE(owner, long double, program->column_count);
    for (u32 column = 0; column < program->column_count; column++)
        p->bounds[column] = (Interval){program->lower[column], program->upper[column]};
}

void free_program(BoundedProgram *p) {
    free_simplex(&p->simplex);
    free_matrix(&p->matrix);
    free(p->places.items);
    free(p->cited.items);
}

// An open side is put well beyond what the columns can reach.
static Interval closed(Interval sides, double reach) {
    double far = 2 * reach + 1;
    return (Interval){fmax(sides.lower, fmin(sides.upper, 0) - far),
                      fmin(sides.upper, fmax(sides.lower, 0) + far)};
}

static double magnitude_of(Interval bounds) {
    return fmax(-bounds.lower, bounds.upper);
}

Interval finite_sides(const BoundedProgram *p, u32 row, double box) {
    const MixedRows *rows = p->rows;
    double reach = 0;
    EACH_PLACE (place, rows, row) {
        u32 column = rows->columns[place];
        Interval widest = {p->program->lower[column], p->program->upper[column]};
        reach += fabs(rows->coefficients[place]) * magnitude_of(boxed(widest, box));
    }
    Interval given = {rows->lower[row], rows->upper[row]}, open = {-INFINITY, INFINITY};
    return closed(is_in_force(p, row) ? given : open, reach);
}

static Interval cone_of(Interval bounds) {
    return (Interval){isinf(bounds.lower) ? bounds.lower : 0,
                      isinf(bounds.upper) ? bounds.upper : 0};
}

// What is left of a row's sides for the columns from `first` on.
static Interval remaining_sides(const BoundedProgram *p, u32 row, u32 first, double margin) {
    const MixedRows *rows = p->rows;
    long double constant = 0;
    double largest = 0;
    EACH_PLACE (place, rows, row) {
        u32 column = rows->columns[place];
        if (column < first)
            constant += (long double)rows->coefficients[place] * p->bounds[column].lower;
        else
            largest = fmax(largest, fabs(rows->coefficients[place]));
    }
    Interval sides = {(double)(rows->lower[row] - constant), (double)(rows->upper[row] - constant)};
    if (rows->is_strict[row] && margin > 0) // a large side would swallow the margin
        sides.upper -= fmax(margin * largest, 1e-12 * fabs(sides.upper));
    return sides;
}

static void copy_matrix(Owner *owner, BoundedProgram *p, u32 first) {
    const MixedRows *rows = p->rows;
    reset_matrix(owner, &p->matrix, 0);
    for (u32 line = 0; line < p->places.size; line++) {
        u32 row = p->places.items[line];
        add_line(owner, &p->matrix, rows->starts[row + 1] - rows->starts[row]);
        EACH_PLACE (place, rows, row)
            if (rows->columns[place] >= first)
                append_nonzero(owner, &p->matrix, line,
                               (Nonzero){rows->coefficients[place], rows->columns[place] - first});
    }
}

void load_program(Owner *owner, BoundedProgram *p, u32 first, Lens lens, bool has_costs,
                  bool of_rays) {
    Arena mark = owner->context.scratch;
    u32 count = p->program->column_count - first;
    SimplexColumn *columns = SCRATCH(owner, SimplexColumn, count);
    for (u32 i = 0; i < count; i++) {
        Interval given = p->bounds[first + i];
        Interval bounds = boxed(of_rays ? cone_of(given) : given, lens.box);
        columns[i] = (SimplexColumn){bounds.lower * lens.zoom, bounds.upper * lens.zoom,
                                     has_costs ? p->program->costs[first + i] : 0,
                                     -bounds.lower > bounds.upper};
    }
    copy_matrix(owner, p, first);
    free_simplex(&p->simplex);
    start_simplex(&p->simplex, &owner->context, columns, count, &p->matrix);
    for (u32 line = 0; line < p->places.size; line++) {
        Interval sides = remaining_sides(p, p->places.items[line], first, lens.margin);
        sides = of_rays ? cone_of(sides) : sides;
        double reach = 0;
        EACH_NONZERO (entry, &p->matrix, line)
            reach += fabs(entry->value) *
                     fmax(-columns[entry->index].lower, columns[entry->index].upper);
        sides = closed((Interval){sides.lower * lens.zoom, sides.upper * lens.zoom}, reach);
        add_simplex_row(&p->simplex, line_start(&p->matrix, line), line_length(&p->matrix, line),
                        sides.lower, sides.upper);
    }
    rewind_arena(&owner->context.scratch, mark);
}
