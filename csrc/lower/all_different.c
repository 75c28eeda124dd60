// all_different and inverse. Value strength is clauses on the equality literals, where there are
// any; the stronger reasoning comes on top.
#include "lower/all_different.h"

#include <stdlib.h>

#include "engine/core/edges.h"
#include "engine/propagators/all_different.h"
#include "engine/propagators/large/large.h"

static const Ranges NO_VALUES = {NULL, 0};

void restrict_to_indices(Engine *e, Operand x, i64 first, u32 count) {
    Range indices = {first, saturate((i128)first + count - 1)};
    restrict_operand(e, x, (Ranges){&indices, count > 0});
}

void restrict_all_to_indices(Engine *e, const View *items, u32 count, i64 first) {
    for (u32 i = 0; i < count; i++)
        restrict_to_indices(e, view_operand(items[i]), first, count);
}

// Each value is taken at most once; if there are none to spare, exactly once.
static void post_per_value(Engine *e, const ValueGraph *graph, Ranges exempt) {
    bool has_exempt = false;
    for (u32 value = 0; value < graph->value_count; value++)
        has_exempt |= find_range(exempt, graph->values[value]) != NONE;
    if (!has_exempt && graph->value_count < graph->item_count)
        exhaust(e);
    Takers takers = takers_by_value(e, graph);
    for (u32 value = 0; value < graph->value_count; value++) {
        const Lit *literals = takers.literals + takers.first[value];
        u32 count = takers.first[value + 1] - takers.first[value];
        if (find_range(exempt, graph->values[value]) == NONE)
            add_at_most_one(e, literals, count);
        if (!has_exempt && graph->value_count == graph->item_count)
            add_clause(e, literals, count);
    }
}

static int by_view(const void *a, const void *b) {
    const View *left = a;
    const View *right = b;
    if (left->var != right->var)
        return left->var < right->var ? -1 : 1;
    if (left->scale != right->scale)
        return left->scale < right->scale ? -1 : 1;
    return (left->offset > right->offset) - (left->offset < right->offset);
}

// An item that occurs twice must be exempt. Search would find that out one value at a time.
static void restrict_repeats(Engine *e, const View *items, u32 count, Ranges exempt) {
    View *sorted = memcpy(SCRATCH(e, View, count), items, count * sizeof(View));
    qsort(sorted, count, sizeof(View), by_view);
    for (u32 i = 1; i < count; i++)
        if (same_view(sorted[i - 1], sorted[i]))
            restrict_operand(e, view_operand(sorted[i]), exempt);
}

static Strength or_default(Strength asked, Strength by_default) {
    return asked == STRENGTH_DEFAULT ? by_default : asked;
}

// Whether a precedence or a sum reads the bounds of x.
static bool has_arithmetic(const Engine *e, View x) {
    for (Var side = x.var & ~1U; side <= (x.var | 1); side++) {
        if (edges_from(e, side)->size)
            return true;
        VEC_EACH (subscription, *lb_subscriptions(e, side))
            if (subscription->weight > 0)
                return true;
    }
    return false;
}

// Hall intervals seldom add to the clauses of a permutation whose values are mere names.
static Strength natural_strength(const Engine *e, const ValueGraph *graph) {
    if (!graph || graph->value_count != graph->item_count)
        return STRENGTH_BOUNDS;
    for (u32 i = 0; i < graph->item_count; i++)
        if (!is_fixed(e, graph->items[i]) && has_arithmetic(e, graph->items[i]))
            return STRENGTH_BOUNDS;
    return STRENGTH_VALUE;
}

bool are_too_many_arcs(const Engine *e, const View *items, u32 count) {
    i128 arcs = 0;
    for (u32 i = 0; i < count; i++) {
        if (!is_narrow(e, items[i]))
            return false;
        arcs += is_fully_encoded(e, items[i].var) ? 0 : domain_size(e, items[i]);
    }
    return is_large(e, arcs, USUAL_ARCS);
}

static void post_large(Engine *e, const View *items, u32 count, Ranges exempt) {
    add_large_all_different(e, items, count, exempt);
    add_hall_reasoning(e, items, count, exempt, NULL, STRENGTH_BOUNDS)->root_only = true;
}

// Unless it was asked for, Hall reasoning on very many items is kept to the root.
static void post_hall_reasoning(Engine *e, const View *items, u32 count, Ranges exempt,
                                const ValueGraph *graph, Strength asked, Strength by_default) {
    add_hall_reasoning(e, items, count, exempt, graph, or_default(asked, by_default))->root_only =
        asked == STRENGTH_DEFAULT && count > USUAL_ITEMS;
}

void lower_all_different(Engine *e, const Call *call) {
    u32 count = arg_length(call, 0);
    if (count < 2)
        return;
    const View *items = arg_views(e, call, 0);
    Ranges exempt = arg_set(call, 1);
    restrict_repeats(e, items, count, exempt);
    if (is_large(e, count, USUAL_TASKS) && are_too_many_arcs(e, items, count)) {
        post_large(e, items, count, exempt);
        return;
    }
    const ValueGraph *graph = NULL;
    if (affords_value_graph(e, items, count)) {
        graph = new_value_graph(e, items, count);
        post_per_value(e, graph, exempt);
    } else {
        add_distinct_values(e, items, count, exempt);
    }
    post_hall_reasoning(e, items, count, exempt, graph, call->strength, natural_strength(e, graph));
}

static const ValueGraph *graph_of_indices(Engine *e, const View *items, u32 count, i64 first) {
    restrict_all_to_indices(e, items, count, first);
    const ValueGraph *graph = new_value_graph(e, items, count);
    if (graph->value_count < count)
        exhaust(e);
    return graph;
}

const ValueGraph *post_permutation(Engine *e, const View *items, u32 count, i64 first,
                                   Strength strength) {
    const ValueGraph *graph = graph_of_indices(e, items, count, first);
    post_per_value(e, graph, NO_VALUES);
    add_hall_reasoning(e, items, count, NO_VALUES, graph, or_default(strength, STRENGTH_VALUE));
    return graph;
}

void post_large_permutation(Engine *e, const View *items, u32 count) {
    post_large(e, items, count, NO_VALUES);
}

static bool post_if_large_inverse(Engine *e, const Call *call, u32 count) {
    i64 firsts[] = {arg_constant(e, call, 1), arg_constant(e, call, 3)};
    if (!is_large(e, (i128)count * count, USUAL_ARCS) ||
        max128(abs128(firsts[0]), abs128(firsts[1])) + count > NARROW_LIMIT)
        return false;
    const View *sides[] = {arg_views(e, call, 0), arg_views(e, call, 2)};
    for (u32 side = 0; side < 2; side++)
        restrict_all_to_indices(e, sides[side], count, firsts[!side]);
    if (!(are_too_many_arcs(e, sides[0], count) || are_too_many_arcs(e, sides[1], count)))
        return false;
    for (u32 side = 0; side < 2; side++)
        post_large_permutation(e, sides[side], count);
    for (u32 side = 0; side < 2; side++)
        add_large_channel(e, sides[side], firsts[side], sides[!side], firsts[!side], count);
    return true;
}

// from[i] = j -> to[j] = i
static void post_channel(Engine *e, const ValueGraph *from, const ValueGraph *to) {
    for (u32 i = 0; i < from->item_count; i++) {
        EACH_ARC (arc, from, i) {
            ADD_CLAUSE(e, negate(arc->literal),
                       eq_literal(e, to->items[arc->value], to->values[i]));
        }
    }
}

// Each side's domains are the other's per-value clauses, and one matching serves both.
void lower_inverse(Engine *e, const Call *call) {
    u32 count = arg_length(call, 0);
    if (count != arg_length(call, 2))
        exhaust(e);
    if (count == 0 || post_if_large_inverse(e, call, count))
        return;
    const ValueGraph *forth =
        graph_of_indices(e, arg_views(e, call, 0), count, arg_constant(e, call, 3));
    const ValueGraph *back =
        graph_of_indices(e, arg_views(e, call, 2), count, arg_constant(e, call, 1));
    post_channel(e, forth, back);
    post_channel(e, back, forth);
    Strength strength = or_default(call->strength, STRENGTH_VALUE);
    add_hall_reasoning(e, forth->items, count, NO_VALUES, forth, strength);
    if (strength == STRENGTH_BOUNDS)
        add_hall_reasoning(e, back->items, count, NO_VALUES, NULL, strength);
}
