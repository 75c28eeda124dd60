// The number of different values is at least that among the fixed items, and each other item adds
// at most one. Where either limit is reached, an item must take an old value, or a new one.
#include "engine/propagators/large/agenda.h"
#include "engine/propagators/large/large.h"
#include "engine/propagators/large/skyline.h"

typedef struct {
    Agenda agenda;
    const View *items;
    u32 count;
    View distinct;
    Skyline *taken;
    i64 *is_counted, least, most; // trailed
} Values;

static void because_fixed_items(Engine *e, const Values *values, u32 position) {
    for (u32 i = 0; i < values->count; i++)
        if (was_fixed(e, values->items[i], position))
            because_fixed_at(e, values->items[i], position);
    e->stats.ticks += 2 * (u64)values->count;
}

static void explain_values(Engine *e, Propagator *self, u32 payload, Goal goal) {
    (void)payload;
    because_fixed_items(e, (Values *)self, goal.position);
}

static bool count_item(Engine *e, Propagator *self, u32 item) {
    Values *values = (Values *)self;
    if (values->is_counted[item] || !is_fixed(e, values->items[item]))
        return true;
    set_trailed(e, &values->is_counted[item], true);
    i64 value = lb(e, values->items[item]);
    if (first_above(e, values->taken, 1, value, 0) == value) {
        set_trailed(e, &values->most, values->most - 1);
    } else {
        set_trailed(e, &values->least, values->least + 1);
        add_block(e, values->taken, value, value + 1, 1);
    }
    return true;
}

static bool propagate_values(Engine *e, Propagator *self) {
    Values *values = (Values *)self;
    return work_through(e, self, count_item) &&
           set_lb(e, values->distinct, values->least, lazy_reason(self, 0)) &&
           set_ub(e, values->distinct, values->most, lazy_reason(self, 0));
}

static i64 skip_values(Engine *e, Propagator *self, u32 item, i64 value, i64 step) {
    (void)item;
    Values *values = (Values *)self;
    if (values->least == ub(e, values->distinct))
        return step * first_above(e, values->taken, step, step * value, 0);
    if (values->most == lb(e, values->distinct))
        return step * first_at_most(e, values->taken, step, step * value, 0);
    return value;
}

static void because_limit_reached(Engine *e, Propagator *self, u32 item, Range barred,
                                  u32 position) {
    (void)item;
    (void)barred;
    const Values *values = (Values *)self;
    i64 distinct = lb_at(e, values->distinct, position);
    if (distinct < ub_at(e, values->distinct, position))
        return;
    because_fixed_at(e, values->distinct, position);
    because_fixed_items(e, values, position);
}

static const PropagatorType VALUES = {.name = "large nvalue",
                                      .priority = PRIORITY_LINEAR,
                                      .propagate = propagate_values,
                                      .explain = explain_values,
                                      .notice = add_to_agenda,
                                      .cancel = clear_agenda};

static const ScreenType OLD_OR_NEW = {skip_values, because_limit_reached, NULL};

void add_large_nvalue(Engine *e, const View *items, u32 count, View distinct) {
    Values *values = new_agenda(e, &VALUES, sizeof(Values), count);
    values->items = lasting_views(e, items, count);
    values->most = values->count = count;
    values->distinct = distinct;
    values->taken = new_skyline(e, count);
    values->is_counted = ALLOCATE(e, i64, count);
    for (u32 i = 0; i < count; i++) {
        subscribe_fixed(e, &values->agenda.base, items[i], wake_tagged(i));
        add_screen(e, &values->agenda.base, &OLD_OR_NEW, items[i], i);
    }
}
