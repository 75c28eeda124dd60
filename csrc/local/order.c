// Levels for the nodes, by a depth-first search along what each one reads.
#include "local/graph.h"

enum { UNSEEN, OPEN, CLOSED };

typedef struct {
    u32 node, next;
} Frame;

// The variable that the node reads in this place: its slots, its literal, and an element's items.
// TERM_FALSE where it writes instead, and NONE after the last.
static u32 variable_read(const LocalSearch *ls, const Node *node, u32 place) {
    if (place < node->count)
        return defines_slot(ls, node, place) ? TERM_FALSE : variable_in(node, place);
    if (place == node->count) {
        const Variable *x = variable_at(ls, term_of(node->enforcement));
        bool is_own = x->definer == number_of(ls, node) && x->slot == LITERAL_SLOT;
        return is_own ? TERM_FALSE : term_of(node->enforcement);
    }
    const Model *m = ls->model;
    if (!node->measure->items ||
        argument_at(m, source_of(ls, node), node->measure->items)->type == ARGUMENT_CONSTANTS)
        return NONE;
    TermArray items = array_argument(m, source_of(ls, node), node->measure->items);
    place -= node->count + 1;
    return place < items.count ? root_of(m, items.terms[place]) : NONE;
}

static void level_from(LocalSearch *ls, u32 first, u8 *marks, Frame *stack) {
    u32 depth = 0;
    stack[depth++] = (Frame){first, 0};
    marks[first] = OPEN;
    while (depth) {
        Frame *frame = &stack[depth - 1];
        Node *node = node_at(ls, frame->node);
        u32 variable = variable_read(ls, node, frame->next);
        spend(ls, 1);
        if (variable == NONE) {
            marks[stack[--depth].node] = CLOSED;
            poll_stop(ls);
            continue;
        }
        Variable *x = variable_at(ls, variable);
        if (x->definer != NONE && marks[x->definer] == UNSEEN) {
            marks[x->definer] = OPEN;
            stack[depth++] = (Frame){x->definer, 0};
            continue;
        }
        if (x->definer != NONE && marks[x->definer] == OPEN)
            x->definer = NONE;
        if (x->definer != NONE && node_at(ls, x->definer)->level >= node->level)
            node->level = node_at(ls, x->definer)->level + 1;
        frame->next++;
    }
}

void order_nodes(LocalSearch *ls) {
    const Model *m = ls->model;
    u8 *marks = SCRATCH(ls, u8, ls->nodes.size);
    Frame *stack = SCRATCH(ls, Frame, ls->nodes.size);
    // A cycle is cut where it is entered, and the model's own definitions have none.
    for (Term root = 0; root < m->terms.size; root++) {
        u32 definer = variable_at(ls, root)->definer;
        if (definer != NONE && m->definitions.constraints[root] == NONE && !marks[definer])
            level_from(ls, definer, marks, stack);
    }
    u32 levels = 1;
    for (u32 index = 0; index < ls->nodes.size; index++) {
        if (!marks[index])
            level_from(ls, index, marks, stack);
        levels = (u32)max64(levels, node_at(ls, index)->level + 1);
    }
    ls->queues = memset(ALLOCATE(ls, u32, levels), 0xff, levels * sizeof(u32));
    ls->waiting_levels = ALLOCATE(ls, u64, levels / 64 + 1);
}
