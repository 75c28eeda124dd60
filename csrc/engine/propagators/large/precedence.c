// Value precedence, from left to right. If the fixed items at the front have shown the first s
// values of the chain, the item that comes d places after them can reach only d values further.
#include "engine/propagators/large/agenda.h"
#include "engine/propagators/large/large.h"

typedef struct {
    Propagator base;
    const View *items;
    u32 count, length;
    // The chain, by rising value. A run is where both the values and their ranks rise by one.
    i64 *values;
    u32 *ranks;
    Range *runs;
    i64 front, seen; // trailed
} Chain;

// Its place in `values`, or NONE.
static u32 find_value(const Chain *chain, i64 value) {
    u32 at = first_at_least(chain->values, chain->length, value);
    return at < chain->length && chain->values[at] == value ? at : NONE;
}

static void because_front(Engine *e, const Chain *chain, u32 end, u32 position) {
    for (u32 i = 0; i < end && was_fixed(e, chain->items[i], position); i++) {
        because_fixed_at(e, chain->items[i], position);
        e->stats.ticks += 2;
    }
}

static bool propagate_chain(Engine *e, Propagator *self) {
    Chain *chain = (Chain *)self;
    while (chain->front < chain->count && is_fixed(e, chain->items[chain->front])) {
        u32 at = find_value(chain, lb(e, chain->items[chain->front]));
        e->stats.ticks += 4;
        set_trailed(e, &chain->front, chain->front + 1);
        if (at != NONE && chain->ranks[at] > chain->seen) {
            because_front(e, chain, (u32)chain->front, e->trail_size);
            return false;
        }
        if (at != NONE && chain->ranks[at] == chain->seen)
            set_trailed(e, &chain->seen, chain->seen + 1);
    }
    return true;
}

static i64 skip_unreachable(Engine *e, Propagator *self, u32 item, i64 value, i64 step) {
    (void)e;
    const Chain *chain = (Chain *)self;
    u32 at = find_value(chain, value);
    i64 excess = at == NONE ? 0 : chain->ranks[at] - (chain->seen + item - chain->front);
    if (excess <= 0)
        return value;
    return step > 0 ? chain->runs[at].high + 1 : max64(value - excess, chain->runs[at].low - 1);
}

static void because_unreachable(Engine *e, Propagator *self, u32 item, Range values, u32 position) {
    (void)values;
    because_front(e, (Chain *)self, item, position);
}

static bool find_front(Engine *e, Propagator *self, u32 item, Operand *found) {
    (void)e;
    const Chain *chain = (Chain *)self;
    *found = view_operand(chain->items[chain->front]);
    return chain->front < item && chain->seen < chain->length;
}

static const PropagatorType CHAIN = {
    .name = "large value precedence", .priority = PRIORITY_LINEAR, .propagate = propagate_chain};

static const ScreenType REACH = {skip_unreachable, because_unreachable, find_front};

static void find_runs(Chain *chain) {
    for (u32 first = 0, last; first < chain->length; first = last + 1) {
        for (last = first; last + 1 < chain->length; last++)
            if (chain->values[last + 1] != chain->values[last] + 1 ||
                chain->ranks[last + 1] != chain->ranks[last] + 1)
                break;
        for (u32 at = first; at <= last; at++)
            chain->runs[at] = (Range){chain->values[first], chain->values[last]};
    }
}

void add_large_precedence(Engine *e, const View *items, u32 count, const Ranked *values,
                          u32 length) {
    Chain *chain = new_propagator(e, &CHAIN, sizeof(Chain));
    chain->items = lasting_views(e, items, count);
    chain->count = count;
    chain->length = length;
    chain->values = ALLOCATE(e, i64, length);
    chain->ranks = ALLOCATE(e, u32, length);
    chain->runs = ALLOCATE(e, Range, length);
    for (u32 at = 0; at < length; at++) {
        chain->values[at] = values[at].key;
        chain->ranks[at] = values[at].task;
    }
    find_runs(chain);
    for (u32 i = 0; i < count; i++) {
        subscribe_fixed(e, &chain->base, items[i], WAKE_ALWAYS);
        add_screen(e, &chain->base, &REACH, items[i], i);
    }
}
