// circuit and subcircuit. Their moves keep a tour a tour, and vouch for that, so that the cycles
// are counted only after other changes.
#include "local/measures/tally.h"
#include "local/routes.h"

enum { LONGEST_SEGMENT = 32, LONGEST_REVERSAL = 64 };

typedef struct {
    Tally tally; // of the successors, so its holders are the predecessors
    i64 first;
    bool may_skip; // a stop that is its own successor is left out
    u32 skipped;
    u32 *visits;
} Circuit;

static u32 next_stop(const Node *node, u32 stop) {
    return index_from(node->values[stop], ((const Circuit *)node->state)->first, node->count);
}

static u32 previous_stop(const Node *node, u32 stop) {
    const Circuit *circuit = node->state;
    return sole_holder(&circuit->tally, saturated_add(circuit->first, stop));
}

static void prepare_circuit(LocalSearch *ls, Node *node) {
    Circuit *circuit = node->state = ALLOCATE(ls, Circuit, 1);
    *circuit = (Circuit){tally_for_inputs(ls, &ls->context.permanent, node, node->count),
                         parameter_of(ls, node, 1), source_of(ls, node)->kind == KIND_SUBCIRCUIT, 0,
                         ALLOCATE(ls, u32, node->count)};
    for (u32 stop = 0; stop < node->count; stop++) {
        tally_add(&circuit->tally, node->values[stop], stop);
        circuit->skipped += next_stop(node, stop) == stop;
    }
}

static void update_circuit(LocalSearch *ls, Node *node, u32 stop, i64 old) {
    (void)ls;
    Circuit *circuit = node->state;
    tally_remove(&circuit->tally, old, stop);
    tally_add(&circuit->tally, node->values[stop], stop);
    circuit->skipped += next_stop(node, stop) == stop;
    circuit->skipped -= index_from(old, circuit->first, node->count) == stop;
}

// Shared successors, those that are no stops, and the cycles beyond the first.
static i64 circuit_violation(LocalSearch *ls, Node *node) {
    const Circuit *circuit = node->state;
    if (ls->vouched == node)
        return 0;
    i64 faults = node->count - circuit->tally.distinct + (circuit->may_skip ? 0 : circuit->skipped);
    i64 cycles = 0;
    memset(circuit->visits, 0, node->count * sizeof(u32));
    for (u32 start = 0; start < node->count; start++) {
        u32 stop = start;
        faults += next_stop(node, start) == NONE;
        for (; stop != NONE && !circuit->visits[stop]; stop = next_stop(node, stop))
            circuit->visits[stop] = start + 1;
        cycles +=
            stop != NONE && circuit->visits[stop] == start + 1 && next_stop(node, stop) != stop;
    }
    spend(ls, node->count);
    return faults + max64(cycles - 1, 0);
}

static bool blame_circuit(LocalSearch *ls, Node *node, Wish *wish) {
    const Circuit *circuit = node->state;
    bool is_permutation = circuit->tally.distinct == node->count;
    EACH_SHUFFLED(stop, ls, node->count) {
        Link link = node->inputs[stop];
        i64 value;
        if (wish_within(ls, link, circuit->first, (i128)circuit->first + node->count - 1, wish))
            return true;
        if (!is_permutation && tally_cell(&circuit->tally, node->values[stop])->count == 1)
            continue;
        if (!is_permutation && draw_unused_value(ls, &circuit->tally, link, node->count, &value)
                ? wish_value(ls, link, value, wish)
                : wish_other_value(ls, link, wish))
            return true;
    }
    return false;
}

static bool add_arc(LocalSearch *ls, const Node *node, u32 from, u32 to) {
    return add_change(ls, node->inputs[from], (i128)((const Circuit *)node->state)->first + to);
}

// The other end of a segment of random length that stops short of the barrier, and if possible ends
// at an arc that can be cut.
static u32 segment_end(LocalSearch *ls, const Node *node, u32 stop, u32 barrier, bool is_forward) {
    i64 length = one_in(ls, 3) ? 1 : draw_step(ls, LONGEST_SEGMENT);
    for (i64 taken = 1; taken < 2 * LONGEST_SEGMENT; taken++) {
        u32 beyond = is_forward ? next_stop(node, stop) : previous_stop(node, stop);
        bool can_cut = is_searched(ls, node->inputs[is_forward ? stop : beyond].parent);
        if (beyond == barrier || (taken >= length && can_cut))
            break;
        stop = beyond;
        spend(ls, 1);
    }
    return stop;
}

// For a reversal, which changes every arc on the way.
static bool is_within_reach(LocalSearch *ls, const Node *node, u32 from, u32 to) {
    for (u32 length = 0; length < LONGEST_REVERSAL && from != to; length++) {
        from = next_stop(node, from);
        spend(ls, 1);
    }
    return from == to;
}

// The path from the successor of `before` to `last` turns round.
static bool reverse_path(LocalSearch *ls, const Node *node, u32 before, u32 last) {
    u32 first = next_stop(node, before);
    if (!add_arc(ls, node, before, last) || !add_arc(ls, node, first, next_stop(node, last)))
        return false;
    for (u32 stop = first; stop != last; stop = next_stop(node, stop))
        if (!add_arc(ls, node, next_stop(node, stop), stop))
            return false;
    return true;
}

// Brings two stops of the tour together: by 2-opt, by exchanging two segments, or by moving one
// (Or, 1976).
static bool join_stops(LocalSearch *ls, const Node *node, u32 from, u32 to) {
    u32 after = next_stop(node, from), before = previous_stop(node, to), way = draw(ls, 8);
    if (way < 2 && is_within_reach(ls, node, from, to))
        return reverse_path(ls, node, from, to);
    if (way < 2 && is_within_reach(ls, node, to, from))
        return reverse_path(ls, node, to, from);
    if (way % 2) {
        u32 first = segment_end(ls, node, from, to, false);
        return add_arc(ls, node, from, to) && add_arc(ls, node, before, first) &&
               add_arc(ls, node, previous_stop(node, first), after);
    }
    u32 last = segment_end(ls, node, to, from, true);
    if (way == 2 || after == before)
        return add_arc(ls, node, from, to) && add_arc(ls, node, last, after) &&
               add_arc(ls, node, before, next_stop(node, last));
    u32 other_last = way == 4 && last == to ? after : segment_end(ls, node, after, before, true);
    return add_arc(ls, node, from, to) && add_arc(ls, node, last, next_stop(node, other_last)) &&
           add_arc(ls, node, before, after) && add_arc(ls, node, other_last, next_stop(node, last));
}

// In a subcircuit, where one of the two is left out, or is to be.
static bool change_stops(LocalSearch *ls, const Node *node, u32 from, u32 to) {
    const Circuit *circuit = node->state;
    u32 after = next_stop(node, from);
    if (!add_arc(ls, node, from, to))
        return false;
    if (from == to)
        return add_arc(ls, node, previous_stop(node, from), after);
    if (after == from && next_stop(node, to) == to)
        return circuit->skipped == node->count && add_arc(ls, node, to, from);
    if (after == from)
        return add_arc(ls, node, previous_stop(node, to), from);
    if (one_in(ls, 2))
        return add_arc(ls, node, to, after);
    return add_arc(ls, node, to, next_stop(node, after)) && add_arc(ls, node, after, after);
}

static bool keep_circuit(LocalSearch *ls, Node *node, u32 from, i64 value) {
    const Circuit *circuit = node->state;
    u32 to = index_from(value, circuit->first, node->count);
    if (to == NONE || (to == from && !circuit->may_skip))
        return false;
    // Two stops that swap successors join their cycles, or split one. In a sparse graph that may be
    // the only way on, but it costs a count of the cycles.
    if (node->violation || one_in(ls, 64 + 4 * node->count)) {
        u32 holder = previous_stop(node, to);
        return add_arc(ls, node, from, to) &&
               (holder == NONE || add_change(ls, node->inputs[holder], node->values[from]));
    }
    ls->trial.vouched = node;
    bool are_toured = from != to && next_stop(node, from) != from && next_stop(node, to) != to;
    return are_toured ? join_stops(ls, node, from, to) : change_stops(ls, node, from, to);
}

typedef struct {
    u32 *other_end; // of the path that starts or ends at a stop
    u32 *heads;     // stops without a predecessor
    u32 head_count;
} Paths;

static void join_paths(Paths *paths, u32 tail, u32 head) {
    u32 first = paths->other_end[tail], last = paths->other_end[head];
    paths->other_end[first] = last;
    paths->other_end[last] = first;
}

static void extend_path(LocalSearch *ls, const Node *node, Paths *paths, u32 tail) {
    EACH_SHUFFLED(place, ls, paths->head_count) {
        u32 head = paths->heads[place];
        if ((head == paths->other_end[tail] && paths->head_count > 1) ||
            !add_arc(ls, node, tail, head))
            continue;
        paths->heads[place] = paths->heads[--paths->head_count];
        join_paths(paths, tail, head);
        return;
    }
}

// Joins paths at random, from the fixed arcs on, and closes the last.
static void arrange_circuit(LocalSearch *ls, Node *node) {
    const Circuit *circuit = node->state;
    u32 count = node->count;
    Paths paths = {SCRATCH(ls, u32, count), SCRATCH(ls, u32, count), 0};
    bool *is_left = SCRATCH(ls, bool, count), *is_entered = SCRATCH(ls, bool, count);
    for (u32 stop = 0; stop < count; stop++)
        paths.other_end[stop] = stop;
    for (u32 stop = 0; stop < count; stop++) {
        u32 next = next_stop(node, stop);
        if (!is_constant(ls, node->inputs[stop].parent) || next == NONE || is_entered[next])
            continue;
        is_left[stop] = is_entered[next] = true;
        join_paths(&paths, stop, next);
    }
    for (u32 stop = 0; stop < count; stop++) {
        if (circuit->may_skip && !is_left[stop] && !is_entered[stop] && !one_in(ls, 8))
            is_left[stop] = is_entered[stop] = add_arc(ls, node, stop, stop);
        if (!is_entered[stop])
            paths.heads[paths.head_count++] = stop;
    }
    EACH_SHUFFLED(tail, ls, count)
    if (!is_left[tail])
        extend_path(ls, node, &paths, tail);
}

u32 stop_near(LocalSearch *ls, const Node *circuit, u32 successor, bool is_before) {
    const Variable *x = variable_at(ls, successor);
    const Reader *keeper = x->readers + x->plain_count + x->keyed_count;
    while (keeper->node != number_of(ls, circuit))
        keeper++;
    u32 stop = keeper->slot;
    for (i64 left = circuit->violation ? 0 : draw_step(ls, LONGEST_SEGMENT / 2); left > 1; left--) {
        stop = is_before ? previous_stop(circuit, stop) : next_stop(circuit, stop);
        spend(ls, 1);
    }
    return circuit->inputs[stop].parent;
}

const Measure measure_circuit = {.arguments = 1,
                                 .loyalty = 100,
                                 .prepare = prepare_circuit,
                                 .update = update_circuit,
                                 .violation = circuit_violation,
                                 .blame = blame_circuit,
                                 .keep = keep_circuit,
                                 .arrange = arrange_circuit};
