// Bin packing and global cardinality, with no literal per item and bin.
//
// A load is at least the weight of the items that are in its bin, and all loads add up to the total
// weight. So an item must fit below a load's upper bound, and may pass its lower bound by no more
// than the *slack*: what the lower bounds leave of the total.
#include "engine/propagators/large/agenda.h"
#include "engine/propagators/large/large.h"

// What is known of the loads' lower bounds, or of their upper ones. All is trailed.
typedef struct {
    i64 *bounds, sum;
    i64 *gaps; // a tree of maxima, whose leaves are each bound less the weight in the bin
} Limits;

enum { LOWER, UPPER };

// On the agenda, the bins come after the items.
typedef struct {
    Agenda agenda;
    const View *items;
    i64 *weights;
    u32 count, first_leaf;
    Bins bins;
    i64 total;
    Limits limits[2];
    i64 *filled, *is_placed, placed_count, first_open; // trailed
    i64 *past_filled;                                  // during an explanation
} Packing;

// A payload is a bin, doubled, plus one of these.
enum { HOLDS_ITEMS, TAKES_REST };

static u32 bin_of(const Packing *packing, i64 value) {
    return first_at_least(packing->bins.firsts, packing->bins.count, value + 1) - 1;
}

static void set_gap(Engine *e, const Packing *packing, i64 *gaps, u32 bin, i64 gap) {
    for (u32 node = packing->first_leaf + bin; node && gaps[node] != gap; node /= 2) {
        set_trailed(e, &gaps[node], gap);
        gap = max64(gap, gaps[node ^ 1]);
        e->stats.ticks++;
    }
}

// The first bin from `bin` on, in the direction of `step`, with such a gap; or NONE.
static u32 find_gap(Engine *e, const Packing *packing, const i64 *gaps, u32 bin, i64 step,
                    i64 wanted) {
    u32 node = packing->first_leaf + bin, last_child = step > 0;
    while (gaps[node] < wanted) {
        for (; node > 1 && (node & 1) == last_child; node /= 2)
            e->stats.ticks++;
        if (node == 1)
            return NONE;
        node ^= 1;
    }
    for (; node < packing->first_leaf; e->stats.ticks += 2)
        node = (2 * node + !last_child) ^ (gaps[2 * node + !last_child] < wanted);
    return node - packing->first_leaf;
}

// Explains what was in the bins from `first` to `last`, and leaves that in past_filled.
static void because_contents(Engine *e, Packing *packing, u32 first, u32 last, u32 position) {
    const i64 *firsts = packing->bins.firsts;
    memset(packing->past_filled + first, 0, (last + 1 - first) * sizeof(i64));
    for (u32 i = 0; i < packing->count; i++) {
        View item = packing->items[i];
        if (lb(e, item) < firsts[first] || ub(e, item) >= firsts[last + 1] ||
            !packing->weights[i] || !was_fixed(e, item, position))
            continue;
        because_fixed_at(e, item, position);
        packing->past_filled[bin_of(packing, lb(e, item))] += packing->weights[i];
        e->stats.ticks += 4;
    }
    e->stats.ticks += packing->count / 2;
}

// Explains the lower bounds of all loads but one, or the upper ones.
static void because_loads(Engine *e, const Packing *packing, u32 side, u32 except, u32 position) {
    for (u32 bin = 0; bin < packing->bins.count; bin++) {
        View load = side == UPPER ? minus(packing->bins.loads[bin]) : packing->bins.loads[bin];
        if (bin != except)
            because_ge(e, load, lb_at(e, load, position));
    }
    e->stats.ticks += packing->bins.count;
}

static void explain_packing(Engine *e, Propagator *self, u32 payload, Goal goal) {
    if (payload % 2 == HOLDS_ITEMS)
        because_contents(e, (Packing *)self, payload / 2, payload / 2, goal.position);
    else
        because_loads(e, (Packing *)self, LOWER, payload / 2, goal.position);
}

static void read_bin(Engine *e, Packing *packing, u32 bin) {
    for (u32 side = LOWER; side <= UPPER; side++) {
        Limits *limits = &packing->limits[side];
        i64 bound = (side == UPPER ? ub : lb)(e, packing->bins.loads[bin]);
        if (bound != limits->bounds[bin]) {
            set_trailed(e, &limits->sum, limits->sum + bound - limits->bounds[bin]);
            set_trailed(e, &limits->bounds[bin], bound);
        }
        set_gap(e, packing, limits->gaps, bin, bound - packing->filled[bin]);
    }
}

static bool revise(Engine *e, Propagator *self, u32 index) {
    Packing *packing = (Packing *)self;
    if (index >= packing->count) {
        read_bin(e, packing, index - packing->count);
        return true;
    }
    if (packing->is_placed[index] || !is_fixed(e, packing->items[index]))
        return true;
    u32 bin = bin_of(packing, lb(e, packing->items[index]));
    set_trailed(e, &packing->is_placed[index], true);
    set_trailed(e, &packing->placed_count, packing->placed_count + 1);
    set_trailed(e, &packing->filled[bin], packing->filled[bin] + packing->weights[index]);
    if (!set_lb(e, packing->bins.loads[bin], packing->filled[bin],
                lazy_reason(self, 2 * bin + HOLDS_ITEMS)))
        return false;
    read_bin(e, packing, bin);
    return true;
}

// By how much the loads can rise from their lower bounds in all, or fall from their upper ones.
static i64 slack_of(const Packing *packing, u32 side) {
    return (side == UPPER ? -1 : 1) * (packing->total - packing->limits[side].sum);
}

static bool propagate_packing(Engine *e, Propagator *self) {
    Packing *packing = (Packing *)self;
    if (!work_through(e, self, revise))
        return false;
    for (u32 side = LOWER; side <= UPPER; side++) {
        if (slack_of(packing, side) < 0) {
            because_loads(e, packing, side, NONE, e->trail_size);
            return false;
        }
    }
    if (packing->placed_count < packing->count || !slack_of(packing, UPPER))
        return true;
    e->stats.ticks += packing->bins.count;
    for (u32 bin = 0; bin < packing->bins.count; bin++)
        if (!set_ub(e, packing->bins.loads[bin], packing->filled[bin],
                    lazy_reason(self, 2 * bin + TAKES_REST)))
            return false;
    return true;
}

static i64 skip_full_bins(Engine *e, Propagator *self, u32 item, i64 value, i64 step) {
    const Packing *packing = (Packing *)self;
    const i64 *firsts = packing->bins.firsts;
    i64 weight = packing->weights[item];
    u32 own = bin_of(packing, value);
    u32 bin = find_gap(e, packing, packing->limits[UPPER].gaps, own, step, weight);
    if (bin != NONE)
        bin = find_gap(e, packing, packing->limits[LOWER].gaps, bin, step,
                       weight - slack_of(packing, LOWER));
    if (bin == NONE)
        return step > 0 ? firsts[packing->bins.count] : firsts[0] - 1;
    return bin == own ? value : step > 0 ? firsts[bin] : firsts[bin + 1] - 1;
}

static void because_full_bins(Engine *e, Propagator *self, u32 item, Range values, u32 position) {
    Packing *packing = (Packing *)self;
    u32 first = bin_of(packing, values.low), last = bin_of(packing, values.high);
    because_contents(e, packing, first, last, position);
    bool needs_slack = false;
    for (u32 bin = first; bin <= last; bin++) {
        i64 needed = packing->past_filled[bin] + packing->weights[item];
        if (ub_at(e, packing->bins.loads[bin], position) < needed)
            because_le(e, packing->bins.loads[bin], needed - 1);
        else
            needs_slack = true;
    }
    e->stats.ticks += last - first;
    if (needs_slack)
        because_loads(e, packing, LOWER, NONE, position);
}

// The loads that the others leave to this bin.
static i64 skip_loads(Engine *e, Propagator *self, u32 bin, i64 value, i64 step) {
    const Packing *packing = (Packing *)self;
    View load = packing->bins.loads[bin];
    Range left = {ub(e, load) - slack_of(packing, UPPER), lb(e, load) + slack_of(packing, LOWER)};
    if (step > 0)
        return value > left.high ? ub(e, load) + 1 : max64(value, left.low);
    return value < left.low ? lb(e, load) - 1 : min64(value, left.high);
}

static void because_other_loads(Engine *e, Propagator *self, u32 bin, Range values, u32 position) {
    (void)values;
    because_loads(e, (Packing *)self, LOWER, bin, position);
    because_loads(e, (Packing *)self, UPPER, bin, position);
}

// The loads follow from the items, so those come first.
static bool find_open_item(Engine *e, Propagator *self, u32 bin, Operand *found) {
    (void)bin;
    Packing *packing = (Packing *)self;
    u32 item = (u32)packing->first_open;
    while (item < packing->count && packing->is_placed[item])
        item++;
    set_trailed(e, &packing->first_open, item);
    if (item < packing->count)
        *found = view_operand(packing->items[item]);
    return item < packing->count;
}

static const PropagatorType PACKING = {.name = "large packing",
                                       .priority = PRIORITY_LINEAR,
                                       .propagate = propagate_packing,
                                       .explain = explain_packing,
                                       .notice = add_to_agenda,
                                       .cancel = clear_agenda};

static const ScreenType ITEMS = {skip_full_bins, because_full_bins, NULL};
static const ScreenType LOADS = {skip_loads, because_other_loads, find_open_item};

static Limits new_limits(Engine *e, const Packing *packing) {
    Limits limits = {ALLOCATE(e, i64, packing->bins.count), 0,
                     ALLOCATE(e, i64, 2 * (size_t)packing->first_leaf)};
    for (u32 node = 0; node < 2 * packing->first_leaf; node++)
        limits.gaps[node] = INT64_MIN;
    return limits;
}

void add_large_packing(Engine *e, const View *items, const i64 *weights, u32 count, Bins bins) {
    Packing *packing = new_agenda(e, &PACKING, sizeof(Packing), count + bins.count);
    Propagator *self = &packing->agenda.base;
    size_t bounds = (size_t)bins.count + 1;
    packing->items = lasting_views(e, items, count);
    packing->count = count;
    packing->bins = (Bins){memcpy(ALLOCATE(e, i64, bounds), bins.firsts, bounds * sizeof(i64)),
                           lasting_views(e, bins.loads, bins.count), bins.count};
    for (packing->first_leaf = 1; packing->first_leaf < bins.count;)
        packing->first_leaf *= 2;
    packing->limits[LOWER] = new_limits(e, packing);
    packing->limits[UPPER] = new_limits(e, packing);
    packing->filled = ALLOCATE(e, i64, bins.count);
    packing->past_filled = ALLOCATE(e, i64, bins.count);
    packing->is_placed = ALLOCATE(e, i64, count);
    packing->weights = ALLOCATE(e, i64, count);
    for (u32 i = 0; i < count; i++) {
        assert(bins.firsts[0] <= lb(e, items[i]) && ub(e, items[i]) < bins.firsts[bins.count]);
        packing->total += packing->weights[i] = weights ? weights[i] : 1;
        subscribe_fixed(e, self, items[i], wake_tagged(i));
        add_screen(e, self, &ITEMS, items[i], i);
    }
    for (u32 bin = 0; bin < bins.count; bin++) {
        subscribe_bounds(e, self, bins.loads[bin], wake_tagged(count + bin));
        add_screen(e, self, &LOADS, bins.loads[bin], bin);
    }
}
