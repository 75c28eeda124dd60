// count; and global_cardinality and bin_packing, which both add up items in bins.
#include "local/measures/suspects.h"
#include "local/measures/tally.h"

enum { MOST_PROBES = 256 };

// An item takes the value or, if the total should fall, gives it up.
static bool wish_item(LocalSearch *ls, const Node *node, u32 first, u32 items, i64 value,
                      bool rises, Wish *wish) {
    EACH_SHUFFLED(i, ls, items) {
        Link item = node->inputs[first + i];
        if ((node->values[first + i] == value) == rises)
            continue;
        if (rises ? can_take(ls, item, value) && wish_value(ls, item, value, wish)
                  : wish_other_value(ls, item, wish))
            return true;
    }
    return false;
}

// The slot takes the value, and an item that has it takes the slot's.
static bool swap_items(LocalSearch *ls, const Node *node, u32 first, u32 items, u32 slot,
                       i64 value) {
    u32 probes = 0;
    if (slot < first || slot >= first + items)
        return false;
    add_change(ls, node->inputs[slot], value);
    EACH_SHUFFLED(i, ls, items) {
        if (node->values[first + i] == value &&
            add_change(ls, node->inputs[first + i], node->values[slot]))
            return true;
        if (++probes == MOST_PROBES)
            break;
    }
    return false;
}

static void prepare_count(LocalSearch *ls, Node *node) {
    Tally *tally = node->state = ALLOCATE(ls, Tally, 1);
    *tally = tally_for_inputs(ls, &ls->context.permanent, node, node->count - 2);
    for (u32 slot = 0; slot < node->count - 2; slot++)
        tally_add(tally, node->values[slot], slot);
}

static void update_count(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    (void)ls;
    if (slot < node->count - 2) {
        tally_remove(node->state, old, slot);
        tally_add(node->state, node->values[slot], slot);
    }
}

static bool compute_occurrences(LocalSearch *ls, Node *node, i128 *result) {
    (void)ls;
    *result = tally_cell(node->state, node->values[node->count - 2])->count;
    return true;
}

static bool steer_count(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    u32 items = slot - 1;
    i64 value = node->values[items];
    bool rises = tally_cell(node->state, value)->count < goal.low;
    return (one_in(ls, 4) && wish_other_value(ls, node->inputs[items], wish)) ||
           wish_item(ls, node, 0, items, value, rises, wish);
}

static bool keep_count(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    return swap_items(ls, node, 0, node->count - 2, slot, value);
}

const Measure measure_count = {.arguments = 7,
                               .loyalty = 15,
                               .prepare = prepare_count,
                               .update = update_count,
                               .compute = compute_occurrences,
                               .steer = steer_count,
                               .keep = keep_count};

typedef struct {
    u32 first_item, items, first_total, bins;
    i64 *values;        // per bin
    const i64 *weights; // per item; null if each counts as one, and needs no bin
    Tally bin_of;       // its holder is the first bin for the value
    u32 *twins;         // the next bin for the same value, or NONE
    i128 *loads;
    i128 mismatch;    // between the loads and their totals
    Suspects changed; // bins whose totals have yet to be defined
    Suspects suspects;
} Bins;

static Bins bin_layout(const LocalSearch *ls, const Node *node) {
    u32 first = argument_length(ls, node, 0), second = node->count - first;
    if (node->measure == &measure_cardinality)
        return (Bins){.items = first, .first_total = first, .bins = second};
    return (Bins){.first_item = first, .items = second, .bins = first};
}

static void offer_totals(LocalSearch *ls, Node *node) {
    Bins layout = bin_layout(ls, node);
    for (u32 bin = 0; bin < layout.bins; bin++)
        offer_definition(ls, node, layout.first_total + bin);
}

static i128 excess_in(const Node *node, u32 bin) {
    const Bins *b = node->state;
    return b->loads[bin] - node->values[b->first_total + bin];
}

static void note_bin(Node *node, u32 bin, i128 old_excess) {
    Bins *b = node->state;
    b->mismatch += abs128(excess_in(node, bin)) - abs128(old_excess);
    suspect(&b->changed, bin);
    suspect(&b->suspects, bin);
}

static void put_item(Node *node, u32 item, i64 value, i64 sign) {
    Bins *b = node->state;
    u32 bin = sole_holder(&b->bin_of, value);
    if (bin == NONE && b->weights)
        b->mismatch += sign;
    for (; bin != NONE; bin = b->twins[bin]) {
        i128 old_excess = excess_in(node, bin);
        b->loads[bin] += (i128)sign * (b->weights ? b->weights[item] : 1);
        note_bin(node, bin, old_excess);
    }
}

static void index_bins(LocalSearch *ls, Bins *b) {
    Range all = {INT64_MAX, INT64_MIN};
    for (u32 bin = 0; bin < b->bins; bin++)
        all = (Range){min64(all.low, b->values[bin]), max64(all.high, b->values[bin])};
    b->bin_of = new_tally(ls, &ls->context.permanent, all, b->bins);
    b->twins = ALLOCATE(ls, u32, b->bins);
    for (u32 bin = 0; bin < b->bins; bin++) {
        b->twins[bin] = sole_holder(&b->bin_of, b->values[bin]);
        if (b->twins[bin] != NONE)
            tally_remove(&b->bin_of, b->values[bin], b->twins[bin]);
        tally_add(&b->bin_of, b->values[bin], bin);
    }
}

static void prepare_bins(LocalSearch *ls, Node *node) {
    Bins *b = node->state = ALLOCATE(ls, Bins, 1);
    *b = bin_layout(ls, node);
    if (node->measure == &measure_cardinality) {
        b->values = parameters_of(ls, node, 1);
    } else {
        b->values = ALLOCATE(ls, i64, b->bins);
        b->weights = parameters_of(ls, node, 3);
        for (u32 bin = 0; bin < b->bins; bin++)
            b->values[bin] = saturated_add(parameter_of(ls, node, 1), bin);
        double total = 1;
        for (u32 item = 0; item < b->items; item++)
            total += (double)abs128(b->weights[item]);
        node->slope = (float)(2 * (b->items + 1) / (total + b->items + 1));
    }
    index_bins(ls, b);
    b->loads = ALLOCATE(ls, i128, b->bins);
    b->changed = new_suspects(ls, b->bins);
    b->suspects = new_suspects(ls, b->bins);
    for (u32 bin = 0; bin < b->bins; bin++)
        note_bin(node, bin, 0);
    for (u32 item = 0; item < b->items; item++)
        put_item(node, item, node->values[b->first_item + item], 1);
}

static void update_bins(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    const Bins *b = node->state;
    spend(ls, 3);
    if (slot - b->first_item < b->items) {
        put_item(node, slot - b->first_item, old, -1);
        put_item(node, slot - b->first_item, node->values[slot], 1);
    } else {
        note_bin(node, slot - b->first_total, b->loads[slot - b->first_total] - old);
    }
}

static i64 bins_violation(LocalSearch *ls, Node *node) {
    Bins *b = node->state;
    while (b->changed.count) {
        // It stays listed meanwhile, as defining its total changes it again.
        u32 last = b->changed.count - 1, bin = b->changed.parts[last];
        if (excess_in(node, bin) && defines_slot(ls, node, b->first_total + bin))
            define_slot(ls, node, b->first_total + bin, b->loads[bin]);
        drop_suspect(&b->changed, last);
        spend(ls, 1);
    }
    return as_violation(b->mismatch);
}

static bool is_mismatched(LocalSearch *ls, Node *node, u32 bin) {
    (void)ls;
    return excess_in(node, bin) != 0;
}

static bool steer_bin(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    const Bins *b = node->state;
    u32 bin = slot - b->first_total;
    return wish_item(ls, node, b->first_item, b->items, b->values[bin], b->loads[bin] < goal.low,
                     wish);
}

static bool blame_bins(LocalSearch *ls, Node *node, Wish *wish) {
    Bins *b = node->state;
    u32 bin = draw_culprit(ls, node, &b->suspects, is_mismatched);
    if (bin == NONE) { // so an item is in no bin
        EACH_SHUFFLED(item, ls, b->bins ? b->items : 0)
        if (wish_within(ls, node->inputs[b->first_item + item], b->values[0],
                        b->values[b->bins - 1], wish))
            return true;
        return false;
    }
    u32 slot = b->first_total + bin;
    if (!defines_slot(ls, node, slot) && one_in(ls, 2) &&
        wish_value(ls, node->inputs[slot], b->loads[bin], wish))
        return true;
    return steer_bin(ls, node, slot, (Range){node->values[slot], node->values[slot]}, wish);
}

static bool keep_bins(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    const Bins *b = node->state;
    return swap_items(ls, node, b->first_item, b->items, slot, value);
}

#define BINS                                                                                       \
    {                                                                                              \
        .arguments = 1 | 1 << 2, .loyalty = 50, .offer = offer_totals, .prepare = prepare_bins,    \
        .update = update_bins, .violation = bins_violation, .blame = blame_bins,                   \
        .steer = steer_bin, .keep = keep_bins                                                      \
    }
const Measure measure_cardinality = BINS, measure_bin_packing = BINS;
