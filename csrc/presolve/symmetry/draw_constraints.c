// The vertices of constraints. A vertex's colour and edges say all that the constraint does.
#include <stdlib.h>

#include "presolve/presolver.h"
#include "presolve/symmetry/drawing.h"
#include "presolve/symmetry/shapes.h"

// Longer arrays of constants are told apart by where they are stored.
enum { LONGEST_SPELT_ARRAY = 64 };
// The other roles are the numbers of arguments.
enum { ENFORCEMENT = -1, INDEX = -2, OPERAND = -3 };

// How the values of a family are drawn: as numbers if there is no sort.
typedef struct {
    const SortRecord *sort;
    Link link; // from the sort's values to the family's
} Family;

typedef struct {
    Drawing *drawing;
    Graph *graph;
    const Model *model;
    VEC(Arc) arcs; // of the open nodes
    Family families[FAMILY_COUNT];
} Pen;

// A vertex in the making: a constraint, or a row of items that move together.
typedef struct {
    Colour colour;
    u32 first_arc;
} Node;

static Node open_node(Pen *pen, Key key, i64 value) {
    return (Node){with_fact(pen->graph, BLANK, key, value), pen->arcs.size};
}

static void note(Pen *pen, Node *node, Key key, i64 value) {
    node->colour = with_fact(pen->graph, node->colour, key, value);
}

static void connect(Pen *pen, Vertex target, Colour label) {
    SCRATCH_PUSH(pen->graph->model, pen->arcs, (Arc){target, label});
}

static Vertex close_node(Pen *pen, Node node) {
    Vertex vertex = add_vertex(pen->graph, node.colour);
    for (; pen->arcs.size > node.first_arc; pen->arcs.size--)
        join_vertices(pen->graph, vertex, VEC_LAST(pen->arcs).target, VEC_LAST(pen->arcs).label);
    return vertex;
}

// A row with one arc needs no vertex: the arc becomes its constraint's.
static void close_row(Pen *pen, Node row) {
    if (pen->arcs.size == row.first_arc + 1)
        VEC_LAST(pen->arcs).label =
            with_fact(pen->graph, row.colour, AS_ROW, VEC_LAST(pen->arcs).label);
    else
        connect(pen, close_node(pen, row), BLANK);
}

static Colour role_of(Pen *pen, i64 role, u32 place) {
    return with_fact(pen->graph, BLANK, AS_ROLE, role * ((i64)1 << 32) + place);
}

static void draw_literal(Pen *pen, Node *node, Colour role, Literal literal) {
    literal = root_literal(pen->model, literal);
    if (literal > LITERAL_TRUE)
        connect(pen, literal_vertex(pen->drawing, literal), role);
    else
        note(pen, node, AS_LITERAL, 2 * (i64)role + literal);
}

static void draw_constant(Pen *pen, Node *node, Colour role, Family family, i64 value) {
    i128 shifted = (i128)value - family.link.offset;
    if (family.sort && shifted % family.link.scale == 0) {
        i128 name = shifted / family.link.scale;
        if (family.sort->values.low <= name && name <= family.sort->values.high) {
            connect(pen, value_vertex(pen->drawing, family.sort, (i64)name), role);
            return;
        }
    }
    note(pen, node, AS_ROLE, role);
    note(pen, node, AS_CONSTANT, value);
}

static void draw_term(Pen *pen, Node *node, Colour role, Family family, Term term) {
    const Model *m = pen->model;
    if (term_is_fixed(m, term)) {
        draw_constant(pen, node, role, family, term_min(m, term));
        return;
    }
    Link link = link_of(m, term);
    Vertex vertex = pen->drawing->vertices[link.parent];
    assert(family.sort == nominal_sort(pen->drawing->sorts, link.parent));
    if (is_boolean(m, link.parent)) {
        vertex = literal_vertex(pen->drawing, positive(link.parent) ^ (link.scale < 0));
        link = (Link){term_min(m, term), abs(link.scale), link.parent};
    }
    if (!family.sort && (link.scale != 1 || link.offset))
        role = with_fact(pen->graph, with_fact(pen->graph, role, AS_SCALE, link.scale), AS_OFFSET,
                         link.offset);
    connect(pen, vertex, role);
}

// A fixed item may lie beyond the sort's values, so the set's other values count too.
static void draw_set(Pen *pen, Node *node, Colour role, Family family, Ranges set) {
    u32 named = 0;
    for (i64 name = family.sort ? family.sort->values.low : 0;
         family.sort && name <= family.sort->values.high; name++) {
        if (find_range(set, family.link.scale * name + family.link.offset) == NONE)
            continue;
        connect(pen, value_vertex(pen->drawing, family.sort, name), role);
        named++;
    }
    if (named == cardinality(set))
        return;
    note(pen, node, AS_ROLE, role);
    for (u32 i = 0; i < set.count; i++) {
        note(pen, node, AS_LOW, set.ranges[i].low);
        note(pen, node, AS_HIGH, set.ranges[i].high);
    }
}

static Family family_of(const Pen *pen, Term member) {
    if (member == NONE)
        return (Family){0};
    Link link = link_of(pen->model, member);
    return (Family){nominal_sort(pen->drawing->sorts, link.parent), link};
}

static Family family_named(const Pen *pen, char letter) {
    return letter >= FIRST_FAMILY ? pen->families[letter - FIRST_FAMILY] : (Family){0};
}

static void draw_in_place(Pen *pen, Node *node, const Constraint *c, u32 argument) {
    const Argument *stored = argument_at(pen->model, c, argument);
    Family family = family_named(pen, shape_of(c, argument).family);
    if (stored->type == ARGUMENT_SET) {
        draw_set(pen, node, role_of(pen, argument, 0), family, set_at(pen->model, stored->first));
    } else if (stored->type == ARGUMENT_CONSTANTS && !family.sort &&
               stored->count > LONGEST_SPELT_ARRAY) {
        note(pen, node, AS_ROLE, role_of(pen, argument, stored->count));
        note(pen, node, AS_SHARED_ARRAY, stored->first);
    } else {
        bool commutes = traits_of(c->kind) & COMMUTATIVE && argument + 1 < c->count;
        i64 role = commutes ? OPERAND : (i64)argument;
        TermArray array = array_argument(pen->model, c, argument);
        for (u32 i = 0; i < array.count; i++)
            draw_term(pen, node, role_of(pen, role, i), family, array.terms[i]);
    }
}

// Of all the arrays on this argument's axis, unless an earlier one has drawn them.
static void draw_rows(Pen *pen, const Constraint *c, u32 first) {
    const Model *m = pen->model;
    char axis = shape_of(c, first).axis;
    for (u32 argument = 0; argument < first; argument++)
        if (shape_of(c, argument).axis == axis)
            return;
    for (u32 i = 0; i < array_argument(m, c, first).count; i++) {
        Node row = open_node(pen, AS_ROW, axis);
        if (axis >= FIRST_FAMILY)
            draw_constant(pen, &row, role_of(pen, INDEX, 0), family_named(pen, axis),
                          saturated_add(first_index(m, c, first), i));
        for (u32 argument = first; argument < c->count; argument++) {
            Shape shape = shape_of(c, argument);
            if (shape.axis == axis)
                draw_term(pen, &row, role_of(pen, argument, 0), family_named(pen, shape.family),
                          array_argument(m, c, argument).terms[i]);
        }
        close_row(pen, row);
    }
}

static void draw_arguments(Pen *pen, Node *node, const Constraint *c) {
    for (u32 i = 0; i < FAMILY_COUNT; i++)
        pen->families[i] = family_of(pen, family_member(pen->model, c, (char)(FIRST_FAMILY + i)));
    for (u32 argument = 0; argument < c->count; argument++) {
        char axis = shape_of(c, argument).axis;
        if (axis == IN_PLACE || (axis >= FIRST_FAMILY && !family_named(pen, axis).sort))
            draw_in_place(pen, node, c, argument);
        else
            draw_rows(pen, c, argument);
    }
}

static Node open_constraint(Pen *pen, const Constraint *c, Literal enforcement, bool is_reified) {
    Node node = open_node(pen, AS_CONSTRAINT, c->kind << 16 | c->comparison << 8 | is_reified);
    if (enforcement != LITERAL_TRUE)
        draw_literal(pen, &node, role_of(pen, ENFORCEMENT, 0), enforcement);
    return node;
}

// Of sign * sum, with each Boolean as the literal that raises it.
static void draw_weighted_terms(Pen *pen, Node node, const Constraint *c, i64 sign, i64 bound) {
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(pen->model, c)[i];
        i64 weight = sign * item.weight;
        Vertex vertex = pen->drawing->vertices[item.term];
        if (is_boolean(pen->model, item.term)) {
            vertex = literal_vertex(pen->drawing, positive(item.term) ^ (weight < 0));
            bound -= min64(weight, 0);
            weight = llabs(weight);
        }
        connect(pen, vertex, with_fact(pen->graph, BLANK, AS_SCALE, weight));
    }
    note(pen, &node, AS_HIGH, bound);
    close_node(pen, node);
}

// A number that changes its sign with the equation's, whatever the variables are called.
static i64 tilt_of(const Model *m, const Constraint *c) {
    i64 excess = 2 * c->bound, total_weight = 0;
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        if (is_boolean(m, item.term))
            excess -= item.weight;
        else
            total_weight += item.weight;
    }
    return excess ? excess : total_weight;
}

// The sign that presolve gave it depends on the order of the variables, so it must not show.
static void draw_sum(Pen *pen, const Constraint *c) {
    if (c->comparison == AT_MOST) {
        draw_weighted_terms(pen, open_constraint(pen, c, c->enforcement, false), c, 1, c->bound);
        if (c->is_reified)
            draw_weighted_terms(pen, open_constraint(pen, c, negation(c->enforcement), false), c,
                                -1, -c->bound - 1);
        return;
    }
    i64 tilt = tilt_of(pen->model, c);
    for (i64 sign = -1; sign <= 1; sign += 2)
        if (sign * tilt >= 0)
            draw_weighted_terms(pen, open_constraint(pen, c, c->enforcement, c->is_reified), c,
                                sign, sign * c->bound);
}

static void draw_linear(Pen *pen, const Constraint *c) {
    const Model *m = pen->model;
    if (!is_tame(m, c))
        return; // all its variables are held
    const WeightedTerm *terms = weighted_terms_of(m, c);
    Family family = family_of(pen, compares_values(m, c) ? terms[0].term : NONE);
    if (!family.sort) {
        draw_sum(pen, c);
        return;
    }
    Node node = open_constraint(pen, c, c->enforcement, c->is_reified);
    for (u32 i = 0; i < c->count; i++)
        draw_term(pen, &node, BLANK, family, terms[i].term);
    if (c->count == 1)
        draw_constant(pen, &node, BLANK, family, c->bound);
    close_node(pen, node);
}

static void draw_constraint(Pen *pen, const Constraint *c) {
    if (c->kind == KIND_LINEAR) {
        draw_linear(pen, c);
        return;
    }
    Node node = open_constraint(pen, c, c->enforcement, c->is_reified);
    if (has_arguments(c))
        draw_arguments(pen, &node, c);
    else
        for (u32 i = 0; i < c->count; i++)
            draw_literal(pen, &node, BLANK, literals_of(pen->model, c)[i]);
    close_node(pen, node);
}

bool draw_constraints(Drawing *d, u64 last_tick) {
    Model *m = d->graph.model;
    Pen pen = {.drawing = d, .graph = &d->graph, .model = m};
    EACH_CONSTRAINT (index, m) {
        poll_stop(m);
        if (m->ticks > last_tick)
            return false;
        draw_constraint(&pen, constraint_at(m, index));
    }
    finish_graph(&d->graph);
    return m->ticks <= last_tick;
}
