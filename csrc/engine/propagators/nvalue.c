// Items that share no value with each other, nor with the values in use, each need a new one. They
// are picked greedily, smallest domain first (after Bessiere, Hebrard, Hnich, Kiziltan and Walsh,
// 2006). If that uses up the total, no other value can be used.
#include "engine/propagators/nvalue.h"

typedef struct {
    i64 size;
    u32 item;
} Candidate;

typedef struct {
    Propagator base;
    const ValueGraph *graph;
    View total;
    Candidate *candidates; // after picking, the picked ones come first
    Marks claimed;         // values that are in use, or that a picked item can take
    Lit used[];
} NValue;

static bool is_unclaimed(Engine *e, const NValue *nvalue, u32 item) {
    e->stats.ticks += 1 + arc_count(nvalue->graph, item) / 8;
    EACH_ARC (arc, nvalue->graph, item) {
        if (is_marked(&nvalue->claimed, arc->value) && !is_false(e, arc->literal))
            return false;
    }
    return true;
}

// Returns the number of items that can take no value in use.
static u32 list_candidates(Engine *e, NValue *nvalue) {
    u32 count = 0;
    for (u32 item = 0; item < nvalue->graph->item_count; item++) {
        View x = nvalue->graph->items[item];
        if (!is_fixed(e, x) && is_unclaimed(e, nvalue, item))
            nvalue->candidates[count++] = (Candidate){domain_size(e, x), item};
    }
    return count;
}

static u32 pick_items(Engine *e, NValue *nvalue) {
    Candidate *candidates = nvalue->candidates;
    u32 picked = 0;
    for (u32 count = list_candidates(e, nvalue); picked < count;) {
        u32 best = picked;
        for (u32 i = picked + 1; i < count; i++)
            best = candidates[i].size < candidates[best].size ? i : best;
        Candidate pick = candidates[best];
        candidates[best] = candidates[picked];
        candidates[picked++] = pick;
        EACH_ARC (arc, nvalue->graph, pick.item) {
            if (!is_false(e, arc->literal))
                mark(&nvalue->claimed, arc->value);
        }
        u32 kept = picked;
        for (u32 i = picked; i < count; i++)
            if (is_unclaimed(e, nvalue, candidates[i].item))
                candidates[kept++] = candidates[i];
        count = kept;
    }
    return picked;
}

// With `lifted`, a picked item's lost value is left out if the item could claim it as well.
static void because_picks(Engine *e, NValue *nvalue, u32 picked, bool lifted) {
    if (!e->explaining)
        return;
    for (u32 value = 0; value < nvalue->graph->value_count; value++)
        if (is_true(e, nvalue->used[value]))
            because(e, nvalue->used[value]);
    for (u32 i = 0; i < picked; i++) {
        EACH_ARC (arc, nvalue->graph, nvalue->candidates[i].item) {
            Lit used = nvalue->used[arc->value];
            if (!is_false(e, arc->literal) || level_of(e, arc->literal) == 0)
                continue;
            if (lifted && !is_marked(&nvalue->claimed, arc->value))
                mark(&nvalue->claimed, arc->value);
            else
                because(e, negate(is_false(e, used) ? used : arc->literal));
        }
    }
}

static bool forbid_unclaimed(Engine *e, NValue *nvalue, u32 picked) {
    Reason reason = fact_reason();
    for (u32 value = 0; value < nvalue->graph->value_count; value++) {
        if (is_marked(&nvalue->claimed, value) || is_false(e, nvalue->used[value]))
            continue;
        if (reason.kind == REASON_FACT) {
            because_picks(e, nvalue, picked, false);
            because_ub(e, nvalue->total);
            reason = stored_reason(e);
        }
        if (!set_literal(e, negate(nvalue->used[value]), reason))
            return false;
    }
    return true;
}

static bool propagate_nvalue(Engine *e, Propagator *self) {
    NValue *nvalue = (NValue *)self;
    if (self->strength == STRENGTH_VALUE)
        return true;
    i64 in_use = 0;
    unmark_all(&nvalue->claimed);
    for (u32 value = 0; value < nvalue->graph->value_count; value++) {
        if (is_true(e, nvalue->used[value])) {
            mark(&nvalue->claimed, value);
            in_use++;
        }
    }
    e->stats.ticks += (nvalue->graph->value_count + nvalue->graph->item_count) / 2;
    u32 picked = pick_items(e, nvalue);
    if (in_use + picked > lb(e, nvalue->total)) {
        // The new bound wakes it again.
        because_picks(e, nvalue, picked, true);
        return set_lb(e, nvalue->total, in_use + picked, stored_reason(e));
    }
    return in_use + picked < ub(e, nvalue->total) || forbid_unclaimed(e, nvalue, picked);
}

static bool notice_change(Engine *e, Propagator *self, u32 tag) {
    (void)e;
    (void)tag;
    return self->strength != STRENGTH_VALUE;
}

static const PropagatorType NVALUE = {.name = "nvalue",
                                      .priority = PRIORITY_COSTLY,
                                      .propagate = propagate_nvalue,
                                      .notice = notice_change,
                                      .strengths = 1 << STRENGTH_VALUE | 1 << STRENGTH_DOMAIN};

void add_nvalue_bound(Engine *e, const ValueGraph *graph, const Lit *used, View total,
                      Strength strength) {
    NValue *nvalue = new_propagator(e, &NVALUE, sizeof(NValue) + graph->value_count * sizeof(Lit));
    nvalue->base.strength = strength;
    nvalue->graph = graph;
    nvalue->total = total;
    nvalue->candidates = ALLOCATE(e, Candidate, graph->item_count);
    nvalue->claimed = new_marks(e, graph->value_count);
    for (u32 value = 0; value < graph->value_count; value++) {
        nvalue->used[value] = used[value];
        subscribe_literal(e, &nvalue->base, used[value], wake_tagged(0));
    }
    for (u32 item = 0; item < graph->item_count; item++)
        subscribe_domain(e, &nvalue->base, graph->items[item], wake_tagged(0));
    subscribe_bounds(e, &nvalue->base, total, wake_tagged(0));
}
