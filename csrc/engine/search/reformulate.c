// Changes to the model between runs. Each goes back to the root first.
#include "engine/core/variables.h"
#include "engine/encodings/linear.h"
#include "engine/search/search.h"

static Sum sum_at_root(Engine *e, const int32_t *terms, const int64_t *weights, uint32_t count) {
    return_to_root(e);
    Sum sum = new_sum(e, count + 1);
    for (u32 i = 0; i < count; i++)
        sum_add(e, &sum, weights[i], operand_of(e, terms[i]));
    normalize_sum(e, &sum);
    return sum;
}

Outcome engine_add_sum(Engine *e, const int32_t *terms, const int64_t *weights, uint32_t count,
                       int32_t *total) {
    ENTER(e);
    Sum sum = sum_at_root(e, terms, weights, count);
    name_debug_step(e, "add_sum");
    SumBounds bounds = sum_bounds(e, sum);
    assert(!bounds.least_is_open && !bounds.greatest_is_open);
    View result = view_of_var(new_variable(e, bounds.least, bounds.greatest));
    define_debug_value(e, result, sum);
    *total = name_operand(e, view_operand(result));
    sum_add_view(e, &sum, -1, result);
    post_sum_eq(e, sum, LIT_TRUE);
    propagate_root(e);
    return OUTCOME_OK;
}

Outcome engine_limit_sum(Engine *e, const int32_t *terms, const int64_t *weights, uint32_t count,
                         int64_t limit) {
    ENTER(e);
    Sum sum = sum_at_root(e, terms, weights, count);
    sum.constant -= limit;
    name_debug_step(e, "limit_sum");
    if (has_debug_solution(e))
        check_debug_sum(e, sum, LIT_TRUE, "an inequality");
    post_sum_le(e, sum, LIT_TRUE);
    propagate_root(e);
    return OUTCOME_OK;
}

bool engine_has_met_limit(const Engine *e) {
    return e->limit_reached;
}

void engine_root_bounds(const Engine *e, const int32_t *terms, uint32_t count, int64_t *bounds) {
    for (u32 i = 0; i < count; i++, bounds += 2) {
        if (!e->solution_size) { // it ended while loading
            bounds[0] = -VALUE_LIMIT;
            bounds[1] = VALUE_LIMIT;
            continue;
        }
        Operand x = operand_of(e, terms[i]);
        if (is_literal(x)) {
            bounds[0] = view_value(x.view, is_root_true(e, x.literal));
            bounds[1] = view_value(x.view, !is_root_true(e, negate(x.literal)));
        } else {
            bounds[0] = view_value(x.view, var_root_lb(e, x.view.var));
            bounds[1] = view_value(x.view, var_root_ub(e, x.view.var));
        }
    }
}
