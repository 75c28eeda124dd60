// A matrix of literals says which item has which value. Each choice of the index (axis 0) and each
// value of the result (axis 1) needs a cell that is possible and whose other line is too.
#include "engine/propagators/element_values.h"

typedef struct {
    const Lit *literals;
    u32 count, stride;
    u32 *support; // per line, a line of the other axis
} Axis;

typedef struct {
    Propagator base;
    Axis axes[2];
    Lit cells[];
} ElementValues;

// A payload is index << 2 | rule. The rule of a removed line is its axis.
enum { RULE_CELL = 2 };
enum { ANY_CHANGE = INT32_MAX };

static inline Lit cell_at(const ElementValues *element, u32 axis, u32 line, u32 across) {
    return element->cells[line * element->axes[axis].stride + across * element->axes[!axis].stride];
}

static void explain_line(Engine *e, const ElementValues *element, u32 axis, u32 line,
                         u32 position) {
    const Axis *other = &element->axes[!axis];
    e->stats.ticks += other->count;
    for (u32 across = 0; across < other->count; across++) {
        Lit pair[] = {other->literals[across], cell_at(element, axis, line, across)};
        // A true cell settles the item's value, but says nothing of the other items.
        for (u32 i = 0; i < (axis ? 1 : 2); i++) {
            if (was_true(e, pair[i], position) && was_false(e, pair[!i], position)) {
                because(e, pair[i]);
                because(e, negate(pair[!i]));
                return;
            }
        }
    }
    for (u32 across = 0; across < other->count; across++) {
        Lit crossing = other->literals[across];
        Lit cell = cell_at(element, axis, line, across);
        u32 before = was_false(e, crossing, position) ? position_of(e, crossing) : position;
        because(e, negate(was_false(e, cell, before) ? cell : crossing));
    }
}

static void explain_values(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const ElementValues *element = (ElementValues *)self;
    if ((payload & 3) != RULE_CELL) {
        explain_line(e, element, payload & 3, payload >> 2, goal.position);
        return;
    }
    u32 values = element->axes[1].count;
    because(e, element->axes[0].literals[(payload >> 2) / values]);
    because(e, negate(element->axes[1].literals[(payload >> 2) % values]));
}

static inline bool is_support(const Engine *e, const ElementValues *element, u32 axis, u32 line,
                              u32 across) {
    return !is_false(e, element->axes[!axis].literals[across]) &&
           !is_false(e, cell_at(element, axis, line, across));
}

static bool filter_axis(Engine *e, ElementValues *element, u32 axis) {
    const Axis *own = &element->axes[axis];
    u32 breadth = element->axes[!axis].count;
    e->stats.ticks += own->count / 2;
    for (u32 line = 0; line < own->count; line++) {
        if (is_false(e, own->literals[line]) ||
            is_support(e, element, axis, line, own->support[line]))
            continue;
        u32 across = 0;
        while (across < breadth && !is_support(e, element, axis, line, across))
            across++;
        e->stats.ticks += across / 2;
        if (across < breadth)
            own->support[line] = across;
        else if (!set_literal(e, negate(own->literals[line]),
                              lazy_reason(&element->base, line << 2 | axis)))
            return false;
    }
    return true;
}

static bool propagate_values(Engine *e, Propagator *self) {
    ElementValues *element = (ElementValues *)self;
    if (self->strength != STRENGTH_DOMAIN)
        return true;
    if (!filter_axis(e, element, 0) || !filter_axis(e, element, 1))
        return false;
    const Axis *index = &element->axes[0];
    const Axis *result = &element->axes[1];
    u32 choice = find_true(e, index->literals, index->count, e->trail_size);
    for (u32 value = 0; choice != NONE && value < result->count; value++) {
        u32 cell = choice * result->count + value;
        if (is_false(e, result->literals[value]) &&
            !set_literal(e, negate(element->cells[cell]), lazy_reason(self, cell << 2 | RULE_CELL)))
            return false;
    }
    return true;
}

static bool notice_values(Engine *e, Propagator *self, u32 tag) {
    return self->strength == STRENGTH_DOMAIN &&
           (tag == ANY_CHANGE || !is_false(e, ((ElementValues *)self)->axes[0].literals[tag]));
}

static const PropagatorType ELEMENT_VALUES = {.name = "element values",
                                              .priority = PRIORITY_GLOBAL,
                                              .propagate = propagate_values,
                                              .explain = explain_values,
                                              .notice = notice_values,
                                              .strengths =
                                                  1 << STRENGTH_BOUNDS | 1 << STRENGTH_DOMAIN};

void add_element_values(Engine *e, Column index, const Operand *items, Column result, i64 least) {
    size_t bytes = (size_t)index.count * result.count * sizeof(Lit);
    ElementValues *element = new_propagator(e, &ELEMENT_VALUES, sizeof(ElementValues) + bytes);
    element->base.strength = STRENGTH_DOMAIN;
    for (u32 axis = 0; axis < 2; axis++) {
        Column column = axis ? result : index;
        element->axes[axis] = (Axis){lasting_literals(e, column), column.count,
                                     axis ? 1 : result.count, ALLOCATE(e, u32, column.count)};
        subscribe_values(e, &element->base, column.operand, wake_tagged(ANY_CHANGE));
    }
    for (u32 i = 0; i < index.count; i++) {
        bool is_possible = !is_false(e, index.literals[i]);
        for (u32 value = 0; value < result.count; value++)
            element->cells[i * result.count + value] =
                is_possible ? operand_eq_literal(e, items[i], least + value) : LIT_FALSE;
        if (is_possible)
            subscribe_values(e, &element->base, items[i], wake_tagged(i));
    }
}
