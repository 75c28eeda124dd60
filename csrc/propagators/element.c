// Written for lower bounds; the upper bounds are the same rules on negated views.
#include "propagators/element.h"

typedef struct {
    Propagator base;
    View result;
    u32 count;
    Choice choices[];
} Element;

typedef enum {
    RESULT_FROM_ALL, // the result is at least the least item that may be chosen
    ITEM_FROM_RESULT,
    ITEM_TOO_LOW
} Rule;

static Reason rule_reason(const Element *element, Rule rule, bool flipped, u32 index) {
    return lazy_reason(&element->base, index << 3 | (u32)rule << 1 | flipped);
}

static View oriented(View x, bool flipped) {
    return flipped ? minus(x) : x;
}

static void explain_result(Engine *e, const Element *element, bool flipped, Goal goal) {
    i64 bound = goal_bound(goal, oriented(element->result, flipped));
    for (u32 i = 0; i < element->count; i++) {
        Choice choice = element->choices[i];
        if (was_true(e, choice.chosen, goal.position)) {
            because(e, choice.chosen);
            because_ge(e, oriented(choice.item, flipped), bound);
            return;
        }
    }
    for (u32 i = 0; i < element->count; i++) {
        Choice choice = element->choices[i];
        View item = oriented(choice.item, flipped);
        bool is_free = view_value(item, e->sides[item.var].root) >= bound && !is_open(e, item.var);
        if (is_free)
            continue;
        if (was_true(e, negate(choice.chosen), goal.position))
            because(e, negate(choice.chosen));
        else
            because_ge(e, item, bound);
    }
    e->stats.ticks += element->count;
}

static void explain_element(Engine *e, Propagator *self, u32 note, Goal goal) {
    const Element *element = (Element *)self;
    bool flipped = note & 1;
    Choice choice = element->choices[note >> 3];
    View item = oriented(choice.item, flipped);
    View result = oriented(element->result, flipped);
    switch ((Rule)(note >> 1 & 3)) {
    case RESULT_FROM_ALL:
        explain_result(e, element, flipped, goal);
        break;
    case ITEM_FROM_RESULT:
        because(e, choice.chosen);
        because_ge(e, result, goal_bound(goal, item));
        break;
    case ITEM_TOO_LOW:
        because_le(e, item, ub_at(e, item, goal.position));
        because_ge(e, result, ub_at(e, item, goal.position) + 1);
        break;
    }
}

static bool propagate_element(Engine *e, Propagator *self) {
    const Element *element = (Element *)self;
    View result = element->result;
    Range allowed = {lb(e, result), ub(e, result)};
    Range hull = {INT64_MAX, -INT64_MAX};
    e->stats.ticks += element->count;
    for (u32 i = 0; i < element->count; i++) {
        Choice choice = element->choices[i];
        if (is_false(e, choice.chosen))
            continue;
        Range item = {lb(e, choice.item), ub(e, choice.item)};
        if (item.high < allowed.low || item.low > allowed.high) {
            Reason reason = rule_reason(element, ITEM_TOO_LOW, item.high >= allowed.low, i);
            if (!set_literal(e, negate(choice.chosen), reason))
                return false;
            if (is_false(e, choice.chosen))
                continue; // it stays only if the inference was vetoed
        }
        if (is_true(e, choice.chosen) &&
            (!set_lb(e, choice.item, allowed.low, rule_reason(element, ITEM_FROM_RESULT, 0, i)) ||
             !set_ub(e, choice.item, allowed.high, rule_reason(element, ITEM_FROM_RESULT, 1, i))))
            return false;
        hull = (Range){min64(hull.low, item.low), max64(hull.high, item.high)};
    }
    // With no choice left, the index will fail by itself.
    return hull.low > hull.high ||
           (set_lb(e, result, hull.low, rule_reason(element, RESULT_FROM_ALL, 0, 0)) &&
            set_ub(e, result, hull.high, rule_reason(element, RESULT_FROM_ALL, 1, 0)));
}

static bool notice_item(Engine *e, Propagator *self, u32 tag) {
    return !is_false(e, ((Element *)self)->choices[tag].chosen);
}

static const PropagatorType ELEMENT = {.name = "element",
                                       .priority = PRIORITY_LINEAR,
                                       .propagate = propagate_element,
                                       .explain = explain_element,
                                       .notice = notice_item};

void add_element(Engine *e, View result, const Choice *choices, u32 count) {
    Element *element = new_propagator(e, &ELEMENT, sizeof(Element) + count * sizeof(Choice));
    element->result = result;
    element->count = count;
    for (u32 i = 0; i < count; i++) {
        element->choices[i] = choices[i];
        subscribe_bounds(e, &element->base, choices[i].item, wake_tagged(i));
        subscribe_literal(e, &element->base, negate(choices[i].chosen), WAKE_ALWAYS);
    }
    subscribe_bounds(e, &element->base, result, WAKE_ALWAYS);
}
