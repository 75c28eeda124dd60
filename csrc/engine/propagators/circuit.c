// A path of chosen arcs may not close while a node outside it must be on the tour (Caseau and
// Laburthe, 1997), and once it has closed all other nodes are skipped. Domain strength adds
// connectivity.
#include "engine/propagators/circuit.h"

#include "engine/propagators/connectivity.h"
#include "engine/propagators/subtour_cuts.h"

typedef struct {
    Propagator base;
    const ValueGraph *graph;
    Connectivity *connectivity;
    u32 *next;     // per node, during a run: its chosen successor if that is another, or NONE
    u32 *heads;    // during a run: the first nodes of the paths
    Marks entered; // during a run: the nodes that a chosen arc leads to, until they are walked
    Marks on_path; // during an explanation
    Lit skipped[];
} Circuit;

// A payload is the index of the arc that closes a path, doubled, plus one of these.
enum { STAYS_OPEN, SKIPS_OTHERS };

static inline u32 successor(const Engine *e, const ValueGraph *graph, u32 node) {
    assert(is_fixed(e, graph->items[node]));
    return (u32)(lb(e, graph->items[node]) - graph->values[0]);
}

// Null if there is none.
static const Arc *find_arc(const ValueGraph *graph, u32 from, u32 to) {
    assert(arc_count(graph, from) > 0);
    const Arc *arc = graph->arcs + graph->first_arc[from];
    for (u32 left = arc_count(graph, from); left > 1; left -= left / 2)
        arc += arc[left / 2].value <= to ? left / 2 : 0;
    return arc->value == to ? arc : NULL;
}

static Reason closing_reason(const Circuit *circuit, const Arc *closing, u32 rule) {
    return lazy_reason(&circuit->base, (u32)(closing - circuit->graph->arcs) << 1 | rule);
}

// Of the nodes off the path, explains by the one that has been on the tour longest.
static void because_outsider(Engine *e, const Circuit *circuit) {
    Lit oldest = NONE;
    for (u32 node = 0; node < circuit->graph->item_count; node++) {
        Lit visited = negate(circuit->skipped[node]);
        if (is_marked(&circuit->on_path, node) || !is_true(e, visited))
            continue;
        if (oldest == NONE || position_of(e, visited) < position_of(e, oldest))
            oldest = visited;
        if (position_of(e, oldest) == 0)
            break;
    }
    assert(oldest != NONE);
    because(e, oldest);
}

static void explain_circuit(Engine *e, Propagator *self, u32 payload, Goal goal) {
    Circuit *circuit = (Circuit *)self;
    const ValueGraph *graph = circuit->graph;
    u32 closing = payload >> 1;
    unmark_all(&circuit->on_path);
    for (u32 node = graph->arcs[closing].value;; node = successor(e, graph, node)) {
        mark(&circuit->on_path, node);
        if (graph->first_arc[node] <= closing && closing < graph->first_arc[node + 1])
            break;
        because_fixed_at(e, graph->items[node], goal.position);
        e->stats.ticks += 2;
    }
    if ((payload & 1) == STAYS_OPEN)
        because_outsider(e, circuit);
    else
        because(e, graph->arcs[closing].literal);
}

static bool skip_others(Engine *e, const Circuit *circuit, Reason reason) {
    for (u32 node = 0; node < circuit->graph->item_count; node++)
        if (circuit->next[node] == NONE && !set_literal(e, circuit->skipped[node], reason))
            return false;
    return true;
}

// `required` is the number of nodes that must be on the tour.
static bool check_path(Engine *e, Circuit *circuit, u32 head, u32 required) {
    const u32 *next = circuit->next;
    u32 tail = head;
    u32 length = 1;
    for (; next[tail] != NONE && next[tail] != head; length++) {
        tail = next[tail];
        unmark(&circuit->entered, tail);
    }
    const Arc *closing = find_arc(circuit->graph, tail, head);
    if (!closing)
        return true;
    if (length < required)
        return set_literal(e, negate(closing->literal),
                           closing_reason(circuit, closing, STAYS_OPEN));
    return next[tail] == NONE ||
           skip_others(e, circuit, closing_reason(circuit, closing, SKIPS_OTHERS));
}

static bool check_paths(Engine *e, Circuit *circuit) {
    const ValueGraph *graph = circuit->graph;
    u32 *next = circuit->next;
    u32 required = 0;
    unmark_all(&circuit->entered);
    for (u32 node = 0; node < graph->item_count; node++) {
        bool is_required = is_false(e, circuit->skipped[node]);
        required += is_required;
        next[node] = NONE;
        if (is_required && is_fixed(e, graph->items[node])) {
            next[node] = successor(e, graph, node);
            mark(&circuit->entered, next[node]);
        }
    }
    e->stats.ticks += graph->item_count;
    u32 head_count = 0;
    for (u32 node = 0; node < graph->item_count; node++)
        if (next[node] != NONE && !is_marked(&circuit->entered, node))
            circuit->heads[head_count++] = node;
    for (u32 i = 0; i < head_count; i++)
        if (!check_path(e, circuit, circuit->heads[i], required))
            return false;
    // What no path has reached lies on a cycle, and a second cycle makes the first one fail.
    for (u32 node = 0; node < graph->item_count; node++)
        if (is_marked(&circuit->entered, node))
            return check_path(e, circuit, node, required);
    return true;
}

static bool propagate_circuit(Engine *e, Propagator *self) {
    Circuit *circuit = (Circuit *)self;
    if (self->root_only && e->level)
        return true;
    u32 trail_size = e->trail_size;
    if (!check_paths(e, circuit))
        return false;
    // After a change it is woken again, when the cheaper propagators have had their turn.
    return self->strength != STRENGTH_DOMAIN || e->trail_size != trail_size ||
           filter_by_connectivity(e, circuit->connectivity);
}

static void separate_circuit(Engine *e, const Propagator *self) {
    const Circuit *circuit = (const Circuit *)self;
    separate_subtours(e, circuit->graph, circuit->skipped);
}

static const PropagatorType CIRCUIT = {.name = "circuit",
                                       .priority = PRIORITY_GLOBAL,
                                       .propagate = propagate_circuit,
                                       .separate = separate_circuit,
                                       .explain = explain_circuit,
                                       .notice = notice_at_domain_strength,
                                       .strengths = 1 << STRENGTH_VALUE | 1 << STRENGTH_DOMAIN};

Propagator *add_circuit(Engine *e, const ValueGraph *graph, const Lit *skipped, Strength strength) {
    u32 count = graph->item_count;
    Circuit *circuit = new_propagator(e, &CIRCUIT, sizeof(Circuit) + count * sizeof(Lit));
    circuit->base.strength = strength;
    circuit->graph = graph;
    circuit->connectivity = new_connectivity(e, graph, circuit->skipped);
    circuit->next = ALLOCATE(e, u32, count);
    circuit->heads = ALLOCATE(e, u32, count);
    circuit->entered = new_marks(e, count);
    circuit->on_path = new_marks(e, count);
    for (u32 node = 0; node < count; node++) {
        circuit->skipped[node] = skipped[node];
        subscribe_fixed(e, &circuit->base, graph->items[node], WAKE_ALWAYS);
        subscribe_literal(e, &circuit->base, negate(skipped[node]), WAKE_ALWAYS);
        subscribe_domain(e, &circuit->base, graph->items[node], wake_tagged(0));
    }
    return &circuit->base;
}
