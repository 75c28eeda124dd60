// A variable is open until it is valued, as is_valued has it.
#include <math.h>

#include "adaptive/advisors/advisors.h"
#include "engine/branching/heuristics.h"
#include "engine/core/activity.h"

static u32 degree_of(Engine *e, u32 variable, bool dynamic) {
    return dynamic ? forward_degree(e, variable)
                   : list_at(&e->advisors->neighbours, variable).count;
}

// An edge's degree is the sum of its ends' degrees. This adds up the edges of which the variable is
// the higher end, or the lower; an edge between equals counts either way.
static double edge_degree(Engine *e, u32 variable, bool dynamic, bool as_higher) {
    List neighbours = list_at(&e->advisors->neighbours, variable);
    u32 own = degree_of(e, variable, dynamic);
    u64 total = 0;
    for (const u32 *y = neighbours.items; y < neighbours.items + neighbours.count; y++) {
        if (dynamic && !e->advisors->is_open[*y])
            continue;
        u32 other = degree_of(e, *y, dynamic);
        if (as_higher ? own >= other : own <= other)
            total += own + other;
    }
    e->stats.ticks += neighbours.count / 2;
    return (double)total;
}

static double value_pairs(Engine *e, u32 variable) {
    u64 pairs = 0;
    EACH_ARC_TO (arc, e->relations, variable)
        if (e->advisors->is_open[arc->from])
            pairs += count_pairs(e, arc, present_values(e, arc->from));
    return (double)pairs;
}

// That of its most active open literal.
static double conflict_activity(Engine *e, Operand x) {
    if (is_literal(x))
        return literal_activity(e, x.literal);
    double greatest = 0;
    for (u32 slot = 0; slot < eq_slot_count(e, x.view.var); slot++, e->stats.ticks++)
        if (!is_assigned(e, eq_slot_literal(e, x.view.var, slot)))
            greatest = fmax(greatest, literal_activity(e, eq_slot_literal(e, x.view.var, slot)));
    for (Lit literal = pending_literal(e, x.view.var); !is_assigned(e, literal);
         literal = stronger_literal(e, literal), e->stats.ticks++)
        greatest = fmax(greatest, literal_activity(e, literal));
    return greatest;
}

static double measure(Engine *e, Metric metric, u32 variable) {
    Operand x = e->network->variables[variable];
    switch (metric) {
    case METRIC_DEGREE:
        return degree_of(e, variable, false);
    case METRIC_DOMAIN:
        return (double)operand_size(e, x);
    case METRIC_FORWARD_DEGREE:
        return forward_degree(e, variable);
    case METRIC_BACKWARD_DEGREE:
        return degree_of(e, variable, false) - forward_degree(e, variable);
    case METRIC_DOMAIN_PER_DEGREE:
        return (double)operand_size(e, x) / degree_of(e, variable, false);
    case METRIC_VALUE_PAIRS:
        return value_pairs(e, variable);
    case METRIC_EDGES_AS_HIGHER:
    case METRIC_EDGES_AS_LOWER:
        return edge_degree(e, variable, false, metric == METRIC_EDGES_AS_HIGHER);
    case METRIC_DYNAMIC_EDGES_AS_HIGHER:
    case METRIC_DYNAMIC_EDGES_AS_LOWER:
        return edge_degree(e, variable, true, metric == METRIC_DYNAMIC_EDGES_AS_HIGHER);
    case METRIC_DOMAIN_PER_WEIGHTED_DEGREE:
        return (double)operand_size(e, x) / e->heuristics->degrees.weighted_degree[variable];
    case METRIC_CONFLICT_ACTIVITY:
        return conflict_activity(e, x);
    default:
        return (double)random_below(e, UINT32_MAX);
    }
}

bool measure_variables(Engine *e, Metric metric) {
    Advisors *all = e->advisors;
    if (metric == METRIC_VALUE_PAIRS && !e->relations)
        return false;
    if (metric == METRIC_DOMAIN_PER_WEIGHTED_DEGREE)
        refresh_heuristics(e, BRANCH_DOM_WDEG);
    u64 last_tick = e->stats.ticks + METRIC_BUDGET;
    for (u32 i = 0; i < all->variable_count; i++) {
        all->metric[i] = measure(e, metric, all->variables[i]);
        if (++e->stats.ticks > last_tick)
            return false;
    }
    return true;
}
