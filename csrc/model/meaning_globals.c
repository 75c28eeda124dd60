// The meanings of the globals on values and sequences.
#include "model/meaning.h"

static u32 length(const Valuation *v, const Constraint *c, u32 index) {
    return array_argument(v->model, c, index).count;
}

// As an index from 0; NONE unless it is one of the `count` values from `first` on.
static u32 as_index(i64 value, i64 first, u32 count) {
    i128 index = (i128)value - first;
    return index >= 0 && index < count ? (u32)index : NONE;
}

bool test_all_different(const Valuation *v, const Constraint *c) {
    i64 *values = argument_values(v, c, 0);
    u32 count = 0;
    for (u32 i = 0; i < length(v, c, 0); i++)
        if (find_range(set_argument(v->model, c, 1), values[i]) == NONE)
            values[count++] = values[i];
    return sort_distinct(values, count) == count;
}

bool test_inverse(const Valuation *v, const Constraint *c) {
    const i64 *forth = argument_values(v, c, 0), *back = argument_values(v, c, 2);
    u32 count = length(v, c, 0);
    if (count != length(v, c, 2))
        return false;
    for (u32 i = 0; i < count; i++) {
        u32 j = as_index(forth[i], argument_value(v, c, 3), count);
        if (j == NONE || as_index(back[j], argument_value(v, c, 1), count) != i)
            return false;
    }
    return true;
}

bool test_circuit(const Valuation *v, const Constraint *c) {
    i64 *next = argument_values(v, c, 0);
    u32 count = length(v, c, 0), toured = 0, start = NONE;
    for (u32 node = 0; node < count; node++) {
        next[node] = as_index(next[node], argument_value(v, c, 1), count);
        if (next[node] == NONE || (next[node] == node && c->kind == KIND_CIRCUIT))
            return false;
        toured += next[node] != node;
        start = next[node] != node ? node : start;
    }
    u32 node = start;
    for (u32 step = 1; step <= toured; step++) {
        node = (u32)next[node];
        if ((node == start) != (step == toured))
            return false;
    }
    return true;
}

bool test_cardinality(const Valuation *v, const Constraint *c) {
    const i64 *items = argument_values(v, c, 0), *cover = argument_values(v, c, 1);
    const i64 *totals = argument_values(v, c, 2);
    i64 *distinct = argument_values(v, c, 1);
    u32 size = sort_distinct(distinct, length(v, c, 1));
    u32 *counts = SCRATCH_IN(v->context, u32, size);
    for (u32 i = 0; i < length(v, c, 0); i++) {
        u32 place = first_at_least(distinct, size, items[i]);
        if (place < size && distinct[place] == items[i])
            counts[place]++;
    }
    for (u32 i = 0; i < length(v, c, 1); i++)
        if (totals[i] != counts[first_at_least(distinct, size, cover[i])])
            return false;
    return true;
}

bool compute_count(const Valuation *v, const Constraint *c, i128 *result) {
    TermArray items = array_argument(v->model, c, 0);
    i64 wanted = argument_value(v, c, 1);
    *result = 0;
    for (u32 i = 0; i < items.count; i++)
        *result += value_of(v, items.terms[i]) == wanted;
    return true;
}

bool compute_nvalue(const Valuation *v, const Constraint *c, i128 *result) {
    *result = sort_distinct(argument_values(v, c, 0), length(v, c, 0));
    return true;
}

bool test_bin_packing(const Valuation *v, const Constraint *c) {
    const i64 *loads = argument_values(v, c, 0), *bins = argument_values(v, c, 2);
    const i64 *weights = argument_values(v, c, 3);
    i128 *packed = SCRATCH_IN(v->context, i128, length(v, c, 0));
    for (u32 i = 0; i < length(v, c, 2); i++) {
        u32 bin = as_index(bins[i], argument_value(v, c, 1), length(v, c, 0));
        if (bin == NONE)
            return false;
        packed[bin] += weights[i];
    }
    for (u32 bin = 0; bin < length(v, c, 0); bin++)
        if (packed[bin] != loads[bin])
            return false;
    return true;
}

bool test_table(const Valuation *v, const Constraint *c) {
    const i64 *tuple = argument_values(v, c, 0);
    TermArray cells = array_argument(v->model, c, 1);
    u32 arity = length(v, c, 0);
    for (u32 start = 0; start + arity <= cells.count; start += arity) {
        u32 column = 0;
        while (column < arity && value_of(v, cells.terms[start + column]) == tuple[column])
            column++;
        if (column == arity)
            return true;
    }
    return false;
}

bool test_regular(const Valuation *v, const Constraint *c) {
    TermArray word = array_argument(v->model, c, 0), transitions = array_argument(v->model, c, 2);
    i64 symbols = argument_value(v, c, 1), state = argument_value(v, c, 3);
    for (u32 i = 0; i < word.count && state >= 1; i++) {
        i64 symbol = value_of(v, word.terms[i]);
        i128 place = (i128)(state - 1) * symbols + symbol - 1;
        if (symbol < 1 || symbol > symbols || place >= transitions.count)
            return false;
        state = value_of(v, transitions.terms[place]);
    }
    return state >= 1 && find_range(set_argument(v->model, c, 4), state) != NONE;
}

bool test_lex(const Valuation *v, const Constraint *c) {
    TermArray xs = array_argument(v->model, c, 0), ys = array_argument(v->model, c, 1);
    for (u32 i = 0; i < xs.count && i < ys.count; i++)
        if (value_of(v, xs.terms[i]) != value_of(v, ys.terms[i]))
            return value_of(v, xs.terms[i]) < value_of(v, ys.terms[i]);
    return xs.count + argument_value(v, c, 2) <= ys.count;
}

static u32 first_place(const i64 *values, u32 count, i64 value) {
    for (u32 i = 0; i < count; i++)
        if (values[i] == value)
            return i;
    return NONE;
}

bool test_value_precede(const Valuation *v, const Constraint *c) {
    const i64 *chain = argument_values(v, c, 0), *xs = argument_values(v, c, 1);
    for (u32 k = 0, earlier = 0; k < length(v, c, 0); k++) {
        u32 place = first_place(xs, length(v, c, 1), chain[k]);
        if (k && place != NONE && earlier >= place)
            return false;
        earlier = place;
    }
    return true;
}

bool test_seq_precede(const Valuation *v, const Constraint *c) {
    const i64 *xs = argument_values(v, c, 0);
    i64 highest = 0;
    for (u32 i = 0; i < length(v, c, 0); i++) {
        if (xs[i] > highest + 1)
            return false;
        highest = max64(highest, xs[i]);
    }
    return true;
}

bool compute_arg_extreme(const Valuation *v, const Constraint *c, i128 *result) {
    const i64 *xs = argument_values(v, c, 0);
    u32 best = 0;
    for (u32 i = 1; i < length(v, c, 0); i++)
        if (c->kind == KIND_ARG_MAX ? xs[i] > xs[best] : xs[i] < xs[best])
            best = i;
    *result = (i128)argument_value(v, c, 1) + best;
    return length(v, c, 0) > 0;
}
