// The predicates that define the integers which MiniZinc introduces.
#include "adaptive/relations/rows.h"
#include "lower/tabulate.h"

typedef enum { COPY, SUM, LINEAR, ARITHMETIC, EXTREME, ELEMENT, ELEMENT_2D } Shape;

struct Function {
    const char *predicate;
    Shape shape;
    i32 result; // the argument; a copy or a linear equation also yields its other terms
    Arithmetic operation;
};

static const Function FUNCTIONS[] = {
    {"int_eq", COPY, 1, 0},
    {"bool_eq", COPY, 1, 0},
    {"bool2int", COPY, 1, 0},
    {"int_plus", SUM, 2, 0},
    {"int_lin_eq", LINEAR, 2, 0},
    {"bool_lin_eq", LINEAR, 2, 0},
    {"int_abs", ARITHMETIC, 1, ABSOLUTE},
    {"int_times", ARITHMETIC, 2, PRODUCT},
    {"int_div", ARITHMETIC, 2, QUOTIENT},
    {"int_mod", ARITHMETIC, 2, REMAINDER},
    {"int_pow", ARITHMETIC, 2, POWER_OF},
    {"int_pow_fixed", ARITHMETIC, 2, POWER_OF},
    {"int_max", ARITHMETIC, 2, GREATEST},
    {"int_min", ARITHMETIC, 2, LEAST},
    {"array_int_maximum", EXTREME, 0, GREATEST},
    {"array_int_minimum", EXTREME, 0, LEAST},
    {"array_int_element", ELEMENT, 2, 0},
    {"array_var_int_element", ELEMENT, 2, 0},
    {"array_bool_element", ELEMENT, 2, 0},
    {"array_var_bool_element", ELEMENT, 2, 0},
    {"adaptive_element_2d", ELEMENT_2D, 4, 0},
};

bool is_group(const FznModel *model, const FznGroup *group, const char *name) {
    return strlen(name) == group->name.length &&
           !memcmp(name, model->text.items + group->name.start, group->name.length);
}

const Function *find_function(const FznModel *model, const FznGroup *group) {
    for (size_t i = 0; i < sizeof FUNCTIONS / sizeof *FUNCTIONS; i++)
        if (is_group(model, group, FUNCTIONS[i].predicate))
            return &FUNCTIONS[i];
    return NULL;
}

bool is_element(Row row) {
    return row.function && row.function->shape >= ELEMENT;
}

bool determines(const FznModel *model, Row row, i32 term) {
    if (!row.function)
        return false;
    u32 occurrences = 0;
    EACH_TERM (other, model, row)
        occurrences += other == term;
    if (occurrences != 1)
        return false;
    if (row.function->shape == COPY || row.arguments[row.function->result].first == term)
        return true;
    if (row.function->shape != LINEAR)
        return false;
    Argument terms = argument_of(model, row, 1);
    for (u32 i = 0; i < terms.count; i++)
        if (terms.terms[i] == term)
            return model->lower.items[argument_of(model, row, 0).terms[i]] != 0;
    return false;
}

static Result solve_linear(const FznModel *model, Row row, i32 term, const i64 *values,
                           i128 *result) {
    Argument weights = argument_of(model, row, 0);
    Argument terms = argument_of(model, row, 1);
    i128 divisor = -1;
    i128 rest = row.arguments[2].first == term ? 0 : values[row.arguments[2].first];
    for (u32 i = 0; i < terms.count; i++) {
        i128 weight = values[weights.terms[i]];
        if (terms.terms[i] == term)
            divisor = weight;
        else if (__builtin_sub_overflow(rest, weight * values[terms.terms[i]], &rest))
            return RESULT_TOO_LARGE;
    }
    if (rest != saturate(rest))
        return RESULT_TOO_LARGE;
    *result = abs128(divisor) == 1 ? rest * divisor : (i64)rest / (i64)divisor;
    return *result * divisor == rest ? RESULT_FOUND : RESULT_NONE;
}

static Result look_up(Argument array, i128 place, const i64 *values, i128 *result) {
    if (place < 0 || place >= array.count)
        return RESULT_NONE;
    *result = values[array.terms[(u32)place]];
    return RESULT_FOUND;
}

static Result compute(const FznModel *model, Row row, i32 term, const i64 *values, i128 *result) {
    Arithmetic operation = row.function->operation;
    const FznArgument *at = row.arguments;
    switch (row.function->shape) {
    case COPY:
        *result = values[at[at[0].first == term].first];
        break;
    case SUM:
        *result = (i128)values[at[0].first] + values[at[1].first];
        break;
    case LINEAR:
        return solve_linear(model, row, term, values, result);
    case ARITHMETIC:
        *result = evaluate_arithmetic(operation, values[at[0].first], values[at[1].first]);
        break;
    case EXTREME: {
        Argument items = argument_of(model, row, 1);
        if (look_up(items, 0, values, result) == RESULT_NONE)
            return RESULT_NONE;
        for (u32 i = 1; i < items.count; i++)
            *result = evaluate_arithmetic(operation, (i64)*result, values[items.terms[i]]);
        break;
    }
    case ELEMENT:
        return look_up(argument_of(model, row, 1), (i128)values[at[0].first] - 1, values, result);
    case ELEMENT_2D: {
        i128 line = values[at[0].first], column = values[at[1].first], width = values[at[2].first];
        if (line < 1 || column < 1 || column > width)
            return RESULT_NONE;
        return look_up(argument_of(model, row, 3), (line - 1) * width + column - 1, values, result);
    }
    }
    return RESULT_FOUND;
}

Result solve_row(const FznModel *model, Row row, i32 term, i64 *values) {
    i128 result = 0;
    Result outcome = compute(model, row, term, values, &result);
    if (outcome == RESULT_FOUND && abs128(result) >= VALUE_LIMIT)
        return RESULT_TOO_LARGE;
    values[term] = (i64)result;
    return outcome;
}
