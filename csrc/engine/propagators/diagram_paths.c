// The cheapest and the dearest path through a decision diagram bound its cost, and a value goes if
// all its paths break a bound. Reasons are minimal cuts (Gange, Stuckey and Van Hentenryck, 2013).
//
// Nothing is trailed. Distances are kept relative to the least in their layer, and a run recomputes
// only the layers that differ from those of the last run. In a large diagram, most runs let the
// forward and backward distances meet around the latest changes, and remove values only there.
#include "engine/propagators/diagram_paths.h"

#include "engine/relaxation/rows.h"

#define NO_PATH ((i64)1 << 62)

enum { ARCS_PER_TICK = 4, ARCS_PER_RUN = 2048 };
enum { STALE_FORWARD = 1, STALE_BACKWARD = 2, STALE_REGRETS = 4, STALE = 7 };

// Nodes and values are numbered through all layers. Each array ends in one more entry, which marks
// where the last one's range ends.
typedef struct {
    Lit literal;
    u32 first_arc, layer;
    bool is_left; // in the last run
} Value;

typedef struct {
    u32 first_value, first_node;
} Boundary;

typedef struct {
    u32 first, last; // layers
} Window;

// One direction of the cost. The dearest path is the cheapest for the negated costs.
typedef struct {
    i64 sign;
    View total;
    i64 *forward, *backward; // per node
    i64 *regrets;            // per value: how much more than the cheapest path its own costs
    i64 *rises, *falls;      // per layer: what was taken off the distances across it, each way
    i64 *worst;              // per layer: the greatest regret
    u8 *stale;               // per layer
} Direction;

typedef struct {
    Propagator base;
    u32 depth;
    Boundary *levels; // the one after the last layer has the final node
    Value *values;
    Arc *arcs; // by value
    Direction directions[2];
    u32 direction_count;
    Window window;       // around the latest changes
    u32 runs, pause;     // since the last sweep, and until the next
    bool has_clauses;    // which remove the values that have no path at all
    i64 *ahead, *behind; // per node, for passing use
    bool *is_cut;        // per value, for passing use
    Lit *edges;          // for the relaxation
    i64 *edge_costs;
    u32 edge_count;
} Paths;

#define EACH_LAYER_VALUE(value, paths, layer)                                                      \
    for (u32 value = (paths)->levels[layer].first_value;                                           \
         value < (paths)->levels[(layer) + 1].first_value; value++)
#define EACH_NODE(node, paths, level)                                                              \
    for (u32 node = (paths)->levels[level].first_node;                                             \
         node < (paths)->levels[(level) + 1].first_node; node++)
#define EACH_ARC(arc, paths, value)                                                                \
    for (const Arc *arc = (paths)->arcs + (paths)->values[value].first_arc,                        \
                   *end = (paths)->arcs + (paths)->values[(value) + 1].first_arc;                  \
         arc < end; arc++)

static void charge(Engine *e, const Paths *p, u32 value) {
    e->stats.ticks +=
        1 + (p->values[value + 1].first_arc - p->values[value].first_arc) / ARCS_PER_TICK;
}

static void clear_level(const Paths *p, u32 level, i64 *distances) {
    EACH_NODE (node, p, level)
        distances[node] = NO_PATH;
}

static inline void extend(Engine *e, const Paths *p, u32 value, i64 sign, bool forward,
                          const i64 *known, i64 *reached) {
    charge(e, p, value);
    EACH_ARC (arc, p, value) {
        u32 near = forward ? arc->from : arc->to, far = forward ? arc->to : arc->from;
        if (known[near] != NO_PATH)
            reached[far] = min64(reached[far], known[near] + sign * arc->cost);
    }
}

static i64 cheapest_through(Engine *e, const Paths *p, u32 value, i64 sign, const i64 *forward,
                            const i64 *backward) {
    i64 least = NO_PATH;
    charge(e, p, value);
    EACH_ARC (arc, p, value)
        if (forward[arc->from] != NO_PATH && backward[arc->to] != NO_PATH)
            least = min64(least, forward[arc->from] + sign * arc->cost + backward[arc->to]);
    return least;
}

// Fills `behind` with the distances to the end, over the values that were left before `position`.
static void measure_backward(Engine *e, Paths *p, i64 sign, u32 forced, u32 position) {
    p->behind[p->levels[p->depth].first_node] = 0;
    for (u32 layer = p->depth; layer--;) {
        bool is_forced = forced != NONE && p->values[forced].layer == layer;
        clear_level(p, layer, p->behind);
        EACH_LAYER_VALUE (value, p, layer)
            if (is_forced ? value == forced : !was_false(e, p->values[value].literal, position))
                extend(e, p, value, sign, false, p->behind, p->behind);
    }
}

// Cites those lost values of the layer that would open a path within the limit, and marks the
// values that the reason rules out. A fixed variable is cited as such if that is shorter.
static void cut_layer(Engine *e, Paths *p, u32 layer, i64 sign, i64 limit, u32 position) {
    u32 needed = 0, taken = NONE;
    EACH_LAYER_VALUE (value, p, layer) {
        Lit literal = p->values[value].literal;
        p->is_cut[value] = is_root_true(e, negate(literal));
        if (was_true(e, literal, position)) {
            taken = value;
        } else if (!p->is_cut[value] && was_false(e, literal, position)) {
            p->is_cut[value] = cheapest_through(e, p, value, sign, p->ahead, p->behind) <= limit;
            needed += p->is_cut[value];
        }
    }
    bool as_fixed = needed > 1 && taken != NONE;
    if (as_fixed)
        because(e, p->values[taken].literal);
    EACH_LAYER_VALUE (value, p, layer) {
        if (as_fixed)
            p->is_cut[value] = value != taken;
        else if (p->is_cut[value])
            because(e, negate(p->values[value].literal));
    }
}

// Explains why every path, or every path with the forced value, costs more than the limit. Returns
// the least that one can cost, given only what was cited.
static i64 explain_cut(Engine *e, Paths *p, i64 sign, u32 forced, i64 limit, u32 position) {
    measure_backward(e, p, sign, forced, position);
    assert(p->behind[0] > limit);
    p->ahead[0] = 0;
    for (u32 layer = 0; layer < p->depth; layer++) {
        bool is_forced = forced != NONE && p->values[forced].layer == layer;
        if (!is_forced)
            cut_layer(e, p, layer, sign, limit, position);
        clear_level(p, layer + 1, p->ahead);
        EACH_LAYER_VALUE (value, p, layer)
            if (is_forced ? value == forced : !p->is_cut[value])
                extend(e, p, value, sign, true, p->ahead, p->ahead);
    }
    return p->ahead[p->levels[p->depth].first_node];
}

// Explains the loss of a value or, if that is NONE, a conflict.
static void explain_excess(Engine *e, Paths *p, const Direction *d, u32 value, u32 position) {
    i64 limit = min64(ub_at(e, d->total, position), NO_PATH - 1);
    i64 least = explain_cut(e, p, d->sign, value, limit, position);
    if (least != NO_PATH)
        because_le(e, d->total, least - 1);
}

// A payload is a direction, and either 0 for its bound or one more than the value that went.
static Reason reason_for(const Paths *p, const Direction *d, u32 subject) {
    return lazy_reason(&p->base, 2 * subject + (u32)(d - p->directions));
}

static void explain_paths(Engine *e, Propagator *self, u32 payload, Goal goal) {
    Paths *p = (Paths *)self;
    const Direction *d = &p->directions[payload % 2];
    if (payload / 2)
        explain_excess(e, p, d, payload / 2 - 1, goal.position);
    else
        explain_cut(e, p, d->sign, NONE, goal_bound(goal, d->total) - 1, goal.position);
}

static void notice_changes(Engine *e, Paths *p) {
    u32 count = p->levels[p->depth].first_value, first = NONE;
    for (Value *value = p->values; value < p->values + count; value++) {
        if (value->is_left != is_false(e, value->literal))
            continue;
        value->is_left = !value->is_left;
        for (u32 i = 0; i < p->direction_count; i++)
            p->directions[i].stale[value->layer] = STALE;
        first = first == NONE ? value->layer : first;
        p->window = (Window){first ? first - 1 : 0, (u32)min64(value->layer + 1, p->depth - 1)};
    }
    e->stats.ticks += 1 + count / 2;
}

// Recomputes the distances on the far side of a layer, and returns what was taken off them. If no
// path crosses the layer, that is NO_PATH, and the layer stays stale.
static inline i64 cross_layer(Engine *e, Paths *p, Direction *d, u32 layer, bool forward) {
    i64 *distances = forward ? d->forward : d->backward, least = NO_PATH;
    u32 level = layer + forward, next = forward ? layer + 1 : layer - 1;
    u8 flag = forward ? STALE_FORWARD : STALE_BACKWARD;
    clear_level(p, level, p->ahead);
    EACH_LAYER_VALUE (value, p, layer)
        if (p->values[value].is_left)
            extend(e, p, value, d->sign, forward, distances, p->ahead);
    EACH_NODE (node, p, level)
        least = min64(least, p->ahead[node]);
    if (least == NO_PATH)
        return NO_PATH;
    bool differs = false;
    EACH_NODE (node, p, level) {
        i64 distance = p->ahead[node] == NO_PATH ? NO_PATH : p->ahead[node] - least;
        differs |= distance != distances[node];
        distances[node] = distance;
    }
    d->stale[layer] &= ~flag;
    if (differs && next < p->depth)
        d->stale[next] |= flag | STALE_REGRETS;
    return least;
}

// Makes the forward distances hold up to the level, and the backward ones from there on.
static i64 cheapest_path(Engine *e, Paths *p, Direction *d, u32 level) {
    i64 cost = 0, least = NO_PATH;
    for (u32 i = 0; i < p->depth; i++) {
        bool forward = i < level;
        u32 layer = forward ? i : p->depth - 1 - (i - level);
        i64 *offset = forward ? &d->rises[layer] : &d->falls[layer];
        if (d->stale[layer] & (forward ? STALE_FORWARD : STALE_BACKWARD))
            *offset = cross_layer(e, p, d, layer, forward);
        if (*offset == NO_PATH)
            return NO_PATH;
        cost += *offset;
    }
    EACH_NODE (node, p, level)
        if (d->forward[node] != NO_PATH && d->backward[node] != NO_PATH)
            least = min64(least, cost + d->forward[node] + d->backward[node]);
    return least;
}

static void update_regrets(Engine *e, Paths *p, Direction *d, u32 layer) {
    i64 least = NO_PATH;
    EACH_LAYER_VALUE (value, p, layer) {
        if (!p->values[value].is_left)
            continue;
        d->regrets[value] = cheapest_through(e, p, value, d->sign, d->forward, d->backward);
        least = min64(least, d->regrets[value]);
    }
    assert(least != NO_PATH);
    d->worst[layer] = 0;
    EACH_LAYER_VALUE (value, p, layer) {
        if (!p->values[value].is_left)
            d->regrets[value] = 0;
        else if (d->regrets[value] != NO_PATH)
            d->regrets[value] -= least;
        d->worst[layer] = max64(d->worst[layer], d->regrets[value]);
    }
    d->stale[layer] &= ~STALE_REGRETS;
}

static bool filter_values(Engine *e, Paths *p, Direction *d, i64 slack, Window window) {
    for (u32 layer = window.last + 1; layer-- > window.first;) {
        if (d->stale[layer] & STALE_BACKWARD)
            d->falls[layer] = cross_layer(e, p, d, layer, false);
        if (d->stale[layer] & STALE_REGRETS)
            update_regrets(e, p, d, layer);
        if (d->worst[layer] <= slack)
            continue;
        EACH_LAYER_VALUE (value, p, layer)
            if (d->regrets[value] > slack &&
                !set_literal(e, negate(p->values[value].literal), reason_for(p, d, value + 1)))
                return false;
    }
    return true;
}

static bool propagate_within(Engine *e, Paths *p, Window window, bool *has_removed) {
    i64 least[2] = {0};
    for (u32 i = 0; i < p->direction_count; i++) {
        Direction *d = &p->directions[i];
        least[i] = cheapest_path(e, p, d, window.last + 1);
        if (least[i] == NO_PATH || least[i] > ub(e, d->total)) {
            if (e->explaining)
                explain_excess(e, p, d, NONE, e->trail_size);
            return false;
        }
        if (!set_lb(e, d->total, least[i], reason_for(p, d, 0)))
            return false;
    }
    u32 before = e->trail_size;
    for (u32 i = 0; i < p->direction_count; i++) {
        Direction *d = &p->directions[i];
        bool may_filter = ub(e, d->total) < -least[!i] || (!i && !p->has_clauses);
        if (may_filter && !filter_values(e, p, d, ub(e, d->total) - least[i], window))
            return false;
    }
    *has_removed = e->trail_size > before;
    return true;
}

// Sweeps of the whole diagram that remove nothing come ever more rarely.
static bool propagate_paths(Engine *e, Propagator *self) {
    Paths *p = (Paths *)self;
    bool has_removed = true;
    notice_changes(e, p);
    if (e->level > 1 && ++p->runs < p->pause)
        return propagate_within(e, p, p->window, &has_removed);
    bool holds = propagate_within(e, p, (Window){0, p->depth - 1}, &has_removed);
    u32 arcs = p->values[p->levels[p->depth].first_value].first_arc;
    p->pause = has_removed ? p->pause / 4 : (u32)min64(2 * p->pause + 1, arcs / ARCS_PER_RUN);
    p->runs = 0;
    return holds;
}

// The encoding states the flow through the edges, and this is its cost.
static void relax_paths(Engine *e, const Propagator *self) {
    const Paths *p = (const Paths *)self;
    if (!p->edge_count)
        return;
    Sum sum = new_sum(e, p->edge_count + 1);
    for (u32 i = 0; i < p->edge_count; i++)
        sum_add_literal(e, &sum, p->edge_costs[i], p->edges[i]);
    sum_add_view(e, &sum, -1, p->directions[0].total);
    add_equation_row(e, sum);
}

static const PropagatorType PATHS = {.name = "diagram paths",
                                     .priority = PRIORITY_COSTLY,
                                     .propagate = propagate_paths,
                                     .explain = explain_paths,
                                     .relax = relax_paths};

// Returns whether some arc has a cost.
static bool copy_layer(Engine *e, Paths *p, const Layer *layer, u32 index) {
    Boundary here = p->levels[index], next = p->levels[index + 1];
    Value *values = p->values + here.first_value;
    u32 *places = SCRATCH(e, u32, layer->column.count);
    bool has_costs = false;
    for (u32 i = 0; i < layer->arc_count; i++)
        places[layer->arcs[i].symbol]++;
    for (u32 symbol = 0; symbol < layer->column.count; symbol++) {
        values[symbol].literal = layer->column.literals[symbol];
        values[symbol].layer = index;
        values[symbol + 1].first_arc = values[symbol].first_arc + places[symbol];
        places[symbol] = values[symbol].first_arc;
        subscribe_literal(e, &p->base, negate(values[symbol].literal), WAKE_ALWAYS);
    }
    for (const Arc *arc = layer->arcs; arc < layer->arcs + layer->arc_count; arc++) {
        p->arcs[places[arc->symbol]++] =
            (Arc){here.first_node + arc->from, next.first_node + arc->to, arc->symbol, arc->cost};
        has_costs |= arc->cost != 0;
    }
    for (u32 i = 0; i < layer->edge_count; i++) {
        p->edges[p->edge_count] = layer->edges[i];
        p->edge_costs[p->edge_count++] = layer->edge_costs[i];
    }
    return has_costs;
}

static Direction new_direction(Engine *e, const Paths *p, i64 sign, View total) {
    Boundary end = p->levels[p->depth + 1];
    return (Direction){sign,
                       total,
                       ALLOCATE(e, i64, end.first_node),
                       ALLOCATE(e, i64, end.first_node),
                       ALLOCATE(e, i64, end.first_value),
                       ALLOCATE(e, i64, p->depth),
                       ALLOCATE(e, i64, p->depth),
                       ALLOCATE(e, i64, p->depth),
                       memset(ALLOCATE(e, u8, p->depth), STALE, p->depth)};
}

void add_diagram_paths(Engine *e, const Layer *layers, u32 depth, View total) {
    assert(depth > 0);
    Paths *p = new_propagator(e, &PATHS, sizeof(Paths));
    size_t arcs = 0, edges = 0;
    p->depth = depth;
    p->has_clauses = layers[0].edges != NULL;
    p->levels = ALLOCATE(e, Boundary, (size_t)depth + 2);
    for (u32 i = 0; i < depth; i++) {
        p->levels[i + 1] = (Boundary){p->levels[i].first_value + layers[i].column.count,
                                      p->levels[i].first_node + layers[i].width};
        arcs += layers[i].arc_count;
        edges += layers[i].edge_count;
    }
    Boundary end = {p->levels[depth].first_value, p->levels[depth].first_node + 1};
    p->levels[depth + 1] = end;
    p->values = ALLOCATE(e, Value, (size_t)end.first_value + 1);
    p->is_cut = ALLOCATE(e, bool, end.first_value);
    p->ahead = ALLOCATE(e, i64, end.first_node);
    p->behind = ALLOCATE(e, i64, end.first_node);
    p->arcs = ALLOCATE(e, Arc, arcs);
    p->edges = ALLOCATE(e, Lit, edges);
    p->edge_costs = ALLOCATE(e, i64, edges);
    bool has_costs = false;
    for (u32 i = 0; i < depth; i++)
        has_costs |= copy_layer(e, p, &layers[i], i);
    p->directions[p->direction_count++] = new_direction(e, p, 1, total);
    if (has_costs || ub(e, total) > 0)
        p->directions[p->direction_count++] = new_direction(e, p, -1, minus(total));
    subscribe_bounds(e, &p->base, total, WAKE_ALWAYS);
}
