// Linear constraints, and those on literals, which count how many are true.
#include <math.h>

#include "local/evaluate.h"
#include "local/graph.h"

#define GREATEST_REACH 0x1p125 // so that no update of a sum overflows

static void add_addend(const LocalSearch *ls, Node *node, i64 weight, u32 variable) {
    if (is_constant(ls, variable))
        node->sum += (i128)weight * variable_at(ls, variable)->lower;
    else if (weight)
        node->addends[node->count++] = (Addend){weight, variable};
}

static void gather_literals(LocalSearch *ls, Node *node, const Constraint *c) {
    i64 sign = c->kind == KIND_CLAUSE ? -1 : 1;
    node->comparison = c->kind == KIND_CLAUSE || c->kind == KIND_AT_MOST_ONE ? AT_MOST : EQUAL;
    node->sum = -sign;
    node->addends = ALLOCATE(ls, Addend, c->count);
    for (u32 i = 0; i < c->count; i++) {
        Literal literal = root_literal(ls->model, literals_of(ls->model, c)[i]);
        node->sum += is_negative(literal) ? sign : 0;
        add_addend(ls, node, is_negative(literal) ? -sign : sign, term_of(literal));
    }
}

static void gather_weighted_terms(LocalSearch *ls, Node *node, const Constraint *c) {
    const Model *m = ls->model;
    node->comparison = c->comparison;
    node->sum = -(i128)c->bound;
    node->addends = ALLOCATE(ls, Addend, c->count);
    double reach = 0;
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        Link link = link_of(m, item.term);
        Range bounds = bounds_of(m, item.term);
        i128 weight = (i128)item.weight * link.scale;
        reach += fabs((double)item.weight) * fmax(-(double)bounds.low, (double)bounds.high);
        if (reach > GREATEST_REACH || weight != (i64)weight)
            refuse(ls, "a sum has numbers that are too large for local search");
        node->sum += (i128)item.weight * link.offset;
        add_addend(ls, node, (i64)weight, link.parent);
    }
}

// Leaves the constant part in `sum`.
void gather_addends(LocalSearch *ls, Node *node) {
    const Constraint *c = source_of(ls, node);
    if (traits_of(c->kind) & OF_LITERALS)
        gather_literals(ls, node, c);
    else
        gather_weighted_terms(ls, node, c);
}

// The unit of violation is what a typical move of one addend changes.
static void prepare_sum(LocalSearch *ls, Node *node) {
    double total = 0;
    for (u32 slot = 0; slot < node->count; slot++) {
        Addend addend = node->addends[slot];
        double width = (double)width_of(variable_at(ls, addend.variable));
        node->sum += (i128)addend.weight * ls->values[addend.variable];
        if (slot != node->output)
            total +=
                fabs((double)addend.weight) * (width > WIDEST_DRAW ? 1 : fmax(sqrt(width) / 2, 1));
    }
    u32 inputs = node->count - (node->output != NONE);
    node->slope = inputs && node->comparison != NOT_EQUAL ? (float)(inputs / total) : 1;
}

static i128 sum_of(const LocalSearch *ls, const Node *node) {
    if (!node->is_keyed)
        return node->sum;
    return node->addends->weight * ((i128)ls->values[node->addends->variable] - node->key);
}

// The output goes as far as the bound allows.
static void define_addend(LocalSearch *ls, const Node *node) {
    Addend own = node->addends[node->output];
    i128 steps = abs128(own.weight) == 1 ? -node->sum : floor_div(-node->sum, abs128(own.weight));
    i128 value = ls->values[own.variable] + (own.weight > 0 ? steps : -steps);
    set_variable(ls, own.variable,
                 value_towards(ls, variable_at(ls, own.variable), value, own.weight < 0));
}

static i64 sum_violation(LocalSearch *ls, Node *node) {
    if (node->output != NONE)
        define_addend(ls, node);
    i128 sum = sum_of(ls, node);
    if (node->comparison == NOT_EQUAL)
        return sum == 0;
    return as_violation(node->comparison == EQUAL ? abs128(sum) : max128(sum, 0));
}

// That one addend alone changes the sum by at least `least` and at most `most`, in one direction.
static bool wish_shift(LocalSearch *ls, const Node *node, bool rises, i128 least, i128 most,
                       Wish *wish) {
    EACH_SHUFFLED(slot, ls, node->count) {
        Addend addend = node->addends[slot];
        const Variable *x = variable_at(ls, addend.variable);
        i64 value = ls->values[addend.variable];
        bool is_up = rises == (addend.weight > 0);
        if (value == (is_up ? x->upper : x->lower) || slot == node->output)
            continue;
        i128 first = max128(ceil_div(least, abs128(addend.weight)), 1);
        i128 last = most >= FAR ? FAR : max128(floor_div(most, abs128(addend.weight)), first);
        *wish = is_up ? (Wish){addend.variable, saturate(value + first), saturate(value + last)}
                      : (Wish){addend.variable, saturate(value - last), saturate(value - first)};
        return true;
    }
    return false;
}

static bool wish_zero(LocalSearch *ls, const Node *node, Wish *wish) {
    i128 sum = sum_of(ls, node);
    // An output at its bound can take up whatever goes beyond the mark.
    return wish_shift(ls, node, sum < 0, abs128(sum), node->output == NONE ? abs128(sum) : FAR,
                      wish);
}

static bool wish_any_shift(LocalSearch *ls, const Node *node, Wish *wish) {
    bool rises = one_in(ls, 2);
    if (node->count == 1)
        return wish_other_value(ls, (Link){0, 1, node->addends->variable}, wish);
    return wish_shift(ls, node, rises, 1, FAR, wish) || wish_shift(ls, node, !rises, 1, FAR, wish);
}

static bool blame_sum(LocalSearch *ls, Node *node, Wish *wish) {
    if (node->comparison == AT_MOST)
        return wish_shift(ls, node, false, node->sum, FAR, wish);
    return node->comparison == EQUAL ? wish_zero(ls, node, wish) : wish_any_shift(ls, node, wish);
}

static bool spoil_sum(LocalSearch *ls, Node *node, Wish *wish) {
    if (node->comparison == AT_MOST)
        return wish_shift(ls, node, true, 1 - node->sum, FAR, wish);
    return node->comparison == EQUAL ? wish_any_shift(ls, node, wish) : wish_zero(ls, node, wish);
}

static bool steer_sum(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    Addend own = node->addends[slot];
    i64 value = ls->values[own.variable];
    // What the others have to add, with the output at the near and at the far end of the goal.
    bool is_up = goal.low > value;
    i128 near = -node->sum - own.weight * ((i128)(is_up ? goal.low : goal.high) - value);
    i128 far = -node->sum - own.weight * ((i128)(is_up ? goal.high : goal.low) - value);
    bool rises = is_up != (own.weight > 0);
    if (node->comparison == AT_MOST)
        return wish_shift(ls, node, rises, abs128(near), FAR, wish);
    return wish_shift(ls, node, rises, abs128(near), abs128(far), wish);
}

const Measure measure_sum = {.prepare = prepare_sum,
                             .violation = sum_violation,
                             .blame = blame_sum,
                             .spoil = spoil_sum,
                             .steer = steer_sum};

static void prepare_parity(LocalSearch *ls, Node *node) {
    prepare_sum(ls, node);
    node->is_lazy = false;
}

// The sum is one less than the number of true literals.
static i64 parity_violation(LocalSearch *ls, Node *node) {
    (void)ls;
    return (i64)(node->sum & 1);
}

const Measure measure_parity = {.prepare = prepare_parity, .violation = parity_violation};
