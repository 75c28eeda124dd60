// Régin's flow algorithm (1996), on the values and a sink. In the residual graph a value leads to
// another if one of its items could move there, to the sink if it has spare capacity, and the sink
// leads to the values with an item to spare. Every reason is a set of nodes that no arc leaves.
#include "engine/propagators/cardinality_flow.h"

typedef struct {
    u32 node, item; // how the search came here; no item moves on an arc of the sink
} Arrival;

typedef struct {
    Propagator base;
    u32 item_count, sink; // the sink's number is the number of values
    const Lit *takes;
    const View *totals;
    u32 *assigned; // per item, a value or NONE; kept as a guess for the next run
    i64 *flow;
    Range *allowed;
    bool *inside;
    Arrival *arrivals;
    u32 *queue;
    u32 words;
    u64 *reach; // a row of bits per node
} Flow;

static Lit takes(const Flow *f, u32 item, u32 value) {
    return f->takes[(size_t)item * f->sink + value];
}

static bool is_counted(const Flow *f, u32 value) {
    return value + 1 < f->sink;
}

static void move_item(Flow *f, u32 item, u32 value) {
    assert(value < f->sink);
    if (f->assigned[item] != NONE)
        f->flow[f->assigned[item]]--;
    f->assigned[item] = value;
    f->flow[value]++;
}

static void visit(Flow *f, u32 *count, u32 node, Arrival arrival) {
    if (f->inside[node])
        return;
    f->inside[node] = true;
    f->arrivals[node] = arrival;
    f->queue[(*count)++] = node;
}

static void visit_choices(const Engine *e, Flow *f, u32 *count, u32 item) {
    for (u32 value = 0; value < f->sink; value++)
        if (!is_false(e, takes(f, item, value)))
            visit(f, count, value, (Arrival){f->assigned[item], item});
}

// Sends one unit to `goal`, from an item without a value or else from the sink. If it cannot,
// `inside` is all that it reached.
static bool augment(Engine *e, Flow *f, u32 loose_item, u32 goal) {
    memset(f->inside, 0, (size_t)f->sink + 1);
    u32 count = 0;
    if (loose_item != NONE)
        visit_choices(e, f, &count, loose_item);
    else
        visit(f, &count, f->sink, (Arrival){NONE, NONE});
    for (u32 next = 0; next < count && !f->inside[goal]; next++) {
        u32 node = f->queue[next];
        if (node < f->sink && f->flow[node] < f->allowed[node].high)
            visit(f, &count, f->sink, (Arrival){node, NONE});
        for (u32 value = 0; node == f->sink && value < f->sink; value++)
            if (f->flow[value] > f->allowed[value].low)
                visit(f, &count, value, (Arrival){node, NONE});
        for (u32 item = 0; !f->inside[goal] && item < f->item_count; item++)
            if (f->assigned[item] == node)
                visit_choices(e, f, &count, item);
        e->stats.ticks += f->item_count / 4;
    }
    for (u32 node = goal; f->inside[goal] && node != NONE; node = f->arrivals[node].node)
        if (f->arrivals[node].item != NONE)
            move_item(f, f->arrivals[node].item, node);
    return f->inside[goal];
}

// The items inside cannot get out. So either they fill the values inside, or, with the sink among
// those, all other items are needed outside.
static void because_cut(Engine *e, const Flow *f, u32 loose_item) {
    for (u32 value = 0; value < f->sink; value++) {
        if (f->inside[value]) {
            if (!f->inside[f->sink])
                because_le(e, f->totals[value], f->allowed[value].high);
            continue;
        }
        if (f->inside[f->sink] && is_counted(f, value))
            because_ge(e, f->totals[value], f->allowed[value].low);
        for (u32 item = 0; item < f->item_count; item++)
            if (item == loose_item || (f->assigned[item] != NONE && f->inside[f->assigned[item]]))
                because(e, negate(takes(f, item, value)));
    }
}

static bool repair_flow(Engine *e, Flow *f) {
    for (u32 value = 0; value < f->sink; value++) {
        f->allowed[value] = is_counted(f, value)
                                ? (Range){lb(e, f->totals[value]), ub(e, f->totals[value])}
                                : (Range){0, INT64_MAX};
        f->flow[value] = 0;
    }
    for (u32 item = 0; item < f->item_count; item++) {
        u32 value = f->assigned[item];
        f->assigned[item] = NONE;
        if (value != NONE && !is_false(e, takes(f, item, value)) &&
            f->flow[value] < f->allowed[value].high)
            move_item(f, item, value);
    }
    for (u32 item = 0; item < f->item_count; item++) {
        if (f->assigned[item] == NONE && !augment(e, f, item, f->sink)) {
            because_cut(e, f, item);
            return false;
        }
    }
    for (u32 value = 0; value < f->sink; value++) {
        while (f->flow[value] < f->allowed[value].low) {
            if (!augment(e, f, NONE, value)) {
                because_cut(e, f, NONE);
                return false;
            }
        }
    }
    return true;
}

static bool reaches(const Flow *f, u32 from, u32 to) {
    return f->reach[from * f->words + to / 64] >> to % 64 & 1;
}

static void add_arc(Flow *f, u32 from, u32 to, bool exists) {
    f->reach[from * f->words + to / 64] |= (u64)exists << to % 64;
}

// Warshall's closure (1962).
static void find_reach(Engine *e, Flow *f) {
    memset(f->reach, 0, ((size_t)f->sink + 1) * f->words * sizeof(u64));
    for (u32 value = 0; value < f->sink; value++) {
        assert(f->allowed[value].low <= f->flow[value] && f->flow[value] <= f->allowed[value].high);
        add_arc(f, value, value, true);
        add_arc(f, value, f->sink, f->flow[value] < f->allowed[value].high);
        add_arc(f, f->sink, value, f->flow[value] > f->allowed[value].low);
        for (u32 item = 0; item < f->item_count; item++)
            add_arc(f, f->assigned[item], value, !is_false(e, takes(f, item, value)));
    }
    for (u32 via = 0; via <= f->sink; via++)
        for (u32 from = 0; from <= f->sink; from++)
            for (u32 word = 0; word < f->words && reaches(f, from, via); word++)
                f->reach[from * f->words + word] |= f->reach[via * f->words + word];
    e->stats.ticks += (u64)f->sink * (f->item_count + f->sink) / 2;
}

// An item can move to a value only if that leads back to the value that it leaves.
static bool propagate_flow(Engine *e, Propagator *self) {
    Flow *f = (Flow *)self;
    if (self->strength != STRENGTH_DOMAIN)
        return true;
    if (!repair_flow(e, f))
        return false;
    find_reach(e, f);
    for (u32 value = 0; value < f->sink; value++) {
        Reason reason = fact_reason();
        for (u32 item = 0; item < f->item_count; item++) {
            if (is_false(e, takes(f, item, value)) || reaches(f, value, f->assigned[item]))
                continue;
            if (reason.kind == REASON_FACT && e->explaining) {
                for (u32 node = 0; node <= f->sink; node++)
                    f->inside[node] = reaches(f, value, node);
                because_cut(e, f, NONE);
                reason = stored_reason(e);
            }
            if (!set_literal(e, negate(takes(f, item, value)), reason))
                return false;
        }
    }
    return true;
}

static const PropagatorType FLOW = {.name = "cardinality flow",
                                    .priority = PRIORITY_COSTLY,
                                    .propagate = propagate_flow,
                                    .strengths = 1 << STRENGTH_BOUNDS | 1 << STRENGTH_DOMAIN};

void add_cardinality_flow(Engine *e, const Lit *takes, u32 item_count, const View *totals,
                          u32 total_count) {
    u32 value_count = total_count + 1;
    Flow *f = new_propagator(e, &FLOW, sizeof(Flow));
    size_t cells = (size_t)item_count * value_count;
    f->base.strength = STRENGTH_DOMAIN;
    f->item_count = item_count;
    f->sink = value_count;
    f->takes = memcpy(ALLOCATE(e, Lit, cells), takes, cells * sizeof(Lit));
    f->totals = memcpy(ALLOCATE(e, View, value_count), totals, total_count * sizeof(View));
    f->assigned = ALLOCATE(e, u32, item_count);
    f->flow = ALLOCATE(e, i64, value_count);
    f->allowed = ALLOCATE(e, Range, value_count);
    f->inside = ALLOCATE(e, bool, value_count + 1);
    f->arrivals = ALLOCATE(e, Arrival, value_count + 1);
    f->queue = ALLOCATE(e, u32, value_count + 1);
    f->words = value_count / 64 + 1;
    f->reach = ALLOCATE(e, u64, ((size_t)value_count + 1) * f->words);
    for (size_t cell = 0; cell < cells; cell++)
        subscribe_literal(e, &f->base, negate(takes[cell]), WAKE_ALWAYS);
    for (u32 value = 0; value < total_count; value++)
        subscribe_bounds(e, &f->base, totals[value], WAKE_ALWAYS);
}
