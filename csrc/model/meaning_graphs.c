#include "model/graphs.h"
#include "model/meaning.h"

static u32 slot_count(const Subgraph *s) {
    return s->edge_count + s->node_count + s->shape.end_count;
}

Subgraph new_subgraph(const Model *m, const Constraint *c, Context *context, Arena *arena) {
    TermArray from = array_argument(m, c, GRAPH_FROM), to = array_argument(m, c, GRAPH_TO);
    Subgraph s = {.kind = c->kind,
                  .shape = graph_shape(m, c),
                  .edge_count = from.count,
                  .node_count = array_argument(m, c, GRAPH_NODES).count};
    u32 **per_edge[] = {&s.tails, &s.heads, &s.next_out};
    u32 **per_node[] = {&s.groups, &s.queue, &s.entries, &s.exits, &s.first_out};
    for (size_t i = 0; i < sizeof per_edge / sizeof *per_edge; i++)
        *per_edge[i] = take_from(context, arena, s.edge_count, sizeof(u32));
    for (size_t i = 0; i < sizeof per_node / sizeof *per_node; i++)
        *per_node[i] = take_from(context, arena, s.node_count, sizeof(u32));
    s.is_suspect = take_from(context, arena, slot_count(&s), sizeof(bool));
    for (u32 edge = 0; edge < s.edge_count; edge++) {
        s.tails[edge] = node_index(term_min(m, from.terms[edge]), s.node_count);
        s.heads[edge] = node_index(term_min(m, to.terms[edge]), s.node_count);
        if (s.tails[edge] == NONE || s.heads[edge] == NONE)
            s.tails[edge] = s.heads[edge] = NONE;
    }
    return s;
}

static bool has_node(const Subgraph *s, u32 node) {
    return node != NONE && s->values[s->edge_count + node];
}

// The tail of an arc of a dag need not be chosen, as in MiniZinc's library.
static bool has_ends(const Subgraph *s, u32 edge) {
    return has_node(s, s->heads[edge]) && (s->kind == KIND_DAG || has_node(s, s->tails[edge]));
}

static u32 end_node(const Subgraph *s, u32 end) {
    return node_index(s->values[s->edge_count + s->node_count + end], s->node_count);
}

static void suspect_node(Subgraph *s, u32 node) {
    if (node != NONE)
        s->is_suspect[s->edge_count + node] = true;
}

static void suspect_ends(Subgraph *s) {
    for (u32 end = 0; end < s->shape.end_count; end++)
        s->is_suspect[s->edge_count + s->node_count + end] = true;
}

// Lists the chosen edges that have their ends. Counts the others, and the ends that are not chosen.
static u32 list_edges(Subgraph *s) {
    u32 faults = 0;
    for (u32 node = 0; node < s->node_count; node++) {
        s->entries[node] = s->exits[node] = 0;
        s->first_out[node] = NONE;
    }
    for (u32 edge = 0; edge < s->edge_count; edge++) {
        if (s->values[edge] && has_ends(s, edge)) {
            s->entries[s->heads[edge]]++;
            s->exits[s->tails[edge]]++;
            s->next_out[edge] = s->first_out[s->tails[edge]];
            s->first_out[s->tails[edge]] = edge;
        } else if (s->values[edge]) {
            faults++;
            s->is_suspect[edge] = true;
            suspect_node(s, has_node(s, s->heads[edge]) ? s->tails[edge] : s->heads[edge]);
        }
    }
    for (u32 end = 0; end < s->shape.end_count; end++) {
        if (!has_node(s, end_node(s, end))) {
            faults++;
            suspect_node(s, end_node(s, end));
            s->is_suspect[s->edge_count + s->node_count + end] = true;
        }
    }
    return faults;
}

#define EACH_OUT(edge, s, node)                                                                    \
    for (u32 edge = (s)->first_out[node]; edge != NONE; edge = (s)->next_out[edge])

// The nodes on cycles and behind them, which a topological sort leaves over.
static u32 count_unsorted(Subgraph *s) {
    u32 count = 0;
    for (u32 node = 0; node < s->node_count; node++)
        if (!s->entries[node])
            s->queue[count++] = node;
    for (u32 i = 0; i < count; i++)
        EACH_OUT (edge, s, s->queue[i])
            if (!--s->entries[s->heads[edge]])
                s->queue[count++] = s->heads[edge];
    for (u32 node = 0; node < s->node_count; node++)
        if (s->entries[node])
            EACH_OUT (edge, s, node)
                s->is_suspect[edge] = true;
    return s->node_count - count;
}

static u32 count_unreached(Subgraph *s) {
    u32 *is_reached = s->groups, root = end_node(s, 0), count = 0, faults = 0;
    for (u32 node = 0; node < s->node_count; node++)
        if ((is_reached[node] = node == root))
            s->queue[count++] = node;
    for (u32 i = 0; i < count; i++)
        EACH_OUT (edge, s, s->queue[i])
            if (!is_reached[s->heads[edge]]++)
                s->queue[count++] = s->heads[edge];
    for (u32 node = 0; node < s->node_count; node++) {
        if (has_node(s, node) && !is_reached[node]) {
            faults++;
            suspect_node(s, node);
            suspect_ends(s);
        }
    }
    for (u32 edge = 0; edge < s->edge_count && faults; edge++)
        s->is_suspect[edge] |=
            s->tails[edge] != NONE && is_reached[s->tails[edge]] && !is_reached[s->heads[edge]];
    return faults;
}

static u32 group_of(Subgraph *s, u32 node) {
    while (s->groups[node] != node)
        node = s->groups[node] = s->groups[s->groups[node]];
    return node;
}

// The components beyond one and, in a tree, the edges that close cycles.
static u32 count_pieces(Subgraph *s) {
    u32 pieces = 0, cycles = 0;
    for (u32 node = 0; node < s->node_count; node++) {
        s->groups[node] = node;
        pieces += has_node(s, node);
    }
    for (u32 node = 0; node < s->node_count; node++) {
        EACH_OUT (edge, s, node) {
            u32 one = group_of(s, node), other = group_of(s, s->heads[edge]);
            s->groups[one] = other;
            pieces -= one != other;
            cycles += one == other && s->shape.is_tree;
            s->is_suspect[edge] |= one == other && s->shape.is_tree;
        }
    }
    if (pieces == 1)
        return cycles;
    for (u32 node = 0; node < s->node_count; node++)
        if (!pieces || (has_node(s, node) && s->entries[node] + s->exits[node] < 2))
            suspect_node(s, node);
    for (u32 edge = 0; edge < s->edge_count; edge++)
        s->is_suspect[edge] |= s->tails[edge] != NONE &&
                               (has_node(s, s->tails[edge]) || has_node(s, s->heads[edge])) &&
                               group_of(s, s->tails[edge]) != group_of(s, s->heads[edge]);
    return cycles + (pieces ? pieces - 1 : 1);
}

// By how many edges a node is off, on the side of its entries or its exits.
static i64 surplus_at(const Subgraph *s, u32 node, bool is_entry) {
    if (!has_node(s, node) || (!is_entry && s->kind != KIND_PATH))
        return 0;
    i64 entries = (i64)s->entries[node] + (node == end_node(s, 0)) - 1;
    i64 exits = s->kind == KIND_PATH ? (i64)s->exits[node] + (node == end_node(s, 1)) - 1 : 0;
    return !s->shape.is_directed ? entries + exits : is_entry ? entries : exits;
}

static u32 count_wrong_degrees(Subgraph *s) {
    u32 faults = 0;
    for (u32 node = 0; node < s->node_count; node++)
        faults += (u32)(abs128(surplus_at(s, node, true)) +
                        (s->shape.is_directed ? abs128(surplus_at(s, node, false)) : 0));
    for (u32 edge = 0; edge < s->edge_count && faults; edge++) {
        i64 sign = s->values[edge] ? 1 : -1;
        s->is_suspect[edge] |= sign * surplus_at(s, s->heads[edge], true) > 0 ||
                               sign * surplus_at(s, s->tails[edge], false) > 0;
    }
    if (faults)
        suspect_ends(s);
    return faults;
}

u32 count_graph_faults(Subgraph *s, const i64 *values) {
    s->values = values;
    for (u32 slot = 0; slot < slot_count(s); slot++)
        s->is_suspect[slot] = false;
    u32 faults = list_edges(s);
    if (s->kind == KIND_DAG)
        return faults + count_unsorted(s);
    if (s->kind == KIND_REACHABLE)
        return faults + count_unreached(s);
    return faults + count_pieces(s) + (s->shape.end_count ? count_wrong_degrees(s) : 0);
}

bool test_graph(const Valuation *v, const Constraint *c) {
    Arena mark = v->context->scratch;
    Subgraph s = new_subgraph(v->model, c, v->context, &v->context->scratch);
    i64 *values = SCRATCH_IN(v->context, i64, slot_count(&s)), *next = values;
    for (u32 argument = GRAPH_EDGES; argument < GRAPH_ROOT + s.shape.end_count; argument++) {
        TermArray terms = array_argument(v->model, c, argument);
        for (u32 i = 0; i < terms.count; i++)
            *next++ = value_of(v, terms.terms[i]);
    }
    bool holds = !count_graph_faults(&s, values);
    rewind_arena(&v->context->scratch, mark);
    return holds;
}
