// Reading and changing the current assignment. A change returns false on conflict.
#ifndef ENGINE_CORE_TRAIL_H
#define ENGINE_CORE_TRAIL_H

#include "engine/core/debug_solution.h"

static inline u32 negate(u32 literal_or_var) {
    return literal_or_var ^ 1;
}

static inline bool is_true(const Engine *e, Lit literal) {
    assert(literal >> 1 < e->bool_count);
    return e->truth[literal] > 0;
}

static inline bool is_false(const Engine *e, Lit literal) {
    return e->truth[literal] < 0;
}

static inline bool is_assigned(const Engine *e, Lit literal) {
    return e->truth[literal] != 0;
}

// Whether the literal has one of these ROLE_ flags.
static inline bool has_role(const Engine *e, Lit literal, u8 roles) {
    return e->role[literal] & roles;
}

// For a bound or equality literal, and for the two constants.
static inline Meaning meaning_of(const Engine *e, Lit literal) {
    assert(literal <= LIT_FALSE || has_role(e, literal, ROLE_BOUND | ROLE_EQUALS | ROLE_DIFFERS));
    return e->meaning[literal];
}

static inline Entry entry_at(const Engine *e, u32 position) {
    assert(position < e->trail_size);
    return e->trail[position];
}

// The position of the level's decision.
static inline u32 level_start(const Engine *e, u32 level) {
    assert(1 <= level && level <= e->level);
    return e->levels.items[level - 1].trail;
}

static inline u32 position_of(const Engine *e, Lit literal) {
    assert(is_assigned(e, literal));
    return e->position[literal >> 1];
}

static inline u32 level_of(const Engine *e, Lit literal) {
    return e->trail[position_of(e, literal)].level;
}

static inline bool is_root_true(const Engine *e, Lit literal) {
    return is_true(e, literal) && level_of(e, literal) == 0;
}

static inline i64 var_lb(const Engine *e, Var x) {
    assert(x >> 1 < e->int_count);
    return e->lb[x];
}

static inline i64 var_ub(const Engine *e, Var x) {
    return -e->lb[negate(x)];
}

static inline bool var_is_fixed(const Engine *e, Var x) {
    return var_lb(e, x) == var_ub(e, x);
}

static inline i64 var_root_lb(const Engine *e, Var x) {
    return e->level ? e->sides[x].root : e->lb[x];
}

static inline i64 var_root_ub(const Engine *e, Var x) {
    return -var_root_lb(e, negate(x));
}

// The root bound as of the last fixpoint there. Only bounds above it have a place on the trail.
static inline i64 var_filed_lb(const Engine *e, Var x) {
    return e->sides[x].root;
}

// The position of the last change of the lower bound, or 0.
static inline u32 latest_change(const Engine *e, Var x) {
    return e->sides[x].latest;
}

// For a bound's entry: what the bound was until then.
static inline i64 bound_before(const Engine *e, u32 position) {
    assert(entry_at(e, position).is_bound);
    return e->changes[position].previous;
}

// Private to the core.
static inline Integer *integer_of(const Engine *e, Var x) {
    assert(x >> 1 < e->int_count);
    return &e->integers[x >> 1];
}

// A Boolean's phase is the low bit of its literal that is true, or PHASE_UNKNOWN. This is the one
// in the last solution or, before any, in the longest consistent assignment of late.
static inline u8 best_phase(const Engine *e, Lit literal) {
    return e->best_phase[literal >> 1];
}

// In the last solution.
static inline i64 var_best(const Engine *e, Var x) {
    return x & 1 ? -integer_of(e, x)->best : integer_of(e, x)->best;
}

// The past, for lazy explanations: the state just before trail position `position`.
static inline bool was_true(const Engine *e, Lit literal, u32 position) {
    return is_true(e, literal) && position_of(e, literal) < position;
}

static inline i64 var_lb_at(const Engine *e, Var x, u32 position) {
    assert(position > 0);
    i64 bound = e->lb[x];
    for (u32 at = e->sides[x].latest; at >= position; at = e->changes[at].earlier)
        bound = e->changes[at].previous;
    return bound;
}

// Where x >= bound, which holds, became true.
static inline u32 position_of_bound(const Engine *e, Var x, i64 bound) {
    assert(bound <= e->lb[x]);
    u32 at = e->sides[x].latest;
    while (at && e->changes[at].previous >= bound)
        at = e->changes[at].earlier;
    return at;
}

static inline Reason reason_of_kind(ReasonKind kind, u32 data) {
    return (Reason){.kind = kind, .data = data};
}

static inline Reason literal_reason(Lit cause) {
    return reason_of_kind(REASON_LITERAL, cause);
}

static inline Reason fact_reason(void) {
    return reason_of_kind(REASON_FACT, 0);
}

void grow_trail(Engine *e);
bool raise_bound(Engine *e, Var x, i64 bound, Reason reason);
bool set_literal_slowly(Engine *e, Lit literal, Reason reason);

static inline u32 push_entry(Engine *e, u32 subject, bool is_bound, Reason reason) {
    if (UNLIKELY(e->trail_size == e->trail_capacity))
        grow_trail(e);
    if (has_debug_solution(e) && !is_bound)
        check_debug_inference(e, (Atom){.subject = subject}, reason);
    e->trail[e->trail_size] = (Entry){reason, subject, e->level, is_bound};
    return e->trail_size++;
}

static inline void mark_true(Engine *e, Lit literal, u32 position) {
    e->truth[literal] = 1;
    e->truth[negate(literal)] = -1;
    e->position[literal >> 1] = position;
}

// For an unassigned literal, whose reason does not lean on an open bound.
static inline void assign(Engine *e, Lit literal, Reason reason) {
    assert(!is_assigned(e, literal));
    if (e->role[literal] & ROLE_BOUND)
        raise_bound(e, e->meaning[literal].var, e->meaning[literal].value, reason);
    else
        mark_true(e, literal, push_entry(e, literal, false, reason));
}

static inline bool set_literal(Engine *e, Lit literal, Reason reason) {
    if (is_true(e, literal))
        return true;
    if (UNLIKELY(is_false(e, literal) || e->vetting || (e->role[literal] & ROLE_BOUND)))
        return set_literal_slowly(e, literal, reason);
    mark_true(e, literal, push_entry(e, literal, false, reason));
    return true;
}

static inline bool var_set_lb(Engine *e, Var x, i64 bound, Reason reason) {
    return bound <= e->lb[x] || raise_bound(e, x, bound, reason);
}

static inline Atom literal_atom(Lit literal) {
    return (Atom){.subject = literal};
}

static inline Atom bound_atom(Var x, i64 bound) {
    return (Atom){bound, x, true};
}

static inline Atom negate_atom(Atom atom) {
    return (Atom){atom.is_bound ? 1 - atom.bound : 0, negate(atom.subject), atom.is_bound};
}

static inline bool atom_is_true(const Engine *e, Atom atom) {
    return atom.is_bound ? e->lb[atom.subject] >= atom.bound : is_true(e, atom.subject);
}

static inline bool set_atom(Engine *e, Atom atom, Reason reason) {
    return atom.is_bound ? var_set_lb(e, atom.subject, atom.bound, reason)
                         : set_literal(e, atom.subject, reason);
}

static inline Atom atom_at(const Engine *e, u32 position) {
    assert(position < e->trail_size);
    Entry entry = e->trail[position];
    return entry.is_bound ? bound_atom(entry.subject, e->changes[position].bound)
                          : literal_atom(entry.subject);
}

// Sets a cell so that backtracking restores it. The cell must never move.
static inline void set_trailed(Engine *e, i64 *cell, i64 value) {
    if (e->level)
        VEC_PUSH(e, e->saved, (Saved){cell, *cell});
    *cell = value;
}

// Whether the clauses and the subscribers have seen every entry.
static inline bool is_trail_propagated(const Engine *e) {
    return e->clause_head == e->trail_size && e->wake_head == e->trail_size;
}

// Opens a level with an atom that is neither true nor false. Propagation must be at a fixpoint.
void decide(Engine *e, Atom atom);
void backtrack(Engine *e, u32 level);
// Files the propagated root entries under position 0.
void forget_root_trail(Engine *e);
// Shortens the propagated entries of the present level, at the price of their reasons.
void condense_level(Engine *e);

// For level >= 1.
static inline Atom decision_at(const Engine *e, u32 level) {
    assert(entry_at(e, level_start(e, level)).reason.kind == REASON_DECISION);
    return atom_at(e, level_start(e, level));
}

#endif
