// From a conflict to a learnt clause.
#ifndef ENGINE_CORE_ANALYZE_H
#define ENGINE_CORE_ANALYZE_H

#include "engine/core/screening.h"
#include "engine/core/trail.h"

enum { MARK_SEEN = 1, MARK_REDUNDANT = 2, MARK_ESSENTIAL = 4, MARK_OPEN = 8 };

// Whether the analysis under way has this entry already, so that using it again costs nothing.
static inline bool is_seen(const Engine *e, u32 position) {
    return e->analysis.marks[position] & MARK_SEEN;
}

// How much of a marked entry's bound the analysis uses. A literal has none.
static inline i64 needed_bound(const Engine *e, u32 position) {
    return e->trail[position].is_bound ? e->changes[position].needed : 0;
}

static inline void set_mark(Engine *e, u32 position, u8 mark) {
    if (!e->analysis.marks[position])
        VEC_PUSH(e, e->analysis.marked, position);
    e->analysis.marks[position] |= mark;
}

// To shorten a clause. One reason of a large global may name all its items, and so may the clause.
static inline bool is_worth_explaining(const Engine *e, u32 position) {
    ReasonKind kind = e->trail[position].reason.kind;
    return kind != REASON_DECISION && !(kind == REASON_LAZY && has_screens(e));
}

// Learns from the conflict, jumps back and asserts the clause. A conflict that no decision caused
// ends the search. Returns the glue of the clause, which is then last_learnt_clause.
u32 learn_from_conflict(Engine *e);
// Traces the conflict to the decisions behind it.
void trace_to_decisions(Engine *e);
// Traces the reason being built to the entries from before the present level
// that imply it together with that level's decision.
void trace_to_earlier_levels(Engine *e);

static inline const LitVec *last_learnt_clause(const Engine *e) {
    return &e->analysis.clause;
}

// What the last trace ended in.
static inline u32 traced_count(const Engine *e) {
    return e->analysis.learnt.size;
}

static inline Antecedent traced_antecedent(const Engine *e, u32 index) {
    assert(index < traced_count(e));
    u32 position = e->analysis.learnt.items[index];
    return (Antecedent){needed_bound(e, position), position, true};
}

// Work space for one linear explanation.
static inline Gain *borrow_gains(Engine *e, u32 count) {
    VEC_RESERVE(e, e->analysis.gains, count);
    return e->analysis.gains.items;
}

// Drops the entries of e->analysis.learnt that the others imply, and in a proof shrinks the rest
// (engine/core/minimize.c).
void minimize_learnt(Engine *e);
// Whether the clause's entries before `position` imply this antecedent of it. Leaves marks.
bool is_redundant(Engine *e, Antecedent antecedent, u32 position);
// Replaces the entries of a level by one that implies them, where it can (engine/core/shrink.c).
void shrink_learnt(Engine *e);
// Starts a new set of levels, and adds one to it; false if it was there already.
void clear_levels(Engine *e);

static inline bool has_level(const Engine *e, u32 level) {
    assert(level < e->analysis.level_stamps.size);
    return e->analysis.level_stamps.items[level] == e->analysis.stamp;
}

static inline bool add_level(Engine *e, u32 level) {
    bool is_new = !has_level(e, level);
    e->analysis.level_stamps.items[level] = e->analysis.stamp;
    return is_new;
}

#endif
