// Inverse permutations, whether inverse states them or elements do, as in next[previous[i]] = i.
#include "local/routes.h"

static void add_reflection(LocalSearch *ls, Reflection reflection) {
    Variable *x = variable_at(ls, reflection.index.parent);
    if (x->reflection != NONE || !is_searched(ls, reflection.index.parent))
        return;
    x->reflection = ls->routes->reflection_count++;
    ls->routes->reflections[x->reflection] = reflection;
}

static void reflect_inverse(LocalSearch *ls, const Node *node) {
    const Model *m = ls->model;
    for (u32 side = 0; side <= 2; side += 2) {
        TermArray own = array_argument(m, source_of(ls, node), side);
        TermArray other = array_argument(m, source_of(ls, node), 2 - side);
        for (u32 i = 0; i < own.count; i++)
            add_reflection(ls, (Reflection){link_of(m, own.terms[i]), other,
                                            parameter_of(ls, node, 3 - side),
                                            saturated_add(parameter_of(ls, node, side + 1), i)});
    }
}

static bool is_reflecting_element(const LocalSearch *ls, const Node *node) {
    return node->measure == &measure_element && node->enforcement == LITERAL_TRUE &&
           is_constant(ls, node->inputs[1].parent);
}

static TermArray items_of(const LocalSearch *ls, const Node *node) {
    return array_argument(ls->model, source_of(ls, node), 1);
}

// The first circuit that has one of the items.
static const Node *circuit_among(const LocalSearch *ls, TermArray items) {
    for (u32 i = 0; i < items.count; i++)
        if (!term_is_fixed(ls->model, items.terms[i]))
            return circuit_of(ls, root_of(ls->model, items.terms[i]));
    return NULL;
}

// `indices` has, per circuit, the index of the element that selects each stop.
static void reflect_element(LocalSearch *ls, const Node *node, Term **indices) {
    const Model *m = ls->model;
    TermArray items = items_of(ls, node);
    const Node *circuit = circuit_among(ls, items);
    if (circuit || variable_at(ls, node->inputs[0].parent)->keeper_count)
        add_reflection(ls, (Reflection){node->inputs[0], items, 1, node->values[1]});
    if (!circuit)
        return;
    i64 first = parameter_of(ls, circuit, 1);
    Term **own = &indices[number_of(ls, circuit)];
    if (!*own) {
        *own = ALLOCATE(ls, Term, circuit->count);
        for (u32 i = 0; i < items.count; i++)
            add_reflection(
                ls, (Reflection){
                        link_of(m, items.terms[i]), {*own, circuit->count}, first, (i64)i + 1});
    }
    u32 stop = index_from(node->values[1], first, circuit->count);
    if (stop != NONE)
        (*own)[stop] = term_argument(m, source_of(ls, node), 0);
}

void find_reflections(LocalSearch *ls) {
    Term **indices = SCRATCH(ls, Term *, ls->nodes.size);
    ls->routes->reflections = ALLOCATE(ls, Reflection, ls->searched.size);
    VEC_EACH (node, ls->nodes)
        if (node->measure == &measure_inverse && node->enforcement == LITERAL_TRUE)
            reflect_inverse(ls, node);
    VEC_EACH (node, ls->nodes)
        if (is_reflecting_element(ls, node))
            reflect_element(ls, node, indices);
}

void add_reflections(LocalSearch *ls) {
    const Node *vouched = ls->trial.vouched;
    for (u32 i = 0, count = ls->trial.changes.size; i < count; i++) {
        Change change = ls->trial.changes.items[i];
        u32 number = variable_at(ls, change.variable)->reflection;
        if (number == NONE)
            continue;
        const Reflection *r = &ls->routes->reflections[number];
        u32 place =
            index_from(r->index.scale * change.value + r->index.offset, r->first, r->items.count);
        if (place == NONE)
            continue;
        Link item = link_of(ls->model, r->items.terms[place]);
        add_change(ls, item, r->value);
        if (vouched && circuit_of(ls, item.parent) == vouched)
            ls->trial.vouched = NULL;
    }
}
