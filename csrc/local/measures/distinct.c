// all_different, inverse and nvalue.
#include "local/measures/suspects.h"
#include "local/measures/tally.h"

enum { PROBES = 16, LONGEST_SEGMENT = 40 };

typedef struct {
    Tally tally;
    Suspects suspects;
    Ranges exempt;
    u32 counted; // items whose value is not exempt
} Distinct;

static bool is_exempt(const Distinct *d, i64 value) {
    return d->exempt.count && find_range(d->exempt, value) != NONE;
}

static void count_item(Distinct *d, i64 value, u32 slot) {
    if (is_exempt(d, value))
        return;
    d->counted++;
    if (tally_add(&d->tally, value, slot) > 1)
        suspect(&d->suspects, slot);
}

static void prepare_distinct(LocalSearch *ls, Node *node) {
    Distinct *d = node->state = ALLOCATE(ls, Distinct, 1);
    u32 items = argument_length(ls, node, 0);
    d->tally = tally_for_inputs(ls, &ls->context.permanent, node, items);
    d->suspects = new_suspects(ls, items);
    if (node->measure == &measure_all_different)
        d->exempt = set_argument(ls->model, source_of(ls, node), 1);
    for (u32 slot = 0; slot < items; slot++)
        count_item(d, node->values[slot], slot);
}

static void update_distinct(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    (void)ls;
    Distinct *d = node->state;
    if (node->measure->compute && slot == node->count - 1)
        return;
    if (!is_exempt(d, old)) {
        d->counted--;
        tally_remove(&d->tally, old, slot);
    }
    count_item(d, node->values[slot], slot);
}

static i64 surplus(LocalSearch *ls, Node *node) {
    (void)ls;
    const Distinct *d = node->state;
    return d->counted - d->tally.distinct;
}

static bool shares_value(LocalSearch *ls, Node *node, u32 slot) {
    (void)ls;
    return tally_cell(&((const Distinct *)node->state)->tally, node->values[slot])->count > 1;
}

static bool blame_distinct(LocalSearch *ls, Node *node, Wish *wish) {
    Distinct *d = node->state;
    u32 slot = draw_culprit(ls, node, &d->suspects, shares_value);
    if (slot == NONE)
        return false;
    const TallyCell *cell = tally_cell(&d->tally, node->values[slot]);
    if (cell->count == 2 && one_in(ls, 2))
        slot ^= cell->holders;
    i64 value;
    Link link = node->inputs[slot];
    return !one_in(ls, 4) && draw_unused_value(ls, &d->tally, link, 16 * PROBES, &value)
               ? wish_value(ls, link, value, wish)
               : wish_other_value(ls, link, wish);
}

// For permutations that stand for sequences: the items between the two shift by one, or turn round.
static bool rearrange_segment(LocalSearch *ls, const Node *node, u32 slot, u32 holder) {
    i64 way = holder > slot ? 1 : -1, length = way * ((i64)holder - slot);
    bool turns = one_in(ls, 2);
    for (i64 k = 0; k <= length; k++) {
        i64 source = turns ? holder - way * k : k ? slot + way * (k - 1) : holder;
        if (!add_change(ls, node->inputs[slot + way * k], node->values[source]))
            return false;
    }
    return true;
}

// Whoever has the value takes the old one, an unused one, or that of a third item.
static bool keep_distinct(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    const Distinct *d = node->state;
    u32 holder = sole_holder(&d->tally, value);
    if (holder != NONE && abs128((i128)holder - slot) <= LONGEST_SEGMENT && one_in(ls, 5))
        return rearrange_segment(ls, node, slot, holder);
    add_change(ls, node->inputs[slot], value);
    if (holder == NONE)
        return true;
    i64 old = node->values[slot], other;
    Link displaced = node->inputs[holder];
    if (!one_in(ls, 8) && add_change(ls, displaced, old))
        return true;
    if (draw_unused_value(ls, &d->tally, displaced, PROBES, &other))
        return add_change(ls, displaced, other);
    for (u32 probe = 0; probe < PROBES; probe++) {
        u32 third = sole_holder(&d->tally, draw_link_value(ls, displaced));
        if (third != NONE && third != slot && third != holder &&
            add_change(ls, node->inputs[third], old))
            return add_change(ls, displaced, node->values[third]);
    }
    return add_change(ls, displaced, old);
}

static void arrange_first_array(LocalSearch *ls, Node *node) {
    arrange_differently(ls, node, argument_length(ls, node, 0));
}

const Measure measure_all_different = {.arguments = 1,
                                       .loyalty = 92,
                                       .prepare = prepare_distinct,
                                       .update = update_distinct,
                                       .violation = surplus,
                                       .blame = blame_distinct,
                                       .keep = keep_distinct,
                                       .arrange = arrange_first_array};

static bool compute_distinct(LocalSearch *ls, Node *node, i128 *result) {
    (void)ls;
    *result = ((const Distinct *)node->state)->tally.distinct;
    return true;
}

// For fewer values, the rarer of two gives way to the other.
static bool steer_distinct(LocalSearch *ls, Node *node, u32 items, Range goal, Wish *wish) {
    const Distinct *d = node->state;
    if (d->tally.distinct < goal.low)
        return blame_distinct(ls, node, wish);
    u32 rarest = NONE, fewest = NONE;
    for (u32 probe = 0; probe < PROBES && items; probe++) {
        u32 slot = draw(ls, items), count = tally_cell(&d->tally, node->values[slot])->count;
        if (count < fewest && !is_constant(ls, node->inputs[slot].parent)) {
            rarest = slot;
            fewest = count;
        }
    }
    spend(ls, PROBES);
    return rarest != NONE &&
           wish_value(ls, node->inputs[rarest], node->values[draw(ls, items)], wish);
}

const Measure measure_nvalue = {.arguments = 3,
                                .prepare = prepare_distinct,
                                .update = update_distinct,
                                .compute = compute_distinct,
                                .steer = steer_distinct};

typedef struct {
    u32 starts[2], counts[2]; // of each side's slots
    i64 firsts[2];            // the numbers of their first places
    u32 pairs;                // that point at each other
    Suspects suspects;
} Inverse;

// The slot on the other side that a slot's value stands for, or NONE.
static u32 partner_of(const Inverse *inverse, u32 slot, i64 value) {
    bool other = slot < inverse->starts[1];
    u32 place = index_from(value, inverse->firsts[other], inverse->counts[other]);
    return place == NONE ? NONE : inverse->starts[other] + place;
}

static bool is_paired(const Node *node, u32 slot, i64 value) {
    u32 partner = partner_of(node->state, slot, value);
    return partner != NONE && partner_of(node->state, partner, node->values[partner]) == slot;
}

static void prepare_inverse(LocalSearch *ls, Node *node) {
    Inverse *inverse = node->state = ALLOCATE(ls, Inverse, 1);
    u32 count = argument_length(ls, node, 0);
    *inverse = (Inverse){{0, count},
                         {count, node->count - count},
                         {parameter_of(ls, node, 1), parameter_of(ls, node, 3)},
                         0,
                         new_suspects(ls, node->count)};
    for (u32 slot = 0; slot < node->count; slot++) {
        inverse->pairs += slot < count && is_paired(node, slot, node->values[slot]);
        suspect(&inverse->suspects, slot);
    }
}

static void update_inverse(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    spend(ls, 2);
    Inverse *inverse = node->state;
    if (is_paired(node, slot, old)) {
        inverse->pairs--;
        suspect(&inverse->suspects, partner_of(inverse, slot, old));
    }
    if (is_paired(node, slot, node->values[slot]))
        inverse->pairs++;
    else
        suspect(&inverse->suspects, slot);
}

static i64 unpaired(LocalSearch *ls, Node *node) {
    (void)ls;
    const Inverse *inverse = node->state;
    return max64(inverse->counts[0], inverse->counts[1]) - inverse->pairs;
}

static bool is_unpaired(LocalSearch *ls, Node *node, u32 slot) {
    (void)ls;
    return !is_paired(node, slot, node->values[slot]);
}

static i128 value_for_slot(const Inverse *inverse, u32 slot) {
    bool side = slot >= inverse->starts[1];
    return (i128)inverse->firsts[side] + slot - inverse->starts[side];
}

static bool blame_inverse(LocalSearch *ls, Node *node, Wish *wish) {
    Inverse *inverse = node->state;
    u32 slot = draw_culprit(ls, node, &inverse->suspects, is_unpaired);
    if (slot == NONE)
        return false;
    u32 other = draw_culprit(ls, node, &inverse->suspects, is_unpaired);
    return ((slot < inverse->starts[1]) != (other < inverse->starts[1]) &&
            wish_value(ls, node->inputs[slot], value_for_slot(inverse, other), wish)) ||
           wish_other_value(ls, node->inputs[slot], wish);
}

// A swap on one side. The other follows by reflection.
static bool keep_inverse(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    u32 partner = partner_of(node->state, slot, value);
    add_change(ls, node->inputs[slot], value);
    if (partner == NONE || !is_paired(node, partner, node->values[partner]))
        return true;
    u32 holder = partner_of(node->state, partner, node->values[partner]);
    return add_change(ls, node->inputs[holder], node->values[slot]);
}

const Measure measure_inverse = {.arguments = 1 | 1 << 2,
                                 .loyalty = 96,
                                 .prepare = prepare_inverse,
                                 .update = update_inverse,
                                 .violation = unpaired,
                                 .blame = blame_inverse,
                                 .keep = keep_inverse,
                                 .arrange = arrange_first_array};
