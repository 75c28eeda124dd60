// The API calls that say which levels apply.
#include <stdlib.h>

#include "adaptive/consistency/enforcer.h"
#include "engine/core/engine.h"
#include "engine/core/propagate.h"
#include "engine/core/reduce.h"
#include "engine/search/search.h"

// Literals that singleton levels may add. Variables beyond that are probed at their bounds.
enum { ENCODING_BUDGET = 1 << 21 };

static void free_enforcer(Engine *e) {
    Enforcer *enforcer = e->enforcer;
    free(enforcer->shaved.items);
    free(enforcer->open.items);
    free(enforcer->slots.items);
    free(enforcer->common.items);
    free(enforcer->premises.items);
}

// Singleton levels skip the nodes between assumptions, which have no subtree of their own.
static bool propagate_levels(Engine *e) {
    close_nodes(e);
    u64 ticks = e->stats.ticks;
    bool consistent = propagate_with_relations(e);
    if (e->enforcer->ledger)
        book_node(e, consistent, e->stats.ticks - ticks);
    if (!consistent)
        return false;
    if (e->level == 0)
        forget_root_trail(e);
    else if (awaits_assumptions(e))
        return true;
    // A series of failed probes may never get back to the loop's own call.
    tidy_clauses(e);
    return enforce_relaxation(e) && enforce_singletons(e);
}

Enforcer *enforcer_of(Engine *e) {
    if (!e->enforcer) {
        e->enforcer = ALLOCATE(e, Enforcer, 1);
        on_free(e, free_enforcer);
        SearchHooks *hooks = &e->search->hooks;
        hooks->propagate_node = propagate_levels;
        hooks->after_decision = open_node;
        hooks->after_backtrack = close_nodes;
    }
    return e->enforcer;
}

void apply_level(Engine *e, Consistency level) {
    assert(level < CONSISTENCY_COUNT);
    Enforcer *enforcer = e->enforcer;
    if (level != enforcer->level)
        set_trailed(e, &enforcer->level, level);
    if (enforcer->reviser)
        set_revision_level(e, enforcer->reviser,
                           level == CONSISTENCY_LP     ? enforcer->settings.beside_lp
                           : level >= CONSISTENCY_BSAC ? enforcer->settings.within_probes
                                                       : level);
}

static void encode_network(Engine *e) {
    i64 budget = ENCODING_BUDGET;
    for (u32 variable = 0; variable < e->network->variable_count; variable++) {
        Operand x = e->network->variables[variable];
        i64 size = operand_size(e, x);
        if (has_value_literals(e, x) || size > MAX_VALUES || size > budget || !is_narrow(e, x.view))
            continue;
        budget -= size;
        encode(e, x.view);
        release_scratch(e);
    }
}

static void start_over(Engine *e) {
    Enforcer *enforcer = e->enforcer;
    enforcer->settled_root_facts = 0;
    apply_level(e, enforcer->settings.level);
    if (enforcer->reviser)
        revise_everything(e, enforcer->reviser);
    propagate_root(e);
}

Outcome engine_enforce(Engine *e, const Enforcement *enforcement) {
    ENTER(e);
    assert(!enforcement->chosen_depths || enforcement->choose);
    settle_at_root(e);
    Enforcer *enforcer = enforcer_of(e);
    enforcer->settings = *enforcement;
    enforcer->open.size = enforcer->slots.size = 0;
    if (enforcement->encode_all)
        encode_network(e);
    start_over(e);
    return OUTCOME_OK;
}

static void assign_relations(Engine *e, Enforcer *enforcer, const u8 *levels) {
    const Relations *all = e->relations;
    bool is_dormant = true;
    for (const RelationArc *arc = all->arcs; arc < all->arcs + 2 * (size_t)all->count; arc++) {
        if (levels[arc->relation] == CONSISTENCY_PLAIN)
            continue;
        is_dormant = false;
        if (!enforcer->reviser)
            enforcer->reviser = new_reviser(e, enforcer->counts);
        engage_relation(e, enforcer->reviser, arc);
    }
    if (enforcer->reviser) {
        memcpy(enforcer->reviser->levels, levels, all->count);
        enforcer->reviser->is_dormant = is_dormant;
    }
}

Outcome engine_assign_levels(Engine *e, const uint8_t *relations, const uint8_t *variables) {
    ENTER(e);
    assert(e->network);
    settle_at_root(e);
    Enforcer *enforcer = enforcer_of(e);
    if (e->relations)
        assign_relations(e, enforcer, relations);
    enforcer->shaved.size = 0;
    for (u32 variable = 0; variable < e->network->variable_count; variable++)
        if (variables[variable])
            VEC_PUSH(e, enforcer->shaved, variable);
    start_over(e);
    return OUTCOME_OK;
}

const LevelCounts *engine_level_counts(const Engine *e) {
    return e->enforcer ? e->enforcer->counts : NULL;
}

void engine_contains(const Engine *e, const int32_t *terms, const int64_t *values, uint32_t count,
                     bool *answers) {
    for (u32 i = 0; i < count; i++)
        answers[i] = operand_contains(e, operand_of(e, terms[i]), values[i]);
}
