// The LU factors of a basis B, with Forrest-Tomlin updates.
//
// The columns of B are called positions. L and U are stored by rank, the order of the pivots, in
// which they are triangular. An update retires the rank of the column that leaves, and gives the
// one that enters a new rank after all others.
#ifndef ENGINE_SIMPLEX_FACTOR_H
#define ENGINE_SIMPLEX_FACTOR_H

#include "engine/simplex/sparse.h"

enum { MOST_UPDATES = 1024 };

typedef struct {
    double value;
    u32 row, position;
} Triplet;

typedef VEC(Triplet) TripletVec;

// The lines of the active submatrix, in a doubly linked list for each length.
typedef struct {
    IndexVec first, next, previous;
} Buckets;

// What is needed only during a factorisation.
typedef struct {
    SparseMatrix columns, rows; // the active submatrix
    TripletVec lower, upper;
    IndexVec lengths, singletons;
    Buckets column_buckets, row_buckets;
    IndexVec multiplier_of; // per row: its place in `lower` during this pivot, or NONE
    IndexVec updated_in;    // per row: the last column in which it was updated
} Elimination;

typedef struct {
    Owner *owner;
    u32 size, updates;
    u64 work;
    IndexVec row_rank, position_rank; // NONE without a pivot
    IndexVec rank_row, rank_position;
    VEC(double) inverse_pivots; // per rank; 0 once it is retired
    SparseMatrix lower_columns, lower_rows, upper_columns, upper_rows;
    SparseMatrix etas; // per update: the new row of U, as a sum of old ones
    u64 update_nonzeros;

    // A solve's vector, by rank, and a bit for each value that may not be zero.
    VEC(double) values;
    VEC(u64) marks;
    NonzeroVec spike, eta; // partial results of the last solves that prepared an update

    Elimination elimination;
} Factor;

// factor.c
// B's columns are those of `matrix` that `basic` names; past its last come those of -I. False if B
// is singular: then some rows, and as many positions, have no rank.
bool factorize_basis(Factor *factor, const SparseMatrix *matrix, const u32 *basic, u32 size);
void record_pivot(Factor *factor, u32 row, u32 position, double value);
void free_factor(Factor *factor);

// A smaller pivot counts as zero.
static const double SINGULARITY_TOLERANCE = 1e-10;

// markowitz.c
void eliminate_nucleus(Factor *factor);

// solves.c
// FTRAN: replaces b, by row, with the x, by position, for which B x = b.
void solve_forward(Factor *factor, SparseVector *vector, bool prepares_update);
// BTRAN: replaces c, by position, with the y, by row, for which y B = c.
void solve_backward(Factor *factor, SparseVector *vector, bool prepares_update);
// After solves that prepared it: forward of the new column, which gave `pivot` at this position,
// and backward of the position's unit vector.
void replace_column(Factor *factor, u32 position, double pivot);

#endif
