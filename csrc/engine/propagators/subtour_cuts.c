// A tour with a node inside a set and one outside must leave the set (Dantzig, Fulkerson and
// Johnson, 1954). As much flows into a set as out of it, so the sets that the relaxation leaves too
// little are minimum cuts of the undirected support. Arcs at 1 are contracted, and each phase of
// Stoer and Wagner (1997) offers a set.
#include "engine/propagators/subtour_cuts.h"

#include <math.h>

#include "engine/relaxation/rows.h"

// Beyond so many, lighter arcs are contracted too, and some cuts are missed.
enum { MOST_GROUPS = 256 };
// The sets are often nested, and the cut of a large one is dense. So a round reads the graph's
// arcs only so many times over, or LEAST_ROOM arcs if that is more.
enum { GRAPHS_PER_ROUND = 2, LEAST_ROOM = 1 << 17 };

static const double LEAST_VIOLATION = 0.02, LEAST_FLOW = 1e-6;

typedef struct {
    u32 from, to;
    double value;
} Flow;

typedef struct {
    const ValueGraph *graph;
    const Lit *skipped;
    double *visits; // per node: how much of it is on the tour
    u32 *group;     // per node
    u32 size;       // the number of groups at first, and the width of `weights`
    double *weights;
    u32 *live; // the groups that have not been merged into others
    u32 live_count;
    u64 room; // in arcs
} Support;

static u32 root_of(u32 *parents, u32 node) {
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

static void contract(Engine *e, Support *support, const Flow *flows, u32 flow_count) {
    u32 count = support->graph->item_count, groups = count, *parents = SCRATCH(e, u32, count);
    for (u32 node = 0; node < count; node++)
        parents[node] = node;
    for (u32 tenths = 10; tenths == 10 || (tenths && groups > MOST_GROUPS); tenths--) {
        for (const Flow *flow = flows; flow < flows + flow_count; flow++) {
            u32 from = root_of(parents, flow->from), to = root_of(parents, flow->to);
            if (from != to && 10 * (flow->value + LEAST_FLOW) >= tenths) {
                parents[from] = to;
                groups--;
            }
        }
    }
    for (u32 node = 0; node < count; node++)
        if (root_of(parents, node) == node)
            support->group[node] = support->size++;
    for (u32 node = 0; node < count; node++)
        support->group[node] = support->group[root_of(parents, node)];
}

// The arcs within the smaller side, loops included, are fewer than its nodes by the flow out.
static void cut_group(Engine *e, Support *support, u32 group, double outflow) {
    const ValueGraph *graph = support->graph;
    u32 witnesses[2] = {NONE, NONE}, inside = 0;
    for (u32 node = 0; node < graph->item_count; node++) {
        u32 *witness = &witnesses[support->group[node] == group];
        if (*witness == NONE || support->visits[node] > support->visits[*witness])
            *witness = node;
        inside += support->group[node] == group;
    }
    assert(witnesses[0] != NONE && witnesses[1] != NONE); // another group is still live
    e->stats.ticks += graph->item_count;
    if (outflow >
        support->visits[witnesses[0]] + support->visits[witnesses[1]] - 1 - LEAST_VIOLATION)
        return;
    bool side = 2 * inside <= graph->item_count;
    u32 size = side ? inside : graph->item_count - inside;
    u64 arcs = (u64)size * graph->first_arc[graph->item_count] / graph->item_count;
    if (arcs > support->room)
        return;
    support->room -= arcs;
    e->stats.ticks += arcs / 4;
    for (u32 node = 0; node < graph->item_count; node++)
        if ((support->group[node] == group) == side)
            EACH_ARC (arc, graph, node)
                if ((support->group[arc->value] == group) == side)
                    add_to_cut(e, 1, literal_operand(arc->literal));
    for (u32 i = 0; i < 2; i++)
        add_to_cut(e, -1, literal_operand(support->skipped[witnesses[i]]));
    finish_cut(e, (i128)size - 1);
}

// Orders the live groups so that each is the most tightly attached to those before it. Returns the
// weight that attaches the last.
static double order_by_adjacency(Support *support, double *attachment) {
    u32 *live = support->live;
    for (u32 i = 0; i < support->live_count; i++)
        attachment[live[i]] = 0;
    for (u32 next = 1; next < support->live_count; next++) {
        const double *weights = support->weights + (size_t)live[next - 1] * support->size;
        u32 best = next;
        for (u32 i = next; i < support->live_count; i++)
            if ((attachment[live[i]] += weights[live[i]]) > attachment[live[best]])
                best = i;
        u32 chosen = live[best];
        live[best] = live[next];
        live[next] = chosen;
    }
    return attachment[live[support->live_count - 1]];
}

static void merge_last_two(Support *support) {
    u32 last = support->live[--support->live_count], into = support->live[support->live_count - 1];
    size_t size = support->size;
    for (u32 other = 0; other < size; other++)
        support->weights[other * size + into] = support->weights[into * size + other] +=
            support->weights[last * size + other];
    for (u32 node = 0; node < support->graph->item_count; node++)
        if (support->group[node] == last)
            support->group[node] = into;
}

void separate_subtours(Engine *e, const ValueGraph *graph, const Lit *skipped) {
    u32 count = graph->item_count;
    assert(graph->value_count == count);
    Support support = {.graph = graph,
                       .skipped = skipped,
                       .visits = SCRATCH(e, double, count),
                       .group = SCRATCH(e, u32, count),
                       .room = max64(GRAPHS_PER_ROUND * (i64)graph->first_arc[count], LEAST_ROOM)};
    VEC(Flow) flows = {0};
    for (u32 node = 0; node < count; node++) {
        support.visits[node] = 1 - relaxed_value(e, literal_operand(skipped[node]));
        EACH_ARC (arc, graph, node) {
            Flow flow = {node, arc->value, relaxed_value(e, literal_operand(arc->literal))};
            if (flow.value > LEAST_FLOW && flow.to != node)
                SCRATCH_PUSH(e, flows, flow);
        }
    }
    e->stats.ticks += graph->first_arc[count];
    contract(e, &support, flows.items, flows.size);
    size_t size = support.size;
    if (size > MOST_GROUPS)
        return;
    support.weights = SCRATCH(e, double, size *size);
    VEC_EACH (flow, flows) {
        support.weights[support.group[flow->from] * size + support.group[flow->to]] += flow->value;
        support.weights[support.group[flow->to] * size + support.group[flow->from]] += flow->value;
    }
    support.live = SCRATCH(e, u32, size);
    for (u32 group = 0; group < size; group++)
        support.live[support.live_count++] = group;
    double *attachment = SCRATCH(e, double, size);
    while (support.live_count > 1) {
        double outflow = order_by_adjacency(&support, attachment) / 2;
        if (outflow < 1 - LEAST_VIOLATION)
            cut_group(e, &support, support.live[support.live_count - 1], outflow);
        e->stats.ticks += (u64)support.live_count * support.live_count / 6 + count / 2;
        merge_last_two(&support);
    }
}
