// The simplex on a mixed program, and what its multipliers prove.
#ifndef ENGINE_CONTINUOUS_PROGRAM_H
#define ENGINE_CONTINUOUS_PROGRAM_H

#include "engine/continuous/api.h"
#include "engine/simplex/simplex.h"

typedef struct {
    double lower, upper;
} Interval;

// A program's rows under some bounds on the columns.
typedef struct {
    const MixedProgram *program;
    const MixedRows *rows;
    Interval *bounds; // per column

    Simplex simplex;
    SparseMatrix matrix;
    IndexVec places; // per row of the simplex: the program's

    // The last certificate. Any solution within `bounds` in which the cited rows hold costs at
    // least `bound`, plus the `slopes` times how far the integer columns are from their cheaper
    // bound. Without costs, it is a refutation if `bound` is positive.
    double bound;
    long double *slopes, *masses; // per column: a sum, and that of its terms' magnitudes
    IndexVec cited;               // the rows that have a condition
} BoundedProgram;

// How a program is put to the simplex, which has fixed tolerances and needs finite bounds.
typedef struct {
    double box;    // no bound is further than this from zero or from the other bound
    double zoom;   // multiplies all bounds, which makes the tolerances as much finer
    double margin; // by which a strict row is to hold, per unit of its largest coefficient
} Lens;

#define EACH_PLACE(place, rows, row)                                                               \
    for (u32 place = (rows)->starts[row]; place < (rows)->starts[(row) + 1]; place++)

static inline u32 condition_link(i32 condition) {
    return (u32)(condition > 0 ? condition : -condition) - 1;
}

static inline bool is_in_force(const BoundedProgram *p, u32 row) {
    i32 condition = p->rows->conditions[row];
    return !condition || (condition > 0 ? p->bounds[condition_link(condition)].lower > 0
                                        : p->bounds[condition_link(condition)].upper == 0);
}

static inline Interval boxed(Interval bounds, double box) {
    return (Interval){fmax(bounds.lower, fmin(bounds.upper, 0) - box),
                      fmin(bounds.upper, fmax(bounds.lower, 0) + box)};
}

// program.c
void set_up_program(Owner *owner, BoundedProgram *p, const MixedProgram *program,
                    const MixedRows *rows);
void free_program(BoundedProgram *p);
// Starts a new simplex on the columns from `first` on, and the rows in `places`. The other columns
// are constants. With `of_rays`, all finite bounds and constants count as 0.
void load_program(Owner *owner, BoundedProgram *p, u32 first, Lens lens, bool has_costs,
                  bool of_rays);
// Finite sides for a row that has no constants. They are out of reach if it is not in force.
Interval finite_sides(const BoundedProgram *p, u32 row, double box);

// certificate.c: from the simplex's dual values, or from its Farkas ray.
void certify_bound(Owner *owner, BoundedProgram *p);
bool certify_infeasibility(Owner *owner, BoundedProgram *p);

// settle.c: with all links fixed. It leaves a certificate, and any point in `values`.
Settled settle_fixed(Owner *owner, BoundedProgram *p, double *values, u64 *ticks);

#endif
