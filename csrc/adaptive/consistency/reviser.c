// BC and AC on bit matrices (Lecoutre and Vion, 2008), and the loop that serves every level.
#include "adaptive/consistency/reviser.h"

#include "engine/core/channel.h"

static void enqueue(Reviser *reviser, u32 variable) {
    if (reviser->domains[variable].is_queued)
        return;
    reviser->domains[variable].is_queued = true;
    assert(reviser->queued < reviser->variable_count);
    u32 place = reviser->head + reviser->queued++;
    reviser->queue[place < reviser->variable_count ? place : place - reviser->variable_count] =
        variable;
}

static u32 dequeue(Reviser *reviser) {
    assert(reviser->queued > 0);
    u32 variable = reviser->queue[reviser->head];
    reviser->head = reviser->head + 1 < reviser->variable_count ? reviser->head + 1 : 0;
    reviser->queued--;
    reviser->domains[variable].is_queued = false;
    return variable;
}

static bool mark_stale(Engine *e, Propagator *self, u32 variable) {
    assert(((Reviser *)self)->domains[variable].literals);
    (void)e;
    Reviser *reviser = (Reviser *)self;
    if (reviser->is_dormant)
        return false;
    if (!reviser->domains[variable].is_stale)
        reviser->stale[reviser->stale_count++] = variable;
    return reviser->domains[variable].is_stale = true;
}

static void drop_work(Propagator *self) {
    Reviser *reviser = (Reviser *)self;
    while (reviser->stale_count)
        reviser->domains[reviser->stale[--reviser->stale_count]].is_stale = false;
    while (reviser->queued)
        dequeue(reviser);
}

static void catch_up(Engine *e, Reviser *reviser, u32 variable) {
    BitDomain *domain = &reviser->domains[variable];
    const i64 *values = reviser->relations->lists[variable].values;
    Operand x = e->network->variables[variable];
    i64 lower = operand_lb(e, x), upper = operand_ub(e, x);
    i64 size = domain->size;
    e->stats.ticks += 1 + (u64)size / 4;
    domain->is_stale = false;
    for (u32 word = 0; word < domain->words; word++) {
        Word kept = domain->bits[word];
        for (Word rest = kept; rest; rest &= rest - 1) {
            u32 value = word * WORD_BITS + (u32)__builtin_ctzll(rest);
            if (values[value] < lower || values[value] > upper ||
                is_false(e, domain->literals[value])) {
                kept ^= rest & -rest;
                size--;
            }
        }
        if (kept != domain->bits[word])
            set_trailed(e, (i64 *)&domain->bits[word], (i64)kept);
    }
    if (size == domain->size)
        return;
    set_trailed(e, &domain->size, size);
    enqueue(reviser, variable);
}

static void count_removal(Reviser *reviser, u32 relation, Consistency stage, bool wipes_out) {
    reviser->counts[stage].removals++;
    History *history = &reviser->histories[relation];
    history->since_deletion = 0;
    if (wipes_out)
        history->since_wipe_out = 0;
}

bool remove_value(Engine *e, Reviser *reviser, const RelationArc *arc, u32 value,
                  Consistency stage) {
    BitDomain *domain = &reviser->domains[arc->from];
    assert(has_bit(domain->bits, value) && domain->size > 0);
    u32 payload =
        removal_payload((u32)(arc - reviser->relations->arcs), value, stage == CONSISTENCY_MAXRPC);
    count_removal(reviser, arc->relation, stage, domain->size == 1);
    if (domain->size == 1) {
        if (e->explaining) {
            Word others[MAX_WORDS] = {0};
            for (u32 other = 0; other < reviser->relations->lists[arc->from].count; other++)
                if (other != value)
                    add_bit(others, other);
            explain_removal(e, &reviser->base, payload, (Goal){.position = e->trail_size});
            because_lost(e, reviser, arc->from, others, e->trail_size);
        }
        return false;
    }
    Word *word = &domain->bits[value / WORD_BITS];
    set_trailed(e, (i64 *)word, (i64)(*word ^ (Word)1 << (value % WORD_BITS)));
    set_trailed(e, &domain->size, domain->size - 1);
    enqueue(reviser, arc->from);
    return set_literal(e, negate(domain->literals[value]), lazy_reason(&reviser->base, payload));
}

// Leaves in `lacking` the values of the arc's source that have no support; false if there is none.
static bool find_unsupported(Engine *e, const Reviser *reviser, const RelationArc *arc,
                             Word *lacking) {
    const BitDomain *x = &reviser->domains[arc->from], *y = &reviser->domains[arc->to];
    if (y->size > arc->most_conflicts)
        return false;
    const Word *rows = reviser->relations->arcs[arc->reverse].rows;
    Word any = 0;
    for (u32 word = 0; word < x->words; word++) {
        lacking[word] = x->bits[word];
        for (u32 other = 0; other < y->words; other++)
            for (Word rest = y->bits[other]; rest && lacking[word]; rest &= rest - 1)
                lacking[word] &=
                    ~rows[(other * WORD_BITS + (u32)__builtin_ctzll(rest)) * x->words + word];
        any |= lacking[word];
    }
    e->stats.ticks += 1 + x->words * (u64)y->size / 8;
    return any;
}

static u32 last_bit(const Word *set, u32 words) {
    while (!set[--words]) {
    }
    return words * WORD_BITS + WORD_BITS - 1 - (u32)__builtin_clzll(set[words]);
}

// BC(D): both bounds have a support in the other variable's whole domain.
static bool revise_bounds(Engine *e, Reviser *reviser, const RelationArc *arc) {
    const BitDomain *x = &reviser->domains[arc->from];
    Word lacking[MAX_WORDS];
    if (!find_unsupported(e, reviser, arc, lacking))
        return true;
    for (;;) {
        u32 bound = next_bit(x->bits, x->words, 0);
        if (!has_bit(lacking, bound))
            bound = last_bit(x->bits, x->words);
        if (!has_bit(lacking, bound))
            return true;
        if (!remove_value(e, reviser, arc, bound, CONSISTENCY_BC))
            return false;
    }
}

static bool revise_values(Engine *e, Reviser *reviser, const RelationArc *arc) {
    Word lacking[MAX_WORDS];
    if (find_unsupported(e, reviser, arc, lacking))
        EACH_BIT (value, lacking, reviser->domains[arc->from].words)
            if (!remove_value(e, reviser, arc, value, CONSISTENCY_AC))
                return false;
    return true;
}

static bool run_stage(Engine *e, Reviser *reviser, const RelationArc *arc, Consistency stage) {
    u64 ticks = e->stats.ticks++;
    bool consistent = stage == CONSISTENCY_BC   ? revise_bounds(e, reviser, arc)
                      : stage == CONSISTENCY_AC ? revise_values(e, reviser, arc)
                                                : revise_paths(e, reviser, arc);
    reviser->counts[stage].calls++;
    reviser->counts[stage].ticks += e->stats.ticks - ticks;
    return consistent;
}

// The staged propagator: each stage is credited with what the ones before it have left.
static bool revise_in_stages(Engine *e, Reviser *reviser, const RelationArc *arc) {
    static const Consistency STAGES[] = {CONSISTENCY_BC, CONSISTENCY_AC, CONSISTENCY_MAXRPC};
    RelationCounts *observed = &reviser->observed[arc->relation];
    reviser->domains[arc->from].last_relation = arc->relation;
    bool consistent = true, fruitful = false;
    for (u32 stage = STAGE_BC; stage <= STAGE_MAXRPC && consistent; stage++) {
        u64 before = reviser->counts[STAGES[stage]].removals;
        consistent = run_stage(e, reviser, arc, STAGES[stage]);
        u64 deletions = reviser->counts[STAGES[stage]].removals - before;
        observed->deletions[stage] += deletions;
        observed->fruitful_by_stage[stage] += deletions > 0;
        fruitful |= deletions > 0;
    }
    observed->revisions++;
    observed->fruitful += fruitful;
    return consistent;
}

static bool revise_arc(Engine *e, Reviser *reviser, const RelationArc *arc) {
    Consistency level = level_of_relation(reviser, arc->relation);
    if (level == CONSISTENCY_PLAIN)
        return true;
    if (reviser->observed)
        return revise_in_stages(e, reviser, arc);
    // A bound that has moved needs a support of its own.
    if (level == CONSISTENCY_BC)
        return run_stage(e, reviser, arc, level) &&
               run_stage(e, reviser, &reviser->relations->arcs[arc->reverse], level);
    History *history = &reviser->histories[arc->relation];
    history->since_wipe_out += history->since_wipe_out < UINT32_MAX;
    history->since_deletion += history->since_deletion < UINT32_MAX;
    return run_stage(e, reviser, arc, CONSISTENCY_AC) &&
           (level == CONSISTENCY_AC || run_stage(e, reviser, arc, level));
}

static bool revise_around(Engine *e, Reviser *reviser, u32 variable) {
    BitDomain *domain = &reviser->domains[variable];
    if (domain->revised_at != reviser->level)
        set_trailed(e, &domain->revised_at, reviser->level);
    if (reviser->level == CONSISTENCY_PLAIN)
        return true;
    EACH_ARC_TO (arc, reviser->relations, variable) {
        if (reviser->level == CONSISTENCY_AC && domain->size > arc->most_conflicts)
            break;
        e->stats.ticks++;
        if (!revise_arc(e, reviser, arc))
            return false;
    }
    return true;
}

static bool propagate_relations(Engine *e, Propagator *self) {
    Reviser *reviser = (Reviser *)self;
    bool has_empty_domain = false;
    while (reviser->stale_count) {
        u32 variable = reviser->stale[--reviser->stale_count];
        catch_up(e, reviser, variable);
        has_empty_domain |= !reviser->domains[variable].size;
    }
    // That happens only ahead of the clauses, which are about to fail on it.
    bool consistent = true;
    while (reviser->queued && consistent && !has_empty_domain) {
        consistent = revise_around(e, reviser, dequeue(reviser));
        poll_stop(e);
    }
    drop_work(self);
    return consistent;
}

static const PropagatorType RELATIONS = {.name = "relations",
                                         .priority = PRIORITY_CHEAP,
                                         .propagate = propagate_relations,
                                         .explain = explain_removal,
                                         .notice = mark_stale,
                                         .cancel = drop_work};

Reviser *new_reviser(Engine *e, LevelCounts *counts) {
    const Relations *all = e->relations;
    u32 variables = e->network->variable_count;
    Reviser *reviser = new_propagator(e, &RELATIONS, sizeof(Reviser));
    reviser->relations = all;
    reviser->domains = ALLOCATE(e, BitDomain, reviser->variable_count = variables);
    reviser->levels = ALLOCATE(e, u8, all->count);
    reviser->engaged = ALLOCATE(e, bool, all->count);
    reviser->histories = ALLOCATE(e, History, all->count);
    reviser->residues = ALLOCATE(e, ValueIndex *, 2 * (size_t)all->count);
    reviser->stale = ALLOCATE(e, u32, variables);
    reviser->queue = ALLOCATE(e, u32, variables);
    reviser->tight = ALLOCATE(e, Triangle, variables);
    reviser->counts = counts;
    return reviser;
}

static void engage_variable(Engine *e, Reviser *reviser, u32 variable) {
    BitDomain *domain = &reviser->domains[variable];
    const ValueList *list = &reviser->relations->lists[variable];
    Operand x = e->network->variables[variable];
    if (domain->literals)
        return;
    if (is_literal(x)) {
        subscribe_literal(e, &reviser->base, x.literal, wake_tagged(variable));
        subscribe_literal(e, &reviser->base, negate(x.literal), wake_tagged(variable));
    } else {
        encode(e, x.view);
        subscribe_domain(e, &reviser->base, x.view, wake_tagged(variable));
    }
    domain->literals = ALLOCATE(e, Lit, list->count);
    domain->bits = ALLOCATE(e, Word, domain->words = list->words);
    domain->size = list->count;
    domain->last_relation = NONE;
    for (u32 value = 0; value < list->count; value++) {
        domain->literals[value] = operand_eq_literal(e, x, list->values[value]);
        add_bit(domain->bits, value);
    }
}

void engage_relation(Engine *e, Reviser *reviser, const RelationArc *arc) {
    assert(e->level == 0);
    const Relations *all = reviser->relations;
    if (reviser->engaged[arc->relation])
        return;
    reviser->engaged[arc->relation] = true;
    for (u32 side = 0; side < 2; side++, arc = &all->arcs[arc->reverse]) {
        engage_variable(e, reviser, arc->from);
        size_t bytes = all->lists[arc->from].count * sizeof(ValueIndex);
        if (all->triangle_starts[arc->relation] < all->triangle_starts[arc->relation + 1])
            reviser->residues[arc - all->arcs] = memset(allocate(e, bytes, 1), 0xff, bytes);
    }
}

void set_revision_level(Engine *e, Reviser *reviser, Consistency level) {
    if (level == reviser->level)
        return;
    bool rises = level > reviser->level;
    set_trailed(e, &reviser->level, level);
    if (!rises)
        return;
    // What changed under a weaker level has yet to be seen by this one.
    for (u32 variable = 0; variable < reviser->variable_count; variable++)
        if (reviser->domains[variable].literals && reviser->domains[variable].revised_at < level)
            enqueue(reviser, variable);
    e->stats.ticks += reviser->variable_count / 4;
    schedule(e, &reviser->base);
}

void revise_everything(Engine *e, Reviser *reviser) {
    assert(e->level == 0);
    for (u32 variable = 0; variable < reviser->variable_count; variable++) {
        if (reviser->domains[variable].literals) {
            mark_stale(e, &reviser->base, variable);
            enqueue(reviser, variable);
        }
    }
    schedule(e, &reviser->base);
}

bool revise_first(Engine *e, Reviser *reviser) {
    for (u32 position = e->clause_head, end = e->trail_size; position < end; position++) {
        u32 variable = variable_of_entry(e, position);
        if (variable == NONE || !reviser->domains[variable].literals)
            continue;
        Entry entry = entry_at(e, position);
        if (!entry.is_bound && has_role(e, entry.subject, ROLE_EQUALS) &&
            !channel_equals(e, entry.subject)) {
            drop_work(&reviser->base);
            return false;
        }
        mark_stale(e, &reviser->base, variable);
    }
    return propagate_relations(e, &reviser->base);
}
