// For tests: checks a local search's incremental state against one that is built from scratch.
#include "audit/api.h"
#include "local/graph.h"
#include "local/moves.h"
#include "model/meaning.h"

static Outcome rebuild(LocalSearch *fresh, const LocalSearch *ls) {
    ENTER(fresh);
    fresh->model = ls->model;
    build_graph(fresh, ls->values);
    return OUTCOME_OK;
}

static bool equals_rebuilt(const LocalSearch *ls) {
    LocalSearch *fresh = local_new(0);
    bool is_equal = fresh && rebuild(fresh, ls) == OUTCOME_OK &&
                    !memcmp(fresh->values, ls->values, ls->variables.size * sizeof(i64)) &&
                    fresh->violated.size == ls->violated.size;
    for (u32 index = 0; is_equal && index < ls->nodes.size; index++)
        is_equal = node_at(fresh, index)->violation == node_at(ls, index)->violation;
    if (fresh)
        local_free(fresh);
    return is_equal;
}

// A node with a copy of a greedy variable says something else than its constraint.
static bool is_as_in_model(const LocalSearch *ls, const Node *node) {
    bool has_copy = term_of(node->enforcement) >= ls->model->terms.size;
    for (u32 slot = 0; slot < node->count; slot++)
        has_copy |= variable_in(node, slot) >= ls->model->terms.size;
    return !has_copy && node->constraint != NONE && !source_of(ls, node)->breaks_symmetry;
}

Outcome local_audit(LocalSearch *ls, uint32_t moves) {
    ENTER(ls);
    Valuation valuation = {ls->model, ls->values, &ls->context};
    for (u32 move = 0; move < moves; move++) {
        for (u32 left = ls->searched.size ? 1 + draw(ls, 3) : 0; left; left--) {
            Checkpoint before = checkpoint(ls);
            u32 place = draw(ls, 2 * ls->violated.size + 1);
            if (place < ls->violated.size
                    ? propose_remedy(ls, node_at(ls, ls->violated.items[place]))
                    : propose_at_random(ls))
                apply_move(ls, &ls->trial);
            if (one_in(ls, 2))
                roll_back(ls, before);
            else
                commit_changes(ls);
        }
        require(ls, equals_rebuilt(ls));
        VEC_EACH (node, ls->nodes)
            if (is_as_in_model(ls, node))
                require(ls, !node->violation == is_satisfied(&valuation, source_of(ls, node)));
    }
    return OUTCOME_OK;
}
