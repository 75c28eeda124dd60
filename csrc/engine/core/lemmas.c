// Disjunctions that hold of all integers, and give a linear refutation the cases that it needs.
// Those on products are from incremental linearisation (Cimatti, Griggio, Irfan, Roveri and
// Sebastiani, 2018).
#include "engine/core/statements.h"

enum {
    MOST_PRODUCTS = 4,
    MOST_FACTOR_VALUES = 8,
    GREATEST_MODULUS = 12,
    MOST_MODULI = 2,
    MOST_ROWS = 256, // in which to look for strips
    WIDEST_STRIP = 32
};

static void file_lemma(Linearization *l) {
    file_statement(l, NEEDS_FAR | NEEDS_LEMMA);
}

static void provided_ge(Linearization *l, View x, i64 bound) {
    provided(l, ge_atom(view_operand(x), bound));
}

// For this value of the second factor, the product is linear.
static void state_multiple(Linearization *l, Product p, i64 value) {
    provided_ge(l, p.factors[1], value);
    provided_ge(l, minus(p.factors[1]), -value);
    state_view(l, value, p.factors[0]);
    state_view(l, -1, p.result);
    end_alternative(l, EXACTLY_ZERO);
    file_lemma(l);
}

static bool has_sign(const Engine *e, View x) {
    return lb(e, x) > 0 || ub(e, x) < 0;
}

// In each quadrant, (|x| - 1) * (|y| - 1) >= 0.
static void state_signs(Linearization *l, Product p) {
    for (u32 signs = 0; signs < 4; signs++) {
        View x = signs & 1 ? minus(p.factors[0]) : p.factors[0];
        View y = signs & 2 ? minus(p.factors[1]) : p.factors[1];
        provided_ge(l, x, 1);
        provided_ge(l, y, 1);
        state_view(l, 1, x);
        state_difference(l, y, -1, signs == 0 || signs == 3 ? p.result : minus(p.result),
                         AT_MOST_ZERO);
        file_lemma(l);
    }
    state_multiple(l, p, 0);
    state_multiple(l, (Product){{p.factors[1], p.factors[0]}, p.result}, 0);
}

static void state_cases(Linearization *l, Product p) {
    const Engine *e = l->engine;
    View narrower = p.factors[1];
    if (is_fixed(e, narrower))
        return;
    if ((i128)var_ub(e, narrower.var) - var_lb(e, narrower.var) < MOST_FACTOR_VALUES) {
        for (i64 value = var_lb(e, narrower.var); value <= var_ub(e, narrower.var); value++)
            state_multiple(l, p, view_value(narrower, value));
    } else if (!has_sign(e, p.factors[0]) || !has_sign(e, narrower)) {
        state_signs(l, p);
    }
}

// With x * u and y * v, where u and v are the same, or both are squares: if x <= y - gap, the
// first is less by gap * u, or by gap * (x + y).
static void state_order(Linearization *l, Product p, Product q, bool are_squares) {
    for (i64 gap = 0; gap < 2; gap++) {
        provided_ge(l, p.factors[1], 0);
        state_difference(l, q.factors[0], 1 - gap, p.factors[0], AT_MOST_ZERO);
        state_view(l, gap, p.factors[1]);
        state_view(l, are_squares ? gap : 0, q.factors[1]);
        state_difference(l, p.result, 0, q.result, AT_MOST_ZERO);
        file_lemma(l);
    }
}

static Product turned(Product p, bool is_turned) {
    return (Product){{p.factors[is_turned], p.factors[!is_turned]}, p.result};
}

static void compare_products(Linearization *l, Product p, Product q) {
    if (same_view(p.factors[0], p.factors[1]) && same_view(q.factors[0], q.factors[1])) {
        state_order(l, p, q, true);
        return;
    }
    for (u32 turns = 0; turns < 4; turns++) {
        Product first = turned(p, turns & 1), second = turned(q, turns & 2);
        if (same_view(first.factors[1], second.factors[1])) {
            state_order(l, first, second, false);
            return;
        }
    }
}

// With y = modulus * q + r, the product is r * x and a multiple of the modulus.
static void state_residues(Linearization *l, Product p, i64 modulus) {
    u32 quotient = fresh_column(l), residue = fresh_column(l), multiple = fresh_column(l);
    state_column(l, modulus, quotient);
    state_column(l, 1, residue);
    state_view(l, -1, p.factors[1]);
    end_alternative(l, EXACTLY_ZERO);
    file_lemma(l);
    for (i64 value = 0; value < modulus; value++) {
        state_column(l, 1, residue);
        state_constant(l, -value);
        end_alternative(l, EXACTLY_ZERO);
    }
    file_lemma(l);
    for (i64 value = 0; value < modulus; value++) {
        for (i64 sign = -1; sign <= 1; sign += 2) {
            state_column(l, sign, residue);
            state_constant(l, 1 - sign * value);
            end_alternative(l, AT_MOST_ZERO);
        }
        state_column(l, modulus, multiple);
        state_view(l, value, p.factors[0]);
        state_view(l, -1, p.result);
        end_alternative(l, EXACTLY_ZERO);
        file_lemma(l);
    }
}

// terms + constant = 0, or with `sign` times the left side at most 0.
static void state_row(Linearization *l, const IntegerRow *row, i128 constant, i64 sign,
                      SumIs relation) {
    for (u32 i = 0; i < row->count; i++)
        state_column(l, (i128)sign * row->terms[i].coefficient, row->terms[i].column);
    state_product(l, sign, constant);
    end_alternative(l, relation);
}

// A thin strip may lie between the integer points: each of its few values is an equation.
static void slice_strip(Linearization *l, const IntegerRow *row, i128 width) {
    state_row(l, row, row->constant - 1, -1, AT_MOST_ZERO);
    state_row(l, row, row->constant + width + 1, 1, AT_MOST_ZERO);
    for (i128 slack = 0; slack <= width; slack++)
        state_row(l, row, row->constant + slack, 1, EXACTLY_ZERO);
    file_lemma(l);
}

static const IntegerRow *plain_row(const Linearization *l, u32 index) {
    Premise premise = l->found.premises.items[index];
    const IntegerRow *row = premise.alternatives[0].rows[0];
    return premise.count == 1 && row->count > 1 ? row : NULL;
}

// Slices the thin ones. Returns the small coefficients of the equations, as a bit set.
static u32 survey_strips(Linearization *l) {
    u32 count = (u32)min64(l->found.premises.size, MOST_ROWS), moduli = 0;
    l->engine->stats.ticks += (u64)count * count / 8;
    for (u32 i = 0; i < count; i++) {
        const IntegerRow *row = plain_row(l, i);
        for (u32 j = 0; j < count && row && row->terms[0].coefficient > 0; j++) {
            const IntegerRow *other = plain_row(l, j);
            if (!other || other->terms[0].coefficient > 0 || !are_parallel(row, other))
                continue;
            i128 width = -row->constant - other->constant, greatest = 0;
            for (u32 k = 0; k < row->count; k++) {
                i128 size = abs128(row->terms[k].coefficient);
                moduli |= width == 0 && size <= GREATEST_MODULUS ? 1U << size : 0;
                greatest = max128(greatest, size);
            }
            if (0 < width && width <= WIDEST_STRIP && greatest > 1)
                slice_strip(l, row, width);
        }
    }
    return moduli;
}

void state_lemmas(Linearization *l) {
    u32 moduli = survey_strips(l);
    const Product *products = l->products.items;
    u32 count = (u32)min64(l->products.size, MOST_PRODUCTS);
    for (u32 i = 0; i < count; i++) {
        state_cases(l, products[i]);
        for (u32 j = 0; j < count; j++)
            if (i != j)
                compare_products(l, products[i], products[j]);
    }
    for (u32 modulus = 2, taken = 0; modulus <= GREATEST_MODULUS && taken < MOST_MODULI;
         modulus++) {
        taken += moduli >> modulus & 1;
        for (u32 i = 0; i < count && (moduli >> modulus & 1); i++)
            state_residues(l, products[i], modulus);
    }
}
