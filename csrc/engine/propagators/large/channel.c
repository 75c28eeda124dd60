// One direction of inverse: an item that is fixed fixes its partner, and may only choose a partner
// that can choose it.
#include "engine/propagators/large/agenda.h"
#include "engine/propagators/large/large.h"

typedef struct {
    Agenda agenda;
    const View *from, *to;
    i64 from_first, to_first;
} Channel;

static void explain_partner(Engine *e, Propagator *self, u32 payload, Goal goal) {
    because_fixed_at(e, ((Channel *)self)->from[payload], goal.position);
}

static bool fix_partner(Engine *e, Propagator *self, u32 item) {
    const Channel *channel = (Channel *)self;
    if (!is_fixed(e, channel->from[item]))
        return true;
    View partner = channel->to[lb(e, channel->from[item]) - channel->to_first];
    return set_lb(e, partner, channel->from_first + item, lazy_reason(self, item)) &&
           set_ub(e, partner, channel->from_first + item, lazy_reason(self, item));
}

static bool propagate_channel(Engine *e, Propagator *self) {
    return work_through(e, self, fix_partner);
}

static i64 skip_unwilling(Engine *e, Propagator *self, u32 item, i64 value, i64 step) {
    const Channel *channel = (Channel *)self;
    View partner = channel->to[value - channel->to_first];
    return contains(e, partner, channel->from_first + item) ? value : value + step;
}

static void because_unwilling(Engine *e, Propagator *self, u32 item, Range values, u32 position) {
    const Channel *channel = (Channel *)self;
    for (i64 value = values.low; value <= values.high; value++)
        because_absent_at(e, channel->to[value - channel->to_first], channel->from_first + item,
                          position);
    e->stats.ticks += 2 * (u64)(values.high - values.low + 1);
}

static const PropagatorType CHANNEL = {.name = "large inverse",
                                       .priority = PRIORITY_LINEAR,
                                       .propagate = propagate_channel,
                                       .explain = explain_partner,
                                       .notice = add_to_agenda,
                                       .cancel = clear_agenda};

static const ScreenType PARTNERS = {skip_unwilling, because_unwilling, NULL};

void add_large_channel(Engine *e, const View *from, i64 from_first, const View *to, i64 to_first,
                       u32 count) {
    Channel *channel = new_agenda(e, &CHANNEL, sizeof(Channel), count);
    channel->from = lasting_views(e, from, count);
    channel->to = lasting_views(e, to, count);
    channel->from_first = from_first;
    channel->to_first = to_first;
    for (u32 i = 0; i < count; i++) {
        subscribe_fixed(e, &channel->agenda.base, from[i], wake_tagged(i));
        add_screen(e, &channel->agenda.base, &PARTNERS, from[i], i);
    }
}
