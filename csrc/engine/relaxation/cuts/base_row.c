// From rows of the pool to the inequality that a cut is derived from, and from the cut back.
#include "engine/relaxation/cuts/cuts.h"

enum { MULTIPLIER_BITS = 40 };
// A dense cut slows every later solve. It may have so many entries, and a share of the columns.
enum { CUT_LENGTH = 100, CUT_LENGTH_DIVISOR = 8 };

static const i64 LARGEST_CUT_COEFFICIENT = (i64)1 << 40;
// Of the largest to the smallest coefficient, each times the range of its column.
static const double LARGEST_DYNAMISM = 1e7;

void complement_term(BaseRow *base, BaseTerm *term) {
    base->limit -= term->coefficient * term->range;
    term->coefficient = -term->coefficient;
    term->value = (double)term->range - term->value;
    term->from_upper = !term->from_upper;
}

static void add_term(BaseRow *base, BaseTerm term, i64 lower) {
    base->limit -= term.coefficient * lower;
    term.value -= (double)lower;
    if (!term.coefficient || !term.range)
        return;
    if (2 * term.value > (double)term.range)
        complement_term(base, &term);
    term.value = term.value > 0 ? term.value : 0;
    base->terms[base->count++] = term;
}

// The objective keeps its first bounds, as it does in the simplex.
static Range cut_bounds(const Relaxation *relaxation, u32 index) {
    LpColumn column = relaxation->columns.items[index];
    return index == relaxation->objective_column ? (Range){0, column.width}
                                                 : (Range){column.lower, column.upper};
}

static double integer_scale(const Relaxation *relaxation, const Nonzero *multipliers, u32 count) {
    double scale = multiplier_scale(relaxation, multipliers, count, MULTIPLIER_BITS);
    bool are_integers = scale >= 1;
    for (u32 i = 0; i < count && are_integers; i++)
        are_integers = multipliers[i].value == rint(multipliers[i].value);
    return are_integers ? 1 : scale;
}

// The sum of factor * (entries - activity) is zero, and each activity is an integer too.
BaseRow sum_rows(Engine *e, const Nonzero *multipliers, u32 count) {
    Relaxation *relaxation = e->relaxation;
    const Simplex *lp = &relaxation->simplex;
    Combination *sum = &relaxation->combination;
    double scale = integer_scale(relaxation, multipliers, count);
    if (!scale)
        return (BaseRow){0};
    for (u32 i = 0; i < count; i++)
        combine_row(e, &relaxation->rows.items[multipliers[i].index],
                    llrint(multipliers[i].value * scale), 0);
    BaseRow base = {SCRATCH(e, BaseTerm, (size_t)count + sum->support.size), 0, 0};
    VEC_EACH (column, sum->support) {
        Range bounds = cut_bounds(relaxation, *column);
        BaseTerm term = {.coefficient = sum->coefficients.items[*column],
                         .range = bounds.high - bounds.low,
                         .value = relaxation->point.items[*column],
                         .scale = 1,
                         .index = *column};
        add_term(&base, term, bounds.low);
    }
    for (u32 i = 0; i < count; i++) {
        const LpRow *row = &relaxation->rows.items[multipliers[i].index];
        BaseTerm term = {.coefficient = -llrint(multipliers[i].value * scale),
                         .range = row->upper - row->lower,
                         .value = simplex_value(lp, logical_of(lp, row->place)),
                         .scale = row->norm,
                         .index = multipliers[i].index,
                         .is_slack = true};
        add_term(&base, term, row->lower);
    }
    e->stats.ticks += 10 + 3 * ((u64)count + sum->support.size);
    clear_combination(sum);
    return base;
}

BaseRow copy_base_row(Engine *e, BaseRow base, i64 sign) {
    BaseRow copy = {SCRATCH(e, BaseTerm, base.count), base.count, sign * base.limit};
    for (u32 i = 0; i < base.count; i++) {
        copy.terms[i] = base.terms[i];
        copy.terms[i].coefficient *= sign;
    }
    e->stats.ticks += base.count;
    return copy;
}

// Takes out the columns that are fixed or that hardly count, at their least contribution. Returns
// how many are left.
static u32 drop_small_terms(Relaxation *relaxation) {
    Combination *sum = &relaxation->combination;
    double greatest = 0;
    u32 left = 0;
    for (u32 pass = 0; pass < 2; pass++) {
        VEC_EACH (column, sum->support) {
            i128 *coefficient = &sum->coefficients.items[*column];
            Range bounds = cut_bounds(relaxation, *column);
            double reach = (double)abs128(*coefficient) * (double)(bounds.high - bounds.low);
            if (pass == 0) {
                greatest = reach > greatest ? reach : greatest;
            } else if (reach * LARGEST_DYNAMISM <= greatest) {
                sum->limit -= *coefficient * (*coefficient > 0 ? bounds.low : bounds.high);
                *coefficient = 0;
            } else {
                left++;
            }
        }
    }
    return left;
}

bool store_cut(Engine *e, BaseRow cut) {
    Relaxation *relaxation = e->relaxation;
    Combination *sum = &relaxation->combination;
    sum->limit = cut.limit;
    for (const BaseTerm *term = cut.terms; term < cut.terms + cut.count; term++) {
        sum->is_spoilt |= abs128(term->coefficient) > LARGEST_CUT_COEFFICIENT;
        if (!term->coefficient || sum->is_spoilt)
            continue;
        i64 factor = (i64)(term->from_upper ? -term->coefficient : term->coefficient);
        if (term->is_slack) {
            const LpRow *row = &relaxation->rows.items[term->index];
            combine_row(e, row, factor, term->from_upper ? row->upper : row->lower);
        } else {
            Range bounds = cut_bounds(relaxation, term->index);
            combine_column(sum, term->index, factor);
            sum->limit += (i128)factor * (term->from_upper ? bounds.high : bounds.low);
        }
    }
    e->stats.ticks += cut.count + 3 * (u64)sum->support.size;
    sum->is_spoilt |=
        drop_small_terms(relaxation) > CUT_LENGTH + relaxation->columns.size / CUT_LENGTH_DIVISOR;
    return store_row(e, ROW_CUT, false);
}
