#include "engine/core/integer_rows.h"

// So that the sum of two products of coefficients fits in 128 bits.
static const i64 COEFFICIENT_LIMIT = (i64)1 << 62;

enum { TICKS_PER_ROW = 6 };

static i128 wide_common_divisor(i128 a, i128 b) {
    while (b && (a > INT64_MAX || b > INT64_MAX)) {
        i128 remainder = a % b;
        a = b;
        b = remainder;
    }
    return b ? common_divisor((i64)a, (i64)b) : a;
}

static IntegerRow *allocate_row(Engine *e, u32 count) {
    e->stats.ticks += TICKS_PER_ROW + count;
    return allocate_scratch(e, 1, sizeof(IntegerRow) + count * sizeof(Monomial));
}

IntegerRow *new_integer_row(Engine *e, const WideMonomial *terms, u32 count, i128 constant) {
    i128 divisor = 0;
    for (u32 i = 0; i < count && divisor != 1; i++)
        divisor = wide_common_divisor(abs128(terms[i].coefficient), divisor);
    IntegerRow *row = allocate_row(e, count);
    row->constant = divisor > 1 ? ceil_div(constant, divisor) : constant;
    for (u32 i = 0; i < count; i++) {
        assert(i == 0 || terms[i - 1].column < terms[i].column);
        i128 coefficient = terms[i].coefficient;
        if (!coefficient)
            continue;
        coefficient = divisor > 1 ? floor_div(coefficient, divisor) : coefficient;
        if (abs128(coefficient) > COEFFICIENT_LIMIT)
            return NULL;
        row->terms[row->count++] = (Monomial){(i64)coefficient, terms[i].column};
        u64 oriented = (u64)(row->terms[0].coefficient < 0 ? -coefficient : coefficient);
        row->hash = scramble(row->hash + oriented) + terms[i].column;
    }
    return row;
}

IntegerRow *derive_row(Engine *e, IntegerRow *row) {
    IntegerRow *copy = allocate_row(e, row->count);
    memcpy(copy, row, sizeof(IntegerRow) + row->count * sizeof(Monomial));
    copy->parents[0] = row;
    copy->parents[1] = NULL;
    return copy;
}

// factor * terms
typedef struct {
    const Monomial *terms;
    u32 count;
    i64 factor;
} Multiple;

static IntegerRow *add_multiples(Engine *e, Multiple a, Multiple b, i128 constant) {
    WideMonomial *terms = SCRATCH(e, WideMonomial, (size_t)a.count + b.count);
    u32 count = 0;
    for (u32 i = 0, j = 0; i < a.count || j < b.count; count++) {
        u32 left = i < a.count ? a.terms[i].column : NONE;
        u32 right = j < b.count ? b.terms[j].column : NONE;
        terms[count].column = left < right ? left : right;
        if (left <= right)
            terms[count].coefficient += (i128)a.factor * a.terms[i++].coefficient;
        if (right <= left)
            terms[count].coefficient += (i128)b.factor * b.terms[j++].coefficient;
    }
    return new_integer_row(e, terms, count, constant);
}

IntegerRow *cancel_column(Engine *e, IntegerRow *a, IntegerRow *b, u32 column) {
    i64 in_a = coefficient_in(a, column), in_b = coefficient_in(b, column);
    assert(in_a && in_b && (in_a < 0) != (in_b < 0));
    i64 divisor = common_divisor((i64)abs128(in_a), (i64)abs128(in_b));
    Multiple first = {a->terms, a->count, (i64)abs128(in_b) / divisor};
    Multiple second = {b->terms, b->count, (i64)abs128(in_a) / divisor};
    i128 constant = 0;
    if (!add_checked_product(&constant, first.factor, a->constant) ||
        !add_checked_product(&constant, second.factor, b->constant))
        return NULL;
    IntegerRow *sum = add_multiples(e, first, second, constant);
    if (sum) {
        sum->parents[0] = a;
        sum->parents[1] = b;
        sum->ancestors = a->ancestors | b->ancestors;
        sum->columns = a->columns | b->columns;
    }
    return sum;
}

IntegerRow *shift_column(Engine *e, IntegerRow *row, u32 column, const Monomial *shift, u32 count) {
    i64 factor = coefficient_in(row, column);
    if (!factor)
        return row;
    IntegerRow *shifted = add_multiples(e, (Multiple){row->terms, row->count, 1},
                                        (Multiple){shift, count, factor}, row->constant);
    if (shifted)
        shifted->parents[0] = row;
    return shifted;
}
