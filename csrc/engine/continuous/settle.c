// The linear program that is left when all links are fixed. Nothing that the simplex says is taken
// on trust: a point is put into the rows, and anything else needs a certificate. If neither holds
// up, the program is tried through another lens.
#include <stdlib.h>

#include "engine/continuous/program.h"

// Shares of 1, or of a larger cost or term. The solution checker allows ten times the first.
static const double FEASIBILITY = 1e-7, OPTIMALITY = 5e-7, RAY_TOLERANCE = 1e-11;

// Their boxes are multiples of the program's.
static const Lens LENSES[] = {{1, 0x1p6, 1e-6}, {1, 0x1p12, 1e-8},    {1e-3, 0x1p20, 1e-11},
                              {1e3, 1, 1e-6},   {1e6, 0x1p-10, 1e-3}, {1e9, 0x1p-20, 1}};

// Only against cycling.
static u64 most_ticks(const BoundedProgram *p) {
    u64 size = (u64)p->matrix.nonzeros.size + p->places.size + p->program->column_count;
    return 10000000 + 100 * size * p->places.size;
}

// The second solve starts from fresh factors, without the errors that the first has gathered.
static SimplexStatus solve(BoundedProgram *p, bool has_costs) {
    SimplexLimits limits = {most_ticks(p), INFINITY, has_costs ? 0 : INFINITY};
    if (solve_simplex(&p->simplex, limits) == SIMPLEX_UNFINISHED)
        return SIMPLEX_UNFINISHED;
    p->simplex.is_stale = true;
    return solve_simplex(&p->simplex, limits);
}

static bool satisfies_row(const MixedRows *rows, u32 row, const double *values) {
    long double activity = 0, allowed = FEASIBILITY;
    EACH_PLACE (place, rows, row) {
        long double term = (long double)rows->coefficients[place] * values[rows->columns[place]];
        activity += term;
        allowed = fmaxl(allowed, FEASIBILITY / 100 * fabsl(term));
    }
    if (rows->is_strict[row])
        return (double)activity < rows->upper[row];
    return activity >= rows->lower[row] - allowed && activity <= rows->upper[row] + allowed;
}

// False if the simplex's point is no solution. `point` holds the links already.
static bool read_point(const BoundedProgram *p, double zoom, double *point) {
    u32 first = p->program->integer_count;
    for (u32 column = first; column < p->program->column_count; column++) {
        double value = simplex_value(&p->simplex, column - first) / zoom;
        point[column] = fmin(fmax(value, p->bounds[column].lower), p->bounds[column].upper);
    }
    VEC_EACH (row, p->places)
        if (!satisfies_row(p->rows, *row, point))
            return false;
    return true;
}

static double cost_of(const MixedProgram *program, const double *point) {
    long double cost = 0;
    for (u32 column = 0; column < program->column_count; column++)
        cost += (long double)program->costs[column] * point[column];
    return (double)cost;
}

static bool allows_ray(const MixedRows *rows, u32 row, const double *ray) {
    long double change = 0, mass = 0;
    EACH_PLACE (place, rows, row) {
        long double term = (long double)rows->coefficients[place] * ray[rows->columns[place]];
        change += term;
        mass += fabsl(term);
    }
    return fabsl(change) <= RAY_TOLERANCE * mass ||
           isinf(change > 0 ? rows->upper[row] : rows->lower[row]);
}

static bool has_improving_ray(Owner *owner, BoundedProgram *p) {
    const MixedProgram *program = p->program;
    load_program(owner, p, program->integer_count, (Lens){1, 1, 0}, true, true);
    if (solve(p, true) != SIMPLEX_OPTIMAL)
        return false;
    double *ray = SCRATCH(owner, double, program->column_count), mass = 0;
    for (u32 column = program->integer_count; column < program->column_count; column++) {
        double change = simplex_value(&p->simplex, column - program->integer_count);
        bool is_open = isinf(change > 0 ? p->bounds[column].upper : p->bounds[column].lower);
        ray[column] = is_open && fabs(change) > RAY_TOLERANCE ? change : 0;
        mass += fabs(program->costs[column] * ray[column]);
    }
    VEC_EACH (row, p->places)
        if (!allows_ray(p->rows, *row, ray))
            return false;
    return cost_of(program, ray) < -FEASIBILITY * mass;
}

static Settled look_through(Owner *owner, BoundedProgram *p, Lens lens, double *point) {
    const MixedProgram *program = p->program;
    lens.box *= program->box;
    load_program(owner, p, program->integer_count, lens, program->defines_objective, false);
    SimplexStatus status = solve(p, program->defines_objective);
    if (status == SIMPLEX_INFEASIBLE && certify_infeasibility(owner, p))
        return SETTLED_INFEASIBLE;
    if (status != SIMPLEX_OPTIMAL || !read_point(p, lens.zoom, point))
        return SETTLED_UNKNOWN;
    if (!program->defines_objective)
        return SETTLED_OPTIMAL;
    certify_bound(owner, p);
    double cost = cost_of(program, point);
    return cost - p->bound <= OPTIMALITY * fmax(fabs(cost), 1) ? SETTLED_OPTIMAL : SETTLED_FEASIBLE;
}

Settled settle_fixed(Owner *owner, BoundedProgram *p, double *values, u64 *ticks) {
    const MixedProgram *program = p->program;
    Arena mark = owner->context.scratch;
    double *point = SCRATCH(owner, double, program->column_count);
    for (u32 link = 0; link < program->link_count; link++)
        point[link] = p->bounds[link].lower;
    p->places.size = 0;
    for (u32 row = 0; row < p->rows->count; row++)
        if (is_in_force(p, row))
            VEC_PUSH(owner, p->places, row);
    Settled best = SETTLED_UNKNOWN;
    for (u32 i = 0; i < sizeof LENSES / sizeof *LENSES; i++) {
        Settled found = look_through(owner, p, LENSES[i], point);
        *ticks += take_simplex_ticks(&p->simplex) + p->rows->starts[p->rows->count];
        bool is_first_point = found == SETTLED_FEASIBLE && best == SETTLED_UNKNOWN;
        if (found == SETTLED_OPTIMAL || is_first_point)
            memcpy(values, point, program->column_count * sizeof *values);
        if (is_first_point)
            best = has_improving_ray(owner, p) ? SETTLED_UNBOUNDED : SETTLED_FEASIBLE;
        else if (found == SETTLED_OPTIMAL || found == SETTLED_INFEASIBLE)
            best = found;
        if (best != SETTLED_UNKNOWN && best != SETTLED_FEASIBLE)
            break;
    }
    if (best == SETTLED_FEASIBLE)
        p->bound = cost_of(program, values);
    rewind_arena(&owner->context.scratch, mark);
    return best;
}

typedef struct {
    Context context;
    BoundedProgram bounded;
} Settler;

static Outcome run_settler(Settler *settler, const MixedProgram *program, double *values,
                           Settlement *settlement) {
    ENTER(settler);
    BoundedProgram *p = &settler->bounded;
    set_up_program((Owner *)settler, p, program, &program->rows);
    for (u32 link = 0; link < program->link_count; link++)
        p->bounds[link] = (Interval){values[link], values[link]};
    u64 ticks = 0;
    settlement->status = settle_fixed((Owner *)settler, p, values, &ticks);
    settlement->bound = p->bound;
    return OUTCOME_OK;
}

Outcome settle_program(const MixedProgram *program, double *values, Settlement *settlement) {
    Settler *settler = calloc(1, sizeof *settler);
    if (!settler)
        return OUTCOME_OUT_OF_MEMORY;
    Outcome outcome = run_settler(settler, program, values, settlement);
    free_program(&settler->bounded);
    free_context(&settler->context);
    free(settler);
    return outcome;
}
