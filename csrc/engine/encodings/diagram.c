// The diagram is reduced, and then gets a literal per node and per edge that says whether the path
// goes through it (the Tseitin encoding of Abío, Gange, Mayer-Eichberger and Stuckey, 2016).
//
// Three things keep that small. Arcs with the same ends and cost are one edge. A stretch without
// forks or joins shares one literal. And a stretch that is the only use of a value takes the
// value's literal, so that a binary relation comes out as plain support clauses.
//
// If the diagram is not deterministic, the true literals form one path or several.
#include "engine/encodings/diagram.h"

#include <stdlib.h>

#include "engine/core/variables.h"
#include "engine/encodings/gates.h"
#include "engine/relaxation/rows.h"

static u64 hash_arcs(const Arc *arcs, u32 count) {
    u64 hash = 0;
    for (u32 i = 0; i < count; i++) {
        hash = (hash + ((u64)arcs[i].to << 32 | arcs[i].symbol) + (u64)arcs[i].cost * 65537 + 1) *
               0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return hash;
}

static bool lead_alike(const Arc *a, const Arc *b, u32 count) {
    for (u32 i = 0; i < count; i++)
        if (a[i].to != b[i].to || a[i].symbol != b[i].symbol || a[i].cost != b[i].cost)
            return false;
    return true;
}

static int by_symbol(const void *a, const void *b) {
    const Arc *left = a;
    const Arc *right = b;
    if (left->symbol != right->symbol)
        return left->symbol < right->symbol ? -1 : 1;
    return (left->to > right->to) - (left->to < right->to);
}

// Sorts the arcs of one node, and drops repeats. Returns how many are left.
static u32 normalize_arcs(Arc *arcs, u32 count) {
    u32 kept = 1;
    while (kept < count && arcs[kept - 1].symbol < arcs[kept].symbol)
        kept++;
    if (kept == count)
        return count;
    qsort(arcs, count, sizeof(Arc), by_symbol);
    kept = 1;
    for (u32 i = 1; i < count; i++)
        if (by_symbol(&arcs[kept - 1], &arcs[i]))
            arcs[kept++] = arcs[i];
    return kept;
}

static bool is_deterministic(const Layer *layer) {
    for (const Arc *arc = layer->arcs + 1; arc < layer->arcs + layer->arc_count; arc++)
        if (arc->from == arc[-1].from && arc->symbol == arc[-1].symbol)
            return false;
    return true;
}

// Drops the nodes that lead nowhere and merges those that lead alike. `below` has the new number of
// each node of the next layer, or NONE; the same for this layer is returned.
static u32 *reduce_layer(Engine *e, Layer *layer, const u32 *below) {
    size_t buckets = 2 * (size_t)layer->width + 1;
    u32 *known = memset(SCRATCH(e, u32, buckets), 0xff, buckets * sizeof(u32));
    u32 *renamed = memset(SCRATCH(e, u32, layer->width), 0xff, layer->width * sizeof(u32));
    u32 *starts = SCRATCH(e, u32, (size_t)layer->width + 1);
    Arc *arcs = layer->arcs;
    u32 width = 0;
    for (u32 i = 0; i < layer->arc_count;) {
        u32 node = arcs[i].from;
        Arc *own = arcs + starts[width];
        u32 count = 0;
        for (; i < layer->arc_count && arcs[i].from == node; i++)
            if (below[arcs[i].to] != NONE)
                own[count++] = (Arc){width, below[arcs[i].to], arcs[i].symbol, arcs[i].cost};
        if (!count)
            continue;
        count = normalize_arcs(own, count);
        size_t at = hash_arcs(own, count) % buckets;
        while (known[at] != NONE && (starts[known[at] + 1] - starts[known[at]] != count ||
                                     !lead_alike(arcs + starts[known[at]], own, count)))
            at = (at + 1) % buckets;
        if (known[at] == NONE) {
            starts[width + 1] = starts[width] + count;
            known[at] = width++;
        }
        renamed[node] = known[at];
    }
    layer->arc_count = starts[width];
    layer->width = width;
    return renamed;
}

typedef struct {
    const Arc *arcs;
    u32 count;
    u32 stretch;
} Bundle;

// A layer as it is encoded: its edges, and the stretches of the nodes on either side.
typedef struct {
    Bundle *edges;
    u32 edge_count;
    const u32 *parents, *children;
    u32 child_count;
} Plan;

// The literal of each stretch, or NONE while it has none.
typedef struct {
    Lit *literals;
    u32 count;
} Stretches;

static u32 new_stretch(Stretches *stretches) {
    stretches->literals[stretches->count] = NONE;
    return stretches->count++;
}

static int by_ends(const void *a, const void *b) {
    const Arc *left = a;
    const Arc *right = b;
    if (left->from != right->from)
        return left->from < right->from ? -1 : 1;
    if (left->to != right->to)
        return left->to < right->to ? -1 : 1;
    if (left->cost != right->cost)
        return left->cost < right->cost ? -1 : 1;
    return (left->symbol > right->symbol) - (left->symbol < right->symbol);
}

static Plan plan_layer(Engine *e, const Layer *layer, const u32 *parents, u32 child_count,
                       Stretches *stretches) {
    qsort(layer->arcs, layer->arc_count, sizeof(Arc), by_ends);
    Bundle *edges = SCRATCH(e, Bundle, layer->arc_count);
    u32 *leaving = SCRATCH(e, u32, layer->width);
    u32 *entering = SCRATCH(e, u32, child_count);
    u32 *uses = SCRATCH(e, u32, layer->column.count);
    u32 count = 0;
    for (const Arc *arc = layer->arcs; arc < layer->arcs + layer->arc_count; arc++) {
        if (!count || arc->from != arc[-1].from || arc->to != arc[-1].to ||
            arc->cost != arc[-1].cost) {
            edges[count++].arcs = arc;
            leaving[arc->from]++;
            entering[arc->to]++;
        }
        edges[count - 1].count++;
        uses[arc->symbol]++;
    }
    u32 *children = SCRATCH(e, u32, child_count);
    for (u32 child = 0; child < child_count; child++)
        if (entering[child] > 1)
            children[child] = new_stretch(stretches);
    for (Bundle *edge = edges; edge < edges + count; edge++) {
        Arc arc = edge->arcs[0];
        edge->stretch = leaving[arc.from] == 1 ? parents[arc.from] : new_stretch(stretches);
        if (entering[arc.to] == 1)
            children[arc.to] = edge->stretch;
        if (edge->count == 1 && uses[arc.symbol] == 1 && stretches->literals[edge->stretch] == NONE)
            stretches->literals[edge->stretch] = layer->column.literals[arc.symbol];
    }
    if (child_count == 1)
        stretches->literals[children[0]] = LIT_TRUE;
    return (Plan){edges, count, parents, children, child_count};
}

typedef struct {
    u32 owner;
    Lit literal;
} Support;

// Each owner needs one of its supports. One that has all `certain` of them needs no clause.
static void post_supports(Engine *e, const Lit *owners, u32 owner_count, const Support *supports,
                          u32 count, u32 certain) {
    u32 *ends = SCRATCH(e, u32, (size_t)owner_count + 1);
    Lit *grouped = SCRATCH(e, Lit, count);
    for (u32 i = 0; i < count; i++)
        ends[supports[i].owner + 1]++;
    for (u32 owner = 0; owner < owner_count; owner++)
        ends[owner + 1] += ends[owner];
    for (u32 i = 0; i < count; i++)
        grouped[ends[supports[i].owner]++] = supports[i].literal;
    for (u32 owner = 0, start = 0; owner < owner_count; start = ends[owner++])
        if (ends[owner] - start != certain)
            add_conditional_clause(e, owners[owner], grouped + start, ends[owner] - start);
}

// Ties the edges to their parents, or to their children.
static void post_ends(Engine *e, const Plan *plan, const Lit *literals, bool upward, u32 count) {
    Lit *nodes = SCRATCH(e, Lit, count);
    for (u32 node = 0; node < count; node++)
        nodes[node] = literals[(upward ? plan->parents : plan->children)[node]];
    Support *supports = SCRATCH(e, Support, plan->edge_count);
    for (u32 i = 0; i < plan->edge_count; i++) {
        const Bundle *edge = &plan->edges[i];
        supports[i] =
            (Support){upward ? edge->arcs->from : edge->arcs->to, literals[edge->stretch]};
        ADD_CLAUSE(e, negate(supports[i].literal), nodes[supports[i].owner]);
    }
    post_supports(e, nodes, count, supports, plan->edge_count, plan->edge_count);
}

static void post_label(Engine *e, Column column, const Bundle *edge, Lit taken, Lit *values) {
    if (edge->count + 1 == column.count) {
        u32 missing = 0;
        while (missing < edge->count && edge->arcs[missing].symbol == missing)
            missing++;
        ADD_CLAUSE(e, negate(taken), negate(column.literals[missing]));
    } else if (edge->count < column.count) {
        for (u32 i = 0; i < edge->count; i++)
            values[i] = column.literals[edge->arcs[i].symbol];
        add_conditional_clause(e, taken, values, edge->count);
    }
}

static void post_labels(Engine *e, const Layer *layer, const Plan *plan, const Lit *literals) {
    Column column = layer->column;
    Support *supports = SCRATCH(e, Support, layer->arc_count);
    Lit *values = SCRATCH(e, Lit, column.count);
    u32 count = 0;
    for (const Bundle *edge = plan->edges; edge < plan->edges + plan->edge_count; edge++) {
        post_label(e, column, edge, literals[edge->stretch], values);
        for (u32 i = 0; i < edge->count; i++)
            supports[count++] = (Support){edge->arcs[i].symbol, literals[edge->stretch]};
    }
    post_supports(e, column.literals, column.count, supports, count, NONE);
}

// For the relaxation: the path takes one arc of each layer.
static void keep_arcs(Engine *e, const Layer *layer, const Plan *plan, const Lit *literals) {
    Lit *tuples = keep_tuples(e, 4, layer->arc_count);
    for (const Bundle *edge = plan->edges; tuples && edge < plan->edges + plan->edge_count;
         edge++) {
        for (const Arc *arc = edge->arcs; arc < edge->arcs + edge->count; arc++) {
            *tuples++ = literals[edge->stretch];
            *tuples++ = layer->column.literals[arc->symbol];
            *tuples++ = literals[plan->parents[arc->from]];
            *tuples++ = literals[plan->children[arc->to]];
        }
    }
}

static void list_edges(Engine *e, Layer *layer, const Plan *plan, const Lit *literals) {
    Lit *edges = SCRATCH(e, Lit, plan->edge_count);
    i64 *costs = SCRATCH(e, i64, plan->edge_count);
    for (u32 i = 0; i < plan->edge_count; i++) {
        edges[i] = literals[plan->edges[i].stretch];
        costs[i] = plan->edges[i].arcs->cost;
    }
    layer->edges = edges;
    layer->edge_costs = costs;
    layer->edge_count = plan->edge_count;
}

bool post_diagram(Engine *e, Layer *layers, u32 depth, u32 budget) {
    const u32 origin[] = {0};
    const u32 *renamed = origin;
    size_t parts = 1;
    bool has_one_path = true;
    for (u32 i = depth; i--;) {
        poll_stop(e);
        renamed = reduce_layer(e, &layers[i], renamed);
        if (!layers[i].width)
            exhaust(e);
        has_one_path &= is_deterministic(&layers[i]);
        parts += 2 * (size_t)layers[i].arc_count;
    }
    Stretches stretches = {SCRATCH(e, Lit, parts), 1};
    stretches.literals[0] = LIT_TRUE;
    Plan *plans = SCRATCH(e, Plan, depth);
    for (u32 i = 0; i < depth; i++)
        plans[i] = plan_layer(e, &layers[i], i ? plans[i - 1].children : origin,
                              i + 1 < depth ? layers[i + 1].width : 1, &stretches);
    u32 needed = 0;
    for (u32 i = 0; i < stretches.count; i++)
        needed += stretches.literals[i] == NONE;
    if (needed > budget)
        return false;
    for (u32 i = 0; i < stretches.count; i++)
        if (stretches.literals[i] == NONE)
            stretches.literals[i] = new_literal(e);
    for (u32 i = 0; i < depth; i++) {
        post_ends(e, &plans[i], stretches.literals, true, layers[i].width);
        post_ends(e, &plans[i], stretches.literals, false, plans[i].child_count);
        post_labels(e, &layers[i], &plans[i], stretches.literals);
        list_edges(e, &layers[i], &plans[i], stretches.literals);
        if (has_one_path)
            keep_arcs(e, &layers[i], &plans[i], stretches.literals);
    }
    return true;
}
