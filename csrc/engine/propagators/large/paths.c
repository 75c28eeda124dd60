// The rule of propagators/circuit.c, on paths whose ends know each other: a path may not close
// while a node outside it must be on the tour, and once it has closed all other nodes are skipped.
#include "engine/propagators/large/agenda.h"
#include "engine/propagators/large/large.h"
#include "engine/propagators/value_graph.h"

// All but `previous` are trailed.
typedef struct {
    i64 other_end; // at either end of a path
    i64 length;    // at its head, in nodes
    i64 is_linked, is_counted;
    u32 previous; // may be left over from another branch
} Node;

typedef struct {
    Agenda agenda;
    const View *successors;
    const Lit *skipped;
    i64 first;
    u32 count;
    i64 required; // the nodes that must be on the tour (trailed)
    Node *nodes;
    u32 run_start; // on the trail. The permutation has yet to check what was fixed since
    Marks on_path; // during an explanation
} Paths;

// A payload is a node, times RULE_COUNT, plus one of these.
enum { IS_ENTERED, STAYS_OPEN, SKIPS_OTHERS, RULE_COUNT };

static u32 successor(const Engine *e, const Paths *paths, u32 node) {
    assert(is_fixed(e, paths->successors[node]));
    return (u32)(lb(e, paths->successors[node]) - paths->first);
}

// Marks the path or cycle that begins at `head`, and explains its arcs.
static void because_path(Engine *e, Paths *paths, u32 head, u32 position) {
    unmark_all(&paths->on_path);
    for (u32 node = head; !is_marked(&paths->on_path, node); node = successor(e, paths, node)) {
        mark(&paths->on_path, node);
        e->stats.ticks += 2;
        if (!was_fixed(e, paths->successors[node], position))
            break;
        because_fixed_at(e, paths->successors[node], position);
    }
}

static void because_stays_open(Engine *e, Paths *paths, u32 head, u32 position) {
    because_path(e, paths, head, position);
    for (u32 node = 0; node < paths->count; node++) {
        e->stats.ticks++;
        if (!is_marked(&paths->on_path, node) &&
            was_true(e, negate(paths->skipped[node]), position)) {
            because(e, negate(paths->skipped[node]));
            return;
        }
    }
}

static void explain_paths(Engine *e, Propagator *self, u32 payload, Goal goal) {
    Paths *paths = (Paths *)self;
    u32 node = payload / RULE_COUNT;
    if (payload % RULE_COUNT == IS_ENTERED)
        because_fixed_at(e, paths->successors[node], goal.position);
    else if (payload % RULE_COUNT == STAYS_OPEN)
        because_stays_open(e, paths, node, goal.position);
    else
        because_path(e, paths, node, goal.position);
}

static Reason reason_at(const Paths *paths, u32 node, u32 rule) {
    return lazy_reason(&paths->agenda.base, node * RULE_COUNT + rule);
}

static bool skip_others(Engine *e, Paths *paths, u32 head) {
    unmark_all(&paths->on_path);
    for (u32 node = head; !is_marked(&paths->on_path, node); node = successor(e, paths, node))
        mark(&paths->on_path, node);
    e->stats.ticks += paths->count;
    // An explanation on the way would mark the same nodes.
    for (u32 node = 0; node < paths->count; node++)
        if (!is_marked(&paths->on_path, node) &&
            !set_literal(e, paths->skipped[node], reason_at(paths, head, SKIPS_OTHERS)))
            return false;
    return true;
}

static bool must_stay_open(const Paths *paths, u32 head) {
    return paths->nodes[head].length > 1 && paths->nodes[head].length < paths->required;
}

// If the closing arc has a literal, there is no need to wait for the screen.
static bool keep_open(Engine *e, Paths *paths, u32 head, u32 tail) {
    View x = paths->successors[tail];
    i64 inner;
    if (is_fixed(e, x) || !must_stay_open(paths, head) ||
        !var_value(x, paths->first + head, &inner))
        return true;
    Lit closing = find_eq_literal(e, x.var, inner);
    return closing == NONE || set_literal(e, negate(closing), reason_at(paths, head, STAYS_OPEN));
}

static bool link_node(Engine *e, Paths *paths, u32 from) {
    Node *nodes = paths->nodes;
    u32 to = successor(e, paths, from);
    set_trailed(e, &nodes[from].is_linked, true);
    if (to == from)
        return true;
    if (!set_literal(e, negate(paths->skipped[to]), reason_at(paths, from, IS_ENTERED)))
        return false;
    nodes[to].previous = from;
    u32 head = (u32)nodes[from].other_end, tail = (u32)nodes[to].other_end;
    if (head == to)
        return skip_others(e, paths, head);
    set_trailed(e, &nodes[head].other_end, tail);
    set_trailed(e, &nodes[tail].other_end, head);
    set_trailed(e, &nodes[head].length, nodes[head].length + nodes[to].length);
    e->stats.ticks += 4;
    return keep_open(e, paths, head, tail);
}

static bool revise_node(Engine *e, Propagator *self, u32 from) {
    Paths *paths = (Paths *)self;
    Node *nodes = paths->nodes;
    if (!nodes[from].is_counted && is_false(e, paths->skipped[from])) {
        set_trailed(e, &nodes[from].is_counted, true);
        set_trailed(e, &paths->required, paths->required + 1);
    }
    return nodes[from].is_linked || !was_fixed(e, paths->successors[from], paths->run_start) ||
           link_node(e, paths, from);
}

static bool propagate_paths(Engine *e, Propagator *self) {
    ((Paths *)self)->run_start = e->trail_size;
    return work_through(e, self, revise_node);
}

static i64 skip_head(Engine *e, Propagator *self, u32 tail, i64 value, i64 step) {
    (void)e;
    const Paths *paths = (Paths *)self;
    u32 head = (u32)paths->nodes[tail].other_end;
    return value == paths->first + head && must_stay_open(paths, head) ? value + step : value;
}

static void because_head_barred(Engine *e, Propagator *self, u32 tail, Range values, u32 position) {
    Paths *paths = (Paths *)self;
    u32 head = tail;
    for (u32 node; (node = paths->nodes[head].previous) != NONE; head = node) {
        e->stats.ticks++;
        if (!was_fixed(e, paths->successors[node], position) || successor(e, paths, node) != head)
            break;
    }
    if (head != tail && values.low <= paths->first + head && paths->first + head <= values.high)
        because_stays_open(e, paths, head, position);
}

// It runs after whatever makes the successors a permutation, so no two arcs enter one node.
static const PropagatorType PATHS = {.name = "large circuit",
                                     .priority = PRIORITY_GLOBAL,
                                     .propagate = propagate_paths,
                                     .explain = explain_paths,
                                     .notice = add_to_agenda,
                                     .cancel = clear_agenda};

static const ScreenType TAILS = {skip_head, because_head_barred, NULL};

void add_large_circuit(Engine *e, const View *successors, const Lit *skipped, u32 count,
                       i64 first) {
    if (count > UINT32_MAX / RULE_COUNT)
        end_with(e, OUTCOME_OUT_OF_MEMORY);
    Paths *paths = new_agenda(e, &PATHS, sizeof(Paths), count);
    Propagator *self = &paths->agenda.base;
    paths->successors = lasting_views(e, successors, count);
    paths->skipped = memcpy(ALLOCATE(e, Lit, count), skipped, count * sizeof(Lit));
    paths->first = first;
    paths->count = count;
    paths->nodes = ALLOCATE(e, Node, count);
    paths->on_path = new_marks(e, count);
    for (u32 node = 0; node < count; node++) {
        paths->nodes[node] = (Node){.other_end = node, .length = 1, .previous = NONE};
        subscribe_fixed(e, self, successors[node], wake_tagged(node));
        subscribe_literal(e, self, negate(skipped[node]), wake_tagged(node));
        add_screen(e, self, &TAILS, successors[node], node);
    }
}
