// A node dominates another if it lies on every path to it from the origin. The dominators of a
// chosen node are chosen, and so is the arc into one of them if it is the only way in (a bridge).
// In a tree, no arc leads back to a dominator. The reasons are cuts, as in de Uña, Gange, Schachte
// and Stuckey (2016). The dominators come from the semi-NCA algorithm (Georgiadis, 2005).
#include "engine/propagators/graphs/graphs.h"

// A node that the depth-first search has reached. They name each other by their ranks in it.
typedef struct {
    u32 node, parent;
    u32 next;                // the place of the arc at which the search goes on
    u32 semi;                // its semidominator
    u32 ancestor, least;     // the least `semi` on the way up to that ancestor, which is left out
    u32 dominator;           // the immediate one
    u32 first, size, filled; // those that it dominates have a `first` among these `size` numbers
    u32 witness;             // a chosen node that it dominates, or NONE
} Visit;

typedef struct {
    u32 origin, target;
} Ends;

// A payload is a node that is needed; after those, an arc that is needed; then one that leads back.
typedef struct {
    Propagator base;
    const Graph *graph;
    Pace pace;
    u32 *ranks; // per node, or NONE
    Visit *visits;
    u32 count;
    Ends *ends; // per payload
    NodeSet side;
} Dominators;

static void visit_node(Dominators *d, u32 node, u32 parent) {
    d->ranks[node] = d->count;
    d->visits[d->count++] = (Visit){.node = node,
                                    .parent = parent,
                                    .next = d->graph->out.first[node],
                                    .ancestor = parent,
                                    .size = 1,
                                    .witness = NONE};
}

static void search_depth_first(const Engine *e, Dominators *d, u32 origin) {
    const Graph *graph = d->graph;
    memset(d->ranks, 0xff, graph->node_count * sizeof(u32));
    d->count = 0;
    visit_node(d, origin, NONE);
    for (u32 rank = 0; rank != NONE;) {
        Visit *visit = &d->visits[rank];
        if (visit->next == graph->out.first[visit->node + 1]) {
            rank = visit->parent;
            continue;
        }
        const GraphArc *arc = &graph->arcs[graph->out.arcs[visit->next++]];
        if (d->ranks[arc->head] == NONE && !is_false(e, arc->literal)) {
            visit_node(d, arc->head, rank);
            rank = d->count - 1;
        }
    }
}

// Among `rank` and its ancestors that come after `limit`. It halves the path as it goes.
static u32 least_semi(Visit *visits, u32 rank, u32 limit) {
    u32 least = NONE;
    for (; rank > limit; rank = visits[rank].ancestor) {
        Visit *visit = &visits[rank];
        if (visit->ancestor > limit) {
            visit->least = (u32)min64(visit->least, visits[visit->ancestor].least);
            visit->ancestor = visits[visit->ancestor].ancestor;
        }
        least = (u32)min64(least, visit->least);
    }
    return least;
}

// The rank of the arc's tail; NONE if no path from the origin takes the arc.
static u32 rank_behind(const Engine *e, const Dominators *d, u32 arc) {
    return is_false(e, d->graph->arcs[arc].literal) ? NONE : d->ranks[d->graph->arcs[arc].tail];
}

static void find_dominators(Engine *e, Dominators *d) {
    Visit *visits = d->visits;
    for (u32 rank = d->count - 1; rank > 0; rank--) {
        u32 semi = visits[rank].parent;
        EACH_ADJACENT (arc, d->graph->in, visits[rank].node) {
            u32 tail = rank_behind(e, d, arc);
            if (tail != NONE)
                semi = (u32)min64(semi, tail <= rank ? tail : least_semi(visits, tail, rank));
        }
        visits[rank].semi = visits[rank].least = semi;
        e->stats.ticks += 4 + 2 * degree_in(d->graph->in, visits[rank].node);
    }
    for (u32 rank = 1; rank < d->count; rank++) {
        u32 dominator = visits[rank].parent;
        for (; dominator > visits[rank].semi; e->stats.ticks++)
            dominator = visits[dominator].dominator;
        visits[rank].dominator = dominator;
    }
    for (u32 rank = d->count - 1; rank > 0; rank--)
        visits[visits[rank].dominator].size += visits[rank].size;
    for (u32 rank = 1; rank < d->count; rank++) {
        Visit *dominator = &visits[visits[rank].dominator];
        visits[rank].first = dominator->first + 1 + dominator->filled;
        dominator->filled += visits[rank].size;
    }
}

static bool conclude(Engine *e, Dominators *d, Lit literal, u32 payload, u32 target) {
    if (is_true(e, literal))
        return true;
    d->ends[payload] = (Ends){d->visits[0].node, target};
    return set_literal(e, literal, lazy_reason(&d->base, payload));
}

static bool filter_entries(Engine *e, Dominators *d, const Visit *visit) {
    const Graph *graph = d->graph;
    u32 entry = NONE, entries = 0, backward = graph->node_count + graph->arc_count;
    EACH_ADJACENT (index, graph->in, visit->node) {
        const GraphArc *arc = &graph->arcs[index];
        u32 tail = rank_behind(e, d, index);
        if (tail == NONE)
            continue;
        if (d->visits[tail].first - visit->first >= visit->size) {
            entry = index;
            entries++;
        } else if (graph->is_tree &&
                   !conclude(e, d, negate(arc->literal), backward + index, arc->tail)) {
            return false;
        }
    }
    return entries != 1 || visit->witness == NONE ||
           conclude(e, d, graph->arcs[entry].literal, graph->node_count + entry, visit->witness);
}

static bool filter_by_dominators(Engine *e, Propagator *self) {
    Dominators *d = (Dominators *)self;
    u32 origin = find_origin(e, d->graph);
    if (origin == NONE)
        return true;
    search_depth_first(e, d, origin);
    find_dominators(e, d);
    e->stats.ticks += d->graph->node_count / 8;
    for (u32 rank = d->count - 1; rank > 0; rank--) {
        Visit *visit = &d->visits[rank];
        Lit chosen = d->graph->nodes[visit->node];
        if (visit->witness != NONE && !conclude(e, d, chosen, visit->node, visit->witness))
            return false;
        if (is_true(e, chosen))
            visit->witness = visit->node;
        if (visit->witness != NONE)
            d->visits[visit->dominator].witness = visit->witness;
        if (!filter_entries(e, d, visit))
            return false;
    }
    return true;
}

static bool propagate_dominators(Engine *e, Propagator *self) {
    return run_paced(e, self, &((Dominators *)self)->pace, filter_by_dominators);
}

static void explain_dominators(Engine *e, Propagator *self, u32 payload, Goal goal) {
    Dominators *d = (Dominators *)self;
    const Graph *graph = d->graph;
    Ends ends = d->ends[payload];
    Separation separation = {ends.origin, ends.target, NONE, NONE, goal.position};
    u32 backward = graph->node_count + graph->arc_count;
    if (payload < graph->node_count)
        separation.spared_node = payload;
    else if (payload < backward)
        separation.spared_arc = payload - graph->node_count;
    else
        separation.spared_node = graph->arcs[payload - backward].head;
    because_separated(e, graph, separation, &d->side);
    if (payload < backward)
        because(e, graph->nodes[ends.target]);
}

static const PropagatorType DOMINATORS = {.name = "dominators",
                                          .priority = PRIORITY_COSTLY,
                                          .propagate = propagate_dominators,
                                          .explain = explain_dominators};

void add_dominators(Engine *e, const Graph *graph) {
    Dominators *d = new_propagator(e, &DOMINATORS, sizeof(Dominators));
    d->graph = graph;
    d->ranks = ALLOCATE(e, u32, graph->node_count);
    d->visits = ALLOCATE(e, Visit, graph->node_count);
    d->ends = ALLOCATE(e, Ends, graph->node_count + 2 * (size_t)graph->arc_count);
    d->side = new_node_set(e, graph);
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        subscribe_literal(e, &d->base, negate(graph->arcs[arc].literal), WAKE_ALWAYS);
    for (u32 node = 0; node < graph->node_count; node++)
        subscribe_literal(e, &d->base, graph->nodes[node], WAKE_ALWAYS);
}
