// A propagator's ticks and failures are counted exactly, by a wrapper around its type. Clauses and
// edges do not know their rows. So now and then one of their inferences is drawn, and their work
// goes to the constraint whose variables fit it best, as do their failures.
#include "adaptive/consistency/api.h"
#include "adaptive/metering/api.h"
#include "adaptive/relations/relations.h"
#include "engine/branching/heuristics.h"
#include "engine/core/propagator.h"
#include "engine/core/wrapped_types.h"
#include "engine/search/search.h"
#include "lower/terms.h"

enum { TICKS_PER_SAMPLE = 2000 };

typedef struct {
    u64 failures, ticks;
} Cost;

// The engine's own list moves when it grows, and random probing swaps the types once more.
typedef struct {
    const Propagator *propagator;
    const PropagatorType *original;
    Cost cost;
} Metered;

struct Meter {
    Metered *propagators; // by id
    u32 count;
    Cost *of_scope;
    u32 *scope_sizes; // in rows
    WrappedType *types;
    u64 counted_ticks; // since the last node
    u64 lp_ticks;      // up to the last node
    u64 owed_ticks;    // since the last sample
    u32 failed;        // the propagator that failed last, and when
    u64 failed_at;
    u64 random_state;
};

static bool propagate_metered(Engine *e, Propagator *self) {
    Meter *meter = e->network->meter;
    u64 before = e->stats.ticks;
    bool consistent = meter->propagators[self->id].original->propagate(e, self);
    meter->propagators[self->id].cost.ticks += e->stats.ticks - before;
    meter->counted_ticks += e->stats.ticks - before;
    if (!consistent) {
        meter->failed = self->id;
        meter->failed_at = e->stats.ticks;
    }
    return consistent;
}

static void blame_failure(Engine *e, Meter *meter) {
    if (meter->failed != NONE && meter->failed_at == e->stats.ticks) {
        meter->propagators[meter->failed].cost.failures++;
        return;
    }
    u32 scope = blame_best_fit(e, NONE);
    if (scope != NONE)
        meter->of_scope[scope].failures++;
}

static bool is_by_clause_or_edge(Reason reason) {
    return reason.kind == REASON_LITERAL || reason.kind == REASON_CLAUSE ||
           reason.kind == REASON_EDGE || reason.kind == REASON_EDGE_DISABLED;
}

static void sample_work(Engine *e, Meter *meter, u32 first) {
    u32 position = first + (u32)draw_below(&meter->random_state, e->trail_size - first);
    if (!is_by_clause_or_edge(entry_at(e, position).reason))
        return;
    start_reason(e);
    u32 end = antecedent_count(e);
    explain_entry(e, position, atom_at(e, position).bound);
    u32 scope = blame_best_fit(e, variable_of_entry(e, position));
    truncate_antecedents(e, end);
    if (scope != NONE)
        meter->of_scope[scope].ticks += meter->owed_ticks;
    meter->owed_ticks = 0;
}

static void meter_node(Engine *e, u32 first, bool consistent, u64 ticks) {
    Meter *meter = e->network->meter;
    const LevelCounts *levels = engine_level_counts(e);
    u64 lp_ticks = levels ? levels[CONSISTENCY_LP].ticks : 0;
    u64 known = meter->counted_ticks + (lp_ticks - meter->lp_ticks);
    meter->owed_ticks += ticks > known ? ticks - known : 0;
    meter->lp_ticks = lp_ticks;
    u64 now = e->stats.ticks;
    if (!consistent)
        blame_failure(e, meter);
    else if (meter->owed_ticks >= TICKS_PER_SAMPLE && first < e->trail_size)
        sample_work(e, meter, first);
    e->stats.ticks = now;
    meter->counted_ticks = 0;
    meter->failed = NONE;
}

Outcome engine_start_metering(Engine *e) {
    ENTER(e);
    Network *network = e->network;
    assert(network && !network->meter);
    u64 random_state = e->random_state;
    refresh_heuristics(e, BRANCH_DOM);
    e->random_state = random_state;
    Meter *meter = ALLOCATE(e, Meter, 1);
    meter->count = e->terms->propagator_rows.size;
    meter->propagators = ALLOCATE(e, Metered, meter->count);
    meter->of_scope = ALLOCATE(e, Cost, list_count(&network->scopes));
    meter->scope_sizes = ALLOCATE(e, u32, list_count(&network->scopes));
    meter->failed = NONE;
    for (u32 row = 0; row < network->row_count; row++)
        if (network->row_scopes[row] != NONE)
            meter->scope_sizes[network->row_scopes[row]]++;
    for (u32 id = 0; id < meter->count; id++) {
        Propagator *propagator = all_propagators(e)->items[id];
        meter->propagators[id] = (Metered){.propagator = propagator, .original = propagator->type};
        propagator->type = wrap_type(e, &meter->types, propagator->type, propagate_metered);
    }
    network->meter = meter;
    e->search->hooks.after_node = meter_node;
    e->explaining = true;
    return OUTCOME_OK;
}

static const Meter *meter_of(const Engine *e) {
    return e->network ? e->network->meter : NULL;
}

void engine_add_row_costs(const Engine *e, double *failures, double *ticks) {
    const Meter *meter = meter_of(e);
    if (!meter)
        return;
    for (u32 id = 0; id < meter->count; id++) {
        u32 row = e->terms->propagator_rows.items[id];
        failures[row] += (double)meter->propagators[id].cost.failures;
        ticks[row] += (double)meter->propagators[id].cost.ticks;
    }
    for (u32 row = 0; row < e->network->row_count; row++) {
        u32 scope = e->network->row_scopes[row];
        if (scope != NONE) {
            failures[row] += (double)meter->of_scope[scope].failures / meter->scope_sizes[scope];
            ticks[row] += (double)meter->of_scope[scope].ticks / meter->scope_sizes[scope];
        }
    }
}

uint32_t engine_row_propagators(const Engine *e, RowPropagator *propagators, uint32_t capacity) {
    const Meter *meter = meter_of(e);
    u32 count = meter ? meter->count : 0;
    for (u32 id = 0; id < count && id < capacity; id++) {
        const Metered *metered = &meter->propagators[id];
        propagators[id] =
            (RowPropagator){(uintptr_t)metered->original->name, e->terms->propagator_rows.items[id],
                            metered->original->strengths ? metered->propagator->strength : 0};
    }
    return count;
}

void engine_row_relations(const Engine *e, int32_t *relations) {
    const Network *network = e->network;
    for (u32 row = 0; meter_of(e) && e->relations && row < network->row_count; row++) {
        u32 scope = network->row_scopes[row];
        if (scope == NONE || list_at(&network->scopes, scope).count != 2)
            continue;
        const u32 *pair = list_at(&network->scopes, scope).items;
        EACH_ARC_TO (arc, e->relations, pair[0])
            if (arc->from == pair[1])
                relations[row] = (i32)arc->relation;
    }
}
