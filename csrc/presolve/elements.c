// The rules for membership, and for access to arrays.
#include "presolve/presolver.h"

static bool exclude_set(Model *m, Term x, Ranges set) {
    Range *gaps = SCRATCH(m, Range, (size_t)set.count + 1);
    u32 count = 0;
    i128 next = term_min(m, x);
    for (u32 i = 0; i < set.count; i++) {
        if (set.ranges[i].low > next)
            gaps[count++] = (Range){(i64)next, set.ranges[i].low - 1};
        next = max128(next, (i128)set.ranges[i].high + 1);
    }
    if (next <= term_max(m, x))
        gaps[count++] = (Range){(i64)next, term_max(m, x)};
    return restrict_term(m, x, (Ranges){gaps, count});
}

void presolve_member(Presolver *p, Constraint *c) {
    Model *m = p->model;
    Term x = term_argument(m, c, 0);
    Ranges set = set_argument(m, c, 1);
    if (settle_if_fixed(p, c))
        return;
    if (c->enforcement <= LITERAL_TRUE) {
        if (is_unconditional(c) ? restrict_term(m, x, set)
                                : term_is_narrow(m, x) && exclude_set(m, x, set))
            remove_constraint(p, c, SETTLED_CONSTRAINT);
        return;
    }
    if (!term_is_narrow(m, x))
        return;
    Range bounds = bounds_of(m, x);
    u32 first = first_range_reaching(set, bounds.low);
    if (first == set.count || set.ranges[first].low > bounds.high)
        settle_as(p, c, LITERAL_FALSE);
    else if (set.ranges[first].low <= bounds.low && set.ranges[first].high >= bounds.high)
        settle_as(p, c, LITERAL_TRUE);
}

static bool may_equal(const Model *m, Term item, Term result) {
    if (term_is_fixed(m, item))
        return term_contains(m, result, term_min(m, item));
    return term_min(m, item) <= term_max(m, result) && term_max(m, item) >= term_min(m, result);
}

// Whether the result is slope * index + intercept, for the indices so far.
typedef struct {
    u32 points;
    i64 index, value, slope;
    bool fits;
} Line;

static void fit_point(const Model *m, Line *line, i64 index, Term item) {
    i64 value = term_min(m, item);
    line->fits &= term_is_fixed(m, item) && abs128(value) <= AFFINE_LIMIT;
    if (!line->fits)
        return;
    if (!line->points++)
        *line = (Line){1, index, value, 0, true};
    else if (line->points == 2)
        line->slope = (value - line->value) / (index - line->index);
    line->fits = value == line->value + line->slope * (index - line->index);
}

void presolve_element(Presolver *p, Constraint *c) {
    Model *m = p->model;
    Term index = term_argument(m, c, 0), result = result_of(m, c);
    TermArray items = array_argument(m, c, 1);
    if (!narrow_term(m, index, 1, items.count))
        return;
    if (term_is_fixed(m, index)) {
        replace_by_equality(p, c, items.terms[term_min(m, index) - 1], result);
        return;
    }
    if (!term_is_narrow(m, result))
        return;
    VEC(Range) open = {0};
    Range hull = {INT64_MAX, INT64_MIN};
    Line line = {.fits = true};
    EACH_MODEL_VALUE (place, m, index) {
        Term item = items.terms[place - 1];
        m->ticks += 4;
        if (!may_equal(m, item, result))
            continue;
        if (open.size && VEC_LAST(open).high + 1 == place)
            VEC_LAST(open).high = place;
        else
            SCRATCH_PUSH(m, open, (Range){place, place});
        hull = (Range){min64(hull.low, term_min(m, item)), max64(hull.high, term_max(m, item))};
        fit_point(m, &line, place, item);
    }
    bool is_restricted = restrict_term(m, index, (Ranges){open.items, open.size});
    narrow_term(m, result, hull.low, hull.high);
    if (is_restricted && line.fits) {
        remove_constraint(p, c, SIMPLIFIED_FUNCTION);
        append_linear(m, (WeightedTerm[]){{-line.slope, index}, {1, result}}, 2, EQUAL,
                      line.value - line.slope * line.index);
    }
}

// With one index fixed, a row or a column is left.
void presolve_element_2d(Presolver *p, Constraint *c) {
    Model *m = p->model;
    Term row = term_argument(m, c, 0), column = term_argument(m, c, 1);
    Argument cells = *argument_at(m, c, 3);
    i64 width = constant_argument(m, c, 2);
    if (width < 1 || cells.count % width || !narrow_term(m, row, 1, cells.count / width) ||
        !narrow_term(m, column, 1, width) || !(term_is_fixed(m, row) || term_is_fixed(m, column)))
        return;
    Argument arguments[] = {as_term(column), cells, as_term(result_of(m, c))};
    if (term_is_fixed(m, row)) {
        arguments[1].first += (u32)((term_min(m, row) - 1) * width);
        arguments[1].count = (u32)width;
    } else {
        u32 height = (u32)(cells.count / width);
        Term *items = SCRATCH(m, Term, height);
        for (u32 i = 0; i < height; i++)
            items[i] = m->pool.items[cells.first + i * width + term_min(m, column) - 1];
        arguments[0] = as_term(row);
        arguments[1] = append_array(m, items, height);
    }
    u8 strength = c->strength;
    remove_constraint(p, c, SIMPLIFIED_FUNCTION);
    append_call(m, KIND_ELEMENT, arguments, 3)->strength = strength;
}
