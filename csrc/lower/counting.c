// count, global_cardinality, nvalue and bin_packing, as sums of equality literals.
#include <stdlib.h>

#include "engine/core/variables.h"
#include "engine/encodings/gates.h"
#include "engine/encodings/linear.h"
#include "engine/propagators/cardinality_flow.h"
#include "engine/propagators/large/large.h"
#include "engine/propagators/nvalue.h"
#include "lower/all_different.h"

// A `domain` annotation on global_cardinality is honoured up to this many covered values.
enum { MAX_FLOW_VALUES = 512 };

static void restrict_between(Engine *e, Operand x, i64 least, i64 most) {
    restrict_operand(e, x, (Ranges){&(Range){least, most}, 1});
}

static void post_total(Engine *e, Sum sum, Operand total) {
    sum_add(e, &sum, -1, total);
    post_sum_eq(e, sum, LIT_TRUE);
}

// A literal that is equivalent to x = y.
static Lit equality_literal(Engine *e, Operand x, Operand y) {
    if (operand_is_fixed(e, y))
        return operand_eq_literal(e, x, operand_lb(e, y));
    Sum difference = new_sum(e, 2);
    sum_add(e, &difference, 1, x);
    sum_add(e, &difference, -1, y);
    normalize_sum(e, &difference);
    Lit equal = divide_sum(&difference) ? sum_eq_literal(e, difference) : LIT_FALSE;
    if (equal == NONE) {
        equal = new_literal(e);
        post_sum_eq(e, difference, equal);
        post_sum_ne(e, difference, negate(equal));
    }
    return equal;
}

static void post_occurrences(Engine *e, const Operand *items, u32 count, Operand value,
                             Operand total) {
    restrict_between(e, total, 0, count);
    Sum sum = new_sum(e, count + 1);
    for (u32 i = 0; i < count; i++)
        sum_add_literal(e, &sum, 1, equality_literal(e, items[i], value));
    post_total(e, sum, total);
}

void lower_count(Engine *e, const Call *call) {
    post_occurrences(e, arg_operands(e, call, 0), arg_length(call, 0), arg_operand(e, call, 1),
                     arg_operand(e, call, 2));
}

typedef struct {
    i64 value;
    u32 index;
} Covered;

static int by_value(const void *a, const void *b) {
    const Covered *left = a;
    const Covered *right = b;
    if (left->value != right->value)
        return left->value < right->value ? -1 : 1;
    return (left->index > right->index) - (left->index < right->index);
}

// So that `uncovered` is false as soon as the item has only covered values left.
static void link_uncovered(Engine *e, Operand item, const Covered *cover, u32 count,
                           Lit uncovered) {
    if (!is_literal(item) && !is_encodable(e, item.view))
        return;
    if (!is_literal(item))
        encode(e, item.view);
    Lit *others = SCRATCH(e, Lit, (size_t)operand_size(e, item));
    u32 size = 0;
    u32 next = 0;
    for (i64 value = operand_lb(e, item); value != INT64_MAX;
         value = operand_next_value(e, item, value + 1)) {
        while (next < count && cover[next].value < value)
            next++;
        if (next == count || cover[next].value != value)
            others[size++] = operand_eq_literal(e, item, value);
    }
    add_equivalence(e, uncovered, gate_any(e, others, size));
}

// All uncovered values count as one, which may be taken any number of times.
static void post_flow(Engine *e, const Call *call, const Covered *cover, u32 distinct) {
    const Operand *items = arg_operands(e, call, 0);
    u32 count = arg_length(call, 0);
    Lit *takes = SCRATCH(e, Lit, (size_t)count * (distinct + 1));
    for (u32 i = 0; i < count; i++) {
        Lit *row = takes + (size_t)i * (distinct + 1);
        for (u32 j = 0; j < distinct; j++)
            row[j] = operand_eq_literal(e, items[i], cover[j].value);
        row[distinct] = negate(gate_any(e, row, distinct));
        link_uncovered(e, items[i], cover, distinct, row[distinct]);
    }
    View *totals = SCRATCH(e, View, distinct);
    for (u32 j = 0; j < distinct; j++)
        totals[j] = term_view(e, arg_array(call, 2).terms[cover[j].index]);
    add_cardinality_flow(e, takes, count, totals, distinct);
}

// Each covered value is a bin, and so is each run of other values, with a load of its own.
static bool post_if_large_cardinality(Engine *e, const Call *call, const Covered *cover,
                                      u32 distinct) {
    u32 count = arg_length(call, 0);
    if (!count || !is_large(e, (i128)count * distinct, USUAL_ARCS))
        return false;
    const View *items = arg_views(e, call, 0);
    if (!are_too_many_arcs(e, items, count))
        return false;
    Range hull = {INT64_MAX, INT64_MIN};
    for (u32 i = 0; i < count; i++)
        hull = (Range){min64(hull.low, lb(e, items[i])), max64(hull.high, ub(e, items[i]))};
    i64 *firsts = SCRATCH(e, i64, 2 * (size_t)distinct + 2);
    View *loads = SCRATCH(e, View, 2 * (size_t)distinct + 1);
    u32 bins = 0;
    firsts[0] = hull.low;
    for (u32 j = 0; j <= distinct; j++) {
        i64 value = j < distinct ? cover[j].value : hull.high + 1;
        View total = constant_view(0);
        if (j < distinct) {
            Term term = arg_array(call, 2).terms[cover[j].index];
            bool is_reached = hull.low <= value && value <= hull.high;
            restrict_between(e, term_operand(e, term), 0, is_reached ? count : 0);
            if (!is_reached)
                continue;
            total = term_view(e, term);
        }
        if (firsts[bins] < value) {
            loads[bins] = view_of_var(new_variable(e, 0, count));
            firsts[++bins] = value;
        }
        if (j < distinct) {
            loads[bins] = total;
            firsts[++bins] = value + 1;
        }
    }
    add_large_packing(e, items, NULL, count, (Bins){firsts, loads, bins});
    return true;
}

// Sorts the cover, and makes the counts of a repeated value equal. Returns how many values it has.
static u32 sort_cover(Engine *e, const Call *call, Covered *cover) {
    const Operand *totals = arg_operands(e, call, 2);
    u32 size = arg_length(call, 1), distinct = 0;
    for (u32 i = 0; i < size; i++)
        cover[i] = (Covered){term_constant(e, arg_array(call, 1).terms[i]), i};
    qsort(cover, size, sizeof(Covered), by_value);
    for (u32 i = 0; i < size; i++) {
        if (distinct && cover[distinct - 1].value == cover[i].value)
            post_equal(e, totals[cover[i].index], totals[cover[distinct - 1].index], LIT_TRUE);
        else
            cover[distinct++] = cover[i];
    }
    return distinct;
}

// The first place in the cover, from `from` on, whose value lies within the item's bounds and is in
// none of its holes; or `distinct`. Each step skips a hole or a run of the cover.
static u32 next_covered(const Engine *e, Operand item, const i64 *values, u32 distinct, u32 from) {
    while (from < distinct) {
        i64 value = operand_next_value(e, item, max64(values[from], -INT64_MAX));
        if (value == values[from] || value == INT64_MAX)
            return value == INT64_MAX ? distinct : from;
        from += first_at_least(values + from, distinct - from, value);
    }
    return distinct;
}

// Adds an item that can take so many covered values to the two limits on the sum of the counts.
static void count_item(const Engine *e, Operand item, i64 covered, Sum *at_most, Sum *at_least) {
    bool is_bounded = is_literal(item) || is_narrow(e, item.view);
    at_most->constant -= covered > 0;
    at_least->constant += is_bounded && covered == operand_size(e, item);
}

// For a long cover, of which each item can take a few values: the work is that of the domains.
static void post_sparse_occurrences(Engine *e, const Call *call, const Covered *cover, u32 distinct,
                                    Sum *at_most, Sum *at_least) {
    const Operand *items = arg_operands(e, call, 0);
    i64 *values = SCRATCH(e, i64, distinct);
    Sum *sums = SCRATCH(e, Sum, distinct);
    for (u32 j = 0; j < distinct; j++) {
        values[j] = cover[j].value;
        sums[j] = new_sum(e, 1);
    }
    for (u32 i = 0; i < arg_length(call, 0); i++) {
        i64 covered = 0;
        for (u32 j = 0; (j = next_covered(e, items[i], values, distinct, j)) < distinct; j++) {
            sum_add_literal(e, &sums[j], 1, operand_eq_literal(e, items[i], values[j]));
            covered++;
        }
        count_item(e, items[i], covered, at_most, at_least);
    }
    for (u32 j = 0; j < distinct; j++)
        post_total(e, sums[j], term_operand(e, arg_array(call, 2).terms[cover[j].index]));
}

// Beside a sum per value, the counts add up to at least the number of items that can only take
// covered values, and at most the number of those that can take any.
void lower_cardinality(Engine *e, const Call *call) {
    const Operand *items = arg_operands(e, call, 0);
    const Operand *totals = arg_operands(e, call, 2);
    u32 count = arg_length(call, 0);
    Covered *cover = SCRATCH(e, Covered, arg_length(call, 1));
    u32 distinct = sort_cover(e, call, cover);
    if (post_if_large_cardinality(e, call, cover, distinct))
        return;
    bool is_sparse = (i128)count * distinct > USUAL_ARCS;
    for (u32 j = 0; j < distinct && !is_sparse; j++)
        post_occurrences(e, items, count, view_operand(constant_view(cover[j].value)),
                         totals[cover[j].index]);
    Sum all = new_sum(e, distinct);
    for (u32 j = 0; j < distinct; j++) {
        restrict_between(e, totals[cover[j].index], 0, count);
        sum_add(e, &all, 1, totals[cover[j].index]);
    }
    normalize_sum(e, &all);
    Sum opposite = negated_sum(e, all);
    if (is_sparse)
        post_sparse_occurrences(e, call, cover, distinct, &all, &opposite);
    for (u32 i = 0; i < count && !is_sparse; i++) {
        i64 covered = 0;
        for (u32 j = 0; j < distinct; j++)
            covered += !is_false(e, operand_eq_literal(e, items[i], cover[j].value));
        count_item(e, items[i], covered, &all, &opposite);
    }
    post_sum_le(e, all, LIT_TRUE);
    post_sum_le(e, opposite, LIT_TRUE);
    if (call->strength == STRENGTH_DOMAIN && distinct <= MAX_FLOW_VALUES && !is_sparse)
        post_flow(e, call, cover, distinct);
}

// Counts the values that are taken.
static void post_nvalue_by_value(Engine *e, const Call *call, const ValueGraph *graph) {
    Takers takers = takers_by_value(e, graph);
    Lit *used = SCRATCH(e, Lit, graph->value_count);
    Sum sum = new_sum(e, graph->value_count + 1);
    for (u32 value = 0; value < graph->value_count; value++) {
        u32 first = takers.first[value];
        used[value] = gate_any(e, takers.literals + first, takers.first[value + 1] - first);
        sum_add_literal(e, &sum, 1, used[value]);
    }
    post_total(e, sum, arg_operand(e, call, 1));
    bool is_weak = call->strength == STRENGTH_VALUE ||
                   (call->strength == STRENGTH_DEFAULT && graph->item_count > USUAL_ITEMS);
    add_nvalue_bound(e, graph, used, arg_view(e, call, 1),
                     is_weak ? STRENGTH_VALUE : STRENGTH_DOMAIN);
}

// Counts the items that equal no earlier one, which takes no literal per value.
static void post_nvalue_by_item(Engine *e, const Call *call) {
    const Operand *items = arg_operands(e, call, 0);
    u32 count = arg_length(call, 0);
    Lit *repeats = SCRATCH(e, Lit, count);
    Sum sum = new_sum(e, count + 1);
    for (u32 i = 0; i < count; i++) {
        for (u32 j = 0; j < i; j++)
            repeats[j] = equality_literal(e, items[i], items[j]);
        sum_add_literal(e, &sum, 1, negate(gate_any(e, repeats, i)));
    }
    post_total(e, sum, arg_operand(e, call, 1));
}

void lower_nvalue(Engine *e, const Call *call) {
    const View *items = arg_views(e, call, 0);
    u32 count = arg_length(call, 0);
    restrict_between(e, arg_operand(e, call, 1), count > 0, count);
    if (is_large(e, count, USUAL_BOXES) && are_too_many_arcs(e, items, count))
        add_large_nvalue(e, items, count, arg_view(e, call, 1));
    else if (affords_value_graph(e, items, count))
        post_nvalue_by_value(e, call, new_value_graph(e, items, count));
    else
        post_nvalue_by_item(e, call);
}

static bool post_if_large_packing(Engine *e, const Call *call) {
    u32 bin_count = arg_length(call, 0), count = arg_length(call, 2);
    i64 first = arg_constant(e, call, 1);
    if (!bin_count || !is_large(e, (i128)count * bin_count, USUAL_ARCS))
        return false;
    const i64 *weights = arg_constants(e, call, 3);
    i128 total = 0;
    for (u32 i = 0; i < count; i++)
        total += weights[i] < 0 ? INT64_MAX : weights[i];
    if (total * bin_count > NARROW_LIMIT || abs128(first) + bin_count > NARROW_LIMIT)
        return false;
    const View *items = arg_views(e, call, 2);
    for (u32 i = 0; i < count; i++)
        restrict_to_indices(e, view_operand(items[i]), first, bin_count);
    if (!are_too_many_arcs(e, items, count))
        return false;
    i64 *firsts = SCRATCH(e, i64, (size_t)bin_count + 1);
    for (u32 bin = 0; bin <= bin_count; bin++)
        firsts[bin] = first + bin;
    for (u32 bin = 0; bin < bin_count; bin++)
        restrict_between(e, term_operand(e, arg_array(call, 0).terms[bin]), 0, (i64)total);
    add_large_packing(e, items, weights, count, (Bins){firsts, arg_views(e, call, 0), bin_count});
    return true;
}

// That the loads add up is implied, but it is what turns the waste in one bin into a least load
// for the others.
void lower_bin_packing(Engine *e, const Call *call) {
    if (post_if_large_packing(e, call))
        return;
    const Operand *loads = arg_operands(e, call, 0);
    const Operand *bins = arg_operands(e, call, 2);
    const i64 *weights = arg_constants(e, call, 3);
    u32 bin_count = arg_length(call, 0);
    i64 first = arg_constant(e, call, 1);
    Sum *contents = SCRATCH(e, Sum, bin_count);
    for (u32 bin = 0; bin < bin_count; bin++)
        contents[bin] = new_sum(e, 1);
    Sum all = new_sum(e, bin_count);
    for (u32 i = 0; i < arg_length(call, 2); i++) {
        restrict_to_indices(e, bins[i], first, bin_count);
        if (!is_literal(bins[i]))
            encode(e, bins[i].view);
        for (i64 bin = operand_lb(e, bins[i]); bin != INT64_MAX;
             bin = operand_next_value(e, bins[i], bin + 1))
            sum_add_literal(e, &contents[bin - first], weights[i],
                            operand_eq_literal(e, bins[i], bin));
        all.constant -= weights[i];
    }
    for (u32 bin = 0; bin < bin_count; bin++) {
        post_total(e, contents[bin], loads[bin]);
        sum_add(e, &all, 1, loads[bin]);
    }
    post_sum_eq(e, all, LIT_TRUE);
}
