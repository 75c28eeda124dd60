#include "engine/propagators/value_graph.h"

#include <stdlib.h>

#include "engine/core/size_limits.h"

enum { ARC_BUDGET = 1 << 21 };

bool affords_value_graph(const Engine *e, const View *items, u32 count) {
    i64 arcs = 0;
    for (u32 i = 0; i < count; i++) {
        i64 size = domain_size(e, items[i]);
        // Where values are scarce their literals pay, however many there are.
        bool is_scarce = size <= 2 * (i64)count && is_narrow(e, items[i]);
        if (!(is_scarce || is_encodable(e, items[i])) || (arcs += size) > ARC_BUDGET)
            return false;
    }
    return true;
}

static int by_low_end(const void *a, const void *b) {
    const Range *left = a;
    const Range *right = b;
    return (left->low > right->low) - (left->low < right->low);
}

// Sorts runs of consecutive values, which are usually far fewer than the arcs.
static void collect_values(Engine *e, ValueGraph *graph, const i64 *arc_values, u32 arc_total) {
    Range *runs = SCRATCH(e, Range, arc_total);
    u32 run_count = 0;
    for (u32 i = 0; i < arc_total; i++) {
        if (i && arc_values[i] == arc_values[i - 1] + 1)
            runs[run_count - 1].high++;
        else
            runs[run_count++] = (Range){arc_values[i], arc_values[i]};
    }
    qsort(runs, run_count, sizeof(Range), by_low_end);
    i64 *values = SCRATCH(e, i64, arc_total);
    u32 count = 0;
    for (u32 i = 0; i < run_count; i++)
        for (i64 value = count ? max64(runs[i].low, values[count - 1] + 1) : runs[i].low;
             value <= runs[i].high; value++)
            values[count++] = value;
    graph->values = memcpy(ALLOCATE(e, i64, count), values, count * sizeof(i64));
    graph->value_count = count;
}

static u32 index_of_value(const ValueGraph *graph, i64 value, u32 guess) {
    if (guess < graph->value_count && graph->values[guess] == value)
        return guess;
    return first_at_least(graph->values, graph->value_count, value);
}

const ValueGraph *new_value_graph(Engine *e, const View *items, u32 count) {
    size_t capacity = 0;
    for (u32 i = 0; i < count; i++) {
        encode(e, items[i]);
        capacity += (size_t)domain_size(e, items[i]);
        poll_stop(e);
    }
    if (capacity > INT32_MAX)
        end_with(e, OUTCOME_OUT_OF_MEMORY);
    u32 *first_arc = ALLOCATE(e, u32, (size_t)count + 1);
    Arc *arcs = ALLOCATE(e, Arc, capacity);
    i64 *arc_values = SCRATCH(e, i64, capacity);
    u32 total = 0;
    for (u32 i = 0; i < count; i++) {
        EACH_VALUE (value, e, items[i]) {
            arc_values[total] = value;
            arcs[total++].literal = eq_literal(e, items[i], value);
        }
        first_arc[i + 1] = total;
    }
    ValueGraph *graph = ALLOCATE(e, ValueGraph, 1);
    *graph = (ValueGraph){.items = memcpy(ALLOCATE(e, View, count), items, count * sizeof(View)),
                          .first_arc = first_arc,
                          .arcs = arcs,
                          .item_count = count};
    collect_values(e, graph, arc_values, total);
    for (u32 i = 0; i < total; i++)
        arcs[i].value = index_of_value(graph, arc_values[i], i ? arcs[i - 1].value + 1 : 0);
    return graph;
}

Takers takers_by_value(Engine *e, const ValueGraph *graph) {
    u32 total = graph->first_arc[graph->item_count];
    u32 *first = SCRATCH(e, u32, (size_t)graph->value_count + 1);
    Lit *literals = SCRATCH(e, Lit, total);
    for (u32 i = 0; i < total; i++)
        first[graph->arcs[i].value]++;
    for (u32 value = 0; value < graph->value_count; value++)
        first[value + 1] += first[value];
    for (u32 i = total; i--;)
        literals[--first[graph->arcs[i].value]] = graph->arcs[i].literal;
    return (Takers){first, literals};
}

// One bound stands for all the lost values beyond it, and is given no tighter than they need.
void because_within(Engine *e, const ValueGraph *graph, u32 item, const Marks *values,
                    const Arc *spared, u32 position) {
    View x = graph->items[item];
    Range held = {lb_at(e, x, position), ub_at(e, x, position)};
    const i64 *below = NULL;
    const i64 *above = NULL;
    EACH_ARC (arc, graph, item) {
        if (is_marked(values, arc->value) || arc == spared)
            continue;
        const i64 *value = &graph->values[arc->value];
        if (*value > held.high) {
            above = value;
            break;
        }
        if (*value < held.low)
            below = value;
        else
            because(e, negate(arc->literal));
    }
    e->stats.ticks += arc_count(graph, item) / 2;
    if (below && above && held.low == held.high) {
        because_fixed_at(e, x, position);
        return;
    }
    if (below)
        because_ge(e, x, *below + 1);
    if (above)
        because_le(e, x, *above - 1);
}
