#include "local/moves.h"

#include "local/routes.h"
#include "local/wishes.h"

enum { TICKS_PER_PROPOSAL = 8 };

bool add_change(LocalSearch *ls, Link link, i128 value) {
    spend(ls, 2);
    if (!is_searched(ls, link.parent))
        return link_value(ls, link) == value;
    if (!can_take(ls, link, value))
        return false;
    VEC_PUSH(ls, ls->trial.changes, (Change){link.parent, (i64)unlink_value(link, value)});
    return true;
}

// The global whose move is to be used, or null for a plain change.
static const Reader *draw_keeper(LocalSearch *ls, const Variable *x) {
    if (!x->keeper_count)
        return NULL;
    const Reader *keepers = x->readers + x->plain_count + x->keyed_count, *chosen = NULL;
    EACH_SHUFFLED(i, ls, x->keeper_count > 8 ? 8 : x->keeper_count) {
        const Reader *keeper = &keepers[x->keeper_count > 8 ? draw(ls, x->keeper_count) : i];
        u32 loyalty = node_at(ls, keeper->node)->measure->loyalty;
        if (loyalty == 100)
            return keeper;
        if (!chosen && draw(ls, 100) < loyalty)
            chosen = keeper;
    }
    return chosen;
}

bool propose_value(LocalSearch *ls, u32 variable, i64 value) {
    assert(is_searched(ls, variable));
    clear_trial(ls);
    spend(ls, TICKS_PER_PROPOSAL);
    if (value == ls->values[variable])
        return false;
    const Reader *keeper = draw_keeper(ls, variable_at(ls, variable));
    Node *node = keeper ? node_at(ls, keeper->node) : NULL;
    Link link = node ? node->inputs[keeper->slot] : (Link){0};
    if (!node || !node->measure->keep(ls, node, keeper->slot, link.scale * value + link.offset)) {
        // A plain change now and then keeps every assignment within reach.
        if (node && node->measure->loyalty == 100 &&
            !one_in(ls, node->violation ? 2 : 64 + 4 * node->count))
            return false;
        clear_trial(ls);
        VEC_PUSH(ls, ls->trial.changes, (Change){variable, value});
    }
    add_reflections(ls);
    VEC_EACH (change, ls->trial.changes)
        if (variable_at(ls, change->variable)->locked_in == ls->compound &&
            change->value != ls->values[change->variable])
            return false;
    return true;
}

static bool propose_wish(LocalSearch *ls, Wish wish) {
    return propose_value(ls, wish.variable, value_for(ls, wish));
}

bool propose_remedy(LocalSearch *ls, Node *node) {
    Wish wish;
    if (!draw_wish(ls, node, &wish))
        return false;
    // What is carried along a route is mostly mended by changing the route.
    u32 arc = arc_behind(ls, wish.variable);
    if (arc != NONE && !one_in(ls, 4) && !wish_other_value(ls, (Link){0, 1, arc}, &wish))
        return false;
    return propose_wish(ls, wish);
}

bool propose_at_random(LocalSearch *ls) {
    u32 variable = ls->searched.items[draw(ls, ls->searched.size)];
    u32 arc = arc_behind(ls, variable);
    variable = arc == NONE || one_in(ls, 8) ? variable : arc;
    const Variable *x = variable_at(ls, variable);
    Wish wish;
    if (width_of(x) > 8 && !x->keeper_count && one_in(ls, 2)) {
        i128 step = draw_shift(ls, width_of(x) / 4);
        return propose_value(ls, variable,
                             value_towards(ls, x, ls->values[variable] + step, step > 0));
    }
    return wish_other_value(ls, (Link){0, 1, variable}, &wish) && propose_wish(ls, wish);
}

// Over sums the penalty is piecewise linear, so its minimum lies where one of them becomes tight
// (Luteberget and Sartor's feasibility jump, 2023).
u32 list_jumps(LocalSearch *ls, u32 variable, i64 *values) {
    const Variable *x = variable_at(ls, variable);
    i64 value = ls->values[variable];
    u32 count = 0;
    if (width_of(x) < MOST_JUMPS) {
        for (i64 next = x->lower; next < x->upper; next = value_towards(ls, x, next + 1, true))
            values[count++] = next;
        values[count++] = x->upper;
        return count;
    }
    values[count++] = value_towards(ls, x, (i128)value + 1, true);
    values[count++] = value_towards(ls, x, (i128)value - 1, false);
    EACH_SHUFFLED(i, ls, x->plain_count) {
        Reader reader = x->readers[i];
        if (count == MOST_JUMPS / 2)
            break;
        if (!reader.weight)
            continue;
        i128 steps = floor_div(-node_at(ls, reader.node)->sum, abs128(reader.weight));
        values[count++] = value_towards(ls, x, reader.weight > 0 ? value + steps : value - steps,
                                        reader.weight < 0);
    }
    while (count < MOST_JUMPS * 2 / 3)
        values[count++] = draw_value(ls, x, x->lower, x->upper, value);
    return sort_distinct(values, count);
}

void apply_move(LocalSearch *ls, const Move *move) {
    begin_settling(ls);
    VEC_EACH (change, move->changes) {
        exempt_from_settling(ls, change->variable);
        set_variable(ls, change->variable, change->value);
    }
    ls->vouched = move->vouched;
    refresh_nodes(ls);
    ls->vouched = NULL;
    settle_followers(ls);
}
