// Which variables are computed instead of searched: those that the model defines; the totals of
// globals; slack variables; and greedy ones.
//
// A greedy variable is only ever wanted high, or only low: a half-reified constraint's literal, or
// a cost that inequalities bound. It goes as far as the constraints that oppose it allow.
#include "local/graph.h"
#include "model/uses.h"

typedef struct {
    LocalSearch *ls;
    const u32 *nodes; // per constraint
    Uses uses;
    i64 *costs;    // per root, its weight in the cost
    bool *is_busy; // per node of the model: it defines a variable
    VEC(Reader) opponents;
} Chooser;

void offer_definition(LocalSearch *ls, const Node *node, u32 slot) {
    if (!is_searched(ls, variable_in(node, slot)))
        return;
    Variable *x = variable_at(ls, variable_in(node, slot));
    x->definer = number_of(ls, node);
    x->slot = slot;
}

// The last that has it, as a function's result comes last; or NONE.
static u32 slot_of(LocalSearch *ls, const Node *node, u32 variable) {
    spend(ls, node->count / 4);
    if (term_of(node->enforcement) == variable)
        return LITERAL_SLOT;
    for (u32 slot = node->count; slot--;)
        if (variable_in(node, slot) == variable)
            return slot;
    return NONE;
}

static void define_by(Chooser *chooser, u32 variable, u32 node, u32 slot) {
    Variable *x = variable_at(chooser->ls, variable);
    x->definer = node;
    x->slot = slot;
    chooser->is_busy[node] = true;
}

static void take_model_definitions(Chooser *chooser) {
    LocalSearch *ls = chooser->ls;
    const Definitions *definitions = &ls->model->definitions;
    for (u32 i = 0; i < definitions->count; i++) {
        Term root = definitions->order[i];
        u32 index = chooser->nodes[definitions->constraints[root]];
        const Node *node = node_at(ls, index);
        u32 slot = slot_of(ls, node, root);
        if (slot != NONE && !is_constant(ls, root) &&
            (slot == LITERAL_SLOT || !node->values || node->measure->compute))
            define_by(chooser, root, index, slot);
    }
}

static bool is_free_sum(const Chooser *chooser, const Node *node, Comparison comparison) {
    return node->measure == &measure_sum && node->comparison == comparison &&
           node->enforcement == LITERAL_TRUE && !chooser->is_busy[number_of(chooser->ls, node)];
}

// The widest variable that occurs nowhere else.
static void define_slack(Chooser *chooser, const Node *node) {
    LocalSearch *ls = chooser->ls;
    u32 best = NONE;
    i128 widest = 1;
    for (u32 slot = 0; slot < node->count; slot++) {
        Addend addend = node->addends[slot];
        i128 width = width_of(variable_at(ls, addend.variable));
        if (is_searched(ls, addend.variable) && use_count(&chooser->uses, addend.variable) == 1 &&
            abs128(addend.weight) == 1 && width > widest) {
            best = slot;
            widest = width;
        }
    }
    if (best != NONE)
        define_by(chooser, variable_in(node, best), number_of(ls, node), best);
}

// 1 if the literal should be true, -1 if false, and 0 if it is not for a half-reified constraint.
static int literal_greed(const Chooser *chooser, Term root) {
    const LocalSearch *ls = chooser->ls;
    u8 flags = ls->model->terms.items[root].flags;
    if (!is_boolean(ls->model, root) || (flags & TERM_KEPT && !(flags & TERM_DEFINED)))
        return 0;
    EACH_USE (index, &chooser->uses, root) {
        const Node *node = node_at(ls, chooser->nodes[index]);
        if (term_of(node->enforcement) == root && !node->is_reified)
            return is_negative(node->enforcement) ? -1 : 1;
    }
    return flags & TERM_DEFINED ? 1 : 0;
}

static bool has_other_cost(const Chooser *chooser, const Node *node, Term root) {
    for (u32 slot = 0; slot < node->count; slot++) {
        u32 variable = variable_in(node, slot);
        if (variable != root && variable < chooser->ls->model->terms.size &&
            chooser->costs[variable])
            return true;
    }
    return false;
}

// False if going as far as they allow might lose every best solution.
static bool list_opponents(Chooser *chooser, Term root, int greed, bool is_literal) {
    enum { LONGEST_SUM = 4096 }; // beyond that, finding each variable's slot takes too long
    LocalSearch *ls = chooser->ls;
    // The compiler half-reifies only where a true literal does no harm.
    bool is_trusted = is_literal && ls->model->terms.items[root].flags & TERM_DEFINED;
    u32 totals = 0;
    chooser->opponents.size = 0;
    EACH_USE (index, &chooser->uses, root) {
        u32 number = chooser->nodes[index];
        const Node *node = node_at(ls, number);
        u32 slot = node->count > LONGEST_SUM ? NONE : slot_of(ls, node, root);
        bool is_inequality = node->measure == &measure_sum && node->comparison == AT_MOST;
        if (slot == NONE || node->is_reified || (slot != LITERAL_SLOT && !is_inequality)) {
            bool is_total = chooser->is_busy[number] && is_equation(source_of(ls, node));
            if (!is_trusted && (is_literal || !is_total || totals++))
                return false;
            continue;
        }
        bool opposes_rise =
            slot == LITERAL_SLOT ? !is_negative(node->enforcement) : node->addends[slot].weight > 0;
        if (opposes_rise != (greed > 0))
            continue;
        if (slot == LITERAL_SLOT ? chooser->is_busy[number] : !is_free_sum(chooser, node, AT_MOST))
            return false;
        if (!is_literal && (slot == LITERAL_SLOT || has_other_cost(chooser, node, root)))
            return false;
        SCRATCH_PUSH(ls, chooser->opponents, (Reader){0, number, slot});
    }
    return chooser->opponents.size > 0;
}

// Each opponent defines a copy of the variable, which takes the tightest of them.
static void define_by_opponents(Chooser *chooser, Term root, int greed) {
    LocalSearch *ls = chooser->ls;
    u32 count = chooser->opponents.size;
    const Reader *opponents = chooser->opponents.items;
    if (count == 1) {
        define_by(chooser, root, opponents->node, opponents->slot);
        return;
    }
    Node *tightest = append_node(ls, greed > 0 ? &measure_least : &measure_greatest, NONE);
    tightest->count = count + 1;
    tightest->inputs = ALLOCATE(ls, Link, count + 1);
    tightest->values = ALLOCATE(ls, i64, count + 1);
    for (u32 i = 0; i < count; i++) {
        u32 copy = ls->variables.size;
        Variable original = *variable_at(ls, root);
        VEC_PUSH(ls, ls->variables, original);
        Node *node = node_at(ls, opponents[i].node);
        if (opponents[i].slot == LITERAL_SLOT)
            node->enforcement = positive(copy) | is_negative(node->enforcement);
        else
            node->addends[opponents[i].slot].variable = copy;
        define_by(chooser, copy, opponents[i].node, opponents[i].slot);
        tightest->inputs[i] = (Link){0, 1, copy};
    }
    tightest->inputs[count] = (Link){0, 1, root};
    offer_definition(ls, tightest, count);
}

static void define_if_greedy(Chooser *chooser, Term root) {
    int greed = literal_greed(chooser, root);
    bool is_literal = greed != 0;
    if (!is_literal && chooser->costs[root])
        greed = chooser->costs[root] < 0 ? 1 : -1;
    if (greed && list_opponents(chooser, root, greed, is_literal))
        define_by_opponents(chooser, root, greed);
}

void choose_definitions(LocalSearch *ls, const u32 *nodes) {
    const Model *m = ls->model;
    Chooser chooser = {.ls = ls,
                       .nodes = nodes,
                       .uses = list_uses(m, &ls->context),
                       .costs = SCRATCH(ls, i64, m->terms.size),
                       .is_busy = SCRATCH(ls, bool, ls->nodes.size)};
    VEC_EACH (item, m->objective_terms)
        chooser.costs[item->term] = m->maximizes ? -item->weight : item->weight;
    take_model_definitions(&chooser);
    VEC_EACH (node, ls->nodes) {
        if (node->measure->offer && node->enforcement == LITERAL_TRUE)
            node->measure->offer(ls, node);
        else if (is_free_sum(&chooser, node, EQUAL))
            define_slack(&chooser, node);
    }
    for (Term root = 0; root < m->terms.size; root++) {
        if (is_searched(ls, root))
            define_if_greedy(&chooser, root);
        poll_stop(ls);
    }
}
