// Written for lower bounds; the upper bounds are the same rules on negated views.
#include "engine/propagators/element.h"

#include "engine/relaxation/rows.h"

typedef struct {
    View item;
    Lit chosen;
} Choice;

typedef struct {
    Propagator base;
    View index, result;
    u32 count;
    // Guesses, checked before use: the choices that reach the result's lower and upper bound.
    u32 lowest, highest;
    Choice choices[];
} Element;

typedef enum {
    RESULT_FROM_ALL, // the result is at least the least item that may be chosen
    RESULT_FROM_ITEM,
    ITEM_FROM_RESULT,
    ITEM_TOO_LOW
} Rule;

enum { INDEX_CHANGED = INT32_MAX };

static Reason rule_reason(const Element *element, Rule rule, bool flipped, u32 index) {
    assert(index < element->count);
    return lazy_reason(&element->base, index << 3 | (u32)rule << 1 | flipped);
}

static View oriented(View x, bool flipped) {
    return flipped ? minus(x) : x;
}

static bool is_root_at_least(const Engine *e, View x, i64 bound) {
    return view_value(x, var_filed_lb(e, x.var)) >= bound && !is_open(e, x.var);
}

static void explain_result(Engine *e, const Element *element, bool flipped, Goal goal) {
    i64 bound = goal_bound(goal, oriented(element->result, flipped));
    Range span = {lb_at(e, element->index, goal.position), ub_at(e, element->index, goal.position)};
    // One bound of the index stands for all the choices beyond it.
    Range needed = {1, element->count};
    for (i64 place = 1; place <= element->count; place++) {
        Choice choice = element->choices[place - 1];
        View item = oriented(choice.item, flipped);
        if (choice.chosen == LIT_FALSE || is_root_at_least(e, item, bound))
            continue;
        if (place < span.low) {
            needed.low = place + 1;
        } else if (place > span.high) {
            needed.high = place - 1;
            break;
        } else if (was_true(e, negate(choice.chosen), goal.position)) {
            because(e, negate(choice.chosen));
        } else {
            because_ge(e, item, bound);
        }
    }
    because_ge(e, element->index, needed.low);
    because_le(e, element->index, needed.high);
    e->stats.ticks += element->count;
}

static void explain_element(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const Element *element = (Element *)self;
    bool flipped = payload & 1;
    Choice choice = element->choices[payload >> 3];
    View item = oriented(choice.item, flipped);
    View result = oriented(element->result, flipped);
    switch ((Rule)(payload >> 1 & 3)) {
    case RESULT_FROM_ALL:
        explain_result(e, element, flipped, goal);
        break;
    case RESULT_FROM_ITEM:
        because(e, choice.chosen);
        because_ge(e, item, goal_bound(goal, result));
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

static bool equate(Engine *e, Element *element, u32 index) {
    element->lowest = element->highest = index;
    for (u32 flipped = 0; flipped < 2; flipped++) {
        View item = oriented(element->choices[index].item, flipped);
        View result = oriented(element->result, flipped);
        if (!set_lb(e, item, lb(e, result),
                    rule_reason(element, ITEM_FROM_RESULT, flipped, index)) ||
            !set_lb(e, result, lb(e, item), rule_reason(element, RESULT_FROM_ITEM, flipped, index)))
            return false;
    }
    return true;
}

static bool element_follows(const Propagator *self, u32 payload, Var source) {
    const Element *element = (const Element *)self;
    Rule rule = payload >> 1 & 3;
    View item = element->choices[payload >> 3].item;
    return (rule == RESULT_FROM_ITEM || rule == ITEM_FROM_RESULT) &&
           item.scale == element->result.scale &&
           source == oriented(rule == RESULT_FROM_ITEM ? item : element->result, payload & 1).var;
}

static bool propagate_element(Engine *e, Propagator *self) {
    Element *element = (Element *)self;
    View result = element->result;
    Range allowed = {lb(e, result), ub(e, result)};
    Range hull = {INT64_MAX, -INT64_MAX};
    assert(lb(e, element->index) >= 1 && ub(e, element->index) <= element->count);
    u32 first = (u32)lb(e, element->index) - 1;
    u32 end = (u32)ub(e, element->index);
    e->stats.ticks += end - first;
    for (u32 i = first; i < end; i++) {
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
        if (is_true(e, choice.chosen))
            return equate(e, element, i);
        element->lowest = item.low < hull.low ? i : element->lowest;
        element->highest = item.high > hull.high ? i : element->highest;
        hull = (Range){min64(hull.low, item.low), max64(hull.high, item.high)};
    }
    // With no choice left, the index will fail by itself.
    return hull.low > hull.high ||
           (set_lb(e, result, hull.low, rule_reason(element, RESULT_FROM_ALL, 0, 0)) &&
            set_ub(e, result, hull.high, rule_reason(element, RESULT_FROM_ALL, 1, 0)));
}

static bool notice_element(Engine *e, Propagator *self, u32 tag) {
    const Element *element = (Element *)self;
    if (tag != INDEX_CHANGED && is_false(e, element->choices[tag].chosen))
        return false;
    if (self->queued || is_fixed(e, element->index))
        return true;
    Range allowed = {lb(e, element->result), ub(e, element->result)};
    if (tag != INDEX_CHANGED && (ub(e, element->choices[tag].item) < allowed.low ||
                                 lb(e, element->choices[tag].item) > allowed.high))
        return true;
    const Choice *lowest = &element->choices[element->lowest];
    const Choice *highest = &element->choices[element->highest];
    return is_false(e, lowest->chosen) || lb(e, lowest->item) > allowed.low ||
           is_false(e, highest->chosen) || ub(e, highest->item) < allowed.high;
}

// The result is at least the chosen item's bound, and at least that item.
static void relax_element(Engine *e, const Propagator *self) {
    const Element *element = (const Element *)self;
    for (u32 flipped = 0; flipped < 2 && is_narrow(e, element->result); flipped++) {
        View result = oriented(element->result, flipped);
        Sum envelope = new_sum(e, element->count + 1);
        sum_add_view(e, &envelope, -1, result);
        for (const Choice *choice = element->choices; choice < element->choices + element->count;
             choice++) {
            View item = oriented(choice->item, flipped);
            if (is_false(e, choice->chosen))
                continue;
            sum_add_literal(e, &envelope, max64(lb(e, item), lb(e, result)), choice->chosen);
            if (is_fixed(e, item) || !is_narrow(e, item))
                continue;
            Sum excess = new_sum(e, 3);
            sum_add_view(e, &excess, 1, item);
            sum_add_view(e, &excess, -1, result);
            add_row(e, excess, choice->chosen);
        }
        add_row(e, envelope, LIT_TRUE);
    }
}

static void linearize_element(Engine *e, const Propagator *self, Linearization *l) {
    const Element *element = (const Element *)self;
    for (const Choice *choice = element->choices; choice < element->choices + element->count;
         choice++) {
        suggest_case(l, literal_atom(choice->chosen));
        if (is_false(e, choice->chosen))
            given(l, literal_atom(negate(choice->chosen)));
        else
            state_difference(l, element->result, 0, choice->item, EXACTLY_ZERO);
    }
    end_statement(l);
}

static const PropagatorType ELEMENT = {.name = "element",
                                       .priority = PRIORITY_LINEAR,
                                       .propagate = propagate_element,
                                       .explain = explain_element,
                                       .notice = notice_element,
                                       .follows = element_follows,
                                       .relax = relax_element,
                                       .linearize = linearize_element,
                                       .may_wait = true};

void add_element(Engine *e, View index, const Lit *chosen, const View *items, u32 count,
                 View result) {
    Element *element = new_propagator(e, &ELEMENT, sizeof(Element) + count * sizeof(Choice));
    element->index = index;
    element->result = result;
    element->count = count;
    for (u32 i = 0; i < count; i++) {
        element->choices[i] = (Choice){items[i], is_false(e, chosen[i]) ? LIT_FALSE : chosen[i]};
        if (!is_false(e, chosen[i]))
            subscribe_bounds(e, &element->base, items[i], wake_tagged(i));
    }
    subscribe_domain(e, &element->base, index, wake_tagged(INDEX_CHANGED));
    subscribe_bounds(e, &element->base, result, WAKE_ALWAYS);
}
