// A certificate is an inequality over the integers alone, a Benders cut. It is explained and
// propagated like a sum.
#include <stdlib.h>

#include "engine/continuous/propagator.h"

// Rounding errors go against the conclusion.
static const long double SAFETY = 1 + 1e-9L;
// The share of the slack that is given up for a shorter reason.
enum { SLACK_DIVISOR = 16 };

// With a positive weight.
typedef struct {
    Operand operand;
    long double weight, rise; // per unit; and its lower bound above the root's
    u32 column;
} CutTerm;

static CutTerm term_of(const Engine *e, const Mixed *self, const BoundedProgram *p, u32 column) {
    long double slope = p->slopes[column] * self->program->steps[column];
    Operand x = slope > 0 ? self->integers[column] : operand_minus(self->integers[column]);
    i64 root = is_literal(x) ? view_value(x.view, is_root_true(e, x.literal)) : root_lb(e, x.view);
    return (CutTerm){x, fabsl(slope), (long double)operand_lb(e, x) - root, column};
}

static int by_contribution(const void *a, const void *b) {
    const CutTerm *left = a;
    const CutTerm *right = b;
    long double difference = left->weight * left->rise - right->weight * right->rise;
    return difference != 0 ? (difference < 0 ? -1 : 1) : left->column < right->column ? -1 : 1;
}

void because_certificate(Engine *e, const Mixed *self, const BoundedProgram *p, double spare) {
    VEC_EACH (row, p->cited) {
        i32 condition = p->rows->conditions[*row];
        Operand link = self->integers[condition_link(condition)];
        because_atom(e, condition > 0 ? ge_atom(link, 1) : le_atom(link, 0));
    }
    CutTerm *terms = SCRATCH(e, CutTerm, self->program->integer_count);
    u32 count = 0;
    for (u32 column = 0; column < self->program->integer_count; column++)
        if (p->slopes[column] != 0 && (terms[count] = term_of(e, self, p, column)).rise > 0)
            count++;
    qsort(terms, count, sizeof *terms, by_contribution);
    long double left = fmax(spare, 0) / SAFETY;
    for (const CutTerm *term = terms; term < terms + count; term++) {
        i64 lower = operand_lb(e, term->operand);
        long double most = fminl(term->rise, (long double)NARROW_LIMIT);
        i64 steps = (i64)fmaxl(fminl(left / term->weight, most), 0);
        left -= steps * term->weight;
        because_atom(e, ge_atom(term->operand, lower - steps));
    }
    e->stats.ticks += self->program->integer_count + 12 * (u64)count;
}

bool fix_by_reduced_costs(Engine *e, const Mixed *self, const BoundedProgram *p, double slack) {
    double spare = e->level ? slack / SLACK_DIVISOR : 0;
    Atom *conclusions = SCRATCH(e, Atom, self->program->integer_count);
    u32 count = 0;
    for (u32 column = 0; column < self->program->integer_count; column++) {
        if (p->slopes[column] == 0)
            continue;
        CutTerm term = term_of(e, self, p, column);
        i64 lower = operand_lb(e, term.operand);
        long double steps = floorl((slack + spare) * SAFETY / term.weight);
        if (steps < (long double)operand_ub(e, term.operand) - lower && steps < NARROW_LIMIT)
            conclusions[count++] = le_atom(term.operand, lower + (i64)steps);
    }
    if (!count)
        return true;
    because_atom(e, le_atom(self->cost, operand_ub(e, self->cost)));
    because_certificate(e, self, p, spare);
    Reason reason = stored_reason(e);
    for (u32 i = 0; i < count; i++)
        if (!set_atom(e, conclusions[i], reason))
            return false;
    return true;
}
