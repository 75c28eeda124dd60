// A model drawn as a graph, so that each automorphism maps solutions to solutions that are as good.
//
// An integer is a vertex, a Boolean is two (its literals), and so is each value of a nominal sort.
// The variables' vertices come first, in the one order by which all symmetry is broken.
#ifndef PRESOLVE_SYMMETRY_DRAWING_H
#define PRESOLVE_SYMMETRY_DRAWING_H

#include "presolve/symmetry/graph.h"
#include "presolve/symmetry/sorts.h"

// What a vertex of a variable or a value stands for.
typedef struct {
    Term term; // the variable, or the value's sort
    i64 value; // of a Boolean's vertex too: the one that makes this literal true
} Point;

typedef struct {
    Graph graph;
    const SortRecord *sorts;
    Vertex *vertices;     // per variable; a Boolean's second is the next
    Vertex *first_values; // per nominal sort
    VEC(Point) points;    // per vertex, up to the last value
    Vertex decision_end;  // the variables from here on follow from others
    Vertex variable_end;
} Drawing;

// The first key of a fact, which says how to read it.
typedef enum {
    AS_HELD,
    AS_LITERAL,
    AS_NUMBER,
    AS_NAME,
    AS_SORT,
    AS_VALUE,
    AS_UNUSED_VALUE,
    AS_CONSTRAINT,
    AS_ROW,
    AS_ROLE,
    AS_CONSTANT,
    AS_SHARED_ARRAY,
    AS_LOW,
    AS_HIGH,
    AS_SCALE,
    AS_OFFSET
} Key;

// Both give up once the model's ticks pass the last; the second then returns false.
Drawing draw_variables(Model *m, u64 last_tick);
bool draw_constraints(Drawing *d, u64 last_tick);

static inline Vertex literal_vertex(const Drawing *d, Literal literal) {
    Vertex first = d->vertices[term_of(literal)];
    return first + (d->points.items[first].value == is_negative(literal));
}

static inline Vertex value_vertex(const Drawing *d, const SortRecord *sort, i64 value) {
    assert(sort->is_nominal && sort->values.low <= value && value <= sort->values.high);
    return d->first_values[sort->sort] + (u32)(value - sort->values.low);
}

#endif
