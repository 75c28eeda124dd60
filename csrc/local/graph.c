#include "local/graph.h"

#include <stdlib.h>

#include "local/evaluate.h"
#include "local/routes.h"

// A variable with no more values tells all its comparisons of each change.
enum { FEW_VALUES = 3, TICKS_PER_READER = 12, TICKS_PER_NODE = 30 };

#define KIND_MEASURE(NAME, name, parameters, traits, meaning, rule, lowering, measure, ...)        \
    &(measure),
static const Measure *const MEASURES[] = {KINDS(KIND_MEASURE)};

i64 *parameters_of(LocalSearch *ls, const Node *node, u32 argument) {
    TermArray array = array_argument(ls->model, source_of(ls, node), argument);
    i64 *values = ALLOCATE(ls, i64, array.count);
    for (u32 i = 0; i < array.count; i++)
        values[i] = term_min(ls->model, array.terms[i]);
    spend(ls, array.count);
    return values;
}

static void add_variables(LocalSearch *ls) {
    const Model *m = ls->model;
    VEC_RESERVE(ls, ls->variables, m->terms.size);
    for (Term term = 0; term < m->terms.size; term++) {
        const TermRecord *record = &m->terms.items[term];
        Variable x = {.watcher = NONE, .holes = NONE, .definer = NONE, .reflection = NONE};
        if (is_variable(m, term)) {
            x.holes = record->holes;
            x.lower = record->lower;
            x.upper = record->upper;
            // The ends of the 64-bit range stand for infinity.
            i64 lower = value_towards(ls, &x, 1 - VALUE_LIMIT, true);
            x.upper = max64(value_towards(ls, &x, VALUE_LIMIT - 1, false), lower);
            x.lower = lower;
        } else if (is_root(m, term) && !record->is_eliminated) {
            x.lower = x.upper = record->lower;
        }
        VEC_PUSH(ls, ls->variables, x);
    }
}

Node *append_node(LocalSearch *ls, const Measure *measure, u32 constraint) {
    VEC_PUSH(ls, ls->nodes,
             (Node){.measure = measure,
                    .constraint = constraint,
                    .enforcement = LITERAL_TRUE,
                    .slope = 1,
                    .output = NONE,
                    .place = NONE,
                    .follower = NONE});
    spend(ls, TICKS_PER_NODE);
    return &VEC_LAST(ls->nodes);
}

static void gather_inputs(LocalSearch *ls, Node *node) {
    const Constraint *c = source_of(ls, node);
    size_t count = 0;
    for (u32 i = 0; i < c->count; i++)
        count += node->measure->arguments >> i & 1 ? argument_length(ls, node, i) : 0;
    node->inputs = ALLOCATE(ls, Link, count);
    node->values = ALLOCATE(ls, i64, count + 1);
    for (u32 i = 0; i < c->count; i++) {
        if (!(node->measure->arguments >> i & 1))
            continue;
        TermArray array = array_argument(ls->model, c, i);
        for (u32 j = 0; j < array.count; j++)
            node->inputs[node->count++] = link_of(ls->model, array.terms[j]);
    }
}

static u32 *add_nodes(LocalSearch *ls) {
    const Model *m = ls->model;
    u32 *nodes = SCRATCH(ls, u32, m->constraints.size);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        nodes[index] = ls->nodes.size;
        // Such a constraint only takes solutions away, so an empty sum holds its place.
        if (c->breaks_symmetry) {
            append_node(ls, &measure_sum, index);
            continue;
        }
        Node *node = append_node(ls, MEASURES[c->kind], index);
        node->enforcement = root_literal(m, c->enforcement);
        node->is_reified = c->is_reified;
        if (has_arguments(c))
            gather_inputs(ls, node);
        else
            gather_addends(ls, node);
        poll_stop(ls);
    }
    return nodes;
}

static bool has_distinct_variables(const LocalSearch *ls, const Node *node, u32 *last_seen_in) {
    for (u32 slot = 0; slot < node->count; slot++) {
        u32 variable = variable_in(node, slot);
        if (last_seen_in[variable] == number_of(ls, node) + 1 && !is_constant(ls, variable))
            return false;
        last_seen_in[variable] = number_of(ls, node) + 1;
    }
    return true;
}

static void key_if_possible(const LocalSearch *ls, Node *node) {
    if (node->measure != &measure_sum || node->count != 1 || node->comparison == AT_MOST ||
        !node->defines_literal)
        return;
    Addend only = node->addends[0];
    i128 key = -node->sum / only.weight;
    node->is_keyed = key * only.weight == -node->sum && key == saturate(key) &&
                     width_of(variable_at(ls, only.variable)) >= FEW_VALUES;
    node->key = (i64)key;
}

static void classify_nodes(LocalSearch *ls) {
    u32 *last_seen_in = SCRATCH(ls, u32, ls->variables.size);
    VEC_EACH (x, ls->variables) {
        if (x->definer == NONE)
            continue;
        Node *node = node_at(ls, x->definer);
        if (x->slot == LITERAL_SLOT)
            node->defines_literal = true;
        else
            node->output = x->slot;
        ls->counts.defined++;
    }
    VEC_EACH (node, ls->nodes) {
        node->is_lazy = node->output == NONE;
        node->is_kept = node->measure->keep && node->enforcement == LITERAL_TRUE &&
                        has_distinct_variables(ls, node, last_seen_in);
        key_if_possible(ls, node);
    }
}

// Until a variable has its array, its readers are only counted.
static void add_reader(Variable *x, u32 first, u32 *count, Reader reader) {
    if (x->lower == x->upper)
        return;
    if (x->readers)
        x->readers[first + *count] = reader;
    ++*count;
}

static void add_plain_readers(LocalSearch *ls, const Node *node) {
    u32 number = number_of(ls, node);
    Variable *x = variable_at(ls, term_of(node->enforcement));
    if (!node->defines_literal)
        add_reader(x, 0, &x->plain_count, (Reader){0, number, LITERAL_SLOT});
    for (u32 slot = 0; slot < node->count && !node->is_keyed; slot++) {
        x = variable_at(ls, variable_in(node, slot));
        i64 weight = node->values ? 0 : node->addends[slot].weight;
        add_reader(x, 0, &x->plain_count, (Reader){weight, number, slot});
    }
    spend(ls, TICKS_PER_READER * (u64)node->count);
}

static void add_readers(LocalSearch *ls) {
    VEC_EACH (node, ls->nodes)
        add_plain_readers(ls, node);
    VEC_EACH (node, ls->nodes) {
        Variable *x = node->is_keyed ? variable_at(ls, variable_in(node, 0)) : NULL;
        if (x)
            add_reader(x, x->plain_count, &x->keyed_count,
                       (Reader){node->key, number_of(ls, node), 0});
    }
    VEC_EACH (node, ls->nodes) {
        for (u32 slot = 0; slot < node->count && node->is_kept; slot++) {
            Variable *x = variable_at(ls, variable_in(node, slot));
            add_reader(x, x->plain_count + x->keyed_count, &x->keeper_count,
                       (Reader){0, number_of(ls, node), slot});
        }
    }
}

static int by_key(const void *a, const void *b) {
    const Reader *left = a, *right = b;
    if (left->weight != right->weight)
        return left->weight < right->weight ? -1 : 1;
    return (left->node > right->node) - (left->node < right->node);
}

static void list_readers(LocalSearch *ls) {
    add_readers(ls);
    VEC_EACH (x, ls->variables) {
        size_t count = (size_t)x->plain_count + x->keyed_count + x->keeper_count;
        x->readers = count ? ALLOCATE(ls, Reader, count) : NULL;
        x->plain_count = x->keyed_count = x->keeper_count = 0;
    }
    add_readers(ls);
    VEC_EACH (x, ls->variables)
        if (x->keyed_count > 1)
            qsort(x->readers + x->plain_count, x->keyed_count, sizeof(Reader), by_key);
}

static Snapshot new_snapshot(LocalSearch *ls) {
    u32 count = ls->variables.size;
    return (Snapshot){memcpy(ALLOCATE(ls, i64, count), ls->values, count * sizeof(i64)),
                      ALLOCATE(ls, bool, count), ALLOCATE(ls, u32, count), 0};
}

// Values are spread out, since tasks that all overlap would take long to prepare.
static void give_values(LocalSearch *ls, const i64 *values) {
    ls->values = ALLOCATE(ls, i64, ls->variables.size);
    for (u32 variable = 0; variable < ls->variables.size; variable++) {
        const Variable *x = variable_at(ls, variable);
        ls->values[variable] = values ? values[variable] : draw_value(ls, x, x->lower, x->upper, 0);
        if (is_searched(ls, variable))
            VEC_PUSH(ls, ls->searched, variable);
    }
    ls->counts.searched = ls->searched.size;
    ls->solution = new_snapshot(ls);
    ls->near_miss = new_snapshot(ls);
}

static void prepare_nodes(LocalSearch *ls) {
    VEC_EACH (node, ls->nodes) {
        for (u32 slot = 0; slot < node->count && node->values; slot++)
            node->values[slot] = link_value(ls, node->inputs[slot]);
        if (node->measure->prepare)
            node->measure->prepare(ls, node);
        queue_node(ls, node);
        poll_stop(ls);
    }
}

void build_graph(LocalSearch *ls, const i64 *values) {
    const Model *m = ls->model;
    add_variables(ls);
    ls->cost = link_of(m, m->objective == NONE ? TERM_FALSE : m->objective);
    if (m->maximizes)
        ls->cost = (Link){-ls->cost.offset, -ls->cost.scale, ls->cost.parent};
    choose_definitions(ls, add_nodes(ls));
    order_nodes(ls);
    classify_nodes(ls);
    list_readers(ls);
    give_values(ls, values);
    prepare_nodes(ls);
    refresh_nodes(ls);
    commit_changes(ls);
    find_routes(ls);
    release_arena(&ls->context.scratch);
}
