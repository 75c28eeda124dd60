#include "translate/members.h"

#include "translate/gates.h"

static u32 capacity_of(const Translation *t, Term set) {
    return is_listed(t, set) ? (u32)t->source->upper.items[first_member(t, set)] : 0;
}

static Literal is_in_list(const Translation *t, Term x, Term set) {
    Model *m = t->model;
    Term size = first_member(t, set);
    u32 capacity = capacity_of(t, set);
    Literal has_any = negation(literal_equals(m, size, 0));
    if (x > size && x <= size + capacity)
        return has_any;
    Literal *equals = SCRATCH(m, Literal, capacity);
    for (u32 i = 0; i < capacity; i++)
        equals[i] = literal_same(m, x, size + 1 + i);
    return literal_and(m, has_any, literal_any(m, equals, capacity));
}

static Literal is_in(const Translation *t, Term x, Term set) {
    if (is_listed(t, set))
        return is_in_list(t, x, set);
    Literal inside = append_boolean(t->model);
    post_membership(t, x, set, inside, true);
    return inside;
}

// Of a set with Booleans.
static Literal has_value(const Translation *t, Term set, i64 value) {
    Ranges all = universe(t, set);
    u32 index = find_range(all, value);
    if (index == NONE)
        return LITERAL_FALSE;
    i128 rank = cardinality((Ranges){all.ranges, index}) + value - all.ranges[index].low;
    return positive(first_member(t, set) + (u32)rank);
}

void post_membership(const Translation *t, Term x, Term set, Literal control, bool is_reified) {
    Model *m = t->model;
    Term member = first_member(t, set);
    if (is_listed(t, set) || (member != NONE && term_is_fixed(m, x))) {
        Literal inside =
            is_listed(t, set) ? is_in_list(t, x, set) : has_value(t, set, term_min(m, x));
        Translation told = {.model = m, .control = control, .is_reified = is_reified};
        translate_disjunction(&told, (Literal[]){inside, LITERAL_FALSE}, 1, false);
        return;
    }
    Argument arguments[] = {as_term(x), as_set(set_index(t, set))};
    enforce(append_call(m, KIND_MEMBER, arguments, 2), control, is_reified && member == NONE);
    Ranges all = universe(t, set);
    for (u32 i = 0; member != NONE && i < all.count; i++) {
        for (i128 value = all.ranges[i].low; value <= all.ranges[i].high; value++) {
            Literal equals = literal_equals(m, x, (i64)value), inside = positive(member++);
            imply(m, control, equals, inside);
            imply(m, is_reified ? negation(control) : LITERAL_FALSE, equals, negation(inside));
        }
    }
}

static bool is_in_constant(const Translation *t, const Term *sets, u32 count, i64 value) {
    for (u32 i = 0; i < count; i++)
        if (first_member(t, sets[i]) == NONE && find_range(universe(t, sets[i]), value) != NONE)
            return true;
    return false;
}

// One value from each stretch over which no set but a listed one changes, so that the size of a
// constant set costs nothing. With `spare` more, variables cannot cover them all and leave a gap.
static void choose_values(const Translation *t, const Term *sets, u32 count, u32 spare,
                          Points *points) {
    VEC(i64) values = {0};
    for (u32 i = 0; i < count; i++) {
        Ranges set = is_listed(t, sets[i]) ? (Ranges){NULL, 0} : universe(t, sets[i]);
        for (u32 k = 0; k < set.count; k++) {
            Range range = set.ranges[k];
            SCRATCH_PUSH(t->model, values, range.low);
            for (i64 value = range.low; first_member(t, sets[i]) != NONE && value < range.high;)
                SCRATCH_PUSH(t->model, values, ++value);
            if (range.high < INT64_MAX)
                SCRATCH_PUSH(t->model, values, range.high + 1);
        }
    }
    for (u32 i = 0, firsts = values.size; spare && i < firsts; i++)
        for (i64 value = values.items[i], more = spare;
             more-- && value < INT64_MAX && is_in_constant(t, sets, count, value + 1);)
            SCRATCH_PUSH(t->model, values, ++value);
    points->values = values.items;
    points->value_count = values.size ? sort_distinct(values.items, values.size) : 0;
}

Term point_term(Model *m, const Points *points, u32 index) {
    assert(index < points->count);
    if (index >= points->value_count)
        return points->terms[index - points->value_count];
    return append_variable(m, points->values[index], points->values[index]);
}

Points align_sets(const Translation *t, const Term *sets, u32 count, u32 spare) {
    Model *m = t->model;
    VEC(Term) terms = {0};
    for (u32 k = 0; k < count; k++)
        for (u32 i = 0; i < capacity_of(t, sets[k]); i++)
            SCRATCH_PUSH(m, terms, first_member(t, sets[k]) + 1 + i);
    Points points = {.terms = terms.items};
    choose_values(t, sets, count, spare + terms.size, &points);
    points.count = points.value_count + terms.size;
    for (u32 k = 0; k < count; k++) {
        Literal *members = points.members[k] = SCRATCH(m, Literal, points.count);
        Term member = first_member(t, sets[k]);
        for (u32 i = 0; i < points.count; i++) {
            if (i < points.value_count &&
                find_range(universe(t, sets[k]), points.values[i]) == NONE)
                members[i] = LITERAL_FALSE;
            else if (i >= points.value_count || is_listed(t, sets[k]))
                members[i] = is_in(t, point_term(m, &points, i), sets[k]);
            else
                members[i] = member == NONE ? LITERAL_TRUE : positive(member++);
        }
    }
    return points;
}

void order_listed_sets(Model *m, const FznModel *source) {
    u32 origin = m->origin;
    m->origin = NONE;
    for (size_t set = 0; set < source->kind.count; set++) {
        if (!(source->flags.items[set] & FZN_LISTED))
            continue;
        Term size = (Term)source->members.items[set];
        u32 capacity = (u32)source->upper.items[size];
        for (u32 i = 1; i < capacity; i++) {
            WeightedTerm step[] = {{1, size + i}, {-1, size + i + 1}};
            Literal ends = reify(m, append_linear(m, &(WeightedTerm){1, size}, 1, AT_MOST, i));
            append_linear(m, step, 2, AT_MOST, 0);
            enforce(append_linear(m, step, 2, AT_MOST, -1), negation(ends), true);
        }
        i64 least = source->lower.items[size + 1], greatest = source->upper.items[size + 1];
        i64 filler = least > -VALUE_LIMIT ? least : greatest < VALUE_LIMIT ? greatest : 0;
        Literal is_empty = literal_equals(m, size, 0);
        enforce(append_linear(m, &(WeightedTerm){1, size + 1}, 1, EQUAL, filler), is_empty, false);
    }
    m->origin = origin;
}
