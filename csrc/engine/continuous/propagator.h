// The propagator of a mixed program, and what its files share.
#ifndef ENGINE_CONTINUOUS_PROPAGATOR_H
#define ENGINE_CONTINUOUS_PROPAGATOR_H

#include "engine/continuous/program.h"
#include "engine/core/operand.h"
#include "engine/core/propagator.h"

// An objective that the program defines lies within this, either side of zero.
#define PROGRAM_OBJECTIVE_LIMIT ((i64)1 << 60)

// Per direction, down and up: what branching on a column has added to the bound, per unit.
typedef struct {
    double gains[2];
    u32 counts[2];
} Gains;

// Rows that can grow. `rows` points into the vectors.
typedef struct {
    MixedRows rows;
    IndexVec starts, columns;
    VEC(double) coefficients, lower, upper;
    VEC(i32) conditions;
    VEC(u8) is_strict;
} RowStore;

typedef struct {
    Propagator base;
    const MixedProgram *program;
    Operand *integers;
    Operand cost; // the objective as it is minimised; 0 without one
    double step;  // of the cost

    BoundedProgram relaxed; // for nodes where links are open; its simplex keeps its basis
    bool *was_in_force;     // per row of that
    bool has_point;         // that simplex's last solve was optimal
    u32 solves;
    RowStore store, spare; // its rows once there are cuts, which come last

    BoundedProgram fixed; // for the last values of the links, with what came of them
    Settled settled;
    bool has_settled, has_guessed;
    double *values;

    Gains *gains, all_gains;
    struct {
        u32 column; // NONE once its gain is known
        bool rises;
        double distance, bound;
    } branch;
} Mixed;

// propagator.c
SimplexStatus solve_relaxed(Engine *e, Mixed *self);

// cuts.c
// After an optimal solve. The program has to be solved again afterwards.
void add_root_cuts(Engine *e, Mixed *self);
void free_rows(RowStore *store);

// explain.c: of the last certificate of `p`.
// Explains by its conditions and by the integers' bounds, but for those that `spare` pays for.
void because_certificate(Engine *e, const Mixed *self, const BoundedProgram *p, double spare);
// Removes the values that would add more than `slack` to its bound. False on conflict.
bool fix_by_reduced_costs(Engine *e, const Mixed *self, const BoundedProgram *p, double slack);

// branching.c
bool choose_by_program(Engine *e, Atom *decision);
// After a solve: credits the last decision with what the bound has gained.
void record_gain(Mixed *self);

#endif
