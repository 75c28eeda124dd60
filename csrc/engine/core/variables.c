#include "engine/core/variables.h"

#include <stdlib.h>

#include "engine/core/activity.h"
#include "engine/core/clause.h"
#include "engine/core/domain.h"
#include "engine/core/limits.h"

#define RESIZE(e, array, count) ((array) = resize_block(e, array, count, sizeof *(array)))

static u32 grown_capacity(Engine *e, u32 capacity) {
    u32 grown = capacity + capacity / 2 + 256;
    if (grown >= 1U << (OWNER_BITS - 1))
        end_with(e, OUTCOME_OUT_OF_MEMORY);
    return grown;
}

static void grow_booleans(Engine *e) {
    size_t count = grown_capacity(e, e->bool_capacity);
    RESIZE(e, e->truth, 2 * count);
    RESIZE(e, e->role, 2 * count);
    RESIZE(e, e->watches, 2 * count);
    RESIZE(e, e->meaning, 2 * count);
    RESIZE(e, e->hook_index, 2 * count);
    RESIZE(e, e->position, count);
    RESIZE(e, e->phase, count);
    RESIZE(e, e->best_phase, count);
    RESIZE(e, e->bool_failures, count);
    RESIZE(e, e->activity.score, count);
    RESIZE(e, e->activity.resting_score, count);
    RESIZE(e, e->activity.slot, count);
    e->bool_capacity = (u32)count;
}

Lit new_literal(Engine *e) {
    if (!e->recycled.size && e->bool_count == e->bool_capacity)
        grow_booleans(e);
    u32 index = e->recycled.size ? e->recycled.items[--e->recycled.size] : e->bool_count++;
    for (Lit literal = 2 * index; literal < 2 * index + 2; literal++) {
        e->truth[literal] = 0;
        e->role[literal] = 0;
        e->watches[literal] = (Watches){0};
    }
    if (has_debug_solution(e))
        forget_debug_value(e, 2 * index);
    e->position[index] = 0;
    e->phase[index] = e->best_phase[index] = PHASE_UNKNOWN;
    e->bool_failures[index] = 0;
    e->activity.score[index] = e->activity.resting_score[index] = 0;
    e->activity.slot[index] = SLOT_INACTIVE;
    e->stats.bool_variables = e->bool_count - 1;
    return 2 * index;
}

void recycle_literal(Engine *e, Lit literal) {
    assert(!has_role(e, literal, ROLE_HOOKED) && !has_role(e, negate(literal), ROLE_HOOKED));
    VEC_PUSH(e, e->recycled, literal >> 1);
    deactivate(e, literal >> 1);
    mark_true(e, literal, 0); // so that nothing branches on it
    for (Lit side = literal & ~1U; side <= (literal | 1); side++) {
        free(e->watches[side].items);
        e->watches[side] = (Watches){0};
        e->role[side] = 0;
    }
}

static void grow_integers(Engine *e) {
    size_t count = grown_capacity(e, e->int_capacity);
    RESIZE(e, e->lb, 2 * count);
    RESIZE(e, e->sides, 2 * count);
    RESIZE(e, e->integers, count);
    e->int_capacity = (u32)count;
}

Var new_variable(Engine *e, i128 lower, i128 upper) {
    assert(e->level == 0);
    if (lower > upper)
        exhaust(e);
    if (lower >= VALUE_LIMIT || upper <= -VALUE_LIMIT)
        refuse(e, "a value lies at the very end of the 64-bit range");
    if (e->int_count == e->int_capacity)
        grow_integers(e);
    Var x = 2 * e->int_count;
    e->lb[x] = (i64)max128(lower, -VALUE_LIMIT);
    e->lb[negate(x)] = (i64)max128(-upper, -VALUE_LIMIT);
    for (Var side = x; side <= negate(x); side++)
        e->sides[side] = (Side){.strongest = LIT_TRUE, .pending = LIT_FALSE, .root = e->lb[side]};
    e->integers[e->int_count] = (Integer){.finger = LIT_TRUE};
    e->stats.variables = e->int_count++;
    if (is_open(e, x) || is_open(e, negate(x)))
        record_open_bound(e);
    return x;
}

Var variable_of_literal(Engine *e, Lit literal) {
    if (is_assigned(e, literal))
        return new_variable(e, is_true(e, literal), is_true(e, literal));
    Var x = new_variable(e, 0, 1);
    if (e->role[literal] & (ROLE_BOUND | ROLE_EQUALS | ROLE_DIFFERS))
        add_equivalence(e, literal, var_ge_literal(e, x, 1));
    else
        link_bound_literal(e, literal, x, 1, LIT_TRUE, LIT_FALSE);
    return x;
}

void create_constants(Engine *e) {
    assert(!e->bool_count && !e->int_count);
    mark_true(e, new_literal(e), push_entry(e, LIT_TRUE, false, fact_reason()));
    e->clause_head = e->wake_head = 1;
    // The two constants end every list of bound literals.
    e->meaning[LIT_TRUE] = (Meaning){INT64_MIN, VAR_ZERO, LIT_FALSE};
    e->meaning[LIT_FALSE] = (Meaning){INT64_MAX, VAR_ZERO, LIT_FALSE};
    new_variable(e, 0, 0);
}

void free_variables(Engine *e) {
    for (Lit literal = 0; literal < 2 * e->bool_count; literal++)
        free(e->watches[literal].items);
    for (Var x = 0; x < 2 * e->int_count; x++) {
        free(e->sides[x].subscriptions.items);
        free(e->sides[x].edges.items);
    }
    for (u32 i = 0; i < e->int_count; i++) {
        Integer *integer = &e->integers[i];
        free(integer->equals);
        free(integer->values);
        free(integer->on_fixed.items);
        free(integer->on_hole.items);
    }
    VEC_EACH (hooks, e->hooks) {
        free(hooks->subscriptions.items);
        free(hooks->edges.items);
        free(hooks->at_most_ones.items);
    }
    void *arrays[] = {
        e->truth,        e->role,           e->watches,        e->meaning,
        e->hook_index,   e->position,       e->phase,          e->best_phase,
        e->lb,           e->bool_failures,  e->sides,          e->integers,
        e->hooks.items,  e->recycled.items, e->activity.score, e->activity.resting_score,
        e->activity.slot};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
}
