#include "engine/core/channel.h"

#include "engine/core/domain.h"
#include "engine/core/propagator.h"

// Walks the equality literals of one side by rising value.
typedef struct {
    const Integer *integer;
    u32 slot; // wraps past zero on the negative side
    i32 step;
} Cursor;

static inline Cursor cursor_at_least(const Engine *e, Var x, i64 value) {
    const Integer *integer = integer_of(e, x);
    if (x & 1)
        return (Cursor){integer, slot_at_least(integer, 1 - value) - 1, -1};
    return (Cursor){integer, slot_at_least(integer, value), 1};
}

static inline i64 cursor_value(Cursor at) {
    return at.slot < at.integer->count ? at.step * value_in_slot(at.integer, at.slot) : INT64_MAX;
}

static inline Lit cursor_literal(Cursor at) {
    assert(at.slot < at.integer->count);
    return at.integer->equals[at.slot];
}

static inline void advance(Cursor *at) {
    at->slot += (u32)at->step;
}

static inline void count_removed(Engine *e, const Integer *integer, i64 removed) {
    if (integer->complete && removed)
        set_trailed(e, integer->size, *integer->size - removed);
}

// `at` is the first slot at or above the lower bound.
static bool skip_holes(Engine *e, Var x, Cursor at) {
    i64 bound = var_lb(e, x);
    i64 upper = var_ub(e, x);
    while (bound <= upper && cursor_value(at) == bound && is_false(e, cursor_literal(at))) {
        advance(&at);
        bound = at.integer->complete ? min64(cursor_value(at), upper + 1) : bound + 1;
    }
    return var_set_lb(e, x, bound, reason_of_kind(REASON_HOLES, 0));
}

// Why the values that a bound passes are gone. Giving x = v as the reason saves analysis a step.
static inline Reason reason_for_passed(const Engine *e, Var x, Reason bound) {
    bool is_assignment = bound.kind == REASON_LITERAL && (e->role[bound.data] & ROLE_EQUALS) &&
                         e->meaning[bound.data].var == (x & ~1U);
    return is_assignment ? reason_of_kind(REASON_OTHER_VALUE, bound.data)
                         : reason_of_kind(REASON_PAST_BOUND, x);
}

bool channel_bound(Engine *e, Var x, u32 position) {
    assert(entry_at(e, position).is_bound && entry_at(e, position).subject == x);
    i64 bound = e->changes[position].bound;
    Cursor at = cursor_at_least(e, x, e->changes[position].previous);
    Reason past = reason_for_passed(e, x, e->trail[position].reason);
    i64 removed = 0;
    for (; cursor_value(at) < bound; advance(&at)) {
        Lit differs = negate(cursor_literal(at));
        if (is_true(e, differs))
            continue;
        if (is_false(e, differs))
            return set_literal(e, differs, past);
        mark_true(e, differs, push_entry(e, differs, false, past));
        removed++;
    }
    count_removed(e, at.integer, removed);
    if (bound != e->lb[x])
        return true; // a later change carries on
    bool has_literal = cursor_value(at) == bound;
    if (has_literal && is_false(e, cursor_literal(at)))
        return skip_holes(e, x, at);
    if (bound != var_ub(e, x))
        return true;
    // Where both bounds moved, the later change announces that the variable is fixed.
    if (e->sides[negate(x)].latest < position)
        wake(e, &at.integer->on_fixed, 0);
    return !has_literal || set_literal(e, cursor_literal(at), reason_of_kind(REASON_FIXED, 0));
}

bool channel_equals(Engine *e, Lit literal) {
    assert(has_role(e, literal, ROLE_EQUALS) && is_true(e, literal));
    Meaning meaning = e->meaning[literal];
    return var_set_lb(e, meaning.var, meaning.value, literal_reason(literal)) &&
           var_set_lb(e, negate(meaning.var), -meaning.value, literal_reason(literal));
}

bool channel_differs(Engine *e, Lit literal) {
    assert(has_role(e, literal, ROLE_DIFFERS) && is_true(e, literal));
    Var x = e->meaning[literal].var;
    i64 value = e->meaning[literal].value;
    const Integer *integer = integer_of(e, x);
    count_removed(e, integer, 1);
    if (value == var_lb(e, x))
        return skip_holes(e, x, cursor_at_least(e, x, value));
    if (value == var_ub(e, x))
        return skip_holes(e, negate(x), cursor_at_least(e, negate(x), -value));
    wake(e, &integer->on_hole, 0);
    return true;
}

void explain_channel(Engine *e, Reason reason, Goal goal) {
    if (reason.kind == REASON_HOLES) {
        Var x = goal.atom.subject;
        i64 from = var_lb_at(e, x, goal.position);
        because_var_ge(e, x, from);
        for (Cursor at = cursor_at_least(e, x, from); cursor_value(at) < goal.atom.bound;
             advance(&at))
            because(e, negate(cursor_literal(at)));
        return;
    }
    Meaning meaning = e->meaning[goal.atom.subject];
    if (reason.kind == REASON_PAST_BOUND) {
        because_var_ge(e, reason.data, (reason.data & 1 ? -meaning.value : meaning.value) + 1);
    } else {
        because_var_ge(e, meaning.var, meaning.value);
        because_var_ge(e, negate(meaning.var), -meaning.value);
    }
}
