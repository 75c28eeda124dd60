// While links are open, the relaxed program bounds the node. Once they are fixed, the program is
// settled, and only then can it be relied on to notice that there is no solution.
#include "engine/continuous/propagator.h"

#include "engine/core/engine.h"
#include "engine/search/search.h"
#include "engine/simplex/steps.h"

enum { NODE_TICKS = 3000000, ROOT_TICKS = 300000000, SOLVES_PER_PERTURBATION = 256 };

static const double PERTURBATION = 2e-6, PRECISION = 1e-9;
// A node that could beat the cap by only this share is given up, or rounding errors would keep
// every node open that ties with the incumbent.
static const double TIE = 1e-8;

static Owner *owner_of(Engine *e) {
    return (Owner *)&e->context;
}

static Interval present_bounds(const Engine *e, const Mixed *self, u32 column) {
    Operand x = self->integers[column];
    i64 lower = operand_lb(e, x), upper = operand_ub(e, x);
    double step = self->program->steps[column];
    return (Interval){lower < -NARROW_LIMIT && lower < upper ? -INFINITY : (double)lower * step,
                      upper > NARROW_LIMIT && lower < upper ? INFINITY : (double)upper * step};
}

// False if they were the present ones already.
static bool update_bounds(const Engine *e, const Mixed *self, BoundedProgram *p, u32 column) {
    Interval bounds = present_bounds(e, self, column), old = p->bounds[column];
    p->bounds[column] = bounds;
    return bounds.lower != old.lower || bounds.upper != old.upper;
}

static bool refute(Engine *e, const Mixed *self, const BoundedProgram *p) {
    because_certificate(e, self, p, p->bound);
    return false;
}

// The most that a solution may cost. At the end of its range, the objective stands for any more.
static double cap_of(const Engine *e, const Mixed *self) {
    i64 most = operand_ub(e, self->cost);
    return most >= PROGRAM_OBJECTIVE_LIMIT ? INFINITY : (double)most * self->step;
}

static i64 in_steps(const Mixed *self, double cost) {
    double limit = (double)PROGRAM_OBJECTIVE_LIMIT;
    return (i64)fmin(fmax(ceil(cost / self->step), -limit), limit);
}

static bool raise_cost(Engine *e, const Mixed *self, const BoundedProgram *p) {
    i64 least = in_steps(self, p->bound);
    if (least <= operand_lb(e, self->cost) || least == -PROGRAM_OBJECTIVE_LIMIT)
        return true;
    because_certificate(e, self, p, 0);
    return set_atom(e, ge_atom(self->cost, least), stored_reason(e));
}

// Infinite if either is. It is negative if the bound is beyond the cap.
static double slack_of(const Engine *e, const Mixed *self, const BoundedProgram *p) {
    double cap = cap_of(e, self);
    return cap - p->bound + 1e-15 * fabs(cap);
}

static bool exceed_cap(Engine *e, const Mixed *self, const BoundedProgram *p, double excess) {
    because_atom(e, le_atom(self->cost, operand_ub(e, self->cost)));
    because_certificate(e, self, p, excess);
    return false;
}

static void update_relaxed(Engine *e, Mixed *self) {
    BoundedProgram *p = &self->relaxed;
    const MixedProgram *program = self->program;
    for (u32 column = 0; column < program->integer_count; column++) {
        if (!update_bounds(e, self, p, column))
            continue;
        Interval bounds = boxed(p->bounds[column], program->box);
        set_column_bounds(&p->simplex, column, bounds.lower, bounds.upper);
    }
    for (u32 row = 0; row < program->relaxed_rows.count; row++) {
        if (is_in_force(p, row) == self->was_in_force[row])
            continue;
        self->was_in_force[row] ^= true;
        Interval sides = finite_sides(p, row, program->box);
        set_column_bounds(&p->simplex, logical_of(&p->simplex, row), sides.lower, sides.upper);
    }
    e->stats.ticks += program->integer_count + p->rows->count / 2;
}

SimplexStatus solve_relaxed(Engine *e, Mixed *self) {
    Simplex *lp = &self->relaxed.simplex;
    // A solve may take the perturbation away, and the next ones would stall without it.
    if (++self->solves % SOLVES_PER_PERTURBATION == 0)
        perturb_costs(lp, PERTURBATION);
    double gap = PRECISION * fmax(fabs(simplex_objective(lp)), 1);
    SimplexLimits limits = {e->level ? NODE_TICKS : ROOT_TICKS, INFINITY,
                            lp->costs.size ? gap : INFINITY};
    SimplexStatus status = solve_simplex(lp, limits);
    self->has_point = status == SIMPLEX_OPTIMAL;
    record_gain(self);
    return status;
}

static bool bound_node(Engine *e, Mixed *self) {
    BoundedProgram *p = &self->relaxed;
    update_relaxed(e, self);
    if (!self->solves && solve_relaxed(e, self) == SIMPLEX_OPTIMAL && !e->level)
        add_root_cuts(e, self);
    if (solve_relaxed(e, self) == SIMPLEX_INFEASIBLE)
        return !certify_infeasibility(owner_of(e), p) || refute(e, self, p);
    if (!p->simplex.costs.size)
        return true;
    certify_bound(owner_of(e), p);
    double slack = slack_of(e, self, p);
    double tie = self->program->defines_objective ? TIE * fabs(cap_of(e, self)) : 0;
    if (isfinite(slack) && slack < tie)
        return exceed_cap(e, self, p, tie - slack);
    if (isfinite(slack) && !fix_by_reduced_costs(e, self, p, slack))
        return false;
    return e->level || raise_cost(e, self, p);
}

static void because_links(Engine *e, const Mixed *self) {
    for (u32 link = 0; link < self->program->link_count; link++) {
        Operand x = self->integers[link];
        because_atom(e, ge_atom(x, operand_lb(e, x)));
        because_atom(e, le_atom(x, operand_ub(e, x)));
    }
}

static bool settle_links(Engine *e, Mixed *self) {
    BoundedProgram *p = &self->fixed;
    for (u32 link = 0; link < self->program->link_count; link++)
        self->has_settled &= !update_bounds(e, self, p, link);
    if (!self->has_settled)
        self->settled = settle_fixed(owner_of(e), p, self->values, &e->stats.ticks);
    self->has_settled = true;
    if (self->settled == SETTLED_INFEASIBLE)
        return refute(e, self, p);
    if (self->settled == SETTLED_UNKNOWN || self->settled == SETTLED_FEASIBLE) {
        self->has_guessed = true;
        because_links(e, self);
        return self->settled == SETTLED_FEASIBLE &&
               set_atom(e, ge_atom(self->cost, in_steps(self, p->bound)), stored_reason(e));
    }
    if (self->settled == SETTLED_UNBOUNDED || !self->program->defines_objective)
        return true;
    double slack = slack_of(e, self, p);
    return slack < 0 ? exceed_cap(e, self, p, -slack) : raise_cost(e, self, p);
}

static bool are_links_fixed(const Engine *e, const Mixed *self) {
    for (u32 link = 0; link < self->program->link_count; link++)
        if (!operand_is_fixed(e, self->integers[link]))
            return false;
    return true;
}

static bool propagate_program(Engine *e, Propagator *base) {
    Mixed *self = (Mixed *)base;
    Arena mark = e->context.scratch;
    bool are_fixed = are_links_fixed(e, self);
    bool holds = (!self->program->link_count || bound_node(e, self)) &&
                 (!are_fixed || settle_links(e, self));
    e->stats.ticks += take_simplex_ticks(&self->relaxed.simplex);
    rewind_arena(&e->context.scratch, mark);
    return holds;
}

static const PropagatorType MIXED_PROGRAM = {
    .name = "mixed_program", .priority = PRIORITY_COSTLY, .propagate = propagate_program};

static void free_mixed(Engine *e) {
    Mixed *self = e->search->hooks.program;
    free_program(&self->relaxed);
    free_program(&self->fixed);
    free_rows(&self->store);
    free_rows(&self->spare);
}

static void subscribe_lower_bound(Engine *e, Mixed *self, Operand x) {
    if (is_literal(x))
        subscribe_literal(e, &self->base, x.literal, WAKE_ALWAYS);
    else
        subscribe_lb(e, &self->base, x.view, WAKE_ALWAYS);
}

static void load_relaxed(Engine *e, Mixed *self) {
    const MixedProgram *program = self->program;
    BoundedProgram *p = &self->relaxed;
    set_up_program(owner_of(e), p, program, &program->relaxed_rows);
    self->was_in_force = ALLOCATE(e, bool, p->rows->count);
    for (u32 row = 0; row < p->rows->count; row++) {
        VEC_PUSH(e, p->places, row);
        self->was_in_force[row] = true; // as it is loaded
    }
    load_program(owner_of(e), p, 0, (Lens){program->box, 1, 0}, true, false);
}

Outcome engine_add_program(Engine *e, const MixedProgram *program) {
    ENTER(e);
    Mixed *self = e->search->hooks.program = new_propagator(e, &MIXED_PROGRAM, sizeof(Mixed));
    on_free(e, free_mixed);
    e->search->hooks.choose_by_program = choose_by_program;
    self->program = program;
    self->integers = ALLOCATE(e, Operand, program->integer_count);
    self->gains = ALLOCATE(e, Gains, program->integer_count);
    self->values = ALLOCATE(e, double, program->column_count);
    self->branch.column = NONE;
    self->step = fabs(program->objective_step);
    self->cost =
        program->objective < 0 ? view_operand(constant_view(0)) : operand_of(e, program->objective);
    if (program->objective_step < 0)
        self->cost = operand_minus(self->cost);
    subscribe_lower_bound(e, self, operand_minus(self->cost));
    for (u32 column = 0; column < program->integer_count; column++) {
        Operand x = self->integers[column] = operand_of(e, program->terms[column]);
        subscribe_lower_bound(e, self, x);
        subscribe_lower_bound(e, self, operand_minus(x));
    }
    set_up_program(owner_of(e), &self->fixed, program, &program->rows);
    if (program->link_count)
        load_relaxed(e, self);
    return OUTCOME_OK;
}

bool engine_has_guessed(const Engine *e) {
    const Mixed *self = e->search->hooks.program;
    return self && self->has_guessed;
}
