// Régin's algorithm (1994), explained by Hall sets (Downing, Feydy and Stuckey, 2012).
//
// The matching is repaired one item at a time and never undone, so its arcs were all alive at any
// removal that is still on the trail. That lets an explanation find its Hall set long afterwards.
#include "engine/propagators/matching.h"

// In the search for components, the root has rank 0 and stands for every free value.
enum { RANK_UNSEEN = NONE - 1, RANK_CLOSED = NONE };

typedef struct {
    u32 item;
    const Arc *arc;
} Step;

typedef struct {
    u32 item, lowest;
    const Arc *next;
} Frame;

struct Matching {
    const ValueGraph *graph;
    bool *exempt;        // per value: any number of items may take it, so it is never held
    u32 *holder;         // per value, or NONE
    const Arc **matched; // per item, or null before its first match
    Marks reached;       // values
    u32 *queue;          // items
    Step *wanted_by;     // per item in the queue: who would take over its value
    u32 *rank, *open;
    Frame *frames;
};

Matching *new_matching(Engine *e, const ValueGraph *graph, Ranges exempt) {
    Matching *matching = ALLOCATE(e, Matching, 1);
    *matching = (Matching){.graph = graph,
                           .exempt = ALLOCATE(e, bool, graph->value_count),
                           .holder = ALLOCATE(e, u32, graph->value_count),
                           .matched = ALLOCATE(e, const Arc *, graph->item_count),
                           .reached = new_marks(e, graph->value_count),
                           .queue = ALLOCATE(e, u32, graph->item_count),
                           .wanted_by = ALLOCATE(e, Step, graph->item_count),
                           .rank = ALLOCATE(e, u32, graph->item_count),
                           .open = ALLOCATE(e, u32, graph->item_count),
                           .frames = ALLOCATE(e, Frame, graph->item_count)};
    for (u32 value = 0; value < graph->value_count; value++) {
        matching->exempt[value] = find_range(exempt, graph->values[value]) != NONE;
        matching->holder[value] = NONE;
    }
    return matching;
}

// Breadth first from an item, along the arcs that were alive before `position`, to the holders of
// their values. Returns the step to a free value; if there is none, its `item` is the number of
// items in the queue, which can take only reached values.
static Step find_free_value(Engine *e, Matching *matching, u32 start, u32 position) {
    u32 size = 0;
    matching->queue[size++] = start;
    for (u32 head = 0; head < size; head++) {
        u32 item = matching->queue[head];
        e->stats.ticks += 1 + arc_count(matching->graph, item) / 4;
        EACH_ARC (arc, matching->graph, item) {
            if (was_true(e, negate(arc->literal), position) ||
                is_marked(&matching->reached, arc->value))
                continue;
            u32 holder = matching->holder[arc->value];
            if (holder == NONE)
                return (Step){item, arc};
            mark(&matching->reached, arc->value);
            matching->wanted_by[holder] = (Step){item, arc};
            matching->queue[size++] = holder;
        }
    }
    return (Step){size, NULL};
}

static void because_hall_set(Engine *e, const Matching *matching, u32 size, u32 position) {
    for (u32 i = 0; i < size; i++)
        because_within(e, matching->graph, matching->queue[i], &matching->reached, NULL, position);
}

// The payload is a value that a Hall set has used up.
void explain_matching(Engine *e, Matching *matching, u32 payload, Goal goal) {
    assert(matching->holder[payload] != NONE);
    unmark_all(&matching->reached);
    mark(&matching->reached, payload);
    Step end = find_free_value(e, matching, matching->holder[payload], goal.position);
    assert(!end.arc);
    because_hall_set(e, matching, end.item, goal.position);
}

static void match(Matching *matching, Step step) {
    matching->matched[step.item] = step.arc;
    if (!matching->exempt[step.arc->value])
        matching->holder[step.arc->value] = step.item;
}

static bool rematch(Engine *e, Matching *matching, u32 item) {
    const Arc *lost = matching->matched[item];
    if (lost)
        matching->holder[lost->value] = NONE;
    unmark_all(&matching->reached);
    Step step = find_free_value(e, matching, item, e->trail_size);
    if (!step.arc) {
        if (lost)
            match(matching, (Step){item, lost});
        if (e->explaining)
            because_hall_set(e, matching, step.item, e->trail_size);
        return false;
    }
    for (; step.item != item; step = matching->wanted_by[step.item])
        match(matching, step);
    match(matching, step);
    return true;
}

// Tarjan's search, where an arc leads to the holder of its value. Whatever reaches a free value
// stays open for good, so a closed component is a Hall set and the arcs into it go.
static bool remove_arcs_from(Engine *e, Matching *matching, u32 start, u32 *open_count,
                             const Propagator *owner) {
    const ValueGraph *graph = matching->graph;
    u32 *rank = matching->rank;
    u32 depth = 0;
    for (u32 entered = start; entered != NONE || depth;) {
        if (entered != NONE) {
            matching->open[(*open_count)++] = entered;
            rank[entered] = *open_count;
            matching->frames[depth++] =
                (Frame){entered, rank[entered], graph->arcs + graph->first_arc[entered]};
            e->stats.ticks += 2 + arc_count(graph, entered) / 4;
            entered = NONE;
        }
        Frame *frame = &matching->frames[depth - 1];
        const Arc *arc = frame->next;
        for (const Arc *end = graph->arcs + graph->first_arc[frame->item + 1]; arc != end; arc++) {
            if (is_false(e, arc->literal))
                continue;
            u32 holder = matching->holder[arc->value];
            u32 reached = holder == NONE ? 0 : rank[holder];
            if (reached == RANK_UNSEEN) {
                entered = holder; // the arc is looked at again on the way back
                break;
            }
            if (reached < frame->lowest)
                frame->lowest = reached;
            else if (reached == RANK_CLOSED &&
                     !set_literal(e, negate(arc->literal), lazy_reason(owner, arc->value)))
                return false;
        }
        frame->next = arc;
        if (entered != NONE)
            continue;
        if (frame->lowest == rank[frame->item])
            while (*open_count >= frame->lowest)
                rank[matching->open[--*open_count]] = RANK_CLOSED;
        else if (depth > 1 && frame->lowest < frame[-1].lowest)
            frame[-1].lowest = frame->lowest;
        depth--;
    }
    return true;
}

bool filter_by_matching(Engine *e, Matching *matching, const Propagator *owner) {
    u32 count = matching->graph->item_count;
    const Arc **matched = matching->matched;
    e->stats.ticks += count;
    for (u32 i = 0; i < count; i++)
        if ((!matched[i] || is_false(e, matched[i]->literal)) && !rematch(e, matching, i))
            return false;
    for (u32 i = 0; i < count; i++) {
        assert(matched[i]);
        matching->rank[i] = is_true(e, matched[i]->literal) ? RANK_CLOSED : RANK_UNSEEN;
    }
    u32 open_count = 0;
    for (u32 i = 0; i < count; i++)
        if (matching->rank[i] == RANK_UNSEEN &&
            !remove_arcs_from(e, matching, i, &open_count, owner))
            return false;
    return true;
}
