// A removal from a relation is explained by the missing supports and, for maxRPC, witnesses.
#include "adaptive/consistency/reviser.h"

// Into `bits`: the variable's values just before `position`.
static void domain_at(Engine *e, const Reviser *reviser, u32 variable, u32 position, Word *bits) {
    const ValueList *list = &reviser->relations->lists[variable];
    const Lit *literals = reviser->domains[variable].literals;
    Operand x = e->network->variables[variable];
    i64 lower = is_literal(x) ? INT64_MIN : lb_at(e, x.view, position);
    i64 upper = is_literal(x) ? INT64_MAX : ub_at(e, x.view, position);
    memset(bits, 0, list->words * sizeof(Word));
    u32 value = first_at_least(list->values, list->count, lower);
    for (; value < list->count && list->values[value] <= upper; value++, e->stats.ticks++)
        if (!was_true(e, negate(literals[value]), position))
            add_bit(bits, value);
}

// One bound stands for all the values beyond it, and x = v for any mix of holes and bounds.
void because_lost(Engine *e, const Reviser *reviser, u32 variable, const Word *lost, u32 position) {
    const ValueList *list = &reviser->relations->lists[variable];
    const Lit *literals = reviser->domains[variable].literals;
    Operand x = e->network->variables[variable];
    i64 lower = is_literal(x) ? INT64_MIN : lb_at(e, x.view, position);
    i64 upper = is_literal(x) ? INT64_MAX : ub_at(e, x.view, position);
    u32 below = NONE, above = NONE;
    EACH_BIT (value, lost, list->words) {
        e->stats.ticks++;
        if (is_root_true(e, negate(literals[value])))
            continue;
        if (list->values[value] < lower) {
            below = value;
        } else if (list->values[value] > upper) {
            above = value;
            break;
        } else {
            because(e, negate(literals[value]));
        }
    }
    if (lower == upper && below != NONE && above != NONE) {
        Lit equals = literals[first_at_least(list->values, list->count, lower)];
        if (was_true(e, equals, position)) {
            because(e, equals);
            return;
        }
    }
    if (below != NONE)
        because_ge(e, x.view, list->values[below] + 1);
    if (above != NONE)
        because_le(e, x.view, list->values[above] - 1);
}

static bool intersect(const Word *a, const Word *b, const Word *c, u32 words) {
    for (u32 word = 0; word < words; word++)
        if (a[word] & b[word] & c[word])
            return true;
    return false;
}

// Each of the `supports` of value a had no witness in some third variable.
static void because_no_witnesses(Engine *e, const Reviser *reviser, const RelationArc *arc, u32 a,
                                 Word *supports, u32 position) {
    const Relations *all = reviser->relations;
    const u32 *starts = all->triangle_starts + arc->relation;
    u32 side = arc->from > arc->to, words = all->lists[arc->to].words;
    for (const Triangle *at = all->triangles + starts[0];
         at < all->triangles + starts[1] && next_bit(supports, words, 0) != NONE; at++) {
        const RelationArc *from_x = &all->arcs[at->arcs[side]];
        const RelationArc *from_y = &all->arcs[at->arcs[!side]];
        const BitDomain *third = &reviser->domains[from_x->to];
        if (!third->literals)
            continue;
        Word present[MAX_WORDS], lost[MAX_WORDS] = {0};
        domain_at(e, reviser, from_x->to, position, present);
        const Word *with_a = supports_of(all, from_x, a);
        EACH_BIT (b, supports, words) {
            const Word *with_b = supports_of(all, from_y, b);
            if (intersect(with_a, with_b, present, third->words))
                continue;
            for (u32 word = 0; word < third->words; word++)
                lost[word] |= with_a[word] & with_b[word];
            supports[b / WORD_BITS] ^= (Word)1 << (b % WORD_BITS);
        }
        because_lost(e, reviser, from_x->to, lost, position);
    }
    assert(next_bit(supports, words, 0) == NONE);
}

void explain_removal(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const Reviser *reviser = (Reviser *)self;
    const Relations *all = reviser->relations;
    const RelationArc *arc = &all->arcs[payload >> (VALUE_BITS + 1)];
    u32 value = payload >> 1 & (MAX_VALUES - 1);
    const Word *supports = supports_of(all, arc, value);
    if (!(payload & 1)) {
        because_lost(e, reviser, arc->to, supports, goal.position);
        return;
    }
    Word present[MAX_WORDS], lost[MAX_WORDS];
    domain_at(e, reviser, arc->to, goal.position, present);
    for (u32 word = 0; word < all->lists[arc->to].words; word++) {
        lost[word] = supports[word] & ~present[word];
        present[word] &= supports[word];
    }
    because_lost(e, reviser, arc->to, lost, goal.position);
    because_no_witnesses(e, reviser, arc, value, present, goal.position);
}
