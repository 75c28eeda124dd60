// Root domains as lists of ranges. Bounds step over the holes, which therefore need no literals.
#include "engine/core/clause.h"
#include "engine/core/domain.h"
#include "engine/core/propagate.h"
#include "engine/core/propagator.h"

static Range range_at(const Integer *integer, Var x, u32 index) {
    assert(index < integer->range_count);
    if (!(x & 1))
        return integer->ranges[index];
    Range mirrored = integer->ranges[integer->range_count - 1 - index];
    return (Range){-mirrored.high, -mirrored.low};
}

static u32 first_root_range_reaching(const Integer *integer, Var x, i64 value) {
    return PARTITION_POINT(i, integer->range_count, range_at(integer, x, i).high < value);
}

i64 root_value_at_least(const Engine *e, Var x, i64 value) {
    if (!e->sides[x].has_holes)
        return value;
    const Integer *integer = integer_of(e, x);
    u32 index = first_root_range_reaching(integer, x, value);
    return index < integer->range_count ? max64(value, range_at(integer, x, index).low) : INT64_MAX;
}

i64 weakest_equivalent_bound(const Engine *e, Var x, i64 bound) {
    i64 below = root_value_at_least(e, negate(x), 1 - bound);
    return below == INT64_MAX ? bound : 1 - below;
}

// The part of `ranges`, which are on the side of x, that x can take; on the positive side.
static u32 intersect(const Engine *e, Var x, const Range *ranges, u32 count, Range *common) {
    const Integer *integer = integer_of(e, x);
    Range whole = {var_lb(e, x & ~1U), var_ub(e, x & ~1U)};
    const Range *own = integer->range_count ? integer->ranges : &whole;
    u32 own_count = integer->range_count ? integer->range_count : 1;
    u32 size = 0;
    for (u32 i = 0, j = 0; i < count && j < own_count;) {
        Range given = ranges[x & 1 ? count - 1 - i : i];
        if (x & 1)
            given = (Range){saturate(-(i128)given.high), saturate(-(i128)given.low)};
        Range both = {max64(max64(given.low, own[j].low), whole.low),
                      min64(min64(given.high, own[j].high), whole.high)};
        if (both.low <= both.high && size && common[size - 1].high + 1 == both.low)
            common[size - 1].high = both.high;
        else if (both.low <= both.high)
            common[size++] = both;
        if (given.high < own[j].high)
            i++;
        else
            j++;
    }
    return size;
}

void var_restrict(Engine *e, Var x, const Range *ranges, u32 count) {
    assert(e->level == 0);
    Integer *integer = integer_of(e, x);
    Range *common = SCRATCH(e, Range, (size_t)count + integer->range_count + 1);
    u32 size = intersect(e, x, ranges, count, common);
    // A range that lies wholly beyond an open bound is lost.
    e->limit_reached |= count && ((ranges[0].high < -VALUE_LIMIT && is_open(e, x)) ||
                                  (ranges[count - 1].low > VALUE_LIMIT && is_open(e, negate(x))));
    x &= ~1U;
    if (size == 0)
        exhaust(e);
    // Both bounds go straight to values that stay, before the holes change under them.
    var_set_lb(e, x, common[0].low, fact_reason());
    var_set_lb(e, negate(x), -common[size - 1].high, fact_reason());
    bool unchanged =
        size == integer->range_count && memcmp(common, integer->ranges, size * sizeof(Range)) == 0;
    if (size > 1 && !unchanged) {
        integer->ranges = memcpy(ALLOCATE(e, Range, size), common, size * sizeof(Range));
        integer->range_count = size;
        e->sides[x].has_holes = e->sides[negate(x)].has_holes = true;
        for (u32 slot = 0; slot < integer->count; slot++) {
            i64 value = value_in_slot(integer, slot);
            if (root_value_at_least(e, x, value) != value &&
                !set_literal(e, negate(integer->equals[slot]), fact_reason()))
                exhaust(e);
        }
        wake(e, &integer->on_hole, 0);
    }
    settle(e);
}

i64 var_next_value(const Engine *e, Var x, i64 value) {
    for (value = max64(value, var_lb(e, x)); value <= var_ub(e, x); value++) {
        value = root_value_at_least(e, x, value);
        if (value > var_ub(e, x))
            break;
        Lit literal = find_eq_literal(e, x, value);
        if (literal == NONE || !is_false(e, literal))
            return value;
    }
    return INT64_MAX;
}

// The number of remaining values up to `high`.
static i128 count_up_to(const Engine *e, Var x, i64 high) {
    const Integer *integer = integer_of(e, x);
    Range span = x & 1 ? (Range){-high, -var_lb(e, x)} : (Range){var_lb(e, x), high};
    x &= ~1U;
    i128 count = integer->range_count ? 0 : (i128)span.high - span.low + 1;
    for (u32 i = first_root_range_reaching(integer, x, span.low);
         i < integer->range_count && integer->ranges[i].low <= span.high; i++)
        count += (i128)min64(integer->ranges[i].high, span.high) -
                 max64(integer->ranges[i].low, span.low) + 1;
    for (u32 slot = slot_at_least(integer, span.low);
         slot < integer->count && value_in_slot(integer, slot) <= span.high; slot++) {
        i64 value = value_in_slot(integer, slot);
        count -= is_false(e, integer->equals[slot]) && root_value_at_least(e, x, value) == value;
    }
    return count;
}

i64 var_size(const Engine *e, Var x) {
    const Integer *integer = integer_of(e, x);
    return integer->complete ? *integer->size : saturate(count_up_to(e, x, var_ub(e, x)));
}

i64 var_value_of_rank(const Engine *e, Var x, i64 rank) {
    assert(rank >= 0);
    i64 low = var_lb(e, x);
    for (i64 high = var_ub(e, x); low < high;) {
        i64 middle = (i64)floor_div((i128)low + high, 2);
        if (count_up_to(e, x, middle) > rank)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}
