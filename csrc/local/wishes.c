#include "local/wishes.h"

enum { TICKS_PER_WISH = 7 };

bool wish_within(LocalSearch *ls, Link link, i128 low, i128 high, Wish *wish) {
    const Variable *x = variable_at(ls, link.parent);
    i64 value = ls->values[link.parent];
    i128 first = link.scale > 0 ? low - link.offset : link.offset - high;
    i128 last = link.scale > 0 ? high - link.offset : link.offset - low;
    if (link.scale > 1 || link.scale < -1) {
        first = ceil_div(first, abs128(link.scale));
        last = max128(floor_div(last, abs128(link.scale)), first);
    }
    *wish = (Wish){link.parent, saturate(first), saturate(last)};
    return first > value ? value < x->upper : last < value && value > x->lower;
}

bool wish_other_value(LocalSearch *ls, Link link, Wish *wish) {
    const Variable *x = variable_at(ls, link.parent);
    i64 value = ls->values[link.parent];
    if (x->lower == x->upper)
        return false;
    i64 other = draw_value(ls, x, x->lower, x->upper, value);
    bool rises =
        other == value ? value == x->lower || (value < x->upper && one_in(ls, 2)) : other > value;
    // A defined variable is more easily steered into a range than to a value.
    if (other == value || x->definer != NONE)
        *wish = rises ? (Wish){link.parent, value + 1, x->upper}
                      : (Wish){link.parent, x->lower, value - 1};
    else
        *wish = (Wish){link.parent, other, other};
    return true;
}

static bool wish_any_change(LocalSearch *ls, const Node *node, Wish *wish) {
    EACH_SHUFFLED(slot, ls, node->count)
    if (!defines_slot(ls, node, slot) &&
        wish_other_value(ls, (Link){0, 1, variable_in(node, slot)}, wish))
        return true;
    return false;
}

static bool steer_slot(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    return node->measure->steer ? node->measure->steer(ls, node, slot, goal, wish)
                                : wish_any_change(ls, node, wish);
}

static bool blame_function(LocalSearch *ls, Node *node, Wish *wish) {
    u32 last = node->count - 1;
    Range goal = {node->values[last], node->values[last]};
    i128 result;
    if (!node->measure->compute(ls, node, &result))
        return wish_any_change(ls, node, wish);
    if (node->output != NONE) {
        Range bounds = link_bounds(ls, node->inputs[last]);
        goal = distance_to(bounds, result) ? bounds : goal;
    } else if (one_in(ls, 2) && wish_value(ls, node->inputs[last], saturate(result), wish)) {
        return true;
    }
    return steer_slot(ls, node, last, goal, wish);
}

static bool wish_body(LocalSearch *ls, Node *node, bool should_hold, Wish *wish) {
    const Measure *measure = node->measure;
    if (should_hold && measure->compute)
        return blame_function(ls, node, wish);
    bool (*draw_own)(LocalSearch *, Node *, Wish *) = should_hold ? measure->blame : measure->spoil;
    return draw_own ? draw_own(ls, node, wish) : wish_any_change(ls, node, wish);
}

static bool blame_node(LocalSearch *ls, Node *node, Wish *wish) {
    Link literal = {0, 1, term_of(node->enforcement)};
    bool can_flip = node->enforcement > LITERAL_TRUE;
    if (!(can_flip && one_in(ls, 3)) &&
        wish_body(ls, node, is_true_now(ls, node->enforcement), wish))
        return true;
    return can_flip && wish_other_value(ls, literal, wish);
}

// Replaces a wish for a defined variable by one for an input of its definition.
static bool pass_back(LocalSearch *ls, Wish *wish) {
    const Variable *x = variable_at(ls, wish->variable);
    Node *node = node_at(ls, x->definer);
    if (x->slot == LITERAL_SLOT)
        return wish_body(ls, node, !is_true_now(ls, node->enforcement), wish);
    Link link = node->values ? node->inputs[x->slot] : (Link){0, 1, wish->variable};
    i64 first = link.scale * min64(max64(wish->low, x->lower), x->upper) + link.offset;
    i64 last = link.scale * min64(max64(wish->high, x->lower), x->upper) + link.offset;
    return steer_slot(ls, node, x->slot, (Range){min64(first, last), max64(first, last)}, wish);
}

bool draw_wish(LocalSearch *ls, Node *node, Wish *wish) {
    bool has_wish = node ? blame_node(ls, node, wish)
                         : wish_within(ls, ls->cost, -FAR, link_value(ls, ls->cost) - 1, wish);
    spend(ls, TICKS_PER_WISH);
    for (; has_wish && !is_searched(ls, wish->variable); spend(ls, TICKS_PER_WISH))
        has_wish = pass_back(ls, wish);
    return has_wish;
}

i64 value_for(LocalSearch *ls, Wish wish) {
    const Variable *x = variable_at(ls, wish.variable);
    i64 value = ls->values[wish.variable];
    bool rises = wish.low > value;
    i64 nearest = value_towards(ls, x, rises ? wish.low : wish.high, rises);
    i128 way = rises ? 1 : -1;
    if (width_of(x) == 1)
        return nearest;
    switch (draw(ls, wish.low == wish.high ? 16 : 6)) {
    case 0: // part of the way
        return value_towards(ls, x, value + way * draw_step(ls, abs128((i128)nearest - value)),
                             rises);
    case 1: // a little further
        return value_towards(ls, x, nearest + way * draw_step(ls, width_of(x)), rises);
    case 2:
    case 3:
        return draw_value(ls, x, wish.low, wish.high, nearest);
    default:
        return nearest;
    }
}
