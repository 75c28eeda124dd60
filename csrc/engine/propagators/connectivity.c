// Searches depth first from a node that is on the tour, and counts the arcs that leave each
// subtree. With none, the subtree is off the tour; with one, a tour through it must take that arc.
// Both are explained by the cut, as in Francis and Stuckey (2014).
#include "engine/propagators/connectivity.h"

typedef struct {
    const Arc *arc;
    u32 rank; // of its target
} Exit;

typedef struct {
    const Arc *next;
    Exit exits[2]; // the two arcs from the subtree to the lowest ranks
    u32 node;
    u32 witness; // the node of the subtree that has been on the tour longest, or NONE
} Frame;

struct Connectivity {
    const ValueGraph *graph;
    const Lit *skipped;
    u32 *rank;    // per node: its place in `visited`, or NONE
    u32 *visited; // a finished subtree is a suffix of it
    u32 visited_count;
    Frame *frames;
    Marks inside;
};

Connectivity *new_connectivity(Engine *e, const ValueGraph *graph, const Lit *skipped) {
    Connectivity *search = ALLOCATE(e, Connectivity, 1);
    *search = (Connectivity){.graph = graph,
                             .skipped = skipped,
                             .rank = ALLOCATE(e, u32, graph->item_count),
                             .visited = ALLOCATE(e, u32, graph->item_count),
                             .frames = ALLOCATE(e, Frame, graph->item_count),
                             .inside = new_marks(e, graph->item_count)};
    return search;
}

// Of two nodes or NONEs, the one that has been on the tour longer.
static u32 older_witness(const Engine *e, const Connectivity *search, u32 a, u32 b) {
    if (a == NONE || b == NONE)
        return a == NONE ? b : a;
    return level_of(e, search->skipped[b]) < level_of(e, search->skipped[a]) ? b : a;
}

static u32 as_witness(const Engine *e, const Connectivity *search, u32 node) {
    return is_false(e, search->skipped[node]) ? node : NONE;
}

// The root is on the tour, and no arc but `spared` leaves the nodes from rank `first` on.
static void because_cut(Engine *e, Connectivity *search, u32 first, const Arc *spared) {
    if (!e->explaining)
        return;
    unmark_all(&search->inside);
    for (u32 i = first; i < search->visited_count; i++)
        mark(&search->inside, search->visited[i]);
    for (u32 i = first; i < search->visited_count; i++)
        because_within(e, search->graph, search->visited[i], &search->inside, spared,
                       e->trail_size);
    because(e, negate(search->skipped[search->visited[0]]));
}

// No arc leaves the nodes from rank `first` on. Skips the side of that cut without the root.
static bool skip_beyond_cut(Engine *e, Connectivity *search, u32 first) {
    Reason reason = fact_reason();
    for (u32 node = 0; node < search->graph->item_count; node++) {
        u32 rank = search->rank[node];
        bool is_beyond = first ? rank != NONE && rank >= first : rank == NONE;
        if (!is_beyond || is_true(e, search->skipped[node]))
            continue;
        if (reason.kind == REASON_FACT) {
            because_cut(e, search, first, NULL);
            reason = stored_reason(e);
        }
        if (!set_literal(e, search->skipped[node], reason))
            return false;
    }
    e->stats.ticks += search->graph->item_count / 2;
    return true;
}

static bool leave_subtree(Engine *e, Connectivity *search, const Frame *frame) {
    u32 first = search->rank[frame->node];
    if (frame->exits[0].rank >= first)
        return skip_beyond_cut(e, search, first);
    const Arc *only = frame->exits[0].arc;
    if (frame->exits[1].rank < first || frame->witness == NONE || is_true(e, only->literal))
        return true;
    because_cut(e, search, first, only);
    because(e, negate(search->skipped[frame->witness]));
    return set_literal(e, only->literal, stored_reason(e));
}

static inline void record_exit(Frame *frame, Exit exit) {
    if (exit.rank >= frame->exits[1].rank)
        return;
    bool is_lowest = exit.rank < frame->exits[0].rank;
    frame->exits[1] = is_lowest ? frame->exits[0] : exit;
    if (is_lowest)
        frame->exits[0] = exit;
}

static Frame enter(Engine *e, Connectivity *search, u32 node) {
    const ValueGraph *graph = search->graph;
    search->rank[node] = search->visited_count;
    search->visited[search->visited_count++] = node;
    e->stats.ticks += 3 + arc_count(graph, node) / 4;
    return (Frame){graph->arcs + graph->first_arc[node],
                   {{NULL, NONE}, {NULL, NONE}},
                   node,
                   as_witness(e, search, node)};
}

// Records the arcs to visited nodes up to the next unvisited one, which it returns; else NONE.
static u32 next_child(const Engine *e, const Connectivity *search, Frame *frame) {
    const Arc *end = search->graph->arcs + search->graph->first_arc[frame->node + 1];
    for (const Arc *arc = frame->next; arc != end; arc++) {
        if (is_false(e, arc->literal))
            continue;
        if (search->rank[arc->value] == NONE) {
            frame->next = arc + 1;
            return arc->value;
        }
        record_exit(frame, (Exit){arc, search->rank[arc->value]});
    }
    return NONE;
}

bool filter_by_connectivity(Engine *e, Connectivity *search) {
    u32 root = NONE;
    for (u32 node = 0; node < search->graph->item_count; node++) {
        search->rank[node] = NONE;
        root = older_witness(e, search, root, as_witness(e, search, node));
    }
    if (root == NONE)
        return true;
    search->visited_count = 0;
    Frame *frame = search->frames;
    *frame = enter(e, search, root);
    for (;;) {
        u32 child = next_child(e, search, frame);
        if (child != NONE) {
            *++frame = enter(e, search, child);
            continue;
        }
        if (frame == search->frames)
            return skip_beyond_cut(e, search, 0);
        if (!leave_subtree(e, search, frame))
            return false;
        const Frame *done = frame--;
        record_exit(frame, done->exits[0]);
        record_exit(frame, done->exits[1]);
        frame->witness = older_witness(e, search, frame->witness, done->witness);
    }
}
