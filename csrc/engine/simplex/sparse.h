// Sparse vectors and matrices of floating-point numbers.
#ifndef ENGINE_SIMPLEX_SPARSE_H
#define ENGINE_SIMPLEX_SPARSE_H

#include <math.h>

#include "base/vector.h"

// Whoever holds the simplex, as the memory macros want to see it.
typedef struct {
    Context context;
} Owner;

// Smaller results are taken for rounding errors, and dropped.
static const double DROP_TOLERANCE = 1e-14;

typedef struct {
    double value;
    u32 index;
} Nonzero;

typedef VEC(Nonzero) NonzeroVec;

// Ties go by index, so that the order is the same on every machine.
void sort_by_falling_value(NonzeroVec nonzeros);

// Dense values, and a list of where they are not zero.
typedef struct {
    double *values;
    u32 *support;
    u32 count, capacity;
} SparseVector;

#define EACH_INDEX(index, vector)                                                                  \
    for (u32 index##_at = 0, index;                                                                \
         index##_at < (vector)->count && (index = (vector)->support[index##_at], true);            \
         index##_at++)

// Empties it, and makes room for indices below `size`.
void reset_vector(Owner *owner, SparseVector *vector, u32 size);
void free_vector(SparseVector *vector);

static inline void clear_vector(SparseVector *vector) {
    EACH_INDEX (index, vector)
        vector->values[index] = 0;
    vector->count = 0;
}

// A sum that cancels stays a trace above zero, so that it is not listed twice.
static inline void add_to_vector(SparseVector *vector, u32 index, double value) {
    double old = vector->values[index], sum = old + value;
    vector->support[vector->count] = index;
    vector->count += old == 0;
    vector->values[index] = sum == 0 ? 1e-100 : sum;
}

// A row or a column.
typedef struct {
    u32 start, count, capacity;
} Line;

// A matrix by rows or by columns. A line that outgrows its place moves to the end.
typedef struct {
    VEC(Line) lines;
    NonzeroVec nonzeros;
} SparseMatrix;

static inline Nonzero *line_start(const SparseMatrix *matrix, u32 line) {
    return matrix->nonzeros.items + matrix->lines.items[line].start;
}

static inline u32 line_length(const SparseMatrix *matrix, u32 line) {
    return matrix->lines.items[line].count;
}

// Nothing may be appended to the matrix inside the loop.
#define EACH_NONZERO(item, matrix, line)                                                           \
    for (Nonzero *item = line_start(matrix, line), *item##_end = item + line_length(matrix, line); \
         item != item##_end; item++)

// Leaves so many empty lines.
void reset_matrix(Owner *owner, SparseMatrix *matrix, u32 line_count);
void free_matrix(SparseMatrix *matrix);
// Gives each empty line the place that its `capacity` asks for.
void lay_out_lines(Owner *owner, SparseMatrix *matrix);
void add_line(Owner *owner, SparseMatrix *matrix, u32 capacity);
void move_line(Owner *owner, SparseMatrix *matrix, u32 line);
void transpose_matrix(Owner *owner, const SparseMatrix *matrix, SparseMatrix *result,
                      u32 line_count);

static inline void append_nonzero(Owner *owner, SparseMatrix *matrix, u32 line, Nonzero nonzero) {
    Line *place = &matrix->lines.items[line];
    if (UNLIKELY(place->count == place->capacity))
        move_line(owner, matrix, line);
    matrix->nonzeros.items[place->start + place->count++] = nonzero;
}

// The last of the line takes its place.
static inline void remove_nonzero(SparseMatrix *matrix, u32 line, Nonzero *nonzero) {
    *nonzero = line_start(matrix, line)[--matrix->lines.items[line].count];
}

// For an index that is there.
static inline Nonzero *find_nonzero(const SparseMatrix *matrix, u32 line, u32 index) {
    Nonzero *nonzero = line_start(matrix, line);
    while (nonzero->index != index)
        nonzero++;
    assert(nonzero < line_start(matrix, line) + line_length(matrix, line));
    return nonzero;
}

#define VEC_FILL(owner, vec, count, byte)                                                          \
    do {                                                                                           \
        VEC_RESERVE(owner, vec, (size_t)(count) + 1);                                              \
        (vec).size = (count);                                                                      \
        memset((vec).items, byte, (size_t)(vec).size * sizeof *(vec).items);                       \
    } while (0)

#endif
