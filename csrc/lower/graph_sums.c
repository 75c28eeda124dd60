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
    Places places = {SCRATCH(e, i64, weight_count(graph)), 0};
    for (u32 place = 0; place < weight_count(graph); place++)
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
    SumBounds bounds = sum_bounds(e, sum);
    return !bounds.least_is_open && !bounds.greatest_is_open &&
           abs128(sum.constant) <= MOST_WEIGHT && bounds.least >= -MOST_WEIGHT &&
           bounds.greatest <= MOST_WEIGHT;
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

static bool has_cost(const Graph *graph, const i64 *weights) {
    for (u32 place = 0; place < weight_count(graph); place++)
        if (weights[place] > 0)
            return true;
    return false;
}

typedef struct {
    WeightLimit items[2 * MOST_SUMS];
    u32 count;
} Limits;

// sum <= 0. One that is `wanted` has the objective in its limit.
static void add_limit(Engine *e, const Graph *graph, Places places, Sum sum, bool is_wanted,
                      Limits *limits) {
    if (!is_moderate_sum(e, sum))
        return;
    i64 *weights = ALLOCATE(e, i64, weight_count(graph));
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
    // Gains are bounded well only if the number of edges is known.
    bool is_useful = is_wanted || has_cost(graph, weights) || is_spanning_tree(e, graph);
    if (is_useful && is_moderate_sum(e, rest))
        limits->items[limits->count++] = (WeightLimit){weights, negation_as_view(e, rest)};
}

// The search follows the first limit, or its mix with those that keep it from its bound.
static void bound_limits(Engine *e, const Graph *graph, const Limits *limits) {
    WeightLimit mix = limits->items[0];
    bool is_mixed = false;
    for (u32 i = 1; i < limits->count; i++)
        is_mixed |= combine_limits(e, graph, &mix, limits->items[i]);
    if (is_mixed)
        add_weight_bound(e, graph, mix, true);
    for (u32 i = 0; i < limits->count; i++)
        add_weight_bound(e, graph, limits->items[i], i == 0 && !is_mixed);
}

void bound_graph_sums(Engine *e, const Call *call, const Graph *graph) {
    Found found = {0};
    find_sums(e, arg_array(call, GRAPH_EDGES), &found);
    find_sums(e, arg_array(call, GRAPH_NODES), &found);
    Places places = list_places(e, graph);
    Limits limits = {0};
    for (u32 i = 0; i < found.count; i++) {
        const Constraint *c = constraint_at(call->model, found.constraints[i]);
        if (has_huge_weights(call->model, c))
            continue;
        int sign = objective_sign(call->model, c);
        if (c->comparison == AT_MOST || sign <= 0)
            add_limit(e, graph, places, lowered_sum(e, c), sign < 0, &limits);
        if (c->comparison == EQUAL && sign >= 0)
            add_limit(e, graph, places, negated_sum(e, lowered_sum(e, c)), sign > 0, &limits);
    }
    // Of the two sides of an equation that has no objective, the one with costs is the likelier.
    if (limits.count > 1 &&
        !objective_sign(call->model, constraint_at(call->model, found.constraints[0])) &&
        !has_cost(graph, limits.items[0].weights)) {
        WeightLimit gains = limits.items[0];
        limits.items[0] = limits.items[1];
        limits.items[1] = gains;
    }
    if (limits.count)
        bound_limits(e, graph, &limits);
}
