// Branching on the integer that the relaxed program leaves fractional and whose pseudo-costs
// promise most (Achterberg, Koch and Martin, 2005). When there is none, the links take their
// values.
#include "engine/continuous/propagator.h"
#include "engine/search/search.h"

static const double INTEGRALITY = 1e-6, LEAST_GAIN = 1e-9;

void record_gain(Mixed *self) {
    u32 column = self->branch.column;
    self->branch.column = NONE;
    if (column == NONE || !self->has_point)
        return;
    double gain = fmax(simplex_objective(&self->relaxed.simplex) - self->branch.bound, 0);
    Gains *accounts[] = {&self->gains[column], &self->all_gains};
    for (u32 i = 0; i < 2; i++) {
        accounts[i]->gains[self->branch.rises] += gain / self->branch.distance;
        accounts[i]->counts[self->branch.rises]++;
    }
}

static double expected_gain(const Mixed *self, u32 column, bool rises, double distance) {
    const Gains *known =
        self->gains[column].counts[rises] ? &self->gains[column] : &self->all_gains;
    double gain = known->counts[rises] ? known->gains[rises] / known->counts[rises] : 1;
    return (gain + LEAST_GAIN) * distance;
}

// The point may be that of a node which the search has left.
static double value_of(const Engine *e, const Mixed *self, u32 column) {
    Operand x = self->integers[column];
    double value = simplex_value(&self->relaxed.simplex, column) / self->program->steps[column];
    return fmin(fmax(value, (double)operand_lb(e, x)), (double)operand_ub(e, x));
}

static bool choose_fractional(Engine *e, Mixed *self, Atom *decision) {
    double best = 0;
    for (u32 column = 0; column < self->program->integer_count; column++) {
        double value = value_of(e, self, column), down = value - floor(value);
        if (fmin(down, 1 - down) < INTEGRALITY || self->program->steps[column] != 1)
            continue;
        double score =
            expected_gain(self, column, false, down) * expected_gain(self, column, true, 1 - down);
        if (score <= best)
            continue;
        best = score;
        bool rises = self->branch.rises = down > 0.5;
        self->branch.column = column;
        self->branch.distance = rises ? 1 - down : down;
        *decision = rises ? ge_atom(self->integers[column], (i64)ceil(value))
                          : le_atom(self->integers[column], (i64)floor(value));
    }
    self->branch.bound = simplex_objective(&self->relaxed.simplex);
    return best > 0;
}

// That of a condition is a guess unless its rows are relaxed, so it follows the point: a condition
// whose rows hold there is made true first.
static bool choose_satisfied_condition(const Engine *e, const Mixed *self, Atom *decision) {
    const MixedRows *rows = &self->program->rows;
    for (u32 row = 0; row < rows->count; row++) {
        i32 condition = rows->conditions[row];
        if (!condition || operand_is_fixed(e, self->integers[condition_link(condition)]))
            continue;
        double activity = 0;
        EACH_PLACE (place, rows, row)
            activity += rows->coefficients[place] *
                        simplex_value(&self->relaxed.simplex, rows->columns[place]);
        double allowance = rows->is_strict[row] ? -INTEGRALITY : INTEGRALITY;
        if (activity < rows->lower[row] - allowance || activity > rows->upper[row] + allowance)
            continue;
        Operand link = self->integers[condition_link(condition)];
        *decision = condition > 0 ? ge_atom(link, 1) : le_atom(link, 0);
        return true;
    }
    return false;
}

static bool choose_link(const Engine *e, const Mixed *self, Atom *decision) {
    for (u32 link = 0; link < self->program->link_count; link++) {
        Operand x = self->integers[link];
        double value = rint(value_of(e, self, link));
        if (operand_is_fixed(e, x) || fabs(value) > 0x1p52)
            continue;
        *decision = (i64)value > operand_lb(e, x) ? ge_atom(x, (i64)value) : le_atom(x, (i64)value);
        return true;
    }
    return false;
}

bool choose_by_program(Engine *e, Atom *decision) {
    Mixed *self = e->search->hooks.program;
    if (!self->has_point)
        return false;
    e->stats.ticks += 2 * (u64)self->program->integer_count;
    return choose_fractional(e, self, decision) || choose_satisfied_condition(e, self, decision) ||
           choose_link(e, self, decision);
}
