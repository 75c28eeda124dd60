// Any multipliers combine the rows into a true inequality. So the simplex's are rounded to
// integers, the rows are added up exactly, and the result is propagated like any other sum
// (Neumaier and Shcherbina, 2004). Errors in floating point can only make it weaker.
//
// The objective is one of its terms, and the others' coefficients are their reduced costs. So this
// one inequality bounds the objective, fixes by reduced cost, and proves infeasibility.
#include <stdlib.h>

#include "engine/relaxation/relaxation.h"

// The share of its slack that an inequality gives up for a shorter reason.
enum { SLACK_DIVISOR = 16, MULTIPLIER_BITS = 60 };

static void combine_rows(Engine *e, const SparseVector *by_place) {
    const Relaxation *relaxation = e->relaxation;
    const Nonzero *multipliers = pool_multipliers(e, by_place);
    double scale = multiplier_scale(relaxation, multipliers, by_place->count, MULTIPLIER_BITS);
    for (u32 i = 0; i < by_place->count && scale; i++) {
        const LpRow *row = &relaxation->rows.items[multipliers[i].index];
        i64 factor = (i64)(-multipliers[i].value * scale);
        if (factor)
            combine_row(e, row, factor, factor > 0 ? row->upper : row->lower);
    }
}

static CertifiedTerm term_of(const Engine *e, LpColumn column, i128 coefficient) {
    u32 subject = column.subject ^ (coefficient < 0);
    if (column.kind == COLUMN_CONJUNCTION) // all it can rest on is a literal that keeps it at 0
        subject = coefficient < 0 && !column.upper ? negate(false_conjunct(e, column)) : LIT_TRUE;
    CertifiedTerm term = {abs128(coefficient), subject, column.kind != COLUMN_INTEGER, 0, 0, 0};
    term.lower = term.is_literal ? is_true(e, subject) : var_lb(e, subject);
    term.range = column.kind == COLUMN_CONJUNCTION ? 0 : column.upper - column.lower;
    term.rise = term.lower - (term.is_literal ? is_root_true(e, subject) : var_root_lb(e, subject));
    return term;
}

static Atom at_least(const CertifiedTerm *term, i64 bound) {
    return term->is_literal ? literal_atom(bound > 0 ? term->subject : LIT_TRUE)
                            : bound_atom(term->subject, bound);
}

// Empties the combination into `terms`, with those that have risen first. Returns the slack.
static i128 list_terms(Engine *e, u32 *count, u32 *risen) {
    Relaxation *relaxation = e->relaxation;
    Combination *sum = &relaxation->combination;
    CertifiedTerm *terms = relaxation->terms;
    i128 slack = sum->limit;
    VEC_EACH (index, sum->support) {
        i128 coefficient = sum->coefficients.items[*index];
        LpColumn column = relaxation->columns.items[*index];
        slack -= coefficient * (coefficient > 0 ? column.lower : column.upper);
        if (!coefficient)
            continue;
        CertifiedTerm term = term_of(e, column, coefficient);
        if (!term.rise && !term.range)
            continue;
        u32 place = term.rise ? (*risen)++ : *count;
        terms[(*count)++] = terms[place];
        terms[place] = term;
    }
    e->stats.ticks += 2 * (u64)sum->support.size;
    clear_combination(sum);
    return slack;
}

static int by_rise(const void *a, const void *b) {
    const CertifiedTerm *left = a;
    const CertifiedTerm *right = b;
    i128 difference = left->coefficient * left->rise - right->coefficient * right->rise;
    if (difference)
        return difference < 0 ? -1 : 1;
    if (left->is_literal != right->is_literal)
        return left->is_literal ? -1 : 1;
    return (left->subject > right->subject) - (left->subject < right->subject);
}

// Explains by the terms that have risen, but for the smallest as far as `spare` pays for them.
// Returns what that cost.
static i128 because_terms(Engine *e, CertifiedTerm *terms, u32 risen, i128 spare) {
    qsort(terms, risen, sizeof(CertifiedTerm), by_rise);
    i128 left = spare;
    for (const CertifiedTerm *term = terms; term < terms + risen; term++) {
        i64 steps = term->coefficient * term->rise <= left ? term->rise
                    : term->coefficient > left             ? 0
                                                           : (i64)(left / term->coefficient);
        left -= steps * term->coefficient;
        if (steps < term->rise)
            because_atom(e, at_least(term, term->lower - steps));
    }
    e->stats.ticks += 12 * (u64)risen;
    return spare - left;
}

static bool can_exceed(const CertifiedTerm *term, i128 slack) {
    return term->coefficient * term->range > slack;
}

// The columns' bounds are those of the engine, as nothing has changed since the solve.
bool propagate_certificate(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    Simplex *lp = &relaxation->simplex;
    combine_rows(e, relaxation->status == SIMPLEX_INFEASIBLE ? farkas_ray(lp) : dual_values(lp));
    if (has_debug_solution(e))
        check_debug_combination(e, false, "a certificate of the LP");
    CertifiedTerm *terms = relaxation->terms;
    u32 count = 0, risen = 0, first = 0;
    i128 slack = list_terms(e, &count, &risen);
    start_reason(e);
    if (slack < 0) {
        because_terms(e, terms, risen, -slack - 1);
        return false;
    }
    i128 spare = risen ? slack / SLACK_DIVISOR : 0;
    while (first < count && !can_exceed(&terms[first], slack + spare))
        first++;
    if (first == count)
        return true;
    slack += because_terms(e, terms, risen, spare);
    Reason reason = stored_reason(e);
    for (const CertifiedTerm *term = terms; term < terms + count; term++) {
        if (!can_exceed(term, slack))
            continue;
        i64 excluded = term->lower + (i64)(slack / term->coefficient) + 1;
        if (!set_atom(e, negate_atom(at_least(term, excluded)), reason))
            return false;
    }
    return true;
}
