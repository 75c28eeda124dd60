// First-UIP analysis over trail positions. A bound change is explained only as far as the conflict
// needs it, and gets a literal only if it stays in the clause.
#include "engine/core/analyze.h"

#include "engine/core/activity.h"
#include "engine/core/clause.h"
#include "engine/core/domain.h"
#include "engine/core/reason.h"
#include "engine/core/reduce.h"

void clear_levels(Engine *e) {
    Analysis *analysis = &e->analysis;
    while (analysis->level_stamps.size <= e->level)
        VEC_PUSH(e, analysis->level_stamps, 0);
    analysis->stamp++;
}

static void clear_marks(Engine *e) {
    VEC_EACH (position, e->analysis.marked)
        e->analysis.marks[*position] = 0;
    e->analysis.marked.size = 0;
}

// Takes the reason just built off the stack. Returns how many new entries lie at or after
// `start`; the earlier ones join the clause.
static u32 absorb_reason(Engine *e, u32 start) {
    u32 opened = 0;
    e->stats.ticks += e->antecedents.size - e->reason_start;
    for (u32 i = e->reason_start; i < e->antecedents.size; i++) {
        Antecedent antecedent = e->antecedents.items[i];
        bool is_new = !is_seen(e, antecedent.position);
        if (e->trail[antecedent.position].is_bound) {
            i64 *needed = &e->changes[antecedent.position].needed;
            *needed = is_new ? antecedent.bound : max64(*needed, antecedent.bound);
        }
        if (!is_new)
            continue;
        set_mark(e, antecedent.position, MARK_SEEN);
        if (antecedent.position >= start)
            opened++;
        else
            VEC_PUSH(e, e->analysis.learnt, antecedent.position);
    }
    e->antecedents.size = e->reason_start;
    return opened;
}

static u32 latest_in_conflict(const Engine *e) {
    u32 latest = 0;
    for (u32 i = e->reason_start; i < e->antecedents.size; i++)
        if (e->antecedents.items[i].position > latest)
            latest = e->antecedents.items[i].position;
    return latest;
}

static void explain_needed(Engine *e, u32 position) {
    explain_entry(e, position, needed_bound(e, position));
}

// A bound change stands for the weakest of its literals that gives what was needed, if it has one.
static void bump_resolved(Engine *e, u32 position) {
    Entry entry = e->trail[position];
    if (entry.reason.kind == REASON_CLAUSE)
        record_clause_use(e, entry.reason.data);
    if (!entry.is_bound) {
        bump_activity(e, entry.subject);
        return;
    }
    Lit literal = e->sides[entry.subject].strongest;
    const Change *change = &e->changes[position];
    if (e->meaning[literal].value < change->needed)
        return;
    while (e->meaning[weaker_literal(e, literal)].value >= change->needed)
        literal = weaker_literal(e, literal);
    if (e->meaning[literal].value <= change->bound)
        bump_activity(e, literal);
}

// The later changes of this bound are about to be undone anyway. Hiding them now spares every
// explanation a walk over them, which after a long creep would take quadratic time.
static void rewind_bound(Engine *e, u32 position) {
    Entry entry = e->trail[position];
    if (entry.is_bound) {
        e->lb[entry.subject] = e->changes[position].bound;
        e->sides[entry.subject].latest = position;
    }
}

static void resolve_to_first_uip(Engine *e, u32 position) {
    assert(e->analysis.marked.size == 0);
    u32 start = e->levels.items[e->trail[position].level - 1].trail;
    e->analysis.learnt.size = 0;
    VEC_PUSH(e, e->analysis.learnt, 0);
    for (u32 open = absorb_reason(e, start); open > 1;) {
        assert(position > start && is_seen(e, position));
        bump_resolved(e, position);
        rewind_bound(e, position);
        explain_needed(e, position);
        open += absorb_reason(e, start) - 1;
        while (!is_seen(e, --position)) {
        }
    }
    e->analysis.learnt.items[0] = position;
}

// x >= v and x <= v, both from before the conflict's level, are one literal x = v.
static Lit merged_equality(const Engine *e, u32 position) {
    Var x = e->trail[position].subject;
    u32 opposite = e->sides[negate(x)].in_clause;
    u32 uip = e->analysis.learnt.items[0];
    i64 value = e->changes[position].needed;
    if (!opposite || opposite == uip || position == uip || e->changes[opposite].needed != -value)
        return NONE;
    Lit equals = find_eq_literal(e, x, value);
    return equals == NONE || is_seen(e, position_of(e, equals)) ? NONE : equals;
}

static void build_clause(Engine *e) {
    LitVec *clause = &e->analysis.clause;
    clause->size = 0;
    VEC_EACH (position, e->analysis.learnt) {
        Lit literal = e->trail[*position].subject;
        if (e->trail[*position].is_bound) {
            Var x = literal;
            literal = merged_equality(e, *position);
            if (literal != NONE && (x & 1))
                continue;
            if (literal == NONE)
                literal = transient_ge_literal(e, x, e->changes[*position].needed);
        }
        bump_activity(e, literal);
        assert(is_true(e, literal));
        VEC_PUSH(e, *clause, negate(literal));
    }
    VEC_EACH (position, e->analysis.learnt)
        if (e->trail[*position].is_bound)
            e->sides[e->trail[*position].subject].in_clause = 0;
}

// Moves the literal of the second highest level into the second watch. Returns the glue.
static u32 order_clause(Engine *e, u32 *jump_level) {
    LitVec *clause = &e->analysis.clause;
    u32 glue = 1;
    *jump_level = 0;
    clear_levels(e);
    for (u32 i = 1; i < clause->size; i++) {
        Lit literal = clause->items[i];
        u32 level = level_of(e, literal);
        glue += add_level(e, level);
        if (level > *jump_level) {
            *jump_level = level;
            clause->items[i] = clause->items[1];
            clause->items[1] = literal;
        }
    }
    return glue;
}

static bool is_asserting(const Engine *e, const LitVec *clause) {
    for (u32 i = 1; i < clause->size; i++)
        if (!is_false(e, clause->items[i]))
            return false;
    return !is_assigned(e, clause->items[0]);
}

u32 learn_from_conflict(Engine *e) {
    assert(e->settings.learning && !e->propagation_limit.reached);
    u32 latest = latest_in_conflict(e);
    if (e->trail[latest].level == 0)
        exhaust(e);
    resolve_to_first_uip(e, latest);
    minimize_learnt(e);
    build_clause(e);
    clear_marks(e);
    u32 jump_level;
    u32 glue = order_clause(e, &jump_level);
    const LitVec *clause = &e->analysis.clause;
    if (has_debug_solution(e))
        check_debug_clause(e, clause->items, clause->size, "a learnt clause");
    e->stats.nogoods++;
    e->stats.nogood_literals += clause->size;
    e->stats.nogood_merit += 65536 / ((u64)glue * glue);
    e->stats.nogood_depths += e->level < 64 ? e->level : 64;
    e->stats.backjumps += jump_level + 1 < e->level;
    assert(jump_level < e->level);
    backtrack(e, jump_level);
    assert_costly(is_asserting(e, clause));
    assign(e, clause->items[0], add_learnt_clause(e, clause->items, clause->size, glue));
    decay_activity(e);
    return glue;
}

// Resolves all entries from `start` on, and keeps the decisions among them if asked to.
static void trace_back(Engine *e, u32 start, bool keeps_decisions) {
    assert(e->analysis.marked.size == 0);
    e->analysis.learnt.size = 0;
    u32 position = latest_in_conflict(e);
    for (u32 open = absorb_reason(e, start); open; position--) {
        if (!is_seen(e, position))
            continue;
        if (keeps_decisions && e->trail[position].reason.kind == REASON_DECISION)
            VEC_PUSH(e, e->analysis.learnt, position);
        explain_needed(e, position);
        open += absorb_reason(e, start) - 1;
    }
    clear_marks(e);
}

void trace_to_decisions(Engine *e) {
    trace_back(e, 0, true);
}

void trace_to_earlier_levels(Engine *e) {
    assert(e->level > 0);
    trace_back(e, VEC_LAST(e->levels).trail, false);
}
