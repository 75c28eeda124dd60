#include "adaptive/groups/formula.h"

#include "base/random.h"

static u64 hash_affine(u64 hash, Affine a) {
    return scramble(scramble(hash + (u64)a.scale) + (u64)a.offset) + a.slot;
}

u64 hash_formula(const Formula *formula) {
    u64 hash = hash_affine(0, formula->result);
    for (const Operation *at = formula->operations; at < formula->operations + formula->count; at++)
        hash = hash_affine(hash_affine(hash + at->op + at->items.count, at->left), at->right) +
               (at->items.count ? at->items.terms[at->items.count / 2] : 0);
    return scramble(hash);
}

static bool same_affine(Affine a, Affine b) {
    return a.scale == b.scale && a.offset == b.offset && a.slot == b.slot;
}

bool same_formula(const Formula *a, const Formula *b) {
    if (a->count != b->count || !same_affine(a->result, b->result))
        return false;
    for (u32 i = 0; i < a->count; i++) {
        const Operation *x = &a->operations[i], *y = &b->operations[i];
        if (x->op != y->op || !same_affine(x->left, y->left) || !same_affine(x->right, y->right) ||
            x->items.terms != y->items.terms || x->items.count != y->items.count)
            return false;
    }
    return true;
}

// Clears `fits` if it does not, and then returns a range on which it is safe to go on.
static Range spanning(i128 a, i128 b, bool *fits) {
    *fits &= abs128(a) <= FORMULA_LIMIT && abs128(b) <= FORMULA_LIMIT;
    return *fits ? (Range){(i64)min128(a, b), (i64)max128(a, b)} : (Range){0, 0};
}

static Range bound_affine(Affine a, const Range *slots, bool *fits) {
    return spanning((i128)a.scale * slots[a.slot].low + a.offset,
                    (i128)a.scale * slots[a.slot].high + a.offset, fits);
}

static Range bound_operation(const Model *m, const Operation *at, const Range *slots, bool *fits) {
    Range a = bound_affine(at->left, slots, fits), b = bound_affine(at->right, slots, fits);
    switch (at->op) {
    case OP_ADD:
        return spanning(a.low + b.low, a.high + b.high, fits);
    case OP_MULTIPLY: {
        Range low = spanning((i128)a.low * b.low, (i128)a.low * b.high, fits);
        Range high = spanning((i128)a.high * b.low, (i128)a.high * b.high, fits);
        return (Range){min64(low.low, high.low), max64(low.high, high.high)};
    }
    case OP_MAXIMUM:
        return (Range){max64(a.low, b.low), max64(a.high, b.high)};
    case OP_LOOK_UP: {
        i64 low = 0, high = 0;
        for (u32 i = 0; i < at->items.count; i++) {
            low = min64(low, term_min(m, at->items.terms[i]));
            high = max64(high, term_min(m, at->items.terms[i]));
        }
        return spanning(low, high, fits);
    }
    default: // neither a quotient nor a remainder exceeds the dividend
        return (Range){-max64(-a.low, a.high), max64(-a.low, a.high)};
    }
}

bool bound_formula(const Model *m, const Formula *formula, const Range *box, Range *result) {
    Range slots[INPUT_COUNT + MAX_OPERATIONS];
    bool fits = true;
    for (u32 i = 0; i < INPUT_COUNT; i++)
        slots[i] = spanning(box[i].low, box[i].high, &fits);
    for (u32 i = 0; i < formula->count; i++)
        slots[INPUT_COUNT + i] = bound_operation(m, &formula->operations[i], slots, &fits);
    *result = bound_affine(formula->result, slots, &fits);
    return fits;
}

// Where the operation is undefined, it marks the row and gives 0, which its range includes.
static void operate(const Model *m, const Operation *at, const i64 *slots, size_t width,
                    i64 *restrict out, i64 *restrict row) {
    const Affine left = at->left, right = at->right;
    const i64 *lefts = slots + left.slot * width, *rights = slots + right.slot * width;
#define EACH_CELL(value, is_defined)                                                               \
    for (size_t i = 0; i < width; i++) {                                                           \
        i64 a = left.scale * lefts[i] + left.offset, b = right.scale * rights[i] + right.offset;   \
        out[i] = (is_defined) ? (value) : 0;                                                       \
        if (!(is_defined))                                                                         \
            row[i] = UNDEFINED;                                                                    \
    }
    switch (at->op) {
    case OP_ADD:
        EACH_CELL(a + b, true)
        break;
    case OP_MULTIPLY:
        EACH_CELL(a * b, true)
        break;
    case OP_DIVIDE:
        EACH_CELL(a / b, b != 0)
        break;
    case OP_REMAINDER:
        EACH_CELL(a % b, b != 0)
        break;
    case OP_MAXIMUM:
        EACH_CELL(max64(a, b), true)
        break;
    case OP_LOOK_UP:
        EACH_CELL(term_min(m, at->items.terms[a - 1]), a >= 1 && b <= at->items.count)
        break;
    }
}

void evaluate_row(const Model *m, const Formula *formula, i64 first, Range seconds, i64 *slots,
                  i64 *row) {
    size_t width = width_of(seconds);
    for (size_t i = 0; i < width; i++) {
        slots[i] = first;
        slots[width + i] = seconds.low + (i64)i;
        row[i] = 0;
    }
    for (u32 i = 0; i < formula->count; i++)
        operate(m, &formula->operations[i], slots, width, slots + (INPUT_COUNT + i) * width, row);
    const Affine result = formula->result;
    for (size_t i = 0; i < width; i++)
        if (row[i] != UNDEFINED)
            row[i] = result.scale * slots[result.slot * width + i] + result.offset;
}
