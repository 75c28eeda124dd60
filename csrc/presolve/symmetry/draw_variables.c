// The vertices of variables and values, and the order of the variables.
#include "presolve/symmetry/drawing.h"

// Names go first, as precedence among values breaks all their symmetry.
typedef enum { KEPT_NAME, KEPT, UNDEFINED, DEFINED, RANK_COUNT } Rank;

static Rank rank_of(const Drawing *d, Term variable) {
    u8 flags = d->graph.model->terms.items[variable].flags;
    if (flags & TERM_KEPT)
        return nominal_sort(d->sorts, variable) ? KEPT_NAME : KEPT;
    return flags & TERM_DEFINED ? DEFINED : UNDEFINED;
}

static Vertex add_point(Drawing *d, Colour colour, Term term, i64 value) {
    SCRATCH_PUSH(d->graph.model, d->points, (Point){term, value});
    return add_vertex(&d->graph, colour);
}

static Colour colour_of_domain(Graph *graph, const TermRecord *root) {
    Colour colour = with_fact(graph, BLANK, AS_NUMBER, root->lower);
    Ranges set = root->holes == NONE ? (Ranges){0} : set_at(graph->model, root->holes);
    for (u32 i = first_range_reaching(set, root->lower);
         i + 1 < set.count && set.ranges[i].high < root->upper; i++) {
        colour = with_fact(graph, colour, AS_HIGH, set.ranges[i].high);
        colour = with_fact(graph, colour, AS_LOW, set.ranges[i + 1].low);
    }
    return with_fact(graph, colour, AS_HIGH, root->upper);
}

// A Boolean's first vertex is the literal that symmetry breaking would rather have true.
static void draw_variable(Drawing *d, Term variable, bool prefers_true) {
    Graph *graph = &d->graph;
    const Model *m = graph->model;
    bool has_literals = is_boolean(m, variable);
    d->vertices[variable] = graph->colours.size;
    for (u32 side = 0; side <= has_literals; side++) {
        Colour colour =
            d->sorts[variable].is_held ? with_fact(graph, BLANK, AS_HELD, graph->colours.size)
            : has_literals             ? with_fact(graph, BLANK, AS_LITERAL, 0)
            : nominal_sort(d->sorts, variable) ? with_fact(graph, BLANK, AS_NAME, 0)
                                               : colour_of_domain(graph, &m->terms.items[variable]);
        add_point(d, colour, variable, prefers_true != side);
    }
    if (has_literals)
        join_vertices(graph, d->vertices[variable], d->vertices[variable] + 1, BLANK);
}

// A member has an edge to each value that it lacks.
static void draw_values(Drawing *d, const SortRecord *sort) {
    Graph *graph = &d->graph;
    Colour used = with_fact(graph, BLANK, AS_VALUE, 0);
    d->first_values[sort->sort] = graph->colours.size;
    for (i64 value = sort->values.low; value <= sort->values.high; value++) {
        Vertex vertex =
            add_point(d, with_fact(graph, BLANK, AS_UNUSED_VALUE, value), sort->sort, value);
        Term member = sort->sort;
        do {
            if (term_contains(graph->model, member, value))
                graph->colours.items[vertex] = used;
            else
                join_vertices(graph, d->vertices[member], vertex, BLANK);
            graph->model->ticks++;
        } while ((member = d->sorts[member].next_member) != sort->sort);
    }
}

static void draw_sort(Drawing *d, const SortRecord *sort) {
    Vertex vertex = add_vertex(&d->graph, with_fact(&d->graph, BLANK, AS_SORT, 0));
    for (i64 value = sort->values.low; value <= sort->values.high; value++)
        join_vertices(&d->graph, vertex, value_vertex(d, sort, value), BLANK);
    Term member = sort->sort;
    do
        join_vertices(&d->graph, vertex, d->vertices[member], BLANK);
    while ((member = d->sorts[member].next_member) != sort->sort);
}

// Per Boolean, how many more at-most-ones have it than its negation. If the first literal of an
// at-most-one is true whenever another in its orbit is, those are all false.
static i32 *count_leanings(Model *m) {
    i32 *leanings = SCRATCH(m, i32, m->terms.size);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        bool is_exclusive = c->kind == KIND_AT_MOST_ONE || c->kind == KIND_EXACTLY_ONE;
        for (u32 i = 0; is_exclusive && i < c->count; i++)
            leanings[term_of(literals_of(m, c)[i])] += is_negative(literals_of(m, c)[i]) ? -1 : 1;
    }
    return leanings;
}

Drawing draw_variables(Model *m, u64 last_tick) {
    Drawing d = {.graph = {.model = m},
                 .sorts = infer_sorts(m),
                 .vertices = SCRATCH(m, Vertex, m->terms.size),
                 .first_values = SCRATCH(m, Vertex, m->terms.size)};
    const i32 *leanings = count_leanings(m);
    for (Rank rank = 0; rank < RANK_COUNT; rank++) {
        d.decision_end = d.points.size;
        for (Term term = 0; term < m->terms.size; term++)
            if (is_variable(m, term) && rank_of(&d, term) == rank)
                draw_variable(&d, term, leanings[term] >= 0);
    }
    d.variable_end = d.points.size;
    VEC(const SortRecord *) nominal = {0};
    for (Vertex vertex = 0; vertex < d.variable_end; vertex++) {
        Term variable = d.points.items[vertex].term;
        if (d.sorts[variable].sort == variable && d.sorts[variable].is_nominal)
            SCRATCH_PUSH(m, nominal, &d.sorts[variable]);
    }
    VEC_EACH (sort, nominal)
        if (m->ticks <= last_tick)
            draw_values(&d, *sort);
    VEC_EACH (sort, nominal)
        if (m->ticks <= last_tick)
            draw_sort(&d, *sort);
    return d;
}
