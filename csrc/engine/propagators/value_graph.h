// Which item can take which value, and the literal that says it does.
#ifndef ENGINE_PROPAGATORS_VALUE_GRAPH_H
#define ENGINE_PROPAGATORS_VALUE_GRAPH_H

#include "engine/core/view.h"

typedef struct {
    Lit literal;
    u32 value; // index into ValueGraph.values
} Arc;

// Lives as long as the engine. Item i has arcs[first_arc[i] .. first_arc[i + 1]), by rising value.
typedef struct {
    const View *items;
    const u32 *first_arc;
    const Arc *arcs;
    const i64 *values; // rising
    u32 item_count, value_count;
} ValueGraph;

#define EACH_ARC(arc, graph, item)                                                                 \
    for (const Arc *arc = (graph)->arcs + (graph)->first_arc[item],                                \
                   *arc##_end = (graph)->arcs + (graph)->first_arc[(item) + 1];                    \
         arc != arc##_end; arc++)

static inline u32 arc_count(const ValueGraph *graph, u32 item) {
    return graph->first_arc[item + 1] - graph->first_arc[item];
}

// A set of indices that is emptied in constant time.
typedef struct {
    u64 *stamps;
    u64 now;
} Marks;

static inline Marks new_marks(Engine *e, u32 count) {
    return (Marks){ALLOCATE(e, u64, count), 1};
}

static inline void unmark_all(Marks *marks) {
    marks->now++;
}

static inline void mark(Marks *marks, u32 index) {
    marks->stamps[index] = marks->now;
}

static inline void unmark(Marks *marks, u32 index) {
    marks->stamps[index] = 0;
}

static inline bool is_marked(const Marks *marks, u32 index) {
    return marks->stamps[index] == marks->now;
}

// Whether the domains are small enough to give every value a literal.
bool affords_value_graph(const Engine *e, const View *items, u32 count);
// At the root.
const ValueGraph *new_value_graph(Engine *e, const View *items, u32 count);

// In scratch memory. Value v has literals[first[v] .. first[v + 1]).
typedef struct {
    const u32 *first;
    const Lit *literals;
} Takers;

Takers takers_by_value(Engine *e, const ValueGraph *graph);

// Before `position`, the item had only marked values left, and perhaps that of the arc `spared`.
void because_within(Engine *e, const ValueGraph *graph, u32 item, const Marks *values,
                    const Arc *spared, u32 position);

#endif
