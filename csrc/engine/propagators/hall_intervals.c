// After López-Ortiz, Quimper, Tromp and van Beek (2003). The items' ends cut the line into
// segments. By rising upper bound, each item takes a value in the first segment that has any; a run
// of full segments that reaches the item's end is a Hall interval.
//
// Written for lower bounds; the upper bounds are the same sweep in a mirror. An item sits out while
// it is too wide for 64-bit differences, or spans an exempt value.
#include "engine/propagators/hall_intervals.h"

#include <stdlib.h>

// The lower bound of an item, or of its negation.
typedef struct {
    i64 bound; // ABSENT if it sits out
    u32 item;
} End;

static const i64 ABSENT = INT64_MAX;

// From the cut at `start` up to the next.
typedef struct {
    i64 start, capacity;
    u32 run_start; // while it has capacity: the first of the full segments just before it, or
                   // itself
} Segment;

// The segments first .. past - 1.
typedef struct {
    u32 first, past;
} Span;

struct HallIntervals {
    const View *items;
    Ranges exempt;
    u32 count, active, segment_count;
    End *ends[2]; // rising: as they are, and mirrored
    Span *spans;  // per item
    Segment *segments;
    // Forests over the segments: to the next with capacity, and to the next in no Hall interval.
    u32 *to_free, *past_hall;
};

HallIntervals *new_hall_intervals(Engine *e, const View *items, u32 count, Ranges exempt) {
    HallIntervals *hall = ALLOCATE(e, HallIntervals, 1);
    *hall = (HallIntervals){.items = items,
                            .exempt = exempt,
                            .count = count,
                            .ends = {ALLOCATE(e, End, count), ALLOCATE(e, End, count)},
                            .spans = ALLOCATE(e, Span, count),
                            .segments = ALLOCATE(e, Segment, 2 * (size_t)count),
                            .to_free = ALLOCATE(e, u32, 2 * (size_t)count),
                            .past_hall = ALLOCATE(e, u32, 2 * (size_t)count)};
    for (u32 i = 0; i < count; i++)
        hall->ends[0][i].item = hall->ends[1][i].item = i;
    return hall;
}

static inline View oriented(const HallIntervals *hall, u32 item, bool mirrored) {
    return mirrored ? minus(hall->items[item]) : hall->items[item];
}

static inline bool takes_part(const Engine *e, const HallIntervals *hall, View x) {
    for (u32 i = 0; i < hall->exempt.count && hall->exempt.ranges[i].low <= ub(e, x); i++)
        if (hall->exempt.ranges[i].high >= lb(e, x))
            return false;
    return is_narrow(e, x);
}

static int by_bound(const void *a, const void *b) {
    const End *left = a;
    const End *right = b;
    if (left->bound != right->bound)
        return left->bound < right->bound ? -1 : 1;
    return (left->item > right->item) - (left->item < right->item);
}

// The order changes little between runs, so insertion is tried first. Unlike sort_ranking, it
// leaves ties as they are, because many items share a bound.
static void sort_ends(End *ends, u32 count) {
    i64 budget = 16 * (i64)count;
    for (u32 i = 1; i < count && budget >= 0; i++) {
        End end = ends[i];
        u32 j = i;
        for (; j && ends[j - 1].bound > end.bound; j--)
            ends[j] = ends[j - 1];
        ends[j] = end;
        budget -= i - j;
    }
    if (budget < 0)
        qsort(ends, count, sizeof(End), by_bound);
}

static void read_ends(const Engine *e, HallIntervals *hall, bool mirrored) {
    End *ends = hall->ends[mirrored];
    hall->active = 0;
    for (u32 i = 0; i < hall->count; i++) {
        bool is_active = takes_part(e, hall, hall->items[ends[i].item]);
        ends[i].bound = is_active ? lb(e, oriented(hall, ends[i].item, mirrored)) : ABSENT;
        hall->active += is_active;
    }
    sort_ends(ends, hall->count);
}

static void cut_segments(HallIntervals *hall) {
    const End *lows = hall->ends[0];
    const End *highs = hall->ends[1];
    u32 count = 0;
    for (u32 low = 0, high = hall->active; high;) {
        i64 past = 1 - highs[high - 1].bound;
        bool opens = low < hall->active && lows[low].bound < past;
        i64 cut = opens ? lows[low].bound : past;
        if (!count || hall->segments[count - 1].start != cut)
            hall->segments[count++].start = cut;
        if (opens)
            hall->spans[lows[low++].item].first = count - 1;
        else
            hall->spans[highs[--high].item].past = count - 1;
    }
    hall->segment_count = count;
}

static void mirror_segments(HallIntervals *hall) {
    assert(hall->segment_count >= 2);
    u32 last = hall->segment_count - 1;
    for (u32 i = 0; i <= last / 2; i++) {
        i64 start = hall->segments[i].start;
        hall->segments[i].start = 1 - hall->segments[last - i].start;
        hall->segments[last - i].start = 1 - start;
    }
    for (u32 i = 0; i < hall->active; i++) {
        Span *span = &hall->spans[hall->ends[0][i].item];
        *span = (Span){last - span->past, last - span->first};
    }
}

static inline u32 find_root(u32 *parent, u32 node) {
    while (parent[node] != node)
        node = parent[node] = parent[parent[node]];
    return node;
}

// Explains by the shortest interval that starts no later than `pushed`, ends just before segment
// `past`, and is filled by other items. They and `pushed` need only be explained as being in it.
static void because_interval(Engine *e, const HallIntervals *hall, bool mirrored, u32 pushed,
                             u32 past) {
    const End *lows = hall->ends[mirrored];
    i64 high = hall->segments[past].start - 1;
    i64 own_low = hall->segments[hall->spans[pushed].first].start;
    i64 low = own_low;
    u32 from = hall->active;
    for (i64 inside = 0; inside <= high - low;) {
        assert(from > 0);
        End end = lows[--from];
        if (end.item != pushed && hall->spans[end.item].past <= past) {
            inside++;
            low = min64(own_low, end.bound);
        }
    }
    for (u32 i = from; i < hall->active; i++) {
        if (lows[i].item != pushed && hall->spans[lows[i].item].past <= past) {
            because_ge(e, oriented(hall, lows[i].item, mirrored), low);
            because_le(e, oriented(hall, lows[i].item, mirrored), high);
        }
    }
    because_ge(e, oriented(hall, pushed, mirrored), low);
    e->stats.ticks += hall->active - from;
}

static bool push_past(Engine *e, const HallIntervals *hall, bool mirrored, u32 item, u32 past) {
    if (e->explaining)
        because_interval(e, hall, mirrored, item, past);
    return set_lb(e, oriented(hall, item, mirrored), hall->segments[past].start, stored_reason(e));
}

static bool sweep(Engine *e, HallIntervals *hall, bool mirrored) {
    Segment *segments = hall->segments;
    for (u32 i = 0; i < hall->segment_count; i++) {
        segments[i].capacity =
            i + 1 < hall->segment_count ? segments[i + 1].start - segments[i].start : 1;
        segments[i].run_start = hall->to_free[i] = hall->past_hall[i] = i;
    }
    for (u32 i = hall->active; i--;) {
        u32 item = hall->ends[!mirrored][i].item;
        Span span = hall->spans[item];
        assert(span.first < span.past && span.past < hall->segment_count);
        // An item that finds no capacity lies within a Hall interval, so this fails first.
        u32 past = find_root(hall->past_hall, span.first);
        if (past > span.first && !push_past(e, hall, mirrored, item, past))
            return false;
        u32 taken = find_root(hall->to_free, span.first);
        assert(taken < span.past);
        if (--segments[taken].capacity)
            continue;
        u32 next = hall->to_free[taken] = find_root(hall->to_free, taken + 1);
        u32 first = segments[next].run_start = segments[taken].run_start;
        if (next == span.past)
            for (u32 at = first; (at = find_root(hall->past_hall, at)) < next; at++)
                hall->past_hall[at] = next;
    }
    return true;
}

bool filter_by_hall_intervals(Engine *e, HallIntervals *hall) {
    e->stats.ticks += 6 * (u64)hall->count;
    read_ends(e, hall, false);
    if (hall->active < 2)
        return true;
    read_ends(e, hall, true);
    cut_segments(hall);
    if (!sweep(e, hall, false))
        return false;
    mirror_segments(hall);
    return sweep(e, hall, true);
}
