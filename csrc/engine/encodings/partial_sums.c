// Splits a long equation. A reason then names a few partial sums instead of every term, and a
// learnt clause holds for all the ways to reach their bounds.
#include <math.h>

#include "engine/core/variables.h"
#include "engine/encodings/long_sums.h"
#include "engine/propagators/linear.h"

enum { LONGEST_WHOLE_SUM = 100 };

// Adds the part to `total`, as a new variable.
static void name_part(Engine *e, Sum part, Sum *total) {
    i128 undivided = part.items[0].coefficient;
    divide_sum(&part);
    SumBounds bounds = sum_bounds(e, part);
    View name = view_of_var(new_variable(e, bounds.least, bounds.greatest));
    define_debug_value(e, name, part);
    sum_add_view(e, total, undivided / part.items[0].coefficient, name);
    sum_add_view(e, &part, -1, name);
    normalize_sum(e, &part);
    post_sum_le(e, part, LIT_TRUE);
    post_sum_le(e, negated_sum(e, part), LIT_TRUE);
}

static i128 reach(const Engine *e, Summand summand) {
    Operand x = summand_operand(summand);
    return summand.coefficient * ((i128)operand_ub(e, x) - operand_lb(e, x));
}

// Takes out the summand that can vary most, which in a definition is the total.
static Summand take_widest(const Engine *e, Sum *sum) {
    assert(sum->count > 0);
    u32 widest = 0;
    for (u32 i = 1; i < sum->count; i++)
        widest = reach(e, sum->items[i]) > reach(e, sum->items[widest]) ? i : widest;
    Summand summand = sum->items[widest];
    sum->count--;
    memmove(sum->items + widest, sum->items + widest + 1, (sum->count - widest) * sizeof(Summand));
    return summand;
}

void split_long_sum(Engine *e, Sum *sum) {
    if (!e->settings.simplify || !e->settings.learning || sum->count <= LONGEST_WHOLE_SUM)
        return;
    Sum rest = copy_sum(e, *sum);
    Summand widest = take_widest(e, &rest);
    if (!is_narrow_sum(e, rest))
        return;
    u32 parts = (u32)sqrt(rest.count);
    Sum total = new_sum(e, parts + 1);
    total.constant = rest.constant;
    sum_add(e, &total, widest.coefficient, summand_operand(widest));
    for (u64 i = 0; i < parts; i++) {
        u32 first = (u32)(i * rest.count / parts);
        u32 size = (u32)((i + 1) * rest.count / parts) - first;
        name_part(e, (Sum){rest.items + first, size, size, 0}, &total);
    }
    normalize_sum(e, &total);
    *sum = total;
}
