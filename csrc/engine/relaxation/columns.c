// From the engine's variables to the columns of the linear program, and back.
#include "engine/relaxation/relaxation.h"

static u32 look_up(IndexVec map, u32 subject) {
    return subject >> 1 < map.size ? map.items[subject >> 1] : NONE;
}

u32 find_column(const Relaxation *relaxation, u32 subject, bool is_literal) {
    return look_up(is_literal ? relaxation->boolean_columns : relaxation->integer_columns, subject);
}

static const Definition *find_definition(const Relaxation *relaxation, Lit literal) {
    u32 index = look_up(relaxation->boolean_definitions, literal);
    return index == NONE ? NULL : &relaxation->definitions.items[index];
}

bool is_relaxed_literal(const Relaxation *relaxation, Lit literal) {
    return find_column(relaxation, literal, true) != NONE || find_definition(relaxation, literal);
}

static u32 new_column(Engine *e, u32 subject, ColumnKind kind, i64 origin, i64 width) {
    Relaxation *relaxation = e->relaxation;
    Combination *combination = &relaxation->combination;
    VEC_PUSH(e, relaxation->columns, (LpColumn){subject, kind, origin, width, 0, width});
    VEC_PUSH(e, combination->coefficients, 0);
    VEC_PUSH(e, combination->is_listed, false);
    VEC_RESERVE(e, combination->support, relaxation->columns.size);
    return relaxation->columns.size - 1;
}

u32 new_conjunction(Engine *e, const Lit *literals, u32 count) {
    LitVec *conjunctions = &e->relaxation->conjunctions;
    u32 start = conjunctions->size;
    for (u32 i = 0; i < count; i++)
        VEC_PUSH(e, *conjunctions, literals[i]);
    VEC_PUSH(e, *conjunctions, NONE);
    return new_column(e, start, COLUMN_CONJUNCTION, 0, 1);
}

static u32 column_for(Engine *e, u32 subject, bool is_literal) {
    Relaxation *relaxation = e->relaxation;
    u32 *cell = &(is_literal ? relaxation->boolean_columns : relaxation->integer_columns)
                     .items[subject >> 1];
    if (*cell == NONE && is_literal)
        *cell = new_column(e, subject, COLUMN_LITERAL, 0, 1);
    else if (*cell == NONE)
        *cell = new_column(e, subject, COLUMN_INTEGER, var_lb(e, subject),
                           var_ub(e, subject) - var_lb(e, subject));
    return *cell;
}

void substitute_literal(Engine *e, Lit literal) {
    Relaxation *relaxation = e->relaxation;
    Combination *sum = &relaxation->combination;
    assert(!is_relaxed_literal(relaxation, literal));
    i64 sign = literal & 1 ? -1 : 1;
    Definition definition = {relaxation->defining_entries.size, sum->support.size,
                             (literal & 1) - sign * (i64)sum->limit};
    VEC_EACH (column, sum->support)
        VEC_PUSH(e, relaxation->defining_entries,
                 (RowEntry){sign * (i64)sum->coefficients.items[*column], *column});
    relaxation->boolean_definitions.items[literal >> 1] = relaxation->definitions.size;
    VEC_PUSH(e, relaxation->definitions, definition);
    clear_combination(sum);
}

static i64 root_bound(const Engine *e, u32 subject, bool is_literal) {
    return is_literal ? is_root_true(e, subject) : var_root_lb(e, subject);
}

void combine_subject(Engine *e, i128 coefficient, u32 subject, bool is_literal) {
    Relaxation *relaxation = e->relaxation;
    Combination *sum = &relaxation->combination;
    if (subject & 1) {
        sum->limit -= is_literal ? coefficient : 0;
        coefficient = -coefficient;
        subject = negate(subject);
    }
    const Definition *definition = is_literal ? find_definition(relaxation, subject) : NULL;
    if (definition) {
        const RowEntry *entries = relaxation->defining_entries.items + definition->first;
        for (u32 i = 0; i < definition->count; i++)
            combine_column(sum, entries[i].column, coefficient * entries[i].coefficient);
        sum->limit -= coefficient * definition->constant;
        return;
    }
    u32 column = relaxation->is_built ? find_column(relaxation, subject, is_literal)
                                      : column_for(e, subject, is_literal);
    if (column != NONE) {
        combine_column(sum, column, coefficient);
        sum->limit -= coefficient * relaxation->columns.items[column].origin;
    } else if (coefficient > 0) { // a cut does without it, by taking its least contribution
        sum->limit -= coefficient * root_bound(e, subject, is_literal);
    } else {
        sum->limit -= coefficient * (is_literal - root_bound(e, negate(subject), is_literal));
    }
}

static double subject_value(const Engine *e, u32 subject, bool is_literal) {
    const Relaxation *relaxation = e->relaxation;
    const Definition *definition = is_literal ? find_definition(relaxation, subject) : NULL;
    u32 column = find_column(relaxation, subject, is_literal);
    if (column == NONE && !definition)
        return (double)root_bound(e, subject, is_literal);
    double value;
    if (definition) {
        const RowEntry *entries = relaxation->defining_entries.items + definition->first;
        value = (double)definition->constant;
        for (u32 i = 0; i < definition->count; i++)
            value += (double)entries[i].coefficient * relaxation->point.items[entries[i].column];
    } else {
        value = (double)relaxation->columns.items[column].origin + relaxation->point.items[column];
    }
    return subject & 1 ? is_literal - value : value;
}

double relaxed_value(const Engine *e, Operand x) {
    double value = subject_value(e, is_literal(x) ? x.literal : x.view.var, is_literal(x));
    return (double)x.view.scale * value + (double)x.view.offset;
}

// An equality literal knows best: the mean of 1 and 3 is no vote for 2.
static double relaxed_distance(const Engine *e, Operand x, i64 value) {
    const Relaxation *relaxation = e->relaxation;
    i64 inner;
    if (!var_value(x.view, value, &inner))
        return 1;
    Lit equals = is_literal(x) ? x.literal ^ !inner : find_eq_literal(e, x.view.var, inner);
    if (equals != NONE && is_relaxed_literal(relaxation, equals))
        return fmin(fabs(1 - subject_value(e, equals, true)), 1);
    if (is_literal(x) || find_column(relaxation, x.view.var, false) == NONE)
        return -1;
    double distance = fabs(subject_value(e, x.view.var, false) - (double)inner);
    return distance / (distance + 1);
}

void engine_relaxed_distances(const Engine *e, const int32_t *terms, const int64_t *values,
                              uint32_t count, double *distances) {
    for (u32 i = 0; i < count; i++)
        distances[i] =
            has_relaxation(e) ? relaxed_distance(e, operand_of(e, terms[i]), values[i]) : -1;
}
