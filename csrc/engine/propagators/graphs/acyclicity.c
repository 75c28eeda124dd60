// Two propagators against cycles. Each takes in the chosen edges one by one, and excludes those
// that would close a cycle. The reason is a shortest path of chosen edges between the two ends.
#include "engine/propagators/graphs/graphs.h"

// How many arcs a directed graph reads on each side of a new one, to find arcs to exclude. Longer
// cycles are found when they close.
enum { LOOKAHEAD = 128 };

// What the two have in common.
typedef struct {
    Propagator base;
    const Graph *graph;
    bool is_directed;
    u32 *pending, pending_count; // an arc of each newly chosen edge
    NodeSet found;
    u32 *found_by; // per node
} Cycles;

static Lit edge_literal(const Graph *graph, u32 arc) {
    u32 edge = graph->arcs[arc].edge;
    return edge == NONE ? LIT_FALSE : graph->edges[edge];
}

static bool notice_edge(Engine *e, Propagator *self, u32 arc) {
    Cycles *c = (Cycles *)self;
    require(e, c->pending_count < c->graph->arc_count);
    c->pending[c->pending_count++] = arc;
    return true;
}

static void forget_edges(Propagator *self) {
    ((Cycles *)self)->pending_count = 0;
}

static void explain_cycle(Engine *e, Propagator *self, u32 payload, Goal goal) {
    Cycles *c = (Cycles *)self;
    const Graph *sides[] = {c->graph, c->graph->reversed};
    GraphArc closing = c->graph->arcs[payload];
    clear_nodes(&c->found);
    add_node(&c->found, closing.head);
    for (u32 i = 0; !has_node(&c->found, closing.tail); i++) {
        require(e, i < c->found.count);
        for (const Graph **side = sides; side < sides + (c->is_directed ? 1 : 2); side++) {
            EACH_ADJACENT (index, (*side)->out, c->found.nodes[i]) {
                const GraphArc *arc = &(*side)->arcs[index];
                if (arc->edge != closing.edge &&
                    was_true(e, edge_literal(*side, index), goal.position) &&
                    add_node(&c->found, arc->head))
                    c->found_by[arc->head] = index;
            }
            e->stats.ticks += 1 + degree_in((*side)->out, c->found.nodes[i]);
        }
    }
    for (u32 node = closing.tail; node != closing.head;) {
        const GraphArc *arc = &c->graph->arcs[c->found_by[node]];
        because(e, c->graph->edges[arc->edge]);
        node = arc->head == node ? arc->tail : arc->head;
    }
}

static bool exclude_edge(Engine *e, Cycles *c, u32 arc) {
    return set_literal(e, negate(edge_literal(c->graph, arc)), lazy_reason(&c->base, arc));
}

static bool take_in_pending(Engine *e, Cycles *c, bool (*take_in)(Engine *, Cycles *, u32)) {
    bool is_consistent = true;
    for (u32 i = 0; i < c->pending_count && is_consistent; i++) {
        assert(is_true(e, edge_literal(c->graph, c->pending[i])));
        poll_stop(e);
        is_consistent = take_in(e, c, c->pending[i]);
    }
    c->pending_count = 0;
    return is_consistent;
}

static void watch_edges(Engine *e, Cycles *c, const Graph *graph) {
    c->graph = graph;
    c->pending = ALLOCATE(e, u32, graph->arc_count);
    c->found = new_node_set(e, graph);
    c->found_by = ALLOCATE(e, u32, graph->node_count);
    for (u32 arc = 0; arc < graph->arc_count; arc++) {
        assert(graph->arcs[arc].tail != graph->arcs[arc].head);
        if (arc && graph->arcs[arc].edge == graph->arcs[arc - 1].edge)
            continue;
        if (is_true(e, edge_literal(graph, arc)))
            notice_edge(e, &c->base, arc);
        subscribe_literal(e, &c->base, edge_literal(graph, arc), wake_tagged(arc));
    }
}

// The trees of the chosen edges, by union-find. All three fields are trailed.
typedef struct {
    i64 leader, size;
    i64 next; // in a ring of the tree's nodes
} Member;

typedef struct {
    Cycles cycles;
    Member *members;
} Forest;

static u32 leader_of(const Member *members, u32 node) {
    while (members[node].leader != node)
        node = (u32)members[node].leader;
    return node;
}

// Only the smaller tree is read, so a dive reads each edge a logarithmic number of times.
static bool join_trees(Engine *e, Cycles *c, u32 joint) {
    Member *members = ((Forest *)c)->members;
    GraphArc joining = c->graph->arcs[joint];
    u32 one = leader_of(members, joining.tail), other = leader_of(members, joining.head);
    assert(one != other);
    u32 small = members[one].size < members[other].size ? one : other, large = one + other - small;
    const Graph *sides[] = {c->graph, c->graph->reversed};
    u32 node = small;
    do {
        for (const Graph **side = sides; side < sides + 2; side++) {
            EACH_ADJACENT (index, (*side)->out, node) {
                const GraphArc *arc = &(*side)->arcs[index];
                if (arc->edge != joining.edge && !is_false(e, edge_literal(*side, index)) &&
                    leader_of(members, arc->head) == large && !exclude_edge(e, c, index))
                    return false;
            }
            e->stats.ticks += 1 + degree_in((*side)->out, node);
        }
        node = (u32)members[node].next;
    } while (node != small);
    i64 after_small = members[small].next;
    set_trailed(e, &members[small].next, members[large].next);
    set_trailed(e, &members[large].next, after_small);
    set_trailed(e, &members[small].leader, large);
    set_trailed(e, &members[large].size, members[large].size + members[small].size);
    return true;
}

static bool propagate_forest(Engine *e, Propagator *self) {
    return take_in_pending(e, (Cycles *)self, join_trees);
}

static const PropagatorType FOREST = {.name = "forest",
                                      .priority = PRIORITY_LINEAR,
                                      .propagate = propagate_forest,
                                      .explain = explain_cycle,
                                      .notice = notice_edge,
                                      .cancel = forget_edges};

void add_forest(Engine *e, const Graph *graph) {
    Forest *forest = new_propagator(e, &FOREST, sizeof(Forest));
    watch_edges(e, &forest->cycles, graph);
    forest->members = ALLOCATE(e, Member, graph->node_count);
    for (u32 node = 0; node < graph->node_count; node++)
        forest->members[node] = (Member){node, 1, node};
}

// Keeps a topological order of the arcs that it has taken in, as in Pearce and Kelly (2006). It
// stays one when backtracking takes arcs away.
typedef struct {
    Cycles cycles;
    i64 *is_taken; // per arc; trailed
    u32 *places;   // per node
    NodeSet ahead, behind;
    i64 *moved, *freed; // a place above a node, and a place
} Order;

// From the arc's head on, by arcs that were taken in, as far as the place of its tail.
static void find_misplaced(Engine *e, const Order *o, const Graph *graph, u32 arc, NodeSet *found) {
    u32 from = o->places[graph->arcs[arc].head], to = o->places[graph->arcs[arc].tail];
    clear_nodes(found);
    add_node(found, graph->arcs[arc].head);
    for (u32 i = 0; i < found->count; i++) {
        EACH_ADJACENT (next, graph->out, found->nodes[i]) {
            u32 head = graph->arcs[next].head;
            if (o->is_taken[next] && (from < to ? o->places[head] <= to : o->places[head] >= to))
                add_node(found, head);
        }
        e->stats.ticks += 8 + degree_in(graph->out, found->nodes[i]);
    }
}

static void list_by_place(Order *o, const NodeSet *set, u32 start) {
    for (u32 i = 0; i < set->count; i++) {
        o->freed[start + i] = o->places[set->nodes[i]];
        o->moved[start + i] = o->freed[start + i] << 32 | set->nodes[i];
    }
    sort_distinct(o->moved + start, set->count);
}

// False if the arc closes a cycle.
static bool reorder(Engine *e, Order *o, u32 arc) {
    const Graph *graph = o->cycles.graph;
    if (o->places[graph->arcs[arc].tail] < o->places[graph->arcs[arc].head])
        return true;
    find_misplaced(e, o, graph, arc, &o->ahead);
    if (has_node(&o->ahead, graph->arcs[arc].tail))
        return false;
    find_misplaced(e, o, graph->reversed, arc, &o->behind);
    list_by_place(o, &o->behind, 0);
    list_by_place(o, &o->ahead, o->behind.count);
    u32 count = sort_distinct(o->freed, o->behind.count + o->ahead.count);
    for (u32 i = 0; i < count; i++)
        o->places[(u32)o->moved[i]] = (u32)o->freed[i];
    return true;
}

// Returns how many of the nodes had their arcs read.
static u32 find_near(Engine *e, const Order *o, const Graph *graph, u32 arc, NodeSet *found) {
    clear_nodes(found);
    add_node(found, graph->arcs[arc].head);
    u32 done = 0, read = 0;
    for (; done < found->count && read < LOOKAHEAD; done++) {
        EACH_ADJACENT (next, graph->out, found->nodes[done])
            if (o->is_taken[next])
                add_node(found, graph->arcs[next].head);
        read += 1 + degree_in(graph->out, found->nodes[done]);
    }
    e->stats.ticks += read;
    return done;
}

static bool insert_arc(Engine *e, Cycles *c, u32 arc) {
    Order *o = (Order *)c;
    const Graph *graph = c->graph;
    if (!reorder(e, o, arc))
        return exclude_edge(e, c, arc);
    set_trailed(e, &o->is_taken[arc], true);
    find_near(e, o, graph->reversed, arc, &o->behind);
    for (u32 i = 0, count = find_near(e, o, graph, arc, &o->ahead); i < count; i++)
        EACH_ADJACENT (back, graph->out, o->ahead.nodes[i])
            if (has_node(&o->behind, graph->arcs[back].head) && !exclude_edge(e, c, back))
                return false;
    return true;
}

static bool propagate_order(Engine *e, Propagator *self) {
    return take_in_pending(e, (Cycles *)self, insert_arc);
}

static const PropagatorType ACYCLICITY = {.name = "acyclicity",
                                          .priority = PRIORITY_GLOBAL,
                                          .propagate = propagate_order,
                                          .explain = explain_cycle,
                                          .notice = notice_edge,
                                          .cancel = forget_edges};

void add_acyclicity(Engine *e, const Graph *graph) {
    Order *o = new_propagator(e, &ACYCLICITY, sizeof(Order));
    watch_edges(e, &o->cycles, graph);
    o->cycles.is_directed = true;
    o->is_taken = ALLOCATE(e, i64, graph->arc_count);
    o->places = ALLOCATE(e, u32, graph->node_count);
    o->ahead = new_node_set(e, graph);
    o->behind = new_node_set(e, graph);
    o->moved = ALLOCATE(e, i64, graph->node_count);
    o->freed = ALLOCATE(e, i64, graph->node_count);
    for (u32 node = 0; node < graph->node_count; node++)
        o->places[node] = node;
}
