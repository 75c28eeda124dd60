// enabled -> sum of coefficient * term <= limit, on bounds.
//
// The core keeps the slack (limit minus the least sum) up to date, and wakes the propagator only
// once the slack is less than some term can still rise. Explanations are lazy, and spend what
// slack they have on fewer and weaker bounds.
#include "engine/propagators/linear.h"

#include <stdlib.h>

#include "engine/core/analyze.h"
#include "engine/relaxation/rows.h"

typedef struct {
    i64 coefficient;
    i64 reach; // how far the term could rise when it was posted
    u32 subject;
} Term;

// The literals come first, then the integers, each by falling reach.
typedef struct {
    Propagator base;
    i64 limit;
    i64 first_open; // the literals before it are assigned (trailed)
    Lit enabled;
    u32 literal_count, count;
    Term terms[];
} Linear;

// The payload of an explanation is the index of the term that was bounded, or this.
enum { OVERSHOOT = INT32_MAX };

// Checking the slack of a longer sum at every run would undo what metering saves.
enum { LONGEST_RECOUNT = 32 };

static inline i64 term_lb(const Engine *e, const Linear *linear, u32 index) {
    u32 subject = linear->terms[index].subject;
    return index < linear->literal_count ? is_true(e, subject) : var_lb(e, subject);
}

// A reason in the making. Each antecedent's coefficient and rise above the root are its gain.
typedef struct {
    Antecedent *antecedents;
    Gain *gains;
    u32 count;
} Draft;

// Lists every term that had risen, bar one, and returns their least sum.
static i64 list_terms(const Engine *e, const Linear *linear, u32 skipped, u32 position,
                      Draft *draft) {
    u32 count = 0;
    i64 least = 0;
    for (u32 i = 0; i < linear->literal_count; i++) {
        Term term = linear->terms[i];
        if (i == skipped || !was_true(e, term.subject, position))
            continue;
        least += term.coefficient;
        Antecedent literal = literal_antecedent(e, term.subject);
        draft->gains[count] = (Gain){0, term.coefficient};
        draft->antecedents[count] = literal;
        count += literal.position != 0;
    }
    for (u32 i = linear->literal_count; i < linear->count; i++) {
        Term term = linear->terms[i];
        if (i == skipped)
            continue;
        Antecedent lower = lb_antecedent_at(e, term.subject, position);
        least += term.coefficient * lower.bound;
        i64 rise = lower.bound - var_filed_lb(e, term.subject);
        draft->gains[count] = (Gain){term.coefficient, term.coefficient * rise};
        draft->antecedents[count] = lower;
        count += lower.position != 0;
    }
    draft->count = count;
    return least;
}

// Smallest terms first: drops those that the slack pays for, then weakens a bound with the rest.
// What the conflict has anyway is free, and is left alone.
static void spend_slack(const Engine *e, Draft *draft, i64 slack) {
    Antecedent *antecedents = draft->antecedents;
    const Gain *gains = draft->gains;
    for (u32 i = draft->count; i-- && slack;) {
        if (gains[i].total <= slack && !is_seen(e, antecedents[i].position)) {
            slack -= gains[i].total;
            antecedents[i].position = 0;
        }
    }
    u32 kept = 0;
    for (u32 i = 0; i < draft->count; i++) {
        Antecedent bound = antecedents[i];
        if (bound.position && gains[i].per_unit && gains[i].per_unit <= slack) {
            i64 spent = min64(slack, gains[i].total);
            slack -= spent - spent % gains[i].per_unit;
            bound = weaken_antecedent(e, bound, spent / gains[i].per_unit);
        }
        antecedents[kept] = bound;
        kept += bound.position != 0;
    }
    assert(slack >= 0);
    draft->count = kept;
}

static void explain_linear(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const Linear *linear = (Linear *)self;
    Draft draft = {draft_antecedents(e, linear->count), borrow_gains(e, linear->count), 0};
    i64 least = list_terms(e, linear, payload, goal.position, &draft);
    if (payload != OVERSHOOT)
        least += linear->terms[payload].coefficient *
                 (payload < linear->literal_count ? 1 : 1 - goal.atom.bound);
    assert(least > linear->limit);
    if (least - 1 > linear->limit)
        spend_slack(e, &draft, least - 1 - linear->limit);
    commit_antecedents(e, draft.count);
    if (payload != OVERSHOOT)
        because(e, linear->enabled);
    e->stats.ticks += linear->count / 2;
}

// These two return the greatest rise that is still possible, or a bound on it.

static i64 bound_literals(Engine *e, Linear *linear, i64 slack) {
    assert(slack >= 0);
    u32 i = (u32)linear->first_open;
    for (; i < linear->literal_count; i++) {
        Term term = linear->terms[i];
        if (is_assigned(e, term.subject))
            continue;
        if (term.coefficient <= slack)
            break;
        set_literal(e, negate(term.subject), lazy_reason(&linear->base, i));
    }
    e->stats.ticks += i - (u32)linear->first_open;
    if (i != linear->first_open)
        set_trailed(e, &linear->first_open, i);
    return i < linear->literal_count ? linear->terms[i].coefficient : 0;
}

static i64 bound_integers(Engine *e, Linear *linear, i64 slack) {
    assert(slack >= 0);
    i64 greatest = 0;
    u32 i = linear->literal_count;
    for (; i < linear->count && linear->terms[i].reach > slack; i++) {
        Term term = linear->terms[i];
        i64 lower = var_lb(e, term.subject);
        i64 rise = term.coefficient * (var_ub(e, term.subject) - lower);
        if (rise > slack) {
            i64 steps = term.coefficient == 1 ? slack : slack / term.coefficient;
            raise_bound(e, negate(term.subject), -(lower + steps), lazy_reason(&linear->base, i));
            rise = term.coefficient * steps;
        }
        greatest = max64(greatest, rise);
    }
    e->stats.ticks += i - linear->literal_count;
    return i < linear->count ? max64(greatest, linear->terms[i].reach) : greatest;
}

static i64 fresh_slack(const Engine *e, const Linear *linear) {
    i64 slack = linear->limit;
    for (u32 i = 0; i < linear->count; i++)
        slack -= linear->terms[i].coefficient * term_lb(e, linear, i);
    return slack;
}

static bool propagate_linear(Engine *e, Propagator *self) {
    Linear *linear = (Linear *)self;
    // Changes from before it was posted may have been metered.
    if (UNLIKELY(e->level == 0))
        self->slack = fresh_slack(e, linear);
    assert_costly(linear->count > LONGEST_RECOUNT || self->slack == fresh_slack(e, linear));
    if (self->slack < 0)
        return set_literal(e, negate(linear->enabled), lazy_reason(self, OVERSHOOT));
    if (!is_true(e, linear->enabled))
        return true;
    // Integers first: falsifying a literal can raise a bound, which would outdate the slack.
    i64 threshold = bound_integers(e, linear, self->slack);
    threshold = max64(threshold, bound_literals(e, linear, self->slack));
    if (threshold != self->threshold)
        set_trailed(e, &self->threshold, threshold);
    return true;
}

static bool linear_follows(const Propagator *self, u32 payload, Var source) {
    const Linear *linear = (const Linear *)self;
    if (payload == OVERSHOOT || payload < linear->literal_count)
        return false;
    for (u32 i = linear->literal_count; i < linear->count; i++)
        if (linear->terms[i].subject == source)
            return linear->terms[i].coefficient == linear->terms[payload].coefficient;
    return false;
}

static void relax_linear(Engine *e, const Propagator *self) {
    const Linear *linear = (const Linear *)self;
    Sum sum = new_sum(e, linear->count + 1);
    sum.constant = -linear->limit;
    for (u32 i = 0; i < linear->count; i++) {
        Summand term = {0, linear->terms[i].subject, i < linear->literal_count};
        sum_add(e, &sum, linear->terms[i].coefficient, summand_operand(term));
    }
    add_row(e, sum, linear->enabled);
}

static void linearize_linear(Engine *e, const Propagator *self, Linearization *l) {
    (void)e;
    const Linear *linear = (const Linear *)self;
    if (!given_literal(l, linear->enabled))
        return;
    for (u32 i = 0; i < linear->count; i++) {
        Summand term = {0, linear->terms[i].subject, i < linear->literal_count};
        state_operand(l, linear->terms[i].coefficient, summand_operand(term));
    }
    state_constant(l, -linear->limit);
    end_alternative(l, AT_MOST_ZERO);
    end_statement(l);
}

static const PropagatorType LINEAR = {.name = "linear",
                                      .priority = PRIORITY_LINEAR,
                                      .propagate = propagate_linear,
                                      .explain = explain_linear,
                                      .follows = linear_follows,
                                      .relax = relax_linear,
                                      .linearize = linearize_linear,
                                      .may_wait = true};

bool is_narrow_sum(const Engine *e, Sum sum) {
    i128 total = abs128(sum.constant);
    for (u32 i = 0; i < sum.count && total <= NARROW_LIMIT; i++) {
        Operand x = summand_operand(sum.items[i]);
        // Changes not yet propagated will be metered too, so the bounds before them count.
        Var subject = is_literal(x) ? VAR_ZERO : x.view.var;
        i128 widest =
            max128(abs128(var_filed_lb(e, subject)), abs128(var_filed_lb(e, negate(subject))));
        total += sum.items[i].coefficient * max128(widest, 1);
    }
    return total <= NARROW_LIMIT;
}

static int by_falling_reach(const void *a, const void *b) {
    const Term *left = a;
    const Term *right = b;
    if (left->reach != right->reach)
        return left->reach > right->reach ? -1 : 1;
    return (left->subject > right->subject) - (left->subject < right->subject);
}

static void append_terms(Engine *e, Linear *linear, Sum sum, bool literals) {
    u32 start = linear->count;
    for (u32 i = 0; i < sum.count; i++) {
        Summand summand = sum.items[i];
        if (summand.is_literal != literals)
            continue;
        i64 coefficient = (i64)summand.coefficient;
        i64 width = literals ? 1 : var_ub(e, summand.subject) - var_lb(e, summand.subject);
        linear->terms[linear->count++] = (Term){coefficient, coefficient * width, summand.subject};
        if (literals)
            subscribe_literal(e, &linear->base, summand.subject, wake_metered(coefficient));
        else
            subscribe_lb(e, &linear->base, view_of_var(summand.subject), wake_metered(coefficient));
    }
    qsort(linear->terms + start, linear->count - start, sizeof(Term), by_falling_reach);
}

void add_linear(Engine *e, Sum sum, Lit enabled) {
    assert_costly(has_positive_coefficients(sum));
    if (!is_narrow_sum(e, sum)) {
        add_wide_linear(e, sum, enabled);
        return;
    }
    Linear *linear = new_propagator(e, &LINEAR, sizeof(Linear) + sum.count * sizeof(Term));
    linear->limit = (i64)-sum.constant;
    linear->enabled = enabled;
    if (sum.count <= 3)
        linear->base.priority = PRIORITY_CHEAP;
    append_terms(e, linear, sum, true);
    linear->literal_count = linear->count;
    append_terms(e, linear, sum, false);
    subscribe_literal(e, &linear->base, enabled, WAKE_ALWAYS);
}
