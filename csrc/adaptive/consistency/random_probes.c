// Short searches in a random order, with every stage of propagation on and counted (Stamatatos and
// Stergiou, 2009). They learn no clauses and leave no trace in the search.
#include "adaptive/consistency/enforcer.h"
#include "engine/core/phases.h"
#include "engine/core/propagate.h"
#include "engine/propagators/equation_values.h"
#include "engine/search/search.h"

static const Strength WEAKEST_FIRST[] = {STRENGTH_VALUE, STRENGTH_BOUNDS, STRENGTH_DOMAIN};
enum { STRENGTH_COUNT = 4 };

// Stands in for the type of a propagator that has several strengths.
typedef struct {
    PropagatorType type;
    const PropagatorType *real;
    u8 strength; // to go back to
    TrialCounts *counts;
} Staged;

typedef struct {
    RandomProbes *request;
    u32 *open; // space for the variables
} Prober;

// Each strength runs once the weaker ones have nothing left to do. In between, the propagator has
// its greatest strength, which is woken by the most.
static bool propagate_in_stages(Engine *e, Propagator *self) {
    const Staged *staged = (const Staged *)self->type;
    u8 greatest = self->strength;
    u32 size = e->trail_size;
    bool consistent = true;
    for (u32 i = 0; i < 3 && consistent && e->trail_size == size; i++) {
        if (!(staged->real->strengths >> WEAKEST_FIRST[i] & 1))
            continue;
        TrialCounts *counts = &staged->counts[self->strength = WEAKEST_FIRST[i]];
        u64 ticks = e->stats.ticks;
        consistent = staged->real->propagate(e, self);
        counts->calls++;
        counts->fruitful += !consistent || e->trail_size != size;
        counts->ticks += e->stats.ticks - ticks;
    }
    self->strength = greatest;
    return consistent;
}

static void stage_switches(Engine *e, TrialCounts *counts) {
    VEC_EACH (item, *all_propagators(e)) {
        Propagator *propagator = *item;
        if (!has_strengths(propagator))
            continue;
        Staged *staged = SCRATCH(e, Staged, 1);
        *staged = (Staged){*propagator->type, propagator->type, propagator->strength, counts};
        staged->type.propagate = propagate_in_stages;
        counts += STRENGTH_COUNT;
        propagator->type = &staged->type;
        for (u32 i = 0; i < 3; i++)
            if (staged->real->strengths >> WEAKEST_FIRST[i] & 1)
                propagator->strength = WEAKEST_FIRST[i];
    }
}

static void restore_switches(Engine *e) {
    VEC_EACH (item, *all_propagators(e)) {
        if (has_strengths(*item)) {
            const Staged *staged = (const Staged *)(*item)->type;
            (*item)->type = staged->real;
            (*item)->strength = staged->strength;
        }
    }
}

static void credit_relation(RelationCounts *counts, u64 deletions) {
    counts->fruitful += deletions > 0 && counts->fruitful < counts->revisions;
    counts->fruitful_by_stage[STAGE_BSAC] += deletions > 0;
    counts->deletions[STAGE_BSAC] += deletions;
}

// BSAC on each variable that has been revised or narrowed at this node.
static bool shave_reached_variables(Engine *e, const Prober *prober) {
    assert(e->level > 0);
    Reviser *reviser = e->enforcer->reviser;
    const LevelCounts *shaving = &e->enforcer->counts[CONSISTENCY_BSAC];
    u32 variables = e->network->variable_count;
    u32 *reached = memset(prober->open, 0xff, variables * sizeof(u32)); // through which relation
    for (u32 position = level_start(e, e->level); position < e->trail_size; position++)
        if (variable_of_entry(e, position) != NONE)
            reached[variable_of_entry(e, position)] = MAX_RELATIONS;
    for (u32 variable = 0; variable < variables && reviser; variable++)
        if (reviser->domains[variable].literals && reviser->domains[variable].last_relation != NONE)
            reached[variable] = reviser->domains[variable].last_relation;
    // Revisions within the probes are not those of the node.
    if (reviser) {
        reviser->observed = NULL;
        set_revision_level(e, reviser, CONSISTENCY_AC);
    }
    Probed result = PROBED_IN_VAIN;
    for (u32 variable = 0; variable < variables && result != PROBED_TO_CONFLICT; variable++) {
        if (reached[variable] == NONE || operand_is_fixed(e, e->network->variables[variable]))
            continue;
        u64 removals = shaving->removals, ticks = e->stats.ticks;
        result = shave_bounds(e, variable);
        TrialCounts *counts = &prober->request->variables[variable];
        counts->calls++;
        counts->fruitful += result != PROBED_IN_VAIN;
        counts->ticks += e->stats.ticks - ticks;
        if (reached[variable] != MAX_RELATIONS)
            credit_relation(&prober->request->relations[reached[variable]],
                            shaving->removals - removals);
    }
    return result != PROBED_TO_CONFLICT;
}

static bool propagate_all_stages(Engine *e, const Prober *prober) {
    Reviser *reviser = e->enforcer->reviser;
    if (reviser) {
        reviser->observed = prober->request->relations;
        set_revision_level(e, reviser, CONSISTENCY_MAXRPC);
        for (u32 variable = 0; variable < reviser->variable_count; variable++)
            reviser->domains[variable].last_relation = NONE;
    }
    u32 period = prober->request->bsac_period;
    return propagate_with_relations(e) &&
           (!period || random_below(e, period) || shave_reached_variables(e, prober));
}

// False if all variables are fixed.
static bool decide_at_random(Engine *e, const Prober *prober) {
    const Network *network = e->network;
    u32 count = 0;
    for (u32 variable = 0; variable < network->variable_count; variable++)
        if (!operand_is_fixed(e, network->variables[variable]))
            prober->open[count++] = variable;
    e->stats.ticks += network->variable_count;
    if (count) {
        Operand x = network->variables[prober->open[random_below(e, count)]];
        i64 value = operand_lb(e, x);
        decide(e, has_value_literals(e, x) ? literal_atom(operand_eq_literal(e, x, value))
                                           : le_atom(x, value));
    }
    return count;
}

static void run_probe(Engine *e, const Prober *prober) {
    RandomProbes *request = prober->request;
    u32 base = e->level;
    for (u32 node = 0; node < request->nodes && e->stats.ticks < e->propagation_limit.deadline &&
                       decide_at_random(e, prober);
         node++) {
        request->total_nodes++;
        while (!propagate_all_stages(e, prober)) {
            if (e->level == base + 1 || e->propagation_limit.reached)
                return;
            Atom decision = decision_at(e, e->level);
            backtrack_keeping_phases(e, e->level - 1);
            set_atom(e, negate_atom(decision), fact_reason());
        }
    }
}

Outcome engine_probe_randomly(Engine *e, RandomProbes *request) {
    ENTER(e);
    assert(e->network);
    settle_at_root(e);
    Enforcer *enforcer = enforcer_of(e);
    if (e->has_open_bounds) // nothing propagates properly before the guard is assumed
        return OUTCOME_OK;
    name_debug_step(e, "random probing");
    LevelCounts before[CONSISTENCY_COUNT];
    memcpy(before, enforcer->counts, sizeof before);
    u64 ticks = e->stats.ticks;
    // Or every probe would be credited with what holds at the root.
    if (enforcer->reviser)
        set_revision_level(e, enforcer->reviser, CONSISTENCY_MAXRPC);
    propagate_root(e);
    bool explaining = e->explaining;
    e->explaining = false;
    e->propagation_limit.deadline = deadline(ticks, request->ticks);
    Prober prober = {request, SCRATCH(e, u32, e->network->variable_count)};
    stage_switches(e, request->switches);
    for (u32 probe = 0; probe < request->probes; probe++) {
        run_probe(e, &prober);
        backtrack_keeping_phases(e, 0);
    }
    restore_switches(e);
    e->propagation_limit = NO_PROPAGATION_LIMIT;
    e->explaining = explaining;
    if (enforcer->reviser)
        enforcer->reviser->observed = NULL;
    apply_level(e, enforcer->settings.level);
    memcpy(enforcer->counts, before, sizeof before);
    enforcer->counts[CONSISTENCY_LPP].calls += request->total_nodes;
    enforcer->counts[CONSISTENCY_LPP].ticks += e->stats.ticks - ticks;
    return OUTCOME_OK;
}

Outcome engine_withdraw_offers(Engine *e) {
    ENTER(e);
    settle_at_root(e);
    retire_sleeping_equations(e);
    return OUTCOME_OK;
}
