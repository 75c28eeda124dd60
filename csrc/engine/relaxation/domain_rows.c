// Rows that tie an integer to those of its bound and equality literals that the relaxation uses.
#include "engine/relaxation/relaxation.h"

// The bound literals that have a column cut an integer's domain into segments.
typedef struct {
    Lit from, beyond; // it lies in the segment if the first holds and the second does not
    Range values;
} Segment;

static void add_segment_share(Engine *e, Sum *sum, i64 coefficient, Segment segment) {
    sum_add_literal(e, sum, coefficient, segment.from);
    sum_add_literal(e, sum, -coefficient, segment.beyond);
}

// A segment's equality literals share it out. Adds its part to the sums that bound the integer:
// floor <= x <= -ceiling. With a literal for every value, the segment's ends do not matter.
static void add_segment_rows(Engine *e, Var x, Segment segment, Sum *floor, Sum *ceiling) {
    Range ends = is_fully_encoded(e, x) ? (Range){0, 0} : segment.values;
    Sum shares = new_sum(e, 4);
    add_segment_share(e, &shares, -1, segment);
    add_segment_share(e, floor, ends.low, segment);
    add_segment_share(e, ceiling, -ends.high, segment);
    for (u32 slot = eq_slot_at_least(e, x, segment.values.low);
         slot < eq_slot_count(e, x) && eq_slot_value(e, x, slot) <= segment.values.high; slot++) {
        Lit equals = eq_slot_literal(e, x, slot);
        if (!is_fully_encoded(e, x) && !is_relaxed_literal(e->relaxation, equals))
            continue;
        sum_add_literal(e, &shares, 1, equals);
        sum_add_literal(e, floor, eq_slot_value(e, x, slot) - ends.low, equals);
        sum_add_literal(e, ceiling, ends.high - eq_slot_value(e, x, slot), equals);
    }
    if (is_fully_encoded(e, x))
        add_equation_row(e, shares);
    else
        add_row_of_kind(e, shares, LIT_TRUE, ROW_LAZY);
}

static Lit next_bound_column(const Engine *e, Lit literal) {
    while (!is_false(e, literal) && !is_relaxed_literal(e->relaxation, literal))
        literal = stronger_literal(e, literal);
    return literal;
}

static bool has_literal_column(const Engine *e, Var x) {
    for (u32 slot = 0; slot < eq_slot_count(e, x); slot++)
        if (is_relaxed_literal(e->relaxation, eq_slot_literal(e, x, slot)))
            return true;
    return !is_false(e, next_bound_column(e, pending_literal(e, x)));
}

static void add_encoding_rows(Engine *e, Var x) {
    Sum floor = new_sum(e, 8), ceiling = new_sum(e, 8);
    Segment segment = {LIT_TRUE, next_bound_column(e, pending_literal(e, x)), {var_lb(e, x), 0}};
    while (!is_false(e, segment.beyond)) {
        segment.values.high = -meaning_of(e, negate(segment.beyond)).value;
        add_segment_rows(e, x, segment, &floor, &ceiling);
        Meaning next = meaning_of(e, segment.beyond);
        segment = (Segment){segment.beyond, next_bound_column(e, next.stronger), {next.value, 0}};
    }
    segment.values.high = var_ub(e, x);
    add_segment_rows(e, x, segment, &floor, &ceiling);
    Operand value = view_operand(view_of_var(x));
    if (find_column(e->relaxation, x, false) == NONE)
        return;
    sum_add(e, &floor, -1, value);
    sum_add(e, &ceiling, 1, value);
    add_row_of_kind(e, floor, LIT_TRUE, ROW_LAZY);
    add_row_of_kind(e, ceiling, LIT_TRUE, ROW_LAZY);
}

void add_domain_rows(Engine *e) {
    for (Var x = 0; x < 2 * e->int_count && !is_pool_full(e->relaxation); x += 2) {
        if (!var_is_fixed(e, x) && is_moderate(e, view_of_var(x)) && has_literal_column(e, x))
            add_encoding_rows(e, x);
        release_scratch(e);
    }
}
