// result = array[index], for integers and Booleans, in one dimension or two.
#include "lower/element.h"

#include "engine/core/variables.h"
#include "engine/encodings/domain_equation.h"
#include "engine/encodings/function.h"
#include "engine/encodings/table.h"
#include "engine/propagators/element.h"
#include "engine/propagators/element_values.h"
#include "engine/propagators/lookup.h"

// Variable items are filtered value by value on request, up to so many pairs of item and value.
enum { MAX_VALUE_CELLS = 1 << 20 };
enum { LARGE_MODEL_CLAUSES = 400000 };

Lit *index_literals(Engine *e, Operand index, u32 count) {
    restrict_operand(e, index, (Ranges){&(Range){1, count}, count > 0});
    if (!is_literal(index))
        encode(e, index.view);
    Lit *chosen = SCRATCH(e, Lit, count);
    for (u32 i = 0; i < count; i++)
        chosen[i] = operand_eq_literal(e, index, (i64)i + 1);
    return chosen;
}

typedef struct {
    Column index;
    Term index_term; // read only if the index is a literal
    TermArray items;
    Term result;
    Strength strength;
} Access;

static Column index_column(Engine *e, Operand index, u32 count) {
    return (Column){index, index_literals(e, index, count), count};
}

static bool post_if_constant(Engine *e, const Access *access) {
    Case *cases = SCRATCH(e, Case, access->items.count);
    u32 count = 0;
    for (u32 i = 0; i < access->items.count; i++) {
        if (is_false(e, access->index.literals[i]))
            continue;
        Operand item = term_operand(e, access->items.terms[i]);
        if (!operand_is_fixed(e, item))
            return false;
        cases[count++] = (Case){operand_lb(e, item), access->index.literals[i]};
    }
    post_cases(e, term_operand(e, access->result), cases, count);
    return true;
}

static bool wants_values(const Engine *e, const Access *access, Operand result) {
    i128 span = (i128)operand_ub(e, result) - operand_lb(e, result) + 1;
    return access->strength == STRENGTH_DOMAIN && span * access->items.count <= MAX_VALUE_CELLS &&
           (is_literal(result) || is_encodable(e, result.view));
}

static void post_values(Engine *e, const Access *access, Operand result) {
    i64 least = operand_lb(e, result);
    u32 span = (u32)(operand_ub(e, result) - least) + 1;
    Operand *items = SCRATCH(e, Operand, access->items.count);
    for (u32 i = 0; i < access->items.count; i++) {
        if (is_false(e, access->index.literals[i]))
            continue;
        items[i] = term_operand(e, access->items.terms[i]);
        if (!is_literal(items[i]) && is_encodable(e, items[i].view))
            encode(e, items[i].view);
    }
    if (!is_literal(result))
        encode(e, result.view);
    Lit *values = SCRATCH(e, Lit, span);
    for (u32 i = 0; i < span; i++)
        values[i] = operand_eq_literal(e, result, least + i);
    add_element_values(e, access->index, items, (Column){result, values, span}, least);
}

static void post_bounds(Engine *e, const Access *access) {
    View *items = SCRATCH(e, View, access->items.count);
    for (u32 i = 0; i < access->items.count; i++)
        items[i] = is_false(e, access->index.literals[i]) ? constant_view(0)
                                                          : term_view(e, access->items.terms[i]);
    Operand index = access->index.operand;
    View place = is_literal(index) ? term_view(e, access->index_term) : index.view;
    add_element(e, place, access->index.literals, items, access->items.count,
                term_view(e, access->result));
}

// The cells if all are constants whose negations fit, and the last row is whole; else null.
static i64 *constant_cells(Engine *e, TermArray items, u32 width) {
    i64 *cells = SCRATCH(e, i64, items.count);
    for (u32 i = 0; i < items.count; i++) {
        Operand item = term_operand(e, items.terms[i]);
        cells[i] = operand_lb(e, item);
        if (!operand_is_fixed(e, item) || abs128(cells[i]) > NARROW_LIMIT)
            return NULL;
    }
    return items.count % width ? NULL : cells;
}

// Clauses need a literal per result, and are no slower. So this is only to save memory.
static bool post_if_cost_in_large_model(Engine *e, const Access *access) {
    Operand result = term_operand(e, access->result);
    if (e->stats.clauses < LARGE_MODEL_CLAUSES || access->strength == STRENGTH_DOMAIN ||
        is_literal(result) || eq_slot_count(e, result.view.var) || !is_narrow(e, result.view))
        return false;
    const i64 *cells = constant_cells(e, access->items, 1);
    if (cells)
        add_lookup(e, index_column(e, view_operand(constant_view(1)), 1), access->index, cells,
                   result.view);
    return cells != NULL;
}

static bool is_between_literals(const Engine *e, const Access *access) {
    for (u32 i = 0; i < access->items.count; i++)
        if (term_as_literal(model_of(e), access->items.terms[i]) == NONE)
            return false;
    return term_as_literal(model_of(e), access->result) != NONE;
}

static void post_access(Engine *e, const Access *access) {
    if (post_if_cost_in_large_model(e, access) || post_if_constant(e, access))
        return;
    Operand result = term_operand(e, access->result);
    bool is_settled = operand_is_fixed(e, result) || operand_is_fixed(e, access->index.operand);
    // Against a constant or between Booleans, each choice is a clause or two.
    if (is_settled || is_between_literals(e, access)) {
        for (u32 i = 0; i < access->items.count; i++)
            if (!is_false(e, access->index.literals[i]))
                post_equal(e, term_operand(e, access->items.terms[i]), result,
                           access->index.literals[i]);
    } else {
        post_bounds(e, access);
    }
    if (!is_settled && wants_values(e, access, result))
        post_values(e, access, result);
}

void lower_element(Engine *e, const Call *call) {
    if (post_if_large_element(e, call))
        return;
    TermArray items = arg_array(call, 1);
    Column index = index_column(e, arg_operand(e, call, 0), items.count);
    post_access(e, &(Access){index, arg_term(call, 0), items, arg_term(call, 2), call->strength});
}

// A result with more values than its indices have is taken for a cost, of which only bounds matter,
// unless something has asked for its literals.
static bool is_cost(const Engine *e, const Call *call, const Operand *xs, Ranges values) {
    if (is_literal(xs[2]) || call->strength == STRENGTH_DOMAIN)
        return false;
    return call->strength == STRENGTH_BOUNDS ||
           (!is_fully_encoded(e, xs[2].view.var) &&
            values.count > max64(operand_size(e, xs[0]), operand_size(e, xs[1])));
}

static void post_matrix(Engine *e, const Call *call, Column row, Column column, const i64 *cells) {
    Operand xs[] = {row.operand, column.operand, arg_operand(e, call, 4)};
    u32 count = row.count * column.count;
    Ranges values =
        distinct_values(e, memcpy(SCRATCH(e, i64, count), cells, count * sizeof(i64)), count);
    if (is_cost(e, call, xs, values)) {
        Range hull = {values.ranges[0].low, values.ranges[values.count - 1].high};
        restrict_operand(e, xs[2], (Ranges){&hull, 1});
        add_lookup(e, row, column, cells, xs[2].view);
        return;
    }
    Table table = {xs, 3, count, SCRATCH(e, i64, 3 * (size_t)count)};
    for (u32 i = 0; i < count; i++)
        memcpy(table.cells + 3 * (size_t)i,
               (i64[]){i / column.count + 1, i % column.count + 1, cells[i]}, 3 * sizeof(i64));
    post_table(e, table, false);
}

void lower_element_2d(Engine *e, const Call *call) {
    TermArray items = arg_array(call, 3);
    u32 width = (u32)max64(min64(arg_constant(e, call, 2), items.count), 0);
    if (!width)
        exhaust(e);
    Column row = index_column(e, arg_operand(e, call, 0), (items.count - 1) / width + 1);
    Column column = index_column(e, arg_operand(e, call, 1), width);
    const i64 *cells = constant_cells(e, items, width);
    if (cells) {
        post_matrix(e, call, row, column, cells);
        return;
    }
    Operand place = view_operand(view_of_var(new_variable(e, 1, items.count)));
    Sum sum = new_sum(e, 3);
    sum.constant = -(i64)width;
    sum_add(e, &sum, width, row.operand);
    sum_add(e, &sum, 1, column.operand);
    sum_add(e, &sum, -1, place);
    normalize_sum(e, &sum);
    post_domain_equation(e, sum, STRENGTH_DOMAIN);
    Column index = index_column(e, place, items.count);
    post_access(e, &(Access){index, 0, items, arg_term(call, 4), call->strength});
}
