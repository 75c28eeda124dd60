// The weight of a path or a tree is an ordinary sum, whether the library wrote it or the user did.
// So a model with a length, a time and a toll for one path gets a bound on each.
#include "engine/core/variables.h"
#include "engine/encodings/linear.h"
#include "lower/graphs.h"
#include "model/graphs.h"
#include "model/uses.h"

// A sum weighs a graph if it has more than one in SHARE of its open edges, or of its open nodes.
enum { SHARE = 3, MOST_SUMS = 4 };

// Made for the model's first graph.
struct SumIndex {
    Uses uses;
    u32 *shared; // per constraint; zero between searches
};

typedef struct {
    u32 constraints[MOST_SUMS], count;
} Found;

static u32 *kept_copy(Engine *e, const u32 *items, size_t count) {
    return memcpy(ALLOCATE(e, u32, count + 1), items, count * sizeof(u32));
}

static struct SumIndex *sum_index(Engine *e) {
    if (!e->terms->sum_index) {
        const Model *m = model_of(e);
        Uses uses = list_uses(m, &e->context);
        e->terms->sum_index = ALLOCATE(e, struct SumIndex, 1);
        *e->terms->sum_index =
            (struct SumIndex){{kept_copy(e, uses.starts, (size_t)m->terms.size + 1),
                               kept_copy(e, uses.constraints, uses.starts[m->terms.size]), NULL},
                              ALLOCATE(e, u32, m->constraints.size)};
    }
    return e->terms->sum_index;
}

// Of the objective in a sum, as one to minimise: the sign of its weight, or zero.
static int objective_sign(const Model *m, const Constraint *c) {
    if (m->objective == NONE || term_is_fixed(m, m->objective))
        return 0;
    Link objective = link_of(m, m->objective);
    for (const WeightedTerm *t = weighted_terms_of(m, c); t < weighted_terms_of(m, c) + c->count;
         t++) {
        Link link = link_of(m, t->term);
        if (link.parent == objective.parent)
            return (t->weight < 0) ^ (link.scale < 0) ^ (objective.scale < 0) ^ m->maximizes ? -1
                                                                                             : 1;
    }
    return 0;
}

// The objective's sum comes first, and always finds room.
static void consider(const Model *m, Found *found, u32 index) {
    const Constraint *c = constraint_at(m, index);
    if (c->kind != KIND_LINEAR || !is_unconditional(c) || c->comparison == NOT_EQUAL)
        return;
    for (u32 i = 0; i < found->count; i++)
        if (found->constraints[i] == index)
            return;
    if (found->count && objective_sign(m, c)) {
        u32 displaced = found->constraints[0];
        found->constraints[0] = index;
        index = displaced;
    }
    if (found->count < MOST_SUMS)
        found->constraints[found->count++] = index;
}

static void find_sums(Engine *e, TermArray items, Found *found) {
    const Model *m = model_of(e);
    struct SumIndex *index = sum_index(e);
    u32 open = 0;
    for (u32 i = 0; i < items.count; i++)
        open += !term_is_fixed(m, items.terms[i]);
    for (u32 i = 0; i < items.count; i++)
        EACH_USE (constraint, &index->uses, root_of(m, items.terms[i]))
            if (++index->shared[constraint] == open / SHARE + 1)
                consider(m, found, constraint);
    for (u32 i = 0; i < items.count; i++)
        EACH_USE (constraint, &index->uses, root_of(m, items.terms[i]))
            index->shared[constraint] = 0;
}

// The edges and then the nodes, by their Boolean variables: each is a variable above a place.
typedef struct {
    i64 *keys;
    u32 count;
} Places;

static Lit literal_in(const Graph *graph, u32 place) {
    return place < graph->edge_count ? graph->edges[place]
                                     : graph->nodes[place - graph->edge_count];
}

static Places list_places(Engine *e, const Graph *graph) {
    Places places = {SCRATCH(e, i64, (size_t)graph->edge_count + graph->node_count), 0};
    for (u32 place = 0; place < graph->edge_count + graph->node_count; place++)
        places.keys[places.count++] = (i64)(literal_in(graph, place) >> 1) << 32 | place;
    sort_distinct(places.keys, places.count);
    return places;
}

static u32 place_of(Places places, Summand summand) {
    i64 variable = summand.subject >> 1;
    u32 at = first_at_least(places.keys, places.count, variable << 32);
    bool is_there = summand.is_literal && at < places.count && places.keys[at] >> 32 == variable;
    return is_there ? (u32)places.keys[at] : NONE;
}

static bool is_moderate_sum(const Engine *e, Sum sum) {
    const i128 most = (i128)1 << 54;
    SumBounds bounds = sum_bounds(e, sum);
    return !bounds.least_is_open && !bounds.greatest_is_open && abs128(sum.constant) <= most &&
           bounds.least >= -most && bounds.greatest <= most;
}

// The view that is the negation of the sum.
static View negation_as_view(Engine *e, Sum sum) {
    if (!sum.count)
        return constant_view((i64)-sum.constant);
    if (sum.count == 1 && !sum.items[0].is_literal)
        return minus(
            (View){(i64)sum.items[0].coefficient, (i64)sum.constant, sum.items[0].subject});
    SumBounds bounds = sum_bounds(e, sum);
    View negation = view_of_var(new_variable(e, -bounds.greatest, -bounds.least));
    sum_add_view(e, &sum, 1, negation);
    normalize_sum(e, &sum);
    post_sum_eq(e, sum, LIT_TRUE);
    return negation;
}

// Gains are bounded well only if the number of edges is known.
static bool is_worth_bounding(const Engine *e, const Graph *graph, const i64 *weights) {
    bool has_cost = false, is_spanning = graph->is_tree;
    for (u32 place = 0; place < graph->edge_count + graph->node_count; place++)
        has_cost |= weights[place] > 0;
    for (u32 node = 0; node < graph->root; node++)
        is_spanning &= is_assigned(e, graph->nodes[node]);
    return has_cost || is_spanning;
}

// sum <= 0. One that is `wanted` has the objective as its limit.
static void bound_sum(Engine *e, const Graph *graph, Places places, Sum sum, bool is_wanted,
                      bool guides) {
    if (!is_moderate_sum(e, sum))
        return;
    i64 *weights = ALLOCATE(e, i64, (size_t)graph->edge_count + graph->node_count);
    Sum rest = new_sum(e, 1);
    rest.constant = sum.constant;
    for (const Summand *summand = sum.items; summand < sum.items + sum.count; summand++) {
        u32 place = place_of(places, *summand);
        if (place == NONE) {
            sum_add(e, &rest, summand->coefficient, summand_operand(*summand));
            continue;
        }
        bool is_negated = summand->subject != literal_in(graph, place);
        weights[place] = (i64)(is_negated ? -summand->coefficient : summand->coefficient);
        rest.constant += is_negated ? summand->coefficient : 0;
    }
    normalize_sum(e, &rest);
    if (!is_moderate_sum(e, rest) || !(is_wanted || is_worth_bounding(e, graph, weights)))
        return;
    Weights given = {weights + graph->edge_count, weights, negation_as_view(e, rest)};
    add_weight_bound(e, graph, given, guides);
}

void bound_graph_sums(Engine *e, const Call *call, const Graph *graph) {
    Found found = {0};
    find_sums(e, arg_array(call, GRAPH_EDGES), &found);
    find_sums(e, arg_array(call, GRAPH_NODES), &found);
    Places places = list_places(e, graph);
    for (u32 i = 0; i < found.count; i++) {
        const Constraint *c = constraint_at(call->model, found.constraints[i]);
        if (has_huge_weights(call->model, c))
            continue;
        int sign = objective_sign(call->model, c);
        bool guides = i == 0 && (sign || found.count == 1);
        if (c->comparison == AT_MOST || sign <= 0)
            bound_sum(e, graph, places, lowered_sum(e, c), sign < 0, guides);
        if (c->comparison == EQUAL && sign >= 0)
            bound_sum(e, graph, places, negated_sum(e, lowered_sum(e, c)), sign > 0,
                      guides && sign);
    }
}
