// BSAC, SAC and POAC, by probes that run the whole engine. The variables take turns in a circle
// until none has changed anything, as in POAC1 (Balafrej, Bessiere, Bouyakhf and Trombettoni,
// 2014).
#include <stdlib.h>

#include "adaptive/consistency/enforcer.h"
#include "engine/core/analyze.h"
#include "engine/core/implied.h"
#include "engine/core/phases.h"
#include "engine/core/propagate.h"

// A probe that takes longer than this is creeping through a wide domain, in a branch that the
// search may never take. It counts as having survived.
enum { CREEP_TICKS = 1 << 23, CREEP_TICKS_PER_VARIABLE = 512 };

// One variable's turn.
typedef struct {
    Operand x;
    LevelCounts *counts;
    bool learns; // a failed probe is left to the search, which learns why
} Turn;

static bool let_relations_lead(Engine *e) {
    const Enforcer *enforcer = e->enforcer;
    bool leads = enforcer->reviser && enforcer->settings.relations_lead && e->level;
    return !leads || revise_first(e, enforcer->reviser);
}

bool propagate_with_relations(Engine *e) {
    return let_relations_lead(e) && propagate(e);
}

// Leaves the probe's level open.
static bool probe(Engine *e, const Turn *turn, Atom atom) {
    turn->counts->calls++;
    decide(e, atom);
    if (!let_relations_lead(e))
        return false;
    u64 outer = e->propagation_limit.deadline;
    u64 own = deadline(e->stats.ticks, CREEP_TICKS + (u64)CREEP_TICKS_PER_VARIABLE * e->int_count);
    e->propagation_limit.deadline = own < outer ? own : outer;
    bool survives = propagate(e) || e->propagation_limit.reached;
    e->propagation_limit.deadline = outer;
    return survives;
}

static Probed propagate_removals(Engine *e) {
    if (!propagate_with_relations(e))
        return PROBED_TO_CONFLICT;
    if (e->level == 0)
        forget_root_trail(e);
    return PROBED_WITH_EFFECT;
}

static Probed refute_probe(Engine *e, const Turn *turn) {
    assert(e->level > 0);
    turn->counts->removals++;
    if (turn->learns)
        return PROBED_TO_CONFLICT;
    if (e->has_open_bounds && !e->settings.learning)
        trace_conflict_to_guard(e);
    Atom atom = decision_at(e, e->level);
    backtrack_keeping_phases(e, e->level - 1);
    set_atom(e, negate_atom(atom), fact_reason());
    return propagate_removals(e);
}

static Probed probe_bounds(Engine *e, const Turn *turn) {
    Probed result = PROBED_IN_VAIN;
    for (u32 side = 0; side < 2; side++) {
        Operand x = side ? operand_minus(turn->x) : turn->x;
        while (!operand_is_fixed(e, x)) {
            if (probe(e, turn, le_atom(x, operand_lb(e, x)))) {
                backtrack_keeping_phases(e, e->level - 1);
                break;
            }
            if ((result = refute_probe(e, turn)) == PROBED_TO_CONFLICT)
                return result;
        }
    }
    return result;
}

static void record_removals(Engine *e, AtomVec *common) {
    for (u32 position = level_start(e, e->level); position < e->trail_size; position++)
        if (is_final_entry(e, position) && variable_of_entry(e, position) != NONE)
            VEC_PUSH(e, *common, atom_at(e, position));
    e->stats.ticks += e->trail_size - level_start(e, e->level);
}

// A second visit to a branch, now that it is known what needs explaining.
static void record_premises(Engine *e, Enforcer *enforcer) {
    for (u32 removal = 0; removal < enforcer->common.size; removal++) {
        Atom *atom = &enforcer->common.items[removal];
        if (!atom_is_true(e, *atom)) { // a propagator that keeps a history may differ this time
            *atom = literal_atom(LIT_TRUE);
            continue;
        }
        because_atom(e, *atom);
        trace_to_earlier_levels(e);
        for (u32 i = 0; i < traced_count(e); i++)
            VEC_PUSH(e, enforcer->premises, (Premise){removal, traced_antecedent(e, i)});
    }
}

// Probes each value, and calls `visit` in the branches that survive.
static Probed probe_values(Engine *e, const Turn *turn, void (*visit)(Engine *, u32 branch)) {
    Probed result = PROBED_IN_VAIN;
    u32 branch = 0;
    for (i64 value = operand_lb(e, turn->x); value != INT64_MAX && !operand_is_fixed(e, turn->x);
         value = operand_next_value(e, turn->x, value + 1)) {
        if (probe(e, turn, literal_atom(operand_eq_literal(e, turn->x, value)))) {
            if (visit)
                visit(e, branch++);
            backtrack_keeping_phases(e, e->level - 1);
        } else if ((result = refute_probe(e, turn)) == PROBED_TO_CONFLICT) {
            break;
        }
    }
    return result;
}

static void find_common(Engine *e, u32 branch) {
    AtomVec *common = &e->enforcer->common;
    e->stats.ticks += common->size;
    if (e->propagation_limit.reached) // or the creep would go on through what the branches share
        common->size = 0;
    else if (branch == 0)
        record_removals(e, common);
    else
        common->size = keep_common(e, common->items, common->size);
}

static void explain_common(Engine *e, u32 branch) {
    (void)branch;
    record_premises(e, e->enforcer);
}

static int by_removal_then_strongest(const void *a, const void *b) {
    const Premise *left = a, *right = b;
    if (left->removal != right->removal)
        return left->removal < right->removal ? -1 : 1;
    if (left->antecedent.position != right->antecedent.position)
        return left->antecedent.position < right->antecedent.position ? -1 : 1;
    return (left->antecedent.bound < right->antecedent.bound) -
           (left->antecedent.bound > right->antecedent.bound);
}

// A removal's reason is the union of its premises in the branches, and that there are no other
// branches. The removals hold together in a branch that survived, so none of them fails.
static void remove_common(Engine *e, const Turn *turn, bool explains) {
    Enforcer *enforcer = e->enforcer;
    Reason branches = fact_reason();
    if (explains) {
        if (enforcer->premises.size)
            qsort(enforcer->premises.items, enforcer->premises.size, sizeof(Premise),
                  by_removal_then_strongest);
        if (!is_literal(turn->x))
            because_domain_at(e, turn->x.view, e->trail_size);
        branches = stored_reason(e);
    }
    u32 next = 0;
    for (u32 removal = 0; removal < enforcer->common.size; removal++) {
        for (u32 last = 0; next < enforcer->premises.size; next++) {
            Premise premise = enforcer->premises.items[next];
            if (premise.removal != removal)
                break;
            if (premise.antecedent.position != last)
                add_antecedent(e, premise.antecedent);
            last = premise.antecedent.position;
        }
        if (explains)
            because_stored(e, branches);
        Atom atom = enforcer->common.items[removal];
        turn->counts->removals += !atom.is_bound && !atom_is_true(e, atom);
        assert(!atom_is_true(e, negate_atom(atom)));
        set_atom(e, atom, explains ? stored_reason(e) : fact_reason());
    }
}

// After any removal the variable gets another turn, so what its branches share can wait till then.
static Probed probe_partition(Engine *e, const Turn *turn) {
    assert(has_value_literals(e, turn->x));
    Enforcer *enforcer = e->enforcer;
    enforcer->common.size = enforcer->premises.size = 0;
    Probed result = probe_values(e, turn, find_common);
    if (result != PROBED_IN_VAIN || !enforcer->common.size)
        return result;
    bool explains = e->explaining && e->level;
    if (explains && (result = probe_values(e, turn, explain_common)) != PROBED_IN_VAIN)
        return result;
    u32 size = e->trail_size;
    remove_common(e, turn, explains);
    return e->trail_size == size ? PROBED_IN_VAIN : propagate_removals(e);
}

// Wide domains wait until they are narrow, and values without a literal until they are a bound.
static Probed take_turn(Engine *e, u32 variable, Consistency level, bool learns) {
    assert(variable < e->network->variable_count && level >= CONSISTENCY_BSAC);
    Turn turn = {e->network->variables[variable], &e->enforcer->counts[level], learns};
    u64 ticks = e->stats.ticks++;
    if (operand_is_fixed(e, turn.x) || operand_size(e, turn.x) > MAX_VALUES)
        return PROBED_IN_VAIN;
    const char *outer = name_debug_step(e, "singleton probing");
    Probed result = level == CONSISTENCY_BSAC || !has_value_literals(e, turn.x)
                        ? probe_bounds(e, &turn)
                    : level == CONSISTENCY_SAC ? probe_values(e, &turn, NULL)
                                               : probe_partition(e, &turn);
    name_debug_step(e, outer);
    turn.counts->ticks += e->stats.ticks - ticks;
    return result;
}

Probed shave_bounds(Engine *e, u32 variable) {
    return take_turn(e, variable, CONSISTENCY_BSAC, false);
}

static bool is_settled(const Engine *e) {
    const Enforcer *enforcer = e->enforcer;
    if (e->level == 0)
        return e->has_open_bounds || enforcer->settled_root_facts == e->root_facts + 1;
    return enforcer->settled_epoch == e->epoch && enforcer->settled_size == e->trail_size;
}

bool enforce_singletons(Engine *e) {
    Enforcer *enforcer = e->enforcer;
    bool is_for_all = enforcer->level >= CONSISTENCY_BSAC && enforcer->level != CONSISTENCY_LP;
    u32 count = is_for_all                           ? e->network->variable_count
                : enforcer->level == CONSISTENCY_LPP ? enforcer->shaved.size
                                                     : 0;
    if (!count || is_settled(e))
        return true;
    OpenNode unchosen = {0};
    OpenNode *node = &unchosen;
    u64 tick_limit = UINT64_MAX;
    if (enforcer->open.size && VEC_LAST(enforcer->open).level == e->level) {
        node = &VEC_LAST(enforcer->open);
        tick_limit = enforcer->slots.items[node->depth - 1].batch.tick_limit;
    }
    Consistency level = is_for_all ? (Consistency)enforcer->level : CONSISTENCY_BSAC;
    for (u32 idle = 0; idle < count && node->probe_ticks < tick_limit;) {
        u32 place = enforcer->cursor %= count;
        u64 ticks = e->stats.ticks;
        Probed result = take_turn(e, is_for_all ? place : enforcer->shaved.items[place], level,
                                  e->settings.learning);
        node->probe_ticks += e->stats.ticks - ticks;
        if (result == PROBED_TO_CONFLICT)
            return false;
        idle = result == PROBED_IN_VAIN ? idle + 1 : 0;
        enforcer->cursor += result == PROBED_IN_VAIN;
    }
    enforcer->settled_epoch = e->epoch;
    enforcer->settled_size = e->trail_size;
    if (e->level == 0)
        enforcer->settled_root_facts = e->root_facts + 1;
    return true;
}
