#include "engine/branching/heuristics.h"

#include <math.h>

static const double ACTIVITY_DECAY = 0.999; // Michel and Van Hentenryck, 2012
static const double FOLD_PRODUCT = 1e200;

static Heuristics *heuristics_of(Engine *e) {
    if (e->heuristics)
        return e->heuristics;
    assert(e->network);
    u32 variables = e->network->variable_count;
    u32 constraints = list_count(&e->network->scopes);
    Heuristics *all = ALLOCATE(e, Heuristics, 1);
    *all = (Heuristics){.degrees = {ALLOCATE(e, bool, variables), ALLOCATE(e, u32, constraints),
                                    ALLOCATE(e, u32, constraints), ALLOCATE(e, double, constraints),
                                    ALLOCATE(e, double, variables), ALLOCATE(e, double, variables)},
                        .impact = ALLOCATE(e, double, variables),
                        .impact_count = ALLOCATE(e, double, variables),
                        .activity = ALLOCATE(e, double, variables),
                        .conflict_stamp = ALLOCATE(e, double, variables),
                        .visit = ALLOCATE(e, u32, variables),
                        .overlap = ALLOCATE(e, u32, constraints),
                        .chosen = NONE};
    for (u32 constraint = 0; constraint < constraints; constraint++)
        all->degrees.weight[constraint] = 1;
    for (u32 variable = 0; variable < variables; variable++) {
        all->degrees.fixed[variable] = true;
        all->impact[variable] = 1; // so that each gets tried
        all->activity[variable] = (double)random_below(e, 1 << 20) / (1 << 30);
    }
    return e->heuristics = all;
}

static void add_degree(Degrees *degrees, u32 variable, u32 constraint, double sign) {
    degrees->degree[variable] += sign;
    degrees->weighted_degree[variable] += sign * degrees->weight[constraint];
}

static void set_fixed(Engine *e, Degrees *degrees, u32 variable, bool fixed) {
    assert(degrees->fixed[variable] != fixed);
    degrees->fixed[variable] = fixed;
    degrees->degree[variable] = degrees->weighted_degree[variable] = 0;
    List constraints = list_at(&e->network->incidence, variable);
    e->stats.ticks += constraints.count;
    for (const u32 *c = constraints.items; c < constraints.items + constraints.count; c++) {
        if (fixed) {
            degrees->open_count[*c]--;
            degrees->open_sum[*c] -= variable;
        }
        if (degrees->open_count[*c] == 1)
            add_degree(degrees, degrees->open_sum[*c], *c, fixed ? -1 : 1);
        if (!fixed) {
            if (degrees->open_count[*c]++)
                add_degree(degrees, variable, *c, 1);
            degrees->open_sum[*c] += variable;
        }
    }
}

static void update_degrees(Engine *e, Degrees *degrees) {
    for (u32 variable = 0; variable < e->network->variable_count; variable++)
        if (is_valued(e, variable) != degrees->fixed[variable])
            set_fixed(e, degrees, variable, !degrees->fixed[variable]);
}

static void add_weight(Engine *e, Degrees *degrees, u32 constraint) {
    degrees->weight[constraint]++;
    List scope = list_at(&e->network->scopes, constraint);
    for (u32 i = 0; i < scope.count && degrees->open_count[constraint] > 1; i++)
        degrees->weighted_degree[scope.items[i]] += !degrees->fixed[scope.items[i]];
}

double log_space(Engine *e) {
    double logarithm = 0;
    double product = 1;
    for (u32 variable = 0; variable < e->network->variable_count; variable++) {
        product *= (double)max64(operand_size(e, e->network->variables[variable]), 1);
        if (product > FOLD_PRODUCT) {
            logarithm += log(product);
            product = 1;
        }
    }
    e->stats.ticks += e->network->variable_count;
    return logarithm + log(product);
}

// The greatest is chosen.
static inline double score(const Engine *e, Branching branching, u32 variable) {
    const Heuristics *all = e->heuristics;
    if (branching == BRANCH_IMPACT)
        return all->impact[variable];
    if (branching == BRANCH_ACTIVITY)
        return all->activity[variable];
    if (branching == BRANCH_COS && all->conflict_stamp[variable] > 0)
        return all->conflict_stamp[variable];
    double size = (double)operand_size(e, e->network->variables[variable]);
    if (branching == BRANCH_DOM_DEG)
        return list_at(&e->network->incidence, variable).count / size;
    if (branching == BRANCH_DOM_DDEG)
        return all->degrees.degree[variable] / size;
    if (branching == BRANCH_DOM_WDEG)
        return all->degrees.weighted_degree[variable] / size;
    return 1 / size;
}

Heuristics *refresh_heuristics(Engine *e, Branching branching) {
    Heuristics *all = heuristics_of(e);
    if (branching == BRANCH_DOM_DDEG || branching == BRANCH_DOM_WDEG)
        update_degrees(e, &all->degrees);
    return all;
}

bool choose_by_heuristic(Engine *e, Branching branching, u32 *chosen) {
    Heuristics *all = refresh_heuristics(e, branching);
    const Network *network = e->network;
    double best = -1;
    all->chosen = NONE;
    for (u32 variable = 0; variable < network->variable_count; variable++) {
        if (is_valued(e, variable))
            continue;
        double value = score(e, branching, variable);
        if (value > best) {
            best = value;
            all->chosen = variable;
        }
    }
    e->stats.ticks += network->variable_count;
    all->awaits_result = all->chosen != NONE;
    if (all->chosen == NONE)
        return false;
    if (branching == BRANCH_IMPACT)
        all->space_before = log_space(e);
    *chosen = all->chosen;
    return true;
}

static void update_activities(Engine *e, Heuristics *all, u32 first) {
    const Network *network = e->network;
    for (u32 position = first; position < e->trail_size; position++) {
        u32 variable = variable_of_entry(e, position);
        if (variable != NONE)
            all->visit[variable] = true;
    }
    for (u32 variable = 0; variable < network->variable_count; variable++) {
        if (all->visit[variable])
            all->activity[variable]++;
        else if (!operand_is_fixed(e, network->variables[variable]))
            all->activity[variable] *= ACTIVITY_DECAY;
        all->visit[variable] = false;
    }
    e->stats.ticks += network->variable_count;
}

void observe_node(Engine *e, Branching branching, u32 first, bool failed) {
    Heuristics *all = heuristics_of(e);
    if (branching == BRANCH_ACTIVITY) {
        update_activities(e, all, first);
    } else if (branching == BRANCH_IMPACT && all->awaits_result) {
        double impact = failed ? 1 : 1 - exp(log_space(e) - all->space_before);
        all->impact[all->chosen] +=
            (impact - all->impact[all->chosen]) / ++all->impact_count[all->chosen];
    } else if (branching == BRANCH_COS && failed && all->chosen != NONE) {
        all->conflict_stamp[all->chosen] = (double)e->stats.failures + 1;
    } else if (branching == BRANCH_DOM_WDEG && failed) {
        u32 constraint = blame_constraint(e);
        if (constraint != NONE)
            add_weight(e, &all->degrees, constraint);
    }
    all->awaits_result = false;
}

Outcome engine_scores(Engine *e, Branching branching, double *scores) {
    ENTER(e);
    refresh_heuristics(e, branching);
    for (u32 variable = 0; variable < e->network->variable_count; variable++)
        scores[variable] = score(e, branching, variable);
    return OUTCOME_OK;
}
