// Finding and drawing values in the variables' domains.
#ifndef LOCAL_DOMAINS_H
#define LOCAL_DOMAINS_H

#include "local/state.h"

// A domain that is wider than this is taken to say nothing of where the solutions are.
#define WIDEST_DRAW ((i64)1 << 32)

static inline i128 width_of(const Variable *x) {
    return (i128)x->upper - x->lower;
}

// The first value from there on, upwards or downwards; the last value if there is none.
static inline i64 value_towards(const LocalSearch *ls, const Variable *x, i128 from, bool upwards) {
    i64 value = (i64)min128(max128(from, x->lower), x->upper);
    if (LIKELY(x->holes == NONE))
        return value;
    Ranges set = set_at(ls->model, x->holes);
    u32 index = first_range_reaching(set, value);
    if (set.ranges[index].low <= value)
        return value;
    return upwards ? set.ranges[index].low : set.ranges[index - 1].high;
}

static inline i64 nearest_value(const LocalSearch *ls, const Variable *x, i128 value) {
    i64 above = value_towards(ls, x, value, true);
    if (LIKELY(above == value || x->holes == NONE))
        return above;
    i64 below = value_towards(ls, x, value, false);
    return above - value < value - below ? above : below;
}

// The value of the link's variable, rounded, for which the link has this value.
static inline i128 unlink_value(Link link, i128 value) {
    value -= link.offset;
    return LIKELY(link.scale == 1) ? value : value / link.scale;
}

static inline bool can_take(const LocalSearch *ls, Link link, i128 value) {
    i64 inner = value_towards(ls, variable_at(ls, link.parent), unlink_value(link, value), true);
    return link.scale * inner + link.offset == value;
}

static inline Range link_bounds(const LocalSearch *ls, Link link) {
    const Variable *x = variable_at(ls, link.parent);
    i64 first = link.scale * x->lower + link.offset, last = link.scale * x->upper + link.offset;
    return (Range){min64(first, last), max64(first, last)};
}

// From 1 to `most`, with each order of magnitude equally likely.
static inline i64 draw_step(LocalSearch *ls, i128 most) {
    u64 limit = (u64)min128(max128(most, 1), WIDEST_DRAW);
    u64 scale = (u64)1 << draw(ls, 65 - __builtin_clzll(limit));
    return 1 + (i64)draw_below(&ls->random, scale < limit ? scale : limit);
}

// The same, up or down.
static inline i64 draw_shift(LocalSearch *ls, i128 most) {
    i64 step = draw_step(ls, most);
    return one_in(ls, 2) ? step : -step;
}

// One of the variable's values in low..high, if there is any. Of a very wide range, one near
// `near`.
static inline i64 draw_value(LocalSearch *ls, const Variable *x, i64 low, i64 high, i64 near) {
    low = max64(low, x->lower);
    high = max64(min64(high, x->upper), low);
    i128 value = min64(max64(near, low), high);
    if ((i128)high - low < WIDEST_DRAW)
        value = low + (i64)draw_below(&ls->random, (u64)(high - low) + 1);
    else
        value += draw_shift(ls, one_in(ls, 8) ? WIDEST_DRAW : 64);
    return nearest_value(ls, x, min128(max128(value, low), high));
}

static inline i64 draw_link_value(LocalSearch *ls, Link link) {
    const Variable *x = variable_at(ls, link.parent);
    return link.scale * draw_value(ls, x, x->lower, x->upper, ls->values[link.parent]) +
           link.offset;
}

#endif
