#include "engine/simplex/sparse.h"

#include <stdlib.h>

void reset_vector(Owner *owner, SparseVector *vector, u32 size) {
    clear_vector(vector);
    if (size < vector->capacity)
        return;
    u32 capacity = size + size / 2 + 1; // add_to_vector writes one past the support
    vector->values = resize_block(owner, vector->values, capacity, sizeof(double));
    vector->support = resize_block(owner, vector->support, capacity, sizeof(u32));
    vector->capacity = capacity;
    memset(vector->values, 0, capacity * sizeof(double));
}

void free_vector(SparseVector *vector) {
    free(vector->values);
    free(vector->support);
}

void reset_matrix(Owner *owner, SparseMatrix *matrix, u32 line_count) {
    VEC_FILL(owner, matrix->lines, line_count, 0);
    VEC_FILL(owner, matrix->nonzeros, 0, 0);
}

void free_matrix(SparseMatrix *matrix) {
    free(matrix->lines.items);
    free(matrix->nonzeros.items);
}

static u32 claim(Owner *owner, SparseMatrix *matrix, size_t capacity) {
    u32 start = matrix->nonzeros.size;
    VEC_RESERVE(owner, matrix->nonzeros, start + capacity);
    matrix->nonzeros.size += (u32)capacity;
    return start;
}

void lay_out_lines(Owner *owner, SparseMatrix *matrix) {
    VEC_EACH (line, matrix->lines)
        line->start = claim(owner, matrix, line->capacity);
}

void add_line(Owner *owner, SparseMatrix *matrix, u32 capacity) {
    VEC_PUSH(owner, matrix->lines, (Line){claim(owner, matrix, capacity), 0, capacity});
}

void move_line(Owner *owner, SparseMatrix *matrix, u32 line) {
    Line *place = &matrix->lines.items[line];
    size_t capacity = 2 * (size_t)place->count + 2;
    u32 start = claim(owner, matrix, capacity);
    memcpy(matrix->nonzeros.items + start, line_start(matrix, line),
           place->count * sizeof(Nonzero));
    *place = (Line){start, place->count, (u32)capacity};
}

void transpose_matrix(Owner *owner, const SparseMatrix *matrix, SparseMatrix *result,
                      u32 line_count) {
    reset_matrix(owner, result, line_count);
    for (u32 line = 0; line < matrix->lines.size; line++)
        EACH_NONZERO (nonzero, matrix, line)
            result->lines.items[nonzero->index].capacity++;
    lay_out_lines(owner, result);
    for (u32 line = 0; line < matrix->lines.size; line++)
        EACH_NONZERO (nonzero, matrix, line)
            append_nonzero(owner, result, nonzero->index, (Nonzero){nonzero->value, line});
}

static int by_falling_value(const void *a, const void *b) {
    const Nonzero *left = a;
    const Nonzero *right = b;
    if (left->value != right->value)
        return left->value > right->value ? -1 : 1;
    return (left->index > right->index) - (left->index < right->index);
}

void sort_by_falling_value(NonzeroVec nonzeros) {
    if (nonzeros.size)
        qsort(nonzeros.items, nonzeros.size, sizeof(Nonzero), by_falling_value);
}
