// The global constraints that need no sorting: graphs, tables, automata, sequences.
#include "flatzinc/check.h"

// Where `index` points in an array whose first index is `first`, counted from 0; -1 if outside.
static int32_t place_of(int64_t index, int64_t first, int32_t size) {
    __int128 place = (__int128)index - first;
    return place >= 0 && place < size ? (int32_t)place : -1;
}

static bool inverse(const Call *call) {
    int32_t size = length(call, 0);
    if (length(call, 2) != size)
        return false;
    for (int32_t i = 0; i < size; i++) {
        int32_t j = place_of(element(call, 0, i), scalar(call, 3), size);
        if (j < 0 || place_of(element(call, 2, j), scalar(call, 1), size) != i)
            return false;
    }
    return true;
}

static int32_t successor(const Call *call, int32_t node) {
    return place_of(element(call, 0, node), scalar(call, 1), length(call, 0));
}

// Whether the walk from `start` first comes back after exactly `steps` steps.
static bool returns_after(const Call *call, int32_t start, int32_t steps) {
    int32_t node = start;
    for (int32_t step = 1; step <= steps; step++) {
        node = successor(call, node);
        if (node < 0 || node == start)
            return node == start && step == steps;
    }
    return false;
}

static bool circuit(const Call *call) {
    int32_t size = length(call, 0);
    return size == 0 || (size > 1 && returns_after(call, 0, size));
}

static bool subcircuit(const Call *call) {
    int32_t toured = 0, start = 0;
    for (int32_t node = 0; node < length(call, 0); node++)
        if (successor(call, node) != node) {
            toured++;
            start = node;
        }
    return toured == 0 || returns_after(call, start, toured);
}

static bool count(const Call *call) {
    int64_t occurrences = 0;
    for (int32_t i = 0; i < length(call, 0); i++)
        occurrences += element(call, 0, i) == scalar(call, 1);
    return occurrences == scalar(call, 2);
}

static bool bin_packing(const Call *call) {
    int32_t bins = length(call, 0);
    Entry *loads = call->scratch;
    for (int32_t bin = 0; bin < bins; bin++)
        loads[bin].key = 0;
    for (int32_t item = 0; item < length(call, 2); item++) {
        int32_t bin = place_of(element(call, 2, item), scalar(call, 1), bins);
        if (bin < 0)
            return false;
        loads[bin].key += element(call, 3, item);
    }
    for (int32_t bin = 0; bin < bins; bin++)
        if (loads[bin].key != element(call, 0, bin))
            return false;
    return true;
}

static bool table(const Call *call) {
    int32_t width = length(call, 0);
    for (int64_t row = 0; row + width <= length(call, 1); row += width) {
        int32_t column = 0;
        while (column < width && element(call, 1, row + column) == element(call, 0, column))
            column++;
        if (column == width)
            return true;
    }
    return false;
}

// The place of a cell in a matrix that is stored row by row in `size` cells; -1 if outside.
static int32_t cell_of(int64_t row, int64_t column, int64_t width, int32_t size) {
    if (row < 1 || column < 1 || column > width)
        return -1;
    __int128 place = (__int128)(row - 1) * width + column - 1;
    return place < size ? (int32_t)place : -1;
}

static bool regular(const Call *call) {
    int64_t state = scalar(call, 3);
    for (int32_t i = 0; i < length(call, 0); i++) {
        int32_t transition = cell_of(state, element(call, 0, i), scalar(call, 1), length(call, 2));
        if (transition < 0)
            return false;
        state = element(call, 2, transition);
    }
    return state >= 1 && ranges_contain(constant_set(call, 4), state);
}

static bool element_2d(const Call *call) {
    int32_t cell = cell_of(scalar(call, 0), scalar(call, 1), scalar(call, 2), length(call, 3));
    return cell >= 0 && element(call, 3, cell) == scalar(call, 4);
}

static bool lex(const Call *call) {
    for (int32_t i = 0; i < length(call, 0) && i < length(call, 1); i++)
        if (element(call, 0, i) != element(call, 1, i))
            return element(call, 0, i) < element(call, 1, i);
    return length(call, 0) + scalar(call, 2) <= length(call, 1);
}

static bool seq_precede_chain(const Call *call) {
    int64_t highest = 0;
    for (int32_t i = 0; i < length(call, 0); i++) {
        if (element(call, 0, i) > highest + 1)
            return false;
        highest += element(call, 0, i) > highest;
    }
    return true;
}

static bool is_first_extreme(const Call *call, bool largest) {
    int32_t best = 0;
    for (int32_t i = 1; i < length(call, 0); i++)
        if (largest ? element(call, 0, i) > element(call, 0, best)
                    : element(call, 0, i) < element(call, 0, best))
            best = i;
    return place_of(scalar(call, 2), scalar(call, 1), length(call, 0)) == best;
}

static bool arg_max(const Call *call) {
    return is_first_extreme(call, true);
}

static bool arg_min(const Call *call) {
    return is_first_extreme(call, false);
}

const FznRule fzn_global_rules[] = {
    {"adaptive_inverse", inverse, false},
    {"adaptive_circuit", circuit, false},
    {"adaptive_subcircuit", subcircuit, false},
    {"adaptive_count", count, false},
    {"adaptive_bin_packing", bin_packing, false},
    {"adaptive_table", table, false},
    {"adaptive_regular", regular, false},
    {"adaptive_element_2d", element_2d, false},
    {"adaptive_lex", lex, false},
    {"adaptive_seq_precede_chain", seq_precede_chain, false},
    {"adaptive_arg_max", arg_max, false},
    {"adaptive_arg_min", arg_min, false},
    {0},
};
