// Both ways lower an energy: the weighted penalties of the violated nodes, and of the cost.
//
// Descent takes the best of some moves for one violated node, and raises that node's weight if none
// helps (Morris's breakout, 1993; Davies, Didier and Perron's ViolationLS, 2024). The bound on the
// cost is one more such node. Annealing takes single moves by Metropolis's rule, while the weights
// adapt so that the assignment is a solution part of the time.
#include "local/steps.h"

#include <math.h>

#include "local/moves.h"
#include "local/wishes.h"

enum { ENOUGH_IMPROVING = 3, REPAIR_SAMPLES = 4, MOST_REPAIRS = 64, PATIENCE = 200 };
#define NO_MOVE INFINITY
#define NOISE 1e-9 // of an increment: less than this is rounding
#define SLOPE_BELOW_TARGET 0.1
#define ANNEALING_GAIN 0.01 // of a violated node's weight, per step
#define HEAVIEST 1e30

// The state from which a step's moves are judged, and the best of them so far.
typedef struct {
    LocalSearch *ls;
    bool anneals;
    i64 cost;
    double best;
    u64 moved_at; // the best move's first variable
    u32 improving;
} Choice;

void forget_weights(LocalSearch *ls) {
    VEC_EACH (node, ls->nodes) {
        node->weight = 1;
        node->has_gained_weight = false;
    }
    ls->objective_weight = ls->increment = 1;
    ls->weighted_nodes = ls->idle_steps = 0;
    spend(ls, ls->nodes.size);
}

static void rescale_if_heavy(LocalSearch *ls, double weight) {
    if (weight < HEAVIEST)
        return;
    VEC_EACH (node, ls->nodes)
        node->weight = fmax(node->weight / HEAVIEST, 1 / HEAVIEST);
    ls->objective_weight = fmax(ls->objective_weight / HEAVIEST, 1 / HEAVIEST);
    ls->increment = fmax(ls->increment / HEAVIEST, 1 / HEAVIEST);
    spend(ls, ls->nodes.size);
}

// A running estimate of the lower third of the changes' sizes.
static void note_cost_change(LocalSearch *ls, double size) {
    if (ls->typical_change)
        ls->typical_change *= size > ls->typical_change ? 1.002 : 0.996;
    else
        ls->typical_change = size;
}

static double cost_penalty(const LocalSearch *ls, i64 cost) {
    double excess = (double)((i128)cost - ls->target), slope = 1 / ls->typical_change;
    return excess > 0 ? penalty_of(excess, slope) : SLOPE_BELOW_TARGET * excess * slope;
}

// Since the last commit.
static double energy_change(const Choice *choice) {
    LocalSearch *ls = choice->ls;
    i64 cost = link_value(ls, ls->cost);
    if (cost == choice->cost || !ls->has_target)
        return ls->penalty_change;
    double rise = (double)((i128)cost - choice->cost);
    note_cost_change(ls, fabs(rise));
    return ls->penalty_change +
           ls->objective_weight * (choice->anneals
                                       ? rise / ls->typical_change
                                       : cost_penalty(ls, cost) - cost_penalty(ls, choice->cost));
}

static void forget_best(Choice *choice) {
    choice->best = NO_MOVE;
    choice->improving = 0;
}

static Choice begin_step(LocalSearch *ls, bool anneals) {
    ls->compound++;
    spend(ls, 6);
    return (Choice){ls, anneals, link_value(ls, ls->cost), NO_MOVE, 0, 0};
}

// Of equal moves, it keeps the one whose variable has rested longest.
static void consider_trial(Choice *choice) {
    LocalSearch *ls = choice->ls;
    Checkpoint before = checkpoint(ls);
    apply_move(ls, &ls->trial);
    ls->counts.moves++;
    double change = energy_change(choice);
    roll_back(ls, before);
    u64 moved_at = variable_at(ls, ls->trial.changes.items[0].variable)->moved_at;
    choice->improving += change < 0;
    if (change < choice->best || (change == choice->best && moved_at < choice->moved_at)) {
        Move beaten = ls->best;
        ls->best = ls->trial;
        ls->trial = beaten;
        choice->best = change;
        choice->moved_at = moved_at;
    }
}

static void consider_remedies(Choice *choice, Node *node, u32 samples) {
    enum { REMEMBERED = 16, MOST_MISSES = 5 };
    LocalSearch *ls = choice->ls;
    Change tried[REMEMBERED];
    for (u32 count = 0, misses = 0; count < samples && misses < MOST_MISSES + count;) {
        bool is_new = propose_remedy(ls, node) && ls->trial.changes.size;
        const Change *first = ls->trial.changes.items;
        for (u32 i = 0; is_new && ls->trial.changes.size == 1 && i < count && i < REMEMBERED; i++)
            is_new = tried[i].variable != first->variable || tried[i].value != first->value;
        if (!is_new) {
            misses++;
            continue;
        }
        tried[count++ % REMEMBERED] = ls->trial.changes.size == 1 ? *first : (Change){NONE, 0};
        consider_trial(choice);
        if (choice->improving == ENOUGH_IMPROVING)
            return;
    }
}

static void consider_jumps(Choice *choice, Node *node) {
    LocalSearch *ls = choice->ls;
    Wish wish;
    i64 values[MOST_JUMPS];
    if (!draw_wish(ls, node, &wish))
        return;
    for (u32 count = list_jumps(ls, wish.variable, values); count--;)
        if (propose_value(ls, wish.variable, values[count]) && ls->trial.changes.size)
            consider_trial(choice);
}

static void lock_variables(LocalSearch *ls, const Move *move) {
    VEC_EACH (change, move->changes)
        variable_at(ls, change->variable)->locked_in = ls->compound;
}

// One of the nodes that have got worse since the last commit, heavy ones more likely; or null.
static Node *draw_broken(LocalSearch *ls) {
    Node *drawn = NULL;
    double total = 0;
    VEC_EACH (old, ls->old_violations) {
        if (old->node->violation <= old->value)
            continue;
        total += old->node->weight;
        drawn = draw_fraction(ls) * total <= old->node->weight ? old->node : drawn;
    }
    spend(ls, ls->old_violations.size);
    return drawn;
}

// After a move that has been applied: mends what it broke, and then what that broke, and never sets
// a variable twice. True once the energy has changed by less than the limit.
static bool repair(Choice *choice, const Move *move, double limit) {
    LocalSearch *ls = choice->ls;
    double change = energy_change(choice);
    u32 setbacks = 0, patience = 1 + (u32)draw_step(ls, 16);
    lock_variables(ls, move);
    for (u32 length = 0; length < MOST_REPAIRS && setbacks < patience; length++) {
        Node *node = draw_broken(ls);
        if (!node)
            return false;
        forget_best(choice);
        consider_remedies(choice, node, REPAIR_SAMPLES);
        setbacks += choice->best >= change;
        if (choice->best == NO_MOVE)
            continue;
        apply_move(ls, &ls->best);
        lock_variables(ls, &ls->best);
        change = choice->best;
        if (change < limit)
            return true;
    }
    return false;
}

static void raise_weight(LocalSearch *ls, Node *node, double decay) {
    double *weight = node ? &node->weight : &ls->objective_weight;
    *weight += ls->increment;
    ls->increment *= 1 + decay / (ls->violated.size + 1);
    rescale_if_heavy(ls, fmax(*weight, ls->increment));
}

// Null stands for the cost.
static Node *draw_violated(LocalSearch *ls, bool with_cost) {
    u32 place = draw(ls, ls->violated.size + with_cost);
    return place < ls->violated.size ? node_at(ls, ls->violated.items[place]) : NULL;
}

static bool make_best_move(Choice *choice, const LocalSlice *slice) {
    LocalSearch *ls = choice->ls;
    double noise = NOISE * ls->increment;
    bool is_taken = choice->best < -noise || (choice->best <= noise && one_in(ls, 2)) ||
                    ls->idle_steps > PATIENCE;
    if (choice->best == NO_MOVE || !(is_taken || draw_fraction(ls) < slice->compounds))
        return false;
    Checkpoint before = checkpoint(ls);
    apply_move(ls, &ls->best);
    if (!is_taken && !repair(choice, &ls->best, -noise)) {
        roll_back(ls, before);
        return false;
    }
    commit_changes(ls);
    return true;
}

void descend_once(LocalSearch *ls, const LocalSlice *slice) {
    Choice choice = begin_step(ls, false);
    Node *node = draw_violated(ls, ls->has_target && choice.cost > ls->target);
    if (one_in(ls, 8))
        consider_jumps(&choice, node);
    if (!choice.improving)
        consider_remedies(&choice, node, slice->samples);
    if ((choice.best == NO_MOVE || ls->idle_steps > PATIENCE / 2) && propose_at_random(ls) &&
        ls->trial.changes.size)
        consider_trial(&choice);
    ls->idle_steps = make_best_move(&choice, slice) ? 0 : ls->idle_steps + 1;
    if (choice.best >= -NOISE * ls->increment)
        raise_weight(ls, node, slice->decay);
}

// Weights rise one at a time, and fall together as the objective's rises. They balance when about
// a third of the steps start from a solution.
static void adapt_weights(LocalSearch *ls, Node *violated) {
    if (!violated) {
        ls->objective_weight *= 1 + 2 * ANNEALING_GAIN / (ls->weighted_nodes + 8);
        rescale_if_heavy(ls, ls->objective_weight);
        return;
    }
    ls->weighted_nodes += !violated->has_gained_weight;
    violated->has_gained_weight = true;
    violated->weight = fmin(violated->weight * (1 + ANNEALING_GAIN), 1e9 * ls->objective_weight);
}

void anneal_once(LocalSearch *ls, const LocalSlice *slice, double temperature) {
    Choice choice = begin_step(ls, true);
    Node *violated = ls->violated.size ? draw_violated(ls, false) : NULL;
    adapt_weights(ls, violated);
    bool has_move = violated && one_in(ls, 2)         ? propose_remedy(ls, violated)
                    : ls->has_target && one_in(ls, 2) ? propose_remedy(ls, NULL)
                                                      : propose_at_random(ls);
    if (!has_move)
        return;
    double limit = -temperature * ls->objective_weight * log(1 - draw_fraction(ls));
    Checkpoint before = checkpoint(ls);
    apply_move(ls, &ls->trial);
    ls->counts.moves++;
    spend(ls, 6);
    double change = energy_change(&choice);
    // Repairs are for a move that would pass, were it not for what it breaks.
    bool is_promising = change - ls->penalty_change <= limit;
    if (change <= limit || (is_promising && draw_fraction(ls) < slice->compounds &&
                            repair(&choice, &ls->trial, limit)))
        commit_changes(ls);
    else
        roll_back(ls, before);
}
