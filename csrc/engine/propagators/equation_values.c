// The partial sums that can be reached from either end, as bit sets (Trick, 2003). A value stays if
// it leads from one of the first kind to one of the second.
#include "engine/propagators/equation_values.h"

#include "engine/propagators/column.h"

enum { MAX_TERMS = 8, MAX_SIZE = 128, WORDS = 16, MAX_TOTAL = 64 * WORDS - 1 };

typedef struct {
    u64 words[WORDS];
} Sums;

// Each term counts from its least value at the root, so all partial sums lie in 0..total.
typedef struct {
    Operand x;
    i64 least, coefficient;
} Term;

typedef struct {
    Propagator base;
    u32 count, total, words;
    Term terms[];
} Equation;

// into |= from << distance, or with a negative distance >>.
static void add_shifted(Sums *into, const Sums *from, i64 distance, i64 words) {
    i64 whole = distance >> 6, part = distance & 63;
    for (i64 word = 0; word < words; word++) {
        i64 source = word - whole;
        if (source >= 0 && source < words)
            into->words[word] |= from->words[source] << part;
        if (part && source > 0 && source <= words)
            into->words[word] |= from->words[source - 1] >> (64 - part);
    }
}

#define EACH_TERM_VALUE(value, e, term)                                                            \
    for (i64 value = operand_next_value(e, (term)->x, (term)->least); value != INT64_MAX;          \
         value = operand_next_value(e, (term)->x, value + 1))

static bool leads_on(const Sums *before, const Sums *after, i64 step, u32 words) {
    Sums reached = {0};
    add_shifted(&reached, before, step, words);
    for (u32 word = 0; word < words; word++)
        if (reached.words[word] & after->words[word])
            return true;
    return false;
}

// The values that the other terms have lost.
static void explain_equation(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const Equation *equation = (Equation *)self;
    for (u32 i = 0; i < equation->count; i++) {
        Operand x = equation->terms[i].x;
        if (i != payload && !is_literal(x))
            because_domain_at(e, x.view, goal.position);
        for (Lit side = 0; side < 2 && i != payload && is_literal(x); side++)
            if (was_true(e, x.literal ^ side, goal.position))
                because(e, x.literal ^ side);
    }
}

static bool remove_value(Engine *e, Propagator *self, u32 index, i64 value) {
    Operand x = ((Equation *)self)->terms[index].x;
    if (!operand_is_fixed(e, x))
        return set_literal(e, negate(operand_eq_literal(e, x, value)), lazy_reason(self, index));
    explain_equation(e, self, NONE, (Goal){.position = e->trail_size});
    return false;
}

static bool propagate_equation(Engine *e, Propagator *self) {
    const Equation *equation = (Equation *)self;
    if (self->strength != STRENGTH_DOMAIN)
        return true;
    u32 words = equation->words;
    Sums after[MAX_TERMS] = {0}; // per term: the sums up to it that the later ones can complete
    after[equation->count - 1].words[equation->total / 64] = (u64)1 << (equation->total % 64);
    for (u32 i = equation->count - 1; i > 0; i--) {
        const Term *term = &equation->terms[i];
        EACH_TERM_VALUE (value, e, term)
            add_shifted(&after[i - 1], &after[i], term->coefficient * (term->least - value), words);
    }
    Sums before = {{1}};
    for (u32 i = 0; i < equation->count; i++) {
        const Term *term = &equation->terms[i];
        Sums next = {0};
        EACH_TERM_VALUE (value, e, term) {
            i64 step = term->coefficient * (value - term->least);
            e->stats.ticks += 2 + words;
            if (leads_on(&before, &after[i], step, words))
                add_shifted(&next, &before, step, words);
            else if (!remove_value(e, self, i, value))
                return false;
        }
        before = next;
    }
    return true;
}

static const PropagatorType EQUATION = {.name = "linear equality",
                                        .priority = PRIORITY_GLOBAL,
                                        .propagate = propagate_equation,
                                        .explain = explain_equation,
                                        .notice = notice_at_domain_strength,
                                        .strengths = 1 << STRENGTH_BOUNDS | 1 << STRENGTH_DOMAIN};

// The total that the terms must add to their least values; negative if the sum is not suitable.
static i128 total_if_suitable(const Engine *e, Sum sum) {
    if (sum.count < 3 || sum.count > MAX_TERMS)
        return -1;
    i128 total = -sum.constant;
    bool has_holes = false;
    for (const Summand *summand = sum.items; summand < sum.items + sum.count; summand++) {
        Operand x = summand_operand(*summand);
        if (summand->coefficient > MAX_TOTAL || (!is_literal(x) && !is_narrow(e, x.view)) ||
            operand_ub(e, x) - operand_lb(e, x) > MAX_TOTAL || operand_size(e, x) > MAX_SIZE)
            return -1;
        total -= summand->coefficient * operand_lb(e, x);
        has_holes |= !is_literal(x) && (summand->coefficient > 1 || has_root_holes(e, x.view.var) ||
                                        is_fully_encoded(e, x.view.var));
    }
    return has_holes && total <= MAX_TOTAL ? total : -1;
}

static void subscribe_terms(Engine *e, Equation *equation) {
    for (u32 i = 0; i < equation->count; i++)
        subscribe_values(e, &equation->base, equation->terms[i].x, wake_tagged(0));
}

void offer_equation_values(Engine *e, Sum sum) {
    i128 total = total_if_suitable(e, sum);
    if (total < 0)
        return;
    Equation *equation = new_propagator(e, &EQUATION, sizeof(Equation) + sum.count * sizeof(Term));
    equation->base.strength = STRENGTH_BOUNDS;
    equation->count = sum.count;
    equation->total = (u32)total;
    equation->words = equation->total / 64 + 1;
    for (u32 i = 0; i < sum.count; i++) {
        Operand x = summand_operand(sum.items[i]);
        equation->terms[i] = (Term){x, operand_lb(e, x), (i64)sum.items[i].coefficient};
    }
    subscribe_terms(e, equation);
}

bool recall_retired_equations(Engine *e) {
    bool has_any = false;
    VEC_EACH (propagator, *all_propagators(e)) {
        if ((*propagator)->type != &EQUATION)
            continue;
        if ((*propagator)->retired)
            subscribe_terms(e, (Equation *)*propagator);
        (*propagator)->retired = false;
        has_any = true;
    }
    return has_any;
}

void retire_sleeping_equations(Engine *e) {
    VEC_EACH (propagator, *all_propagators(e))
        (*propagator)->retired |=
            (*propagator)->type == &EQUATION && (*propagator)->strength != STRENGTH_DOMAIN;
    unsubscribe_retired(e);
}
