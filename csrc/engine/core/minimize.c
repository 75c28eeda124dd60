// Recursive minimisation (Sörensson and Biere, 2009), aware of what bounds imply.
#include "engine/core/activity.h"
#include "engine/core/analyze.h"
#include "engine/core/reason.h"

enum { MAX_DEPTH = 24 };

// Only entries before `position` may vouch for its reason, or two could vouch for each other.
static bool is_covered(const Engine *e, Antecedent antecedent, u32 position) {
    u8 marks = e->analysis.marks[antecedent.position];
    if (!e->trail[antecedent.position].is_bound)
        return marks & (MARK_SEEN | MARK_REDUNDANT);
    if ((marks & (MARK_SEEN | MARK_REDUNDANT)) &&
        e->changes[antecedent.position].needed >= antecedent.bound)
        return true;
    u32 strongest = e->sides[e->trail[antecedent.position].subject].in_clause;
    return strongest > antecedent.position && strongest < position;
}

static bool may_be_implied(const Engine *e, u32 position) {
    Entry entry = e->trail[position];
    return !e->analysis.marks[position] && has_level(e, entry.level) &&
           entry.reason.kind != REASON_DECISION;
}

// An earlier mark is for another bound of the same entry, and stands.
static void record_verdict(Engine *e, Antecedent antecedent, bool implied) {
    if (e->analysis.marks[antecedent.position])
        return;
    set_mark(e, antecedent.position, implied ? MARK_REDUNDANT : MARK_ESSENTIAL);
    if (e->trail[antecedent.position].is_bound)
        e->changes[antecedent.position].needed = antecedent.bound;
}

// NOLINTNEXTLINE(misc-no-recursion): MAX_DEPTH bounds it
static bool is_implied(Engine *e, u32 position, i64 bound, u32 depth) {
    if (!is_worth_explaining(e, position) || depth > MAX_DEPTH)
        return false;
    u32 start = e->antecedents.size;
    explain_entry(e, position, bound);
    u32 end = e->antecedents.size;
    e->stats.ticks += end - start;
    // Look for a cheap refusal before descending anywhere.
    bool implied = true;
    u32 open = start;
    for (u32 i = start; i < end && implied; i++) {
        Antecedent antecedent = e->antecedents.items[i];
        if (is_covered(e, antecedent, position))
            continue;
        implied = may_be_implied(e, antecedent.position);
        e->antecedents.items[open++] = antecedent;
    }
    for (u32 i = start; i < open && implied; i++) {
        Antecedent antecedent = e->antecedents.items[i];
        if (is_covered(e, antecedent, position))
            continue;
        implied = !e->analysis.marks[antecedent.position] &&
                  is_implied(e, antecedent.position, antecedent.bound, depth + 1);
        record_verdict(e, antecedent, implied);
    }
    e->antecedents.size = start;
    return implied;
}

bool is_redundant(Engine *e, Antecedent antecedent, u32 position) {
    if (is_covered(e, antecedent, position))
        return true;
    if (!may_be_implied(e, antecedent.position))
        return false;
    bool implied = is_implied(e, antecedent.position, antecedent.bound, 1);
    record_verdict(e, antecedent, implied);
    return implied;
}

static void record_strongest_bounds(Engine *e) {
    VEC_EACH (position, e->analysis.learnt) {
        Entry entry = e->trail[*position];
        if (entry.is_bound && e->sides[entry.subject].in_clause < *position)
            e->sides[entry.subject].in_clause = *position;
    }
}

// Whether a bound in the clause says more than this entry.
static bool is_subsumed(const Engine *e, u32 position) {
    Entry entry = e->trail[position];
    if (entry.is_bound)
        return e->sides[entry.subject].in_clause != position;
    if (!(e->role[entry.subject] & ROLE_DIFFERS))
        return false;
    Meaning meaning = e->meaning[entry.subject];
    u32 lower = e->sides[meaning.var].in_clause;
    u32 upper = e->sides[negate(meaning.var)].in_clause;
    return (lower && e->changes[lower].needed > meaning.value) ||
           (upper && e->changes[upper].needed > -meaning.value);
}

void minimize_learnt(Engine *e) {
    assert(e->analysis.learnt.size > 0);
    IndexVec *learnt = &e->analysis.learnt;
    clear_levels(e);
    VEC_EACH (position, *learnt)
        add_level(e, e->trail[*position].level);
    record_strongest_bounds(e);

    u32 size = 1;
    for (u32 i = 1; i < learnt->size; i++) {
        u32 position = learnt->items[i];
        if (!is_implied(e, position, needed_bound(e, position), 0)) {
            learnt->items[i] = learnt->items[size];
            learnt->items[size++] = position;
        }
    }
    // A bound that went may have relied on a weaker one, which it must not subsume now.
    for (u32 i = size; i < learnt->size; i++)
        if (e->trail[learnt->items[i]].is_bound)
            e->sides[e->trail[learnt->items[i]].subject].in_clause = 0;
    learnt->size = size;
    record_strongest_bounds(e);
    // Before subsumption, which lets a later entry stand for an earlier one.
    if (is_proving(e)) {
        shrink_learnt(e);
        record_strongest_bounds(e);
    }

    size = 1;
    for (u32 i = 1; i < learnt->size; i++)
        if (!is_subsumed(e, learnt->items[i]))
            learnt->items[size++] = learnt->items[i];
    learnt->size = size;
}
