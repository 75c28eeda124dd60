// Loads, times and vehicles that are carried along a route.
#include "local/evaluate.h"
#include "local/routes.h"

enum { LONGEST_TIE = 8 };

// What is known of the array that one family of elements reads.
typedef struct {
    bool has_fixed_item;
    bool is_anchored; // a tie starts at a fixed item
    int rise;         // how many more ties bound the selected item from below than from above
} Family;

typedef struct {
    LocalSearch *ls;
    VEC(Follower) ties;
    IndexVec tie_families, own_slots;
    VEC(Family) families;
    u32 *family_of;  // per variable, from 1
    u32 *indexed_by; // per family's first variable: its circuit
} Finder;

const Node *circuit_of(const LocalSearch *ls, u32 variable) {
    const Variable *x = variable_at(ls, variable);
    for (u32 i = 0; i < x->keeper_count; i++) {
        const Node *node = node_at(ls, x->readers[x->plain_count + x->keyed_count + i].node);
        if (node->measure == &measure_circuit)
            return node;
    }
    return NULL;
}

// NONE unless the element reads searched variables along the arcs of a route. Of two circuits that
// read one array, such as successors and predecessors, only the first carries it.
static u32 family_read_by(Finder *finder, const Node *element) {
    LocalSearch *ls = finder->ls;
    const Model *m = ls->model;
    u32 index = element->inputs[0].parent, first = NONE;
    const Node *circuit = circuit_of(ls, index);
    if ((!circuit && variable_at(ls, index)->reflection == NONE) ||
        argument_at(m, source_of(ls, element), 1)->type == ARGUMENT_CONSTANTS)
        return NONE;
    TermArray items = array_argument(m, source_of(ls, element), 1);
    for (u32 i = 0; i < items.count && first == NONE; i++)
        first = is_searched(ls, root_of(m, items.terms[i])) ? root_of(m, items.terms[i]) : NONE;
    if (first == NONE || circuit_of(ls, first) || variable_at(ls, first)->reflection != NONE)
        return NONE;
    u32 owner = circuit ? number_of(ls, circuit) : NONE;
    if (!finder->family_of[first]) {
        Family family = {0};
        for (u32 i = 0; i < items.count; i++) {
            family.has_fixed_item |= term_is_fixed(m, items.terms[i]);
            if (is_searched(ls, root_of(m, items.terms[i])))
                finder->family_of[root_of(m, items.terms[i])] = finder->families.size + 1;
        }
        SCRATCH_PUSH(ls, finder->families, family);
        finder->indexed_by[first] = owner;
    }
    return finder->indexed_by[first] == owner ? finder->family_of[first] - 1 : NONE;
}

// The slot of the family's variable that the node could be solved for, or NONE.
static u32 own_slot(const Finder *finder, const Node *node, u32 family) {
    for (u32 slot = node->values ? node->count - 1 : 0; slot < node->count; slot++)
        if (finder->family_of[variable_in(node, slot)] == family + 1)
            return slot;
    return NONE;
}

static bool is_slack(const LocalSearch *ls, const Node *node) {
    return node->output != NONE && !node->values && node->comparison == EQUAL &&
           variable_at(ls, variable_in(node, node->output))->plain_count == 1 &&
           variable_in(node, node->output) != ls->cost.parent;
}

static bool can_tie(const LocalSearch *ls, const Node *node) {
    if (node->count > LONGEST_TIE || node->follower != NONE)
        return false;
    if (node->values)
        return node->measure->compute && node->output == NONE;
    return node->measure == &measure_sum && node->comparison != NOT_EQUAL && !node->is_keyed &&
           (node->output == NONE || is_slack(ls, node));
}

static void add_tie(Finder *finder, const Node *element, const Node *tie, u32 selected,
                    u32 family) {
    LocalSearch *ls = finder->ls;
    u32 own = own_slot(finder, tie, family);
    Family *facts = &finder->families.items[family];
    facts->is_anchored |= own == NONE;
    if (!tie->values && selected != NONE && (tie->comparison == AT_MOST || tie->output != NONE)) {
        bool is_flipped = tie->output != NONE && tie->addends[tie->output].weight < 0;
        facts->rise += (tie->addends[selected].weight < 0) != is_flipped ? 1 : -1;
    }
    SCRATCH_PUSH(ls, finder->ties,
                 (Follower){number_of(ls, element), number_of(ls, tie), selected, false});
    SCRATCH_PUSH(ls, finder->tie_families, family);
    SCRATCH_PUSH(ls, finder->own_slots, own);
}

// Among the readers of the element's result, or of what is computed from that.
static bool find_tie(Finder *finder, const Node *element, const Node *from, u32 family, u32 depth) {
    LocalSearch *ls = finder->ls;
    const Variable *x = variable_at(ls, variable_in(from, from->output));
    const Reader *anchor = NULL;
    for (u32 i = 0; i < x->plain_count && i < LONGEST_TIE; i++) {
        const Reader *reader = &x->readers[i];
        const Node *node = node_at(ls, reader->node);
        if (node == from || reader->slot == LITERAL_SLOT || node->count > LONGEST_TIE)
            continue;
        bool can_push = from == element && (!node->values || reader->slot == node->count - 1);
        if (!can_tie(ls, node)) {
            if (depth && node->output != NONE && find_tie(finder, element, node, family, depth - 1))
                return true;
        } else if (own_slot(finder, node, family) != NONE) {
            add_tie(finder, element, node, can_push ? reader->slot : NONE, family);
            return true;
        } else if (can_push && !anchor) {
            anchor = reader;
        }
    }
    if (anchor)
        add_tie(finder, element, node_at(ls, anchor->node), anchor->slot, family);
    return anchor != NULL;
}

// Values flow away from the fixed items, and otherwise the way in which they rise.
static void direct_ties(Finder *finder) {
    LocalSearch *ls = finder->ls;
    Follower *followers = ls->routes->followers = ALLOCATE(ls, Follower, finder->ties.size);
    for (u32 i = 0; i < finder->ties.size; i++) {
        Family family = finder->families.items[finder->tie_families.items[i]];
        Follower *follower = &followers[i];
        *follower = finder->ties.items[i];
        follower->pushes =
            family.rise ? family.rise > 0 : family.is_anchored || !family.has_fixed_item;
        follower->pushes &= follower->subject != NONE;
        if (!follower->pushes)
            follower->subject = finder->own_slots.items[i];
        if (follower->subject == NONE)
            continue;
        node_at(ls, follower->element)->follower = node_at(ls, follower->tie)->follower = i;
        node_at(ls, follower->tie)->is_lazy = false;
    }
}

void find_routes(LocalSearch *ls) {
    u32 count = ls->variables.size;
    ls->routes = ALLOCATE(ls, Routes, 1);
    find_reflections(ls);
    Finder finder = {
        .ls = ls, .family_of = SCRATCH(ls, u32, count), .indexed_by = SCRATCH(ls, u32, count)};
    VEC_EACH (node, ls->nodes) {
        u32 family = node->measure == &measure_element ? family_read_by(&finder, node) : NONE;
        if (family != NONE && node->output == NONE)
            add_tie(&finder, node, node, node->count - 1, family);
        else if (family != NONE)
            find_tie(&finder, node, node, family, 2);
    }
    direct_ties(&finder);
    if (finder.ties.size)
        ls->routes->setters = memset(ALLOCATE(ls, u32, count), 0xff, count * sizeof(u32));
}

// The value of the subject's variable that makes the tie tight.
static bool tight_value(LocalSearch *ls, Node *tie, u32 subject, i128 *value) {
    if (tie->values) {
        if (!tie->measure->compute(ls, tie, value))
            return false;
        *value = unlink_value(tie->inputs[subject], saturate(*value));
        return true;
    }
    i128 sum = tie->sum;
    if (tie->output != NONE) {
        Addend slack = tie->addends[tie->output];
        i64 least = nearest_value(ls, variable_at(ls, slack.variable), 0);
        sum -= slack.weight * ((i128)ls->values[slack.variable] - least);
    }
    Addend own = tie->addends[subject];
    i128 steps = floor_div(-sum, abs128(own.weight));
    *value = saturate(ls->values[own.variable] + (own.weight > 0 ? steps : -steps));
    return true;
}

// The variable that the follower sets now, and its value.
static bool find_target(LocalSearch *ls, const Follower *follower, u32 *variable, i128 *value) {
    Node *tie = node_at(ls, follower->tie);
    const Node *element = node_at(ls, follower->element);
    if (!tie->defines_literal && !is_true_now(ls, tie->enforcement))
        return false;
    *variable = variable_in(tie, follower->subject);
    *value = ls->values[*variable];
    if (!(follower->pushes && tie == element) && !tight_value(ls, tie, follower->subject, value))
        return false;
    if (!follower->pushes)
        return true;
    Link item, result = element->inputs[1];
    if (!current_item(ls, element, &item))
        return false;
    *variable = item.parent;
    *value = unlink_value(item, result.scale * *value + result.offset);
    return true;
}

void settle_followers(LocalSearch *ls) {
    for (u32 next = 0; next < ls->unsettled.size; next++) {
        u32 number = ls->unsettled.items[next], variable;
        i128 value;
        spend(ls, 4);
        if (!find_target(ls, &ls->routes->followers[number], &variable, &value) ||
            !is_searched(ls, variable))
            continue;
        Variable *x = variable_at(ls, variable);
        i64 settled = nearest_value(ls, x, value);
        ls->routes->setters[variable] = number;
        if (settled == ls->values[variable] || x->settled_in >= ls->settling + MOST_SETTLINGS)
            continue;
        x->settled_in = (x->settled_in > ls->settling ? x->settled_in : ls->settling) + 1;
        set_variable(ls, variable, settled);
        refresh_nodes(ls);
    }
    ls->unsettled.size = 0;
}

// A trial move may have left the setter of an arc that is gone. That only makes the draw wider.
u32 arc_behind(LocalSearch *ls, u32 variable) {
    const Routes *routes = ls->routes;
    if (!routes->setters || routes->setters[variable] == NONE)
        return NONE;
    const Follower *follower = &routes->followers[routes->setters[variable]];
    u32 arc = node_at(ls, follower->element)->inputs[0].parent;
    const Node *circuit = circuit_of(ls, arc);
    if (circuit)
        arc = stop_near(ls, circuit, arc, follower->pushes);
    return is_searched(ls, arc) ? arc : NONE;
}
