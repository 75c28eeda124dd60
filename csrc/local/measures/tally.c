#include "local/measures/tally.h"

Tally new_tally(LocalSearch *ls, Arena *arena, Range values, u32 items) {
    i128 width = max128((i128)values.high - values.low + 1, 0);
    Tally tally = {.first = values.low, .is_dense = width <= 8 * (i128)items + 64, .size = 4};
    while (tally.size < 3 * (u64)items)
        tally.size *= 2;
    tally.size = tally.is_dense ? (u64)width : tally.size;
    tally.cells = take_from(&ls->context, arena, tally.size + 1, sizeof(TallyCell));
    return tally;
}

Tally tally_for_inputs(LocalSearch *ls, Arena *arena, const Node *node, u32 items) {
    Range all = {INT64_MAX, INT64_MIN};
    for (u32 slot = 0; slot < items; slot++) {
        Range bounds = link_bounds(ls, node->inputs[slot]);
        all = (Range){min64(all.low, bounds.low), max64(all.high, bounds.high)};
    }
    return new_tally(ls, arena, all, items);
}

// Moves later cells back, so that no probe ends early at the gap (Knuth's algorithm R).
void leave_sparse_cell(Tally *tally, TallyCell *cell) {
    u64 mask = tally->size - 1, gap = (u64)(cell - tally->cells);
    for (u64 at = (gap + 1) & mask; tally->cells[at].count; at = (at + 1) & mask) {
        u64 home = scramble((u64)tally->cells[at].value) & mask;
        if (((at - home) & mask) < ((at - gap) & mask))
            continue;
        tally->cells[gap] = tally->cells[at];
        tally->cells[at] = (TallyCell){0};
        gap = at;
    }
}

bool draw_unused_value(LocalSearch *ls, const Tally *tally, Link link, u32 probes, i64 *value) {
    const Variable *x = variable_at(ls, link.parent);
    bool is_wide = width_of(x) > INT32_MAX / 2;
    EACH_SHUFFLED(i, ls, is_wide ? probes : (u32)width_of(x) + 1) {
        *value = is_wide ? draw_link_value(ls, link)
                         : link.scale * nearest_value(ls, x, x->lower + i) + link.offset;
        if (!tally_cell(tally, *value)->count)
            return true;
        if (!--probes)
            break;
    }
    return false;
}

// Narrow domains choose first.
void arrange_differently(LocalSearch *ls, const Node *node, u32 items) {
    Tally taken = tally_for_inputs(ls, &ls->context.scratch, node, items);
    for (i128 least = 0, most = 0; least <= UINT64_MAX; least = most + 1) {
        most = most > items ? UINT64_MAX : 4 * most + (least > 0);
        EACH_SHUFFLED(slot, ls, items) {
            Link link = node->inputs[slot];
            i128 width = width_of(variable_at(ls, link.parent));
            i64 value;
            if (width < least || width > most ||
                !draw_unused_value(ls, &taken, link, 4 * items + 16, &value))
                continue;
            tally_add(&taken, value, slot);
            add_change(ls, link, value);
        }
    }
}
