// An index with a literal per value is cheap by itself, but thousands of them are not. Their
// elements are propagated on demand instead. That is much weaker, so it is kept for the items of a
// large global, which have no literals either, and for models that would not fit in memory.
#include "engine/propagators/large/large.h"
#include "lower/all_different.h"
#include "lower/element.h"

enum { USUAL_INDEX_VALUES = 200, AFFORDABLE_INDEX_VALUES = 4000000 };

typedef struct {
    const Term *terms;
    u32 count;
    SharedArray *array;
} KnownArray;

struct LargeAccesses {
    bool are_unaffordable;
    bool *is_large_item; // per root
    KnownArray *arrays;  // a hash table
    size_t mask;
};

// The arguments that hold a global's items, as bits.
static unsigned item_arguments(Kind kind) {
    switch (kind) {
    case KIND_ALL_DIFFERENT:
    case KIND_CIRCUIT:
    case KIND_SUBCIRCUIT:
    case KIND_CARDINALITY:
    case KIND_NVALUE:
        return 1 << 0;
    case KIND_INVERSE:
        return 1 << 0 | 1 << 2;
    case KIND_BIN_PACKING:
        return 1 << 2;
    default:
        return 0;
    }
}

static void mark_if_large(const Model *m, TermArray items, bool *is_large_item) {
    i128 arcs = 0;
    for (u32 i = 0; i < items.count; i++)
        arcs += term_size(m, items.terms[i]);
    for (u32 i = 0; i < items.count && arcs > USUAL_ARCS && items.count > USUAL_TASKS; i++)
        is_large_item[root_of(m, items.terms[i])] = true;
}

static struct LargeAccesses *survey(Engine *e) {
    const Model *m = model_of(e);
    struct LargeAccesses *accesses = ALLOCATE(e, struct LargeAccesses, 1);
    accesses->is_large_item = ALLOCATE(e, bool, m->terms.size);
    i128 index_values = 0;
    size_t elements = 0, slots = 2;
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (c->kind == KIND_ELEMENT) {
            i64 size = min64(term_size(m, term_argument(m, c, 0)), array_argument(m, c, 1).count);
            index_values += size > USUAL_INDEX_VALUES ? size : 0;
            elements++;
        }
        for (u32 argument = 0; item_arguments(c->kind) >> argument; argument++)
            if (item_arguments(c->kind) >> argument & 1)
                mark_if_large(m, array_argument(m, c, argument), accesses->is_large_item);
    }
    while (slots < 2 * elements)
        slots *= 2;
    accesses->are_unaffordable = is_large(e, index_values, AFFORDABLE_INDEX_VALUES);
    accesses->arrays = ALLOCATE(e, KnownArray, slots);
    accesses->mask = slots - 1;
    return accesses;
}

// Null if some item is wide.
static SharedArray *shared_array(Engine *e, const Call *call) {
    struct LargeAccesses *accesses = e->terms->large_accesses;
    TermArray items = arg_array(call, 1);
    assert(items.count > 0 && items.terms);
    size_t slot = scramble((u64)(items.terms - call->model->pool.items));
    for (;; slot++) {
        KnownArray *known = &accesses->arrays[slot & accesses->mask];
        if (known->count == items.count && known->terms == items.terms)
            return known->array;
        if (known->count)
            continue;
        *known = (KnownArray){items.terms, items.count, NULL};
        for (u32 i = 0; i < items.count; i++)
            if (!term_is_narrow(call->model, items.terms[i]))
                return NULL;
        return known->array = new_shared_array(e, arg_views(e, call, 1), items.count);
    }
}

bool post_if_large_element(Engine *e, const Call *call) {
    const Model *m = call->model;
    Term index = arg_term(call, 0);
    u32 count = arg_length(call, 1);
    if (!count || !is_large(e, min64(term_size(m, index), count), USUAL_INDEX_VALUES))
        return false;
    if (!e->terms->large_accesses)
        e->terms->large_accesses = survey(e);
    const struct LargeAccesses *accesses = e->terms->large_accesses;
    if (!accesses->are_unaffordable && !accesses->is_large_item[root_of(m, index)])
        return false;
    SharedArray *array = shared_array(e, call);
    if (!array)
        return false;
    restrict_to_indices(e, arg_operand(e, call, 0), 1, count);
    Range hull = shared_hull(array);
    restrict_operand(e, arg_operand(e, call, 2), (Ranges){&hull, 1});
    add_large_element(e, array, arg_view(e, call, 0), arg_view(e, call, 2));
    return true;
}
