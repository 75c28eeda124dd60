// In x = 8a + 16b - 3, x takes only every eighth value. It becomes the view 8y + 5 of a new
// variable, so that bounds and the relaxation round to those values, and the equation is divided.
#include <stdlib.h>

#include "presolve/passes.h"

static void find_stride(Presolver *p, const Constraint *c) {
    Model *m = p->model;
    WeightedTerm total = {0, NONE};
    i64 stride = 0;
    for (u32 i = 0; i < c->count && stride != 1; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        if (total.term == NONE && llabs(item.weight) == 1)
            total = item;
        else
            stride = common_divisor(stride, llabs(item.weight));
    }
    if (total.term == NONE || stride <= 1 || stride > AFFINE_LIMIT || is_boolean(m, total.term))
        return;
    Range bounds = bounds_of(m, total.term);
    if (bounds.low < -AFFINE_LIMIT || bounds.high > AFFINE_LIMIT) // too wide for a view
        return;
    i64 offset = (total.weight * c->bound % stride + stride) % stride;
    i64 least = (i64)ceil_div(bounds.low - offset, stride);
    i64 greatest = (i64)floor_div(bounds.high - offset, stride);
    if (link_terms(m, 1, total.term, -stride, append_variable(m, least, greatest), offset))
        record(p, FOUND_STRIDE);
}

void find_strides(Presolver *p) {
    Model *m = p->model;
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        m->ticks++;
        if (!is_equation(c) || !is_tame(m, c))
            continue;
        m->ticks += c->count;
        find_stride(p, c);
    }
}
