// Once the index is fixed, the result and that item share their bounds. Until then, the index is
// only screened for items that cannot be the result.
#include "engine/propagators/large/agenda.h"
#include "engine/propagators/large/large.h"

typedef struct Access Access;

struct SharedArray {
    Propagator base;
    const View *items;
    Range hull;
    i64 *last_reader; // per item: the id of an access whose index is fixed to it, or 0 (trailed)
};

struct Access {
    Propagator base;
    SharedArray *array;
    View index, result;
    i64 is_listed; // trailed
    i64 earlier_reader;
};

static bool wake_readers(Engine *e, Propagator *self, u32 item) {
    for (i64 id = ((SharedArray *)self)->last_reader[item]; id; e->stats.ticks++) {
        Access *reader = (Access *)all_propagators(e)->items[id];
        schedule(e, &reader->base);
        id = reader->earlier_reader;
    }
    return false;
}

static const PropagatorType SHARED_ARRAY = {
    .name = "shared array", .propagate = propagate_nothing, .notice = wake_readers};

SharedArray *new_shared_array(Engine *e, const View *items, u32 count) {
    SharedArray *array = new_propagator(e, &SHARED_ARRAY, sizeof(SharedArray));
    array->items = lasting_views(e, items, count);
    array->last_reader = ALLOCATE(e, i64, count);
    array->hull = (Range){INT64_MAX, INT64_MIN};
    for (u32 i = 0; i < count; i++) {
        subscribe_bounds(e, &array->base, items[i], wake_tagged(i));
        array->hull.low = min64(array->hull.low, lb(e, items[i]));
        array->hull.high = max64(array->hull.high, ub(e, items[i]));
    }
    return array;
}

Range shared_hull(const SharedArray *array) {
    return array->hull;
}

// target >= source. The four rules are the two directions, each for both bounds.
typedef struct {
    View target, source;
} Rule;

enum { RULE_COUNT = 4 };

static Rule rule_of(const Engine *e, const Access *access, u32 index) {
    View item = access->array->items[lb(e, access->index) - 1];
    Rule rule = index & 1 ? (Rule){item, access->result} : (Rule){access->result, item};
    return index & 2 ? (Rule){minus(rule.target), minus(rule.source)} : rule;
}

static void explain_access(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const Access *access = (Access *)self;
    Rule rule = rule_of(e, access, payload);
    because_fixed_at(e, access->index, goal.position);
    because_ge(e, rule.source, goal_bound(goal, rule.target));
}

static bool propagate_access(Engine *e, Propagator *self) {
    Access *access = (Access *)self;
    if (!is_fixed(e, access->index))
        return true;
    if (!access->is_listed) {
        i64 *last = &access->array->last_reader[lb(e, access->index) - 1];
        access->earlier_reader = *last;
        set_trailed(e, last, self->id);
        set_trailed(e, &access->is_listed, true);
    }
    e->stats.ticks += RULE_COUNT;
    for (u32 index = 0; index < RULE_COUNT; index++) {
        Rule rule = rule_of(e, access, index);
        if (!set_lb(e, rule.target, lb(e, rule.source), lazy_reason(self, index)))
            return false;
    }
    return true;
}

static i64 skip_mismatch(Engine *e, Propagator *self, u32 unused, i64 place, i64 step) {
    (void)unused;
    const Access *access = (Access *)self;
    View item = access->array->items[place - 1];
    bool matches = is_fixed(e, item) ? contains(e, access->result, lb(e, item))
                                     : lb(e, item) <= ub(e, access->result) &&
                                           lb(e, access->result) <= ub(e, item);
    return matches ? place : place + step;
}

// Explains x < y, if that held.
static bool because_below(Engine *e, View x, View y, u32 position) {
    i64 least = lb_at(e, y, position);
    if (ub_at(e, x, position) >= least)
        return false;
    because_le(e, x, least - 1);
    because_ge(e, y, least);
    return true;
}

static void because_mismatches(Engine *e, Propagator *self, u32 unused, Range places,
                               u32 position) {
    (void)unused;
    const Access *access = (Access *)self;
    for (i64 place = places.low; place <= places.high; place++) {
        View item = access->array->items[place - 1];
        e->stats.ticks += 3;
        if (was_fixed(e, item, position)) {
            because_fixed_at(e, item, position);
            because_absent_at(e, access->result, lb(e, item), position);
        } else if (!because_below(e, item, access->result, position)) {
            because_below(e, access->result, item, position);
        }
    }
}

static const PropagatorType ACCESS = {.name = "large element",
                                      .priority = PRIORITY_CHEAP,
                                      .propagate = propagate_access,
                                      .explain = explain_access};

static const ScreenType PLACES = {skip_mismatch, because_mismatches, NULL};

void add_large_element(Engine *e, SharedArray *array, View index, View result) {
    Access *access = new_propagator(e, &ACCESS, sizeof(Access));
    assert(access->base.id > 0);
    access->array = array;
    access->index = index;
    access->result = result;
    subscribe_fixed(e, &access->base, index, WAKE_ALWAYS);
    subscribe_bounds(e, &access->base, result, WAKE_ALWAYS);
    add_screen(e, &access->base, &PLACES, index, 0);
}
