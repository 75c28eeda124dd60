// The routes, resources and distances of a model, for those who choose its parts.
#include <math.h>

#include "model/meaning.h"
#include "model/parts/restrictor.h"

uint32_t model_find_globals(const Model *m, const char *kind, int32_t *constraints,
                            uint32_t capacity) {
#define KIND_NAME(NAME, name, ...) name,
    static const char *const NAMES[] = {KINDS(KIND_NAME)};
    u32 wanted = 0, count = 0;
    while (wanted < NUMBER_OF_KINDS && strcmp(NAMES[wanted], kind) != 0)
        wanted++;
    assert(wanted < NUMBER_OF_KINDS);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (c->kind == wanted && is_unconditional(c) && count++ < capacity)
            constraints[count - 1] = (i32)index;
    }
    return count;
}

uint32_t model_argument(const Model *m, uint32_t constraint, uint32_t position, int32_t *terms,
                        uint32_t capacity) {
    TermArray array = array_argument(m, constraint_at(m, constraint), position);
    for (u32 i = 0; i < array.count && i < capacity; i++)
        terms[i] = (i32)array.terms[i];
    return array.count;
}

static bool is_table_of(const Model *m, const Uses *uses, u32 index, Term root) {
    const Constraint *c = constraint_at(m, index);
    return (c->kind == KIND_ELEMENT || c->kind == KIND_ELEMENT_2D) && is_unconditional(c) &&
           uses->degrees[index] == 2 && !term_is_fixed(m, result_of(m, c)) &&
           root_of(m, result_of(m, c)) != root;
}

bool restrictor_look_up(Restrictor *r, int32_t term, int64_t first, uint32_t count, double *costs) {
    const Model *m = r->whole;
    Link link = link_of(m, (Term)term);
    const Constraint *table = NULL;
    i128 widest = 0;
    EACH_USE (index, &r->uses, link.parent) {
        if (!is_table_of(m, &r->uses, index, link.parent))
            continue;
        Range range = bounds_of(m, result_of(m, constraint_at(m, index)));
        if ((i128)range.high - range.low > widest) {
            widest = (i128)range.high - range.low;
            table = constraint_at(m, index);
        }
    }
    Valuation v = {m, r->trial_values, &r->context};
    for (u32 i = 0; table && i < count; i++) {
        i128 cost;
        costs[i] = INFINITY;
        if (!term_contains(m, (Term)term, first + i))
            continue;
        r->trial_values[link.parent] = (first + i - link.offset) / link.scale;
        if (compute_result(&v, table, &cost))
            costs[i] = (double)cost;
    }
    return table;
}
