// Any multipliers combine the rows into a true inequality. So the simplex's are rounded to
// integers, the rows are added up exactly, and the result is propagated like any other sum
// (Neumaier and Shcherbina, 2004). Errors in floating point can only make it weaker.
#include <math.h>
#include <stdlib.h>

#include "engine/relaxation/relaxation.h"

// The share of its slack that an inequality gives up for a shorter reason.
enum { SLACK_DIVISOR = 16 };

// Of the row in this slot of the kernel. The one past the end stands for the leaving variable.
static const LpRow *row_in_slot(const Relaxation *relaxation, u32 slot, bool is_infeasible,
                                double *multiplier) {
    const Simplex *lp = &relaxation->simplex;
    u32 variable = slot < lp->size ? lp->tight[slot] : lp->leaving;
    if (slot < lp->size)
        *multiplier = is_infeasible ? -lp->sense * lp->leaning[slot] : lp->reduced[variable];
    else
        *multiplier = lp->sense;
    const LpRow *row = &relaxation->rows.items[variable - lp->column_count];
    *multiplier /= row->norm;
    return row;
}

// Fills `combined`, and returns the most that its sum over the columns can be.
static i64 combine_rows(Engine *e, Relaxation *relaxation, bool is_infeasible) {
    const Simplex *lp = &relaxation->simplex;
    u32 count = lp->size + (is_infeasible && lp->leaving >= lp->column_count);
    double multiplier, magnitude = 0;
    for (u32 slot = 0; slot < count; slot++) {
        const LpRow *row = row_in_slot(relaxation, slot, is_infeasible, &multiplier);
        magnitude += fabs(multiplier) * (double)row->span;
    }
    // The spans bound every partial sum, so nothing can overflow.
    double scale = (double)NARROW_LIMIT / magnitude;
    if (!isnormal(scale))
        return 0;
    i64 limit = 0;
    for (u32 slot = 0; slot < count; slot++) {
        const LpRow *row = row_in_slot(relaxation, slot, is_infeasible, &multiplier);
        i64 factor = (i64)(-multiplier * scale);
        if (!factor)
            continue;
        limit += factor * (factor > 0 ? row->upper : row->lower);
        const RowEntry *entries = relaxation->entries.items + row->first;
        for (u32 i = 0; i < row->count; i++)
            relaxation->combined[entries[i].column] += factor * entries[i].coefficient;
        e->stats.ticks += row->count / 3;
    }
    return limit;
}

static i64 root_lb(const Engine *e, Operand x) {
    return is_literal(x) ? is_root_true(e, x.literal) : var_root_lb(e, x.view.var);
}

// Empties `combined` into `terms`, with those that have risen first. Returns the slack.
static i64 list_terms(Engine *e, Relaxation *relaxation, i64 limit, u32 *count, u32 *risen) {
    CertifiedTerm *terms = relaxation->terms;
    for (u32 i = 0; i < relaxation->columns.size; i++) {
        i64 coefficient = relaxation->combined[i];
        if (!coefficient)
            continue;
        relaxation->combined[i] = 0;
        LpColumn column = relaxation->columns.items[i];
        Operand x = column.operand;
        i64 extreme = coefficient > 0 ? operand_lb(e, x) : operand_ub(e, x);
        limit -= coefficient * (extreme - column.origin);
        if (coefficient < 0)
            x = is_literal(x) ? literal_operand(negate(x.literal)) : operand_minus(x);
        coefficient = llabs(coefficient);
        CertifiedTerm term = {x, coefficient, coefficient * (operand_lb(e, x) - root_lb(e, x)), 0};
        u32 place = term.rise ? (*risen)++ : *count;
        terms[(*count)++] = terms[place];
        terms[place] = term;
    }
    e->stats.ticks += relaxation->columns.size / 8 + *count;
    return limit;
}

static int by_rise(const void *a, const void *b) {
    const CertifiedTerm *left = a;
    const CertifiedTerm *right = b;
    if (left->rise != right->rise)
        return left->rise < right->rise ? -1 : 1;
    return (left->coefficient > right->coefficient) - (left->coefficient < right->coefficient);
}

// Explains by the terms that have risen, but for the smallest as far as `spare` pays for them.
// Returns what that cost.
static i64 because_terms(Engine *e, CertifiedTerm *terms, u32 risen, i64 spare) {
    qsort(terms, risen, sizeof(CertifiedTerm), by_rise);
    i64 spent = 0;
    for (CertifiedTerm *term = terms; term < terms + risen; term++) {
        i64 steps = min64(spare - spent, term->rise) / term->coefficient;
        spent += steps * term->coefficient;
        if (steps * term->coefficient < term->rise)
            because_atom(e, ge_atom(term->operand, operand_lb(e, term->operand) - steps));
    }
    e->stats.ticks += 4 * (u64)risen;
    return spent;
}

static bool can_exceed(const Engine *e, CertifiedTerm term, i64 slack) {
    return term.coefficient * (operand_ub(e, term.operand) - operand_lb(e, term.operand)) > slack;
}

// The terms together rise by at most the slack above their present lower bounds.
static void check_certificate(Engine *e, const CertifiedTerm *terms, u32 count, i64 slack) {
    i128 rise = 0;
    for (const CertifiedTerm *term = terms; term < terms + count; term++) {
        i64 value = debug_value(e, term->operand);
        if (value == NO_DEBUG_VALUE)
            return;
        rise += term->coefficient * ((i128)value - operand_lb(e, term->operand));
    }
    if (rise > slack)
        blame_debug_step(e, "a certificate of the LP", NULL);
}

bool propagate_certificate(Engine *e, bool is_infeasible) {
    Relaxation *relaxation = e->relaxation;
    CertifiedTerm *terms = relaxation->terms;
    u32 count = 0, risen = 0;
    i64 limit = combine_rows(e, relaxation, is_infeasible);
    i64 slack = list_terms(e, relaxation, limit, &count, &risen);
    if (has_debug_solution(e))
        check_certificate(e, terms, count, slack);
    start_reason(e);
    if (slack < 0) {
        because_terms(e, terms, risen, -slack - 1);
        return false;
    }
    i64 spare = risen ? slack / SLACK_DIVISOR : 0;
    u32 first = 0;
    while (first < count && !can_exceed(e, terms[first], slack + spare))
        first++;
    if (first == count)
        return true;
    slack += because_terms(e, terms, risen, spare);
    Reason reason = stored_reason(e);
    // A term may be a bound literal of another, so all bounds are read before any changes.
    for (CertifiedTerm *term = terms; term < terms + count; term++)
        term->most = can_exceed(e, *term, slack)
                         ? operand_lb(e, term->operand) + slack / term->coefficient
                         : operand_ub(e, term->operand);
    for (const CertifiedTerm *term = terms; term < terms + count; term++)
        if (!set_atom(e, le_atom(term->operand, term->most), reason))
            return false;
    return true;
}
