// Prepares the search on the order of tasks.
#include "engine/core/propagate.h"
#include "engine/search/search.h"
#include "lower/tasks.h"

bool engine_has_tasks(const Engine *e) {
    if (!e->solution_size) // it has not been loaded, or ended on the way
        return false;
    EACH_CONSTRAINT (index, model_of(e))
        if (is_resource(constraint_at(model_of(e), index)))
            return true;
    return false;
}

static void collect_task_orders(Engine *e) {
    const Model *m = model_of(e);
    bool *is_listed = SCRATCH(e, bool, e->int_count);
    Var *starts = SCRATCH(e, Var, e->int_count);
    u32 count = 0;
    EACH_CONSTRAINT (index, m) {
        if (!is_resource(constraint_at(m, index)))
            continue;
        TermArray terms = array_argument(m, constraint_at(m, index), 0);
        for (u32 i = 0; i < terms.count; i++) {
            Operand start = term_operand(e, terms.terms[i]);
            if (is_literal(start) || is_listed[start.view.var >> 1])
                continue;
            is_listed[start.view.var >> 1] = true;
            starts[count++] = start.view.var;
        }
    }
    collect_orders(e, &e->search->orders, starts, count);
}

Outcome engine_order_tasks(Engine *e, uint32_t *pairs) {
    ENTER(e);
    settle_at_root(e);
    name_debug_step(e, "cliques of tasks");
    post_task_cliques(e);
    propagate_root(e);
    collect_task_orders(e);
    *pairs = e->search->orders.pairs.size;
    return OUTCOME_OK;
}
