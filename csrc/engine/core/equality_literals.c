// Makes the literals [x = v]: one at a time, or for the whole domain at once.
#include <stdlib.h>

#include "engine/core/domain.h"
#include "engine/core/limits.h"
#include "engine/core/propagate.h"
#include "engine/core/variables.h"

static Lit new_eq_literal(Engine *e, Var x, i64 value) {
    assert(!(x & 1));
    Lit literal = new_literal(e);
    e->role[literal] = ROLE_EQUALS;
    e->role[negate(literal)] = ROLE_DIFFERS;
    e->meaning[literal] = e->meaning[negate(literal)] = (Meaning){value, x, LIT_FALSE};
    e->sides[x].channels = e->sides[negate(x)].channels = true;
    if (e->has_best_values)
        e->best_phase[literal >> 1] = integer_of(e, x)->best != value;
    return literal;
}

static void reserve_slots(Engine *e, Integer *integer, size_t count) {
    if (count <= integer->capacity)
        return;
    integer->equals = grow_items(e, integer->equals, &integer->capacity, count, sizeof(Lit));
    integer->values = resize_block(e, integer->values, integer->capacity, sizeof(i64));
}

static Lit insert_eq_literal(Engine *e, Var x, i64 value) {
    Integer *integer = integer_of(e, x);
    assert(!integer->complete && var_lb(e, x) <= value && value <= var_ub(e, x));
    u32 slot = slot_at_least(integer, value);
    reserve_slots(e, integer, (size_t)integer->count + 1);
    Lit literal = new_eq_literal(e, x, value);
    size_t later = integer->count++ - slot;
    memmove(integer->equals + slot + 1, integer->equals + slot, later * sizeof(Lit));
    memmove(integer->values + slot + 1, integer->values + slot, later * sizeof(i64));
    integer->values[slot] = value;
    integer->equals[slot] = literal;
    return literal;
}

// With two values left at the root, the bound literal between them says it all.
static bool has_two_root_values(const Engine *e, Var x) {
    return root_value_at_least(e, x, var_root_lb(e, x) + 1) == var_root_ub(e, x) &&
           !is_open(e, x) && !is_open(e, negate(x));
}

Lit var_eq_literal(Engine *e, Var x, i64 value) {
    i64 lower = var_root_lb(e, x);
    i64 upper = var_root_ub(e, x);
    if (value < lower || value > upper) {
        e->limit_reached |= is_open(e, value < lower ? x : negate(x));
        return LIT_FALSE;
    }
    Lit literal = find_eq_literal(e, x, value);
    if (literal != NONE)
        return literal;
    if (root_value_at_least(e, x, value) != value)
        return LIT_FALSE;
    if (lower == upper && !is_open(e, x) && !is_open(e, negate(x)))
        return LIT_TRUE;
    if (has_two_root_values(e, x))
        return var_ge_literal(e, x, upper) ^ (value == lower);
    literal = insert_eq_literal(e, x & ~1U, x & 1 ? -value : value);
    if (lower == upper) {
        e->limit_reached = true;
        assign(e, literal, fact_reason());
    }
    return literal;
}

void var_encode(Engine *e, Var x) {
    assert(e->level == 0);
    x &= ~1U;
    if (integer_of(e, x)->complete)
        return;
    settle(e);
    i64 size = var_size(e, x);
    if (size <= 2 && (size == 1 || has_two_root_values(e, x)))
        return;
    i64 lower = var_lb(e, x);
    i128 width = (i128)var_ub(e, x) - lower + 1;
    bool dense = width <= (i128)size * 4;
    size_t count = dense ? (size_t)width : (size_t)size;
    Lit *equals = SCRATCH(e, Lit, count);
    i64 *values = SCRATCH(e, i64, count);
    for (size_t slot = 0; slot < count; slot++) {
        i64 from = slot ? values[slot - 1] + 1 : lower;
        values[slot] = dense ? from : var_next_value(e, x, from);
        equals[slot] = find_eq_literal(e, x, values[slot]);
        if (equals[slot] == NONE)
            equals[slot] =
                var_contains(e, x, values[slot]) ? new_eq_literal(e, x, values[slot]) : LIT_FALSE;
    }
    Integer *integer = integer_of(e, x);
    reserve_slots(e, integer, count);
    memcpy(integer->equals, equals, count * sizeof(Lit));
    memcpy(integer->values, values, count * sizeof(i64));
    if (dense) {
        free(integer->values);
        integer->values = NULL;
    }
    integer->first = lower;
    integer->count = (u32)count;
    integer->size = ALLOCATE(e, i64, 1);
    *integer->size = size;
    integer->complete = true;
    if (!dense) {
        // Values that had a false literal have none now, so they must become root holes.
        Range *ranges = SCRATCH(e, Range, count);
        for (size_t slot = 0; slot < count; slot++)
            ranges[slot] = (Range){values[slot], values[slot]};
        var_restrict(e, x, ranges, (u32)count);
    }
}
