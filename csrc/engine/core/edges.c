#include "engine/core/edges.h"

#include "engine/core/propagator.h"

static void add_direction(Engine *e, Var source, Var target, i64 offset, Lit enabled) {
    Side *side = &e->sides[source];
    if (enabled != LIT_TRUE) {
        Hooks *hooks = hooks_of(e, enabled);
        VEC_PUSH(e, hooks->edges, (EdgeRef){source, side->edges.size});
    }
    VEC_PUSH(e, side->edges, (Edge){offset, target, enabled});
    VEC_PUSH(e, e->new_edge_sources, source);
}

void add_edge(Engine *e, Var source, Var target, i64 offset, Lit enabled) {
    assert(e->level == 0);
    assert(source >> 1 != target >> 1 && abs128(offset) <= NARROW_LIMIT);
    if (is_false(e, enabled))
        return;
    enabled = is_true(e, enabled) ? LIT_TRUE : enabled;
    add_direction(e, source, target, offset, enabled);
    add_direction(e, negate(target), negate(source), offset, enabled);
    e->stats.propagators++;
}

// Depth-first post-order over the enabled edges, from the new sources.
static u32 order_sources(Engine *e, Var *order) {
    bool *visited = SCRATCH(e, bool, 2 * (size_t)e->int_count);
    EdgeRef *path = SCRATCH(e, EdgeRef, 2 * (size_t)e->int_count);
    u32 count = 0;
    VEC_EACH (start, e->new_edge_sources) {
        u32 depth = 0;
        if (!visited[*start])
            path[depth++] = (EdgeRef){*start, 0};
        visited[*start] = true;
        while (depth) {
            EdgeRef *top = &path[depth - 1];
            if (top->index == e->sides[top->source].edges.size) {
                order[count++] = path[--depth].source;
                continue;
            }
            Edge edge = e->sides[top->source].edges.items[top->index++];
            if (is_true(e, edge.enabled) && !visited[edge.target]) {
                visited[edge.target] = true;
                path[depth++] = (EdgeRef){edge.target, 0};
            }
        }
    }
    return count;
}

// In topological order a chain of precedences takes one pass; in any other, up to one per link.
bool start_edges(Engine *e) {
    Var *order = SCRATCH(e, Var, 2 * (size_t)e->int_count);
    u32 count = order_sources(e, order);
    e->new_edge_sources.size = 0;
    while (count--)
        if (!propagate_edges(e, order[count]))
            return false;
    return true;
}

void explain_edge(Engine *e, Reason reason, Goal goal) {
    assert(reason.data < edges_from(e, reason.owner)->size);
    Var source = reason.owner;
    Edge edge = e->sides[source].edges.items[reason.data];
    if (reason.kind == REASON_EDGE) {
        because(e, edge.enabled);
        because_var_ge(e, source, saturated_add(goal.atom.bound, -edge.offset));
        return;
    }
    i64 upper = -var_lb_at(e, negate(edge.target), goal.position);
    because_var_ge(e, negate(edge.target), -upper);
    because_var_ge(e, source, saturated_add(upper + 1, -edge.offset));
}
