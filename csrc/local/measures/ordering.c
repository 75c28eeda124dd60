// lex and the precedence of values. Only a prefix decides them, so later changes cost nothing.
#include "local/measures/tally.h"

typedef struct {
    u32 length, decided_at; // no later place matters
    bool is_stale;
    i64 violation;
    u32 fault;   // the first place that is wrong
    i64 highest; // for seq_precede_chain: the greatest value of any item
    // For value_precede_chain: its values, the first link of the chain with each, and their places.
    const i64 *chain;
    u32 links;
    Tally link_of;
    u32 *places;
} Prefix;

static void prepare_prefix(LocalSearch *ls, Node *node) {
    Prefix *p = node->state = ALLOCATE(ls, Prefix, 1);
    p->is_stale = true;
    p->length = node->measure == &measure_lex ? argument_length(ls, node, 0) : node->count;
    for (u32 slot = 0; slot < node->count; slot++)
        p->highest = max64(p->highest, link_bounds(ls, node->inputs[slot]).high);
}

static void update_prefix(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    (void)ls, (void)old;
    Prefix *p = node->state;
    p->is_stale |= (slot < p->length ? slot : slot - p->length) <= p->decided_at;
}

static i64 decide(LocalSearch *ls, Prefix *p, u32 place, i128 violation) {
    spend(ls, place);
    p->decided_at = place;
    p->is_stale = false;
    return p->violation = as_violation(violation);
}

static i64 lex_violation(LocalSearch *ls, Node *node) {
    Prefix *p = node->state;
    if (!p->is_stale)
        return p->violation;
    const i64 *xs = node->values, *ys = xs + p->length;
    u32 other = node->count - p->length, place = 0;
    while (place < p->length && place < other && xs[place] == ys[place])
        place++;
    if (place < p->length && place < other)
        return decide(ls, p, place, max128((i128)xs[place] - ys[place], 0));
    return decide(ls, p, place, p->length + parameter_of(ls, node, 2) > other);
}

static bool blame_lex(LocalSearch *ls, Node *node, Wish *wish) {
    const Prefix *p = node->state;
    lex_violation(ls, node);
    u32 places = (u32)min64(min64(p->length, node->count - p->length), p->decided_at + 1);
    if (!places)
        return false;
    u32 x = one_in(ls, 2) ? places - 1 : draw(ls, places), y = p->length + x;
    i128 margin = node->values[x] == node->values[y] || one_in(ls, 2);
    return (one_in(ls, 2) &&
            wish_within(ls, node->inputs[x], -FAR, node->values[y] - margin, wish)) ||
           wish_within(ls, node->inputs[y], node->values[x] + margin, FAR, wish);
}

const Measure measure_lex = {.arguments = 3,
                             .prepare = prepare_prefix,
                             .update = update_prefix,
                             .violation = lex_violation,
                             .blame = blame_lex};

// The values that are skipped.
static i64 sequence_violation(LocalSearch *ls, Node *node) {
    Prefix *p = node->state;
    if (!p->is_stale)
        return p->violation;
    i128 skipped = 0, highest = 0;
    u32 place = 0;
    for (; place < p->length && highest + 1 < p->highest; place++) {
        p->fault = skipped ? p->fault : place;
        skipped += max128(node->values[place] - highest - 1, 0);
        highest = max128(highest, node->values[place]);
    }
    return decide(ls, p, place, skipped);
}

static bool blame_sequence(LocalSearch *ls, Node *node, Wish *wish) {
    const Prefix *p = node->state;
    sequence_violation(ls, node);
    i128 highest = 0;
    for (u32 place = 0; place < p->fault; place++)
        highest = max128(highest, node->values[place]);
    spend(ls, p->fault);
    return (p->fault && one_in(ls, 3) &&
            wish_value(ls, node->inputs[draw(ls, p->fault)], highest + 1, wish)) ||
           wish_within(ls, node->inputs[p->fault], -FAR, highest + 1, wish);
}

// Two values trade places everywhere, which in a symmetric model changes nothing else.
static bool swap_values(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    i64 old = node->values[slot];
    spend(ls, node->count);
    for (u32 place = 0; place < node->count && node->violation; place++) {
        i64 own = node->values[place];
        if ((own == old || own == value) &&
            !add_change(ls, node->inputs[place], own == old ? value : old))
            return false;
    }
    return node->violation > 0;
}

const Measure measure_seq_precede = {.arguments = 1,
                                     .loyalty = 30,
                                     .prepare = prepare_prefix,
                                     .update = update_prefix,
                                     .violation = sequence_violation,
                                     .blame = blame_sequence,
                                     .keep = swap_values};

static void prepare_chain(LocalSearch *ls, Node *node) {
    prepare_prefix(ls, node);
    Prefix *p = node->state;
    p->chain = parameters_of(ls, node, 0);
    p->links = argument_length(ls, node, 0);
    p->places = ALLOCATE(ls, u32, p->links + 1);
    p->link_of = new_tally(ls, &ls->context.permanent, (Range){INT64_MIN, INT64_MAX}, p->links);
    for (u32 link = 0; link < p->links; link++)
        if (sole_holder(&p->link_of, p->chain[link]) == NONE)
            tally_add(&p->link_of, p->chain[link], link);
}

static u32 first_place_of(const Prefix *p, u32 link) {
    return p->places[sole_holder(&p->link_of, p->chain[link])];
}

static bool comes_too_early(const Prefix *p, u32 link) {
    return link && first_place_of(p, link) != NONE &&
           first_place_of(p, link - 1) >= first_place_of(p, link);
}

static i64 chain_violation(LocalSearch *ls, Node *node) {
    Prefix *p = node->state;
    if (!p->is_stale)
        return p->violation;
    memset(p->places, 0xff, p->links * sizeof(u32));
    u32 place = 0, early = 0;
    for (u32 seen = 0; place < p->length && seen < p->link_of.distinct; place++) {
        u32 link = sole_holder(&p->link_of, node->values[place]);
        if (link != NONE && p->places[link] == NONE) {
            p->places[link] = place;
            seen++;
        }
    }
    for (u32 link = 0; link < p->links; link++)
        early += comes_too_early(p, link);
    spend(ls, 2 * (u64)p->links);
    return decide(ls, p, place, early);
}

static bool blame_chain(LocalSearch *ls, Node *node, Wish *wish) {
    const Prefix *p = node->state;
    chain_violation(ls, node);
    EACH_SHUFFLED(link, ls, p->links) {
        if (!comes_too_early(p, link))
            continue;
        u32 place = first_place_of(p, link);
        Link item = node->inputs[one_in(ls, 2) ? place : draw(ls, place + 1)];
        return (!one_in(ls, 4) && wish_value(ls, item, p->chain[link - 1], wish)) ||
               wish_other_value(ls, node->inputs[place], wish);
    }
    return false;
}

const Measure measure_value_precede = {.arguments = 2,
                                       .loyalty = 30,
                                       .prepare = prepare_chain,
                                       .update = update_prefix,
                                       .violation = chain_violation,
                                       .blame = blame_chain,
                                       .keep = swap_values};
