// result = array[index], for integers and Booleans.
#include "post/element.h"

#include "post/function.h"
#include "post/sum.h"
#include "propagators/element.h"

Lit *index_literals(Engine *e, Operand index, u32 count) {
    restrict_operand(e, index, (Ranges){&(Range){1, count}, count > 0});
    if (!is_literal(index))
        encode(e, index.view);
    Lit *chosen = SCRATCH(e, Lit, count);
    for (u32 i = 0; i < count; i++)
        chosen[i] = operand_eq_literal(e, index, (i64)i + 1);
    return chosen;
}

static bool post_if_constant(Engine *e, const Lit *chosen, TermArray items, Operand result) {
    Case *cases = SCRATCH(e, Case, items.count);
    u32 count = 0;
    for (u32 i = 0; i < items.count; i++) {
        if (is_false(e, chosen[i]))
            continue;
        Operand item = term_operand(e, items.terms[i]);
        if (!operand_is_fixed(e, item))
            return false;
        cases[count++] = (Case){operand_lb(e, item), chosen[i]};
    }
    post_cases(e, result, cases, count);
    return true;
}

static void post_element(Engine *e, const Call *call) {
    TermArray items = arg_array(call, 1);
    const Lit *chosen = index_literals(e, arg_operand(e, call, 0), items.count);
    Operand result = arg_operand(e, call, 2);
    if (post_if_constant(e, chosen, items, result))
        return;
    // Against a constant or between Booleans, each choice is a clause or two.
    bool is_clausal = operand_is_fixed(e, result) || call->variant == KIND_BOOL;
    Choice *choices = SCRATCH(e, Choice, items.count);
    u32 count = 0;
    for (u32 i = 0; i < items.count; i++) {
        if (is_clausal || is_true(e, chosen[i]))
            post_equal(e, term_operand(e, items.terms[i]), result, chosen[i]);
        else if (!is_false(e, chosen[i]))
            choices[count++] = (Choice){term_view(e, items.terms[i]), chosen[i]};
    }
    if (count)
        add_element(e, arg_view(e, call, 2), choices, count);
}

const Poster element_posters[] = {
    {"array_int_element", post_element, FORM_PLAIN, KIND_INT, NULL},
    {"array_var_int_element", post_element, FORM_PLAIN, KIND_INT, NULL},
    {"array_bool_element", post_element, FORM_PLAIN, KIND_BOOL, NULL},
    {"array_var_bool_element", post_element, FORM_PLAIN, KIND_BOOL, NULL},
    {0},
};
