// The decisions that training learns from: those on the branch, and the roots of the digressions
// that left it. What happened within a digression is forgotten.
#include "adaptive/advisors/advisors.h"

void trace_backtrack(Engine *e) {
    Advisors *all = e->advisors;
    while (all->trace.size &&
           VEC_LAST(all->trace).level + VEC_LAST(all->trace).is_forced > e->level + 1)
        all->trace.size--;
    TracedDecision *last = all->trace.size ? &VEC_LAST(all->trace) : NULL;
    if (last && last->level == e->level + 1 && !last->digression)
        last->digression = e->stats.nodes - last->nodes_before;
}

static void describe_subproblem(Engine *e, TracedDecision *decision) {
    const Advisors *all = e->advisors;
    u64 last_tick = e->stats.ticks + METRIC_BUDGET;
    double sizes = 0, tightness = 0;
    u32 count = 0;
    for (u32 x = 0; x < e->network->variable_count && e->relations; x++) {
        if (!all->is_open[x])
            continue;
        double size = (double)operand_size(e, e->network->variables[x]);
        sizes += size;
        EACH_ARC_TO (arc, e->relations, x) {
            if (arc->from > x || !all->is_open[arc->from])
                continue;
            double pairs = size * (double)operand_size(e, e->network->variables[arc->from]);
            tightness += 1 - (double)count_pairs(e, arc, present_values(e, arc->from)) / pairs;
            count++;
        }
        if (e->stats.ticks > last_tick)
            return;
    }
    decision->open_variables = e->relations && e->relations->count ? all->open_count : 0;
    decision->relations = count;
    decision->tightness = count ? tightness / count : 0;
    decision->domain_size = sizes / all->open_count;
}

void trace_decision(Engine *e, TracedDecision *decision) {
    assert(e->advisors->training && e->advisors->open_count > 1);
    Advisors *all = e->advisors;
    Operand x = e->network->variables[all->chosen];
    if (all->trace.size)
        decision->depth = VEC_LAST(all->trace).depth + !VEC_LAST(all->trace).digression;
    decision->variable = all->chosen;
    decision->is_forced = operand_is_fixed(e, x);
    decision->level = e->level + !decision->is_forced;
    decision->nodes_before = e->stats.nodes;
    decision->root_values = decision->value_choices;
    if (e->relations && e->relations->lists[all->chosen].count)
        decision->root_values = e->relations->lists[all->chosen].count;
    else if (!is_literal(x) && is_fully_encoded(e, x.view.var))
        decision->root_values = eq_slot_count(e, x.view.var);
    describe_subproblem(e, decision);
    VEC_PUSH(e, all->trace, *decision);
}

const TracedDecision *engine_trace(const Engine *e, uint32_t *count) {
    *count = e->advisors ? e->advisors->trace.size : 0;
    return *count ? e->advisors->trace.items : NULL;
}
