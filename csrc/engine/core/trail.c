#include "engine/core/trail.h"

#include "engine/core/activity.h"
#include "engine/core/domain.h"
#include "engine/core/limits.h"
#include "engine/core/propagator.h"
#include "engine/core/reason.h"

void grow_trail(Engine *e) {
    if (e->trail_capacity >= INT32_MAX)
        end_with(e, OUTCOME_OUT_OF_MEMORY);
    u32 old = e->trail_capacity;
    u32 capacity = old + old / 2 + 1024;
    e->trail = resize_block(e, e->trail, capacity, sizeof(Entry));
    e->changes = resize_block(e, e->changes, capacity, sizeof(Change));
    e->analysis.marks = resize_block(e, e->analysis.marks, capacity, 1);
    memset(e->analysis.marks + old, 0, capacity - old);
    e->trail_capacity = capacity;
}

// Only as much of the new bound is explained as it takes to pass the other one.
static bool fail_on_bound(Engine *e, Var x, Reason reason) {
    i64 upper = var_ub(e, x);
    explain(e, reason, (Goal){bound_atom(x, upper + 1), e->trail_size});
    because_var_ge(e, negate(x), -upper);
    return false;
}

bool raise_bound(Engine *e, Var x, i64 bound, Reason reason) {
    assert(bound > e->lb[x]);
    if (UNLIKELY(bound > var_ub(e, x)))
        return fail_on_bound(e, x, reason);
    if (UNLIKELY(e->vetting) && is_vetoed(e, reason, bound_atom(x, bound)))
        return true;
    Side *side = &e->sides[x];
    if (UNLIKELY(side->has_holes))
        bound = root_value_at_least(e, x, bound);
    assert(bound <= var_ub(e, x));
    // At the root it now passes for a constant, though it could be greater.
    if (UNLIKELY(bound == VALUE_LIMIT) && e->level == 0)
        e->limit_reached = true;
    if (has_debug_solution(e))
        check_debug_inference(e, bound_atom(x, bound), reason);
    u32 position = push_entry(e, x, true, reason);
    Lit literal = side->pending;
    e->changes[position] =
        (Change){.bound = bound, .previous = e->lb[x], .earlier = side->latest, .first = literal};
    e->lb[x] = bound;
    side->latest = position;
    for (; e->meaning[literal].value <= bound; literal = e->meaning[literal].stronger) {
        assert(!is_assigned(e, literal));
        mark_true(e, literal, position);
        side->strongest = literal;
    }
    side->pending = literal;
    return true;
}

bool set_literal_slowly(Engine *e, Lit literal, Reason reason) {
    assert(!is_true(e, literal));
    Goal goal = {literal_atom(literal), e->trail_size};
    if (is_false(e, literal)) {
        explain(e, reason, goal);
        because(e, negate(literal));
        return false;
    }
    if (e->vetting && is_vetoed(e, reason, goal.atom))
        return true;
    bool vetting = e->vetting;
    e->vetting = false;
    assign(e, literal, reason);
    e->vetting = vetting;
    // The trail shows a bound, but a lazy explanation expects to be asked for the literal.
    if ((e->role[literal] & ROLE_BOUND) && reason.kind == REASON_LAZY) {
        e->trail[goal.position].reason.kind = REASON_LAZY_LITERAL;
        e->changes[goal.position].literal = literal;
    }
    return true;
}

void decide(Engine *e, Atom atom) {
    assert(!atom_is_true(e, atom) && !atom_is_true(e, negate_atom(atom)));
    assert(e->wake_head == e->trail_size && (e->level || e->trail_size == 1));
    e->reason_start = e->antecedents.size;
    VEC_PUSH(e, e->levels,
             (Level){e->trail_size, e->saved.size, e->antecedents.size, e->activity.popped.size});
    e->level++;
    e->epoch++;
    e->vetting = false;
    if (has_debug_solution(e))
        follow_debug_decision(e, atom);
    set_atom(e, atom, reason_of_kind(REASON_DECISION, 0));
}

static inline void unassign(Engine *e, Lit literal) {
    assert(is_true(e, literal));
    e->truth[literal] = e->truth[negate(literal)] = 0;
    e->phase[literal >> 1] = literal & 1;
}

static inline void undo_change(Engine *e, Var x, const Change *change) {
    assert(change->bound > change->previous);
    Side *side = &e->sides[x];
    e->lb[x] = change->previous;
    side->latest = change->earlier;
    Lit literal = side->strongest;
    for (; e->meaning[literal].value > change->previous; literal = weaker_literal(e, literal)) {
        unassign(e, literal);
        side->pending = literal;
    }
    side->strongest = literal;
}

void backtrack(Engine *e, u32 level) {
    if (level >= e->level)
        return;
    assert(e->levels.size == e->level);
    clear_queues(e);
    Level start = e->levels.items[level];
    for (u32 position = e->trail_size; position-- > start.trail;) {
        const Entry *entry = &e->trail[position];
        if (entry->is_bound)
            undo_change(e, entry->subject, &e->changes[position]);
        else
            unassign(e, entry->subject);
    }
    for (u32 i = e->saved.size; i-- > start.saved;)
        *e->saved.items[i].address = e->saved.items[i].value;
    e->stats.ticks += e->trail_size - start.trail;
    e->trail_size = e->clause_head = e->wake_head = start.trail;
    e->saved.size = start.saved;
    e->antecedents.size = e->reason_start = start.antecedents;
    e->level = e->levels.size = level;
    e->epoch++;
    e->vetting = level == 0 && e->has_open_bounds;
    restore_popped(e, start.popped);
}

void forget_root_trail(Engine *e) {
    assert(e->level == 0 && e->wake_head == e->trail_size);
    for (u32 position = 1; position < e->trail_size; position++) {
        u32 subject = e->trail[position].subject;
        if (!e->trail[position].is_bound) {
            e->position[subject >> 1] = 0;
            e->root_facts++;
            continue;
        }
        const Change *change = &e->changes[position];
        for (Lit literal = change->first; e->meaning[literal].value <= change->bound;
             literal = e->meaning[literal].stronger) {
            e->position[literal >> 1] = 0;
            e->root_facts++;
        }
        e->sides[subject].latest = 0;
        e->sides[subject].root = change->bound;
    }
    e->trail_size = e->clause_head = e->wake_head = 1;
    e->antecedents.size = e->reason_start = 0;
}
