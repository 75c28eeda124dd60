// Automata that are lists of transitions. One without costs is violated by the places at which all
// its runs die. Both are repaired along a shortest path that counts changed symbols and costs.
#include "model/automaton.h"
#include "local/measure.h"

enum { MOST_STEPS = 1 << 20, MOST_PROBES = 8 };

// The best known way to a state, after some number of symbols.
typedef struct {
    double score;
    i64 symbol;
    u32 state, previous;
} Step;

typedef struct {
    Automaton automaton;
    Frontier frontier;
    u32 length;
    double mean_cost;
    Step *steps;
    u32 most_steps;
    u32 *step_of; // per state; believed only if that step is in the layer and names the state
    i64 *repaired;
} Runs;

// What a repair aims at: a symbol in a place unless that is NONE, and costs times a weight.
typedef struct {
    u32 place;
    i64 symbol;
    double weight;
} Aim;

static void prepare_automaton(LocalSearch *ls, Node *node) {
    Runs *r = node->state = ALLOCATE(ls, Runs, 1);
    Automaton *a = &r->automaton;
    *a = read_automaton(ls->model, source_of(ls, node), &ls->context, &ls->context.permanent);
    r->frontier = new_frontier(a, &ls->context, &ls->context.permanent);
    r->length = argument_length(ls, node, 0);
    r->most_steps = (u32)min64(1 + (i64)r->length * a->states, MOST_STEPS);
    r->steps = ALLOCATE(ls, Step, r->most_steps);
    r->step_of = ALLOCATE(ls, u32, a->states);
    r->repaired = ALLOCATE(ls, i64, r->length);
    u32 count = a->first[a->states];
    for (u32 i = 0; i < count; i++)
        r->mean_cost += (double)abs128(a->transitions[i].cost) / count;
    spend(ls, count);
}

static i64 count_dead_ends(LocalSearch *ls, Node *node) {
    Runs *r = node->state;
    i64 count = 0;
    restart_frontier(&r->automaton, &r->frontier);
    for (u32 place = 0; place < r->length; place++) {
        i64 symbol = node->values[place];
        spend(ls, r->frontier.count);
        if (advance_frontier(&r->automaton, &r->frontier, (Range){symbol, symbol}))
            continue;
        count++;
        advance_frontier(&r->automaton, &r->frontier, (Range){INT64_MIN, INT64_MAX});
    }
    return count + !frontier_accepts(&r->automaton, &r->frontier);
}

static bool compute_cost(LocalSearch *ls, Node *node, i128 *result) {
    const Runs *r = node->state;
    spend(ls, r->length);
    return cost_of_word(&r->automaton, node->values, r->length, result);
}

// A symbol that the transition reads and the place can have; its present one if that will do.
static bool pick_symbol(const LocalSearch *ls, const Node *node, Aim aim, u32 place,
                        const Transition *transition, i64 *symbol) {
    *symbol = place == aim.place ? aim.symbol : node->values[place];
    if (place == aim.place || reads(transition, *symbol))
        return reads(transition, *symbol);
    i128 last = min128(transition->symbols.high, (i128)transition->symbols.low + MOST_PROBES);
    for (i128 value = transition->symbols.low; value <= last; value++) {
        *symbol = (i64)value;
        if (can_take(ls, node->inputs[place], value))
            return true;
    }
    return false;
}

// Extends the steps from `first` up to `end` by a symbol. Returns where the new ones end.
static u32 extend_steps(LocalSearch *ls, const Node *node, Aim aim, u32 place, u32 first, u32 end) {
    Runs *r = node->state;
    u32 count = end;
    for (u32 from = first; from < end; from++) {
        EACH_TRANSITION (transition, &r->automaton, r->steps[from].state) {
            Step step = {r->steps[from].score + aim.weight * (double)transition->cost, 0,
                         transition->to, from};
            spend(ls, 1);
            if (!pick_symbol(ls, node, aim, place, transition, &step.symbol))
                continue;
            if (step.symbol != node->values[place])
                step.score += 1 + draw_fraction(ls) / 4; // the noise breaks ties
            u32 *known = &r->step_of[step.state];
            if (*known >= end && *known < count && r->steps[*known].state == step.state) {
                if (step.score < r->steps[*known].score)
                    r->steps[*known] = step;
            } else if (count < r->most_steps) {
                *known = count;
                r->steps[count++] = step;
            }
        }
    }
    return count;
}

static bool repair(LocalSearch *ls, const Node *node, Aim aim) {
    Runs *r = node->state;
    u32 first = 0, end = 1, best = NONE;
    r->steps[0] = (Step){.state = r->automaton.start};
    for (u32 place = 0; place < r->length; place++) {
        u32 next = extend_steps(ls, node, aim, place, first, end);
        first = end;
        end = next;
    }
    for (u32 i = first; i < end; i++)
        if (r->automaton.accepts[r->steps[i].state] &&
            (best == NONE || r->steps[i].score < r->steps[best].score))
            best = i;
    if (best == NONE)
        return false;
    for (u32 place = r->length; place--; best = r->steps[best].previous)
        r->repaired[place] = r->steps[best].symbol;
    return true;
}

static bool wish_repair(LocalSearch *ls, const Node *node, double weight, Wish *wish) {
    const Runs *r = node->state;
    if (!r->length || !repair(ls, node, (Aim){NONE, 0, weight}))
        return false;
    EACH_SHUFFLED(place, ls, r->length)
    if (wish_value(ls, node->inputs[place], r->repaired[place], wish))
        return true;
    return false;
}

static bool blame_automaton(LocalSearch *ls, Node *node, Wish *wish) {
    return wish_repair(ls, node, 0, wish);
}

static bool steer_cost(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    const Runs *r = node->state;
    i128 cost;
    (void)slot;
    if (!compute_cost(ls, node, &cost))
        return wish_repair(ls, node, 0, wish);
    double weight = 8 * draw_fraction(ls) / (r->mean_cost + 1);
    return wish_repair(ls, node, cost > goal.high ? weight : -weight, wish) ||
           (r->length && wish_other_value(ls, node->inputs[draw(ls, r->length)], wish));
}

static bool move_to_repair(LocalSearch *ls, const Node *node, Aim aim) {
    const Runs *r = node->state;
    if (!repair(ls, node, aim))
        return false;
    for (u32 place = 0; place < r->length; place++)
        if (r->repaired[place] != node->values[place])
            add_change(ls, node->inputs[place], r->repaired[place]);
    return true;
}

static bool keep_automaton(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    const Runs *r = node->state;
    return slot < r->length && move_to_repair(ls, node, (Aim){slot, value, 0});
}

static void arrange_automaton(LocalSearch *ls, Node *node) {
    move_to_repair(ls, node, (Aim){NONE, 0, 0});
}

const Measure measure_automaton = {.arguments = 1,
                                   .loyalty = 40,
                                   .prepare = prepare_automaton,
                                   .violation = count_dead_ends,
                                   .blame = blame_automaton,
                                   .keep = keep_automaton,
                                   .arrange = arrange_automaton};

const Measure measure_cost_automaton = {.arguments = 1 | 1 << 8,
                                        .loyalty = 40,
                                        .prepare = prepare_automaton,
                                        .compute = compute_cost,
                                        .steer = steer_cost,
                                        .keep = keep_automaton,
                                        .arrange = arrange_automaton};
