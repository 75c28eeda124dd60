// All-UIP shrinking (Feng and Bacchus, 2020; Fleury and Biere, 2021). The entries that a learnt
// clause has from one level are resolved down to a single one, if that takes nothing from earlier
// levels that the clause does not imply already.
#include "engine/core/analyze.h"
#include "engine/core/reason.h"

// Resolutions per level. Without a limit, a bound that has crept there would take quadratic time.
enum { FREE_STEPS = 64, STEPS_PER_ENTRY = 8 };

static int latest_first(const void *a, const void *b) {
    u32 left = *(const u32 *)a, right = *(const u32 *)b;
    return (left < right) - (left > right);
}

static void open_entry(Engine *e, u32 position, i64 bound) {
    bool is_new = !(e->analysis.marks[position] & MARK_OPEN);
    if (is_new) {
        VEC_PUSH(e, e->analysis.opened, (Antecedent){needed_bound(e, position), position, true});
        e->analysis.marks[position] |= MARK_OPEN;
    }
    if (e->trail[position].is_bound)
        e->changes[position].needed = is_new ? bound : max64(e->changes[position].needed, bound);
}

// The other marks hold for the bounds that were needed before, so only `kept` keeps its new one.
static void close_entries(Engine *e, u32 kept) {
    VEC_EACH (opened, e->analysis.opened) {
        e->analysis.marks[opened->position] &= ~MARK_OPEN;
        if (e->trail[opened->position].is_bound && opened->position != kept)
            e->changes[opened->position].needed = opened->bound;
    }
    e->analysis.opened.size = 0;
}

// Replaces an open entry by its antecedents on the same level. False if it is not worth
// explaining, or needs something from an earlier level that the clause does not imply.
static bool resolve_entry(Engine *e, u32 position) {
    if (!is_worth_explaining(e, position))
        return false;
    u32 start = e->antecedents.size;
    explain_entry(e, position, needed_bound(e, position));
    u32 end = e->antecedents.size;
    e->stats.ticks += end - start;
    bool succeeds = true;
    for (u32 i = start; i < end && succeeds; i++) {
        Antecedent antecedent = e->antecedents.items[i];
        if (e->trail[antecedent.position].level == e->trail[position].level)
            open_entry(e, antecedent.position, antecedent.bound);
        else
            succeeds = is_redundant(e, antecedent, position);
    }
    e->antecedents.size = start;
    return succeeds;
}

// Of entries on one level, latest first. NONE if it would take more than the clause has.
static u32 implication_point(Engine *e, const u32 *block, u32 count) {
    // The guard of open bounds is decided there, and a proof that names it holds only within
    // limits.
    if (e->has_open_bounds && e->trail[block[0]].level == 1)
        return NONE;
    for (u32 i = 0; i < count; i++)
        open_entry(e, block[i], needed_bound(e, block[i]));
    u32 position = block[0], open = count, steps = 0;
    u64 most_steps = FREE_STEPS + (u64)STEPS_PER_ENTRY * count;
    while (open > 1 && steps < most_steps && resolve_entry(e, position)) {
        open = e->analysis.opened.size - ++steps;
        while (!(e->analysis.marks[--position] & MARK_OPEN)) {
        }
    }
    assert(e->trail[position].level == e->trail[block[0]].level);
    e->stats.ticks += (block[0] - position) / 16;
    close_entries(e, open == 1 ? position : NONE);
    if (open > 1)
        return NONE;
    set_mark(e, position, MARK_SEEN);
    return position;
}

void shrink_learnt(Engine *e) {
    u32 *entries = e->analysis.learnt.items, count = e->analysis.learnt.size, size = 1;
    qsort(entries + 1, count - 1, sizeof *entries, latest_first);
    for (u32 first = 1, end = 1; first < count; first = end) {
        while (end < count && e->trail[entries[end]].level == e->trail[entries[first]].level)
            end++;
        u32 point = end - first > 1 ? implication_point(e, entries + first, end - first) : NONE;
        for (u32 i = first; i < end; i++) {
            Entry entry = e->trail[entries[i]];
            if (point == NONE)
                entries[size++] = entries[i];
            else if (entry.is_bound && e->sides[entry.subject].in_clause == entries[i])
                e->sides[entry.subject].in_clause = 0;
        }
        if (point != NONE)
            entries[size++] = point;
    }
    e->analysis.learnt.size = size;
}
