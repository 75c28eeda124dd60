// Terms and their domains.
#include "model/terms.h"

// A domain is stored anew whenever it gains a hole, which has to end somewhere.
enum { MOST_RANGES = 1 << 23 };

Term append_variable(Model *m, i64 lower, i64 upper) {
    if (lower > upper)
        has_no_solution(m);
    if (m->terms.size > INT32_MAX / 2)
        end_with(m, OUTCOME_OUT_OF_MEMORY);
    Term term = m->terms.size;
    lower = lower < upper ? max64(lower, -INT64_MAX) : lower;
    VEC_PUSH(m, m->terms,
             (TermRecord){{0, 1, term}, lower, upper, NONE, TERM_INTRODUCED, false, false});
    return term;
}

u32 append_set(Model *m, Ranges set) {
    VEC_RESERVE(m, m->ranges, (size_t)m->ranges.size + set.count);
    for (u32 i = 0; i < set.count; i++)
        m->ranges.items[m->ranges.size++] = set.ranges[i];
    VEC_PUSH(m, m->set_starts, m->ranges.size);
    return m->set_starts.size - 2;
}

// The root's values for which the view lies in low..high.
static void invert(Link link, i128 *low, i128 *high) {
    i128 first = *low - link.offset, last = *high - link.offset;
    *low = link.scale > 0 ? first : -last;
    *high = link.scale > 0 ? last : -first;
    if (link.scale > 1 || link.scale < -1) {
        *low = ceil_div(*low, abs128(link.scale));
        *high = floor_div(*high, abs128(link.scale));
    }
}

// The nearest value from `value` on, upwards or downwards, that is not in a hole.
static i128 skip_holes(const Model *m, const TermRecord *root, i64 value, bool upwards) {
    if (root->holes == NONE)
        return value;
    Ranges set = set_at(m, root->holes);
    u32 index = first_range_reaching(set, value);
    if (index < set.count && set.ranges[index].low <= value)
        return value;
    if (upwards)
        return index < set.count ? set.ranges[index].low : (i128)INT64_MAX + 1;
    return index ? set.ranges[index - 1].high : (i128)INT64_MIN - 1;
}

bool term_contains(const Model *m, Term term, i64 value) {
    Link link = link_of(m, term);
    const TermRecord *root = &m->terms.items[link.parent];
    i128 low = value, high = value;
    invert(link, &low, &high);
    return low == high && root->lower <= low && low <= root->upper &&
           skip_holes(m, root, (i64)low, true) == low;
}

i64 term_next_value(const Model *m, Term term, i64 value) {
    Link link = link_of(m, term);
    const TermRecord *root = &m->terms.items[link.parent];
    i128 low = value, high = INT64_MAX;
    invert(link, &low, &high);
    low = max128(low, root->lower);
    high = min128(high, root->upper);
    if (low > high)
        return INT64_MAX;
    i128 inner = skip_holes(m, root, (i64)(link.scale > 0 ? low : high), link.scale > 0);
    return (i64)(link.scale * inner + link.offset);
}

i64 term_size(const Model *m, Term term) {
    const TermRecord *root = root_record(m, term);
    if (root->holes == NONE)
        return saturate((i128)root->upper - root->lower + 1);
    Ranges set = set_at(m, root->holes);
    i128 size = 0;
    for (u32 i = first_range_reaching(set, root->lower);
         i < set.count && set.ranges[i].low <= root->upper; i++)
        size += (i128)min64(set.ranges[i].high, root->upper) -
                max64(set.ranges[i].low, root->lower) + 1;
    return saturate(size);
}

void note_change(Model *m, Term term) {
    if (!m->terms.items[term].has_changed)
        VEC_PUSH(m, m->changed, term);
    m->terms.items[term].has_changed = true;
}

static bool has_open_bound(const TermRecord *root) {
    return root->lower < root->upper && (root->lower <= -VALUE_LIMIT || root->upper >= VALUE_LIMIT);
}

static bool narrow_root(Model *m, Term term, i128 low, i128 high) {
    TermRecord *root = &m->terms.items[term];
    assert(is_root(m, term) && !root->is_eliminated);
    if (low <= root->lower && high >= root->upper)
        return true;
    if (has_open_bound(root) && (root->holes != NONE || low > NARROW_LIMIT || high < -NARROW_LIMIT))
        return false;
    if (low > root->upper || high < root->lower)
        has_no_solution(m);
    low = low > root->lower ? skip_holes(m, root, (i64)low, true) : root->lower;
    high = high < root->upper ? skip_holes(m, root, (i64)high, false) : root->upper;
    if (low > high)
        has_no_solution(m);
    root->lower = (i64)low;
    root->upper = (i64)high;
    if (root->holes != NONE) {
        Ranges set = set_at(m, root->holes);
        if (set.ranges[first_range_reaching(set, root->lower)].high >= root->upper)
            root->holes = NONE;
    }
    note_change(m, term);
    return true;
}

bool narrow_term(Model *m, Term term, i128 low, i128 high) {
    Link link = link_of(m, term);
    // Far beyond any value, and far from overflow.
    const i128 far = (i128)1 << 100;
    low = min128(max128(low, -far), far);
    high = min128(max128(high, -far), far);
    invert(link, &low, &high);
    return narrow_root(m, link.parent, low, high);
}

typedef struct {
    Range *ranges;
    u32 count;
} RangeBuffer;

static void extend(RangeBuffer *buffer, i64 low, i64 high) {
    if (buffer->count && buffer->ranges[buffer->count - 1].high + 1 == low)
        buffer->ranges[buffer->count - 1].high = high;
    else
        buffer->ranges[buffer->count++] = (Range){low, high};
}

// The values of the root for which the view is allowed.
static RangeBuffer intersect(Model *m, Link link, Ranges allowed) {
    const TermRecord *root = &m->terms.items[link.parent];
    Range whole = {root->lower, root->upper};
    Ranges own = root->holes == NONE ? (Ranges){&whole, 1} : set_at(m, root->holes);
    RangeBuffer common = {SCRATCH(m, Range, (size_t)own.count + allowed.count), 0};
    m->ticks += own.count + allowed.count;
    for (u32 i = 0, next = 0; i < allowed.count; i++) {
        Range range = allowed.ranges[link.scale > 0 ? i : allowed.count - 1 - i];
        i128 low = range.low, high = range.high;
        invert(link, &low, &high);
        low = max128(low, root->lower);
        high = min128(high, root->upper);
        if (low > high)
            continue;
        while (next < own.count && own.ranges[next].high < low)
            next++;
        for (u32 j = next; j < own.count && own.ranges[j].low <= high; j++)
            extend(&common, max64((i64)low, own.ranges[j].low),
                   min64((i64)high, own.ranges[j].high));
    }
    return common;
}

// The ranges that reach into the bounds.
static Ranges ranges_meeting(Ranges set, Range bounds) {
    u32 first = first_range_reaching(set, bounds.low), end = first_range_reaching(set, bounds.high);
    end += end < set.count && set.ranges[end].low <= bounds.high;
    return (Ranges){set.ranges + first, end - first};
}

bool restrict_term(Model *m, Term term, Ranges allowed) {
    if (!allowed.count)
        has_no_solution(m);
    if (!narrow_term(m, term, allowed.ranges[0].low, allowed.ranges[allowed.count - 1].high))
        return false;
    Link link = link_of(m, term);
    TermRecord *root = &m->terms.items[link.parent];
    bool may_gain_hole = (i128)root->upper - root->lower > 1;
    if (allowed.count == 1 || has_open_bound(root) ||
        (may_gain_hole && m->ranges.size > MOST_RANGES))
        return allowed.count == 1;
    Arena mark = m->context.scratch;
    RangeBuffer common = intersect(m, link, ranges_meeting(allowed, bounds_of(m, term)));
    if (!common.count)
        has_no_solution(m);
    Ranges left = {common.ranges, common.count};
    if (cardinality(left) < term_size(m, term) || term_size(m, term) == INT64_MAX) {
        root->lower = left.ranges[0].low;
        root->upper = left.ranges[left.count - 1].high;
        root->holes = left.count > 1 ? append_set(m, left) : NONE;
        note_change(m, link.parent);
    }
    rewind_arena(&m->context.scratch, mark);
    return true;
}

bool exclude_value(Model *m, Term term, i64 value) {
    if (abs128(value) >= VALUE_LIMIT)
        return term_is_narrow(m, term);
    if (!term_contains(m, term, value))
        return true;
    Range others[] = {{-INT64_MAX, value - 1}, {value + 1, INT64_MAX}};
    return restrict_term(m, term, (Ranges){others, 2});
}

void assert_literal(Model *m, Literal literal) {
    narrow_term(m, term_of(literal), !is_negative(literal), !is_negative(literal));
}
