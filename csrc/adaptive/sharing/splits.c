// Where to split a cube: conflict activity proposes, and a look ahead chooses (Heule, Kullmann,
// Wieringa and Biere, 2011).
#include "adaptive/sharing/api.h"
#include "engine/core/activity.h"
#include "engine/core/propagate.h"
#include "engine/search/search.h"

enum { CANDIDATES = 24, LOOK_AHEAD_TICKS = 2000000 };

// The halves are `term <= value` and `term > value`.
typedef struct {
    i32 term;
    i64 value;
    double activity;
} Proposal;

// Of an integer's unassigned literals.
typedef struct {
    double total, greatest;
    Lit hottest;
    bool is_proposed;
} Heat;

static bool suppose(Engine *e, Atom atom) {
    if (atom_is_true(e, atom) || atom_is_true(e, negate_atom(atom)))
        return atom_is_true(e, atom);
    decide(e, atom);
    return propagate(e);
}

static bool enter_cube(Engine *e, const Assumption *cube, u32 count) {
    for (u32 i = 0; i < count; i++) {
        Operand x = operand_of(e, (i32)cube[i].term);
        if (cube[i].lower > operand_lb(e, x) && !suppose(e, ge_atom(x, cube[i].lower)))
            return false;
        if (cube[i].upper < operand_ub(e, x) && !suppose(e, le_atom(x, cube[i].upper)))
            return false;
    }
    return true;
}

static Heat *measure_heat(Engine *e) {
    Heat *heats = SCRATCH(e, Heat, e->int_count);
    for (Lit literal = 0; literal < 2 * e->bool_count; literal += 2) {
        if (is_assigned(e, literal) ||
            !has_role(e, literal, ROLE_BOUND | ROLE_EQUALS | ROLE_DIFFERS))
            continue;
        Heat *heat = &heats[meaning_of(e, literal).var >> 1];
        double activity = literal_activity(e, literal);
        heat->total += activity;
        if (activity > heat->greatest)
            heat->greatest = activity, heat->hottest = literal;
    }
    return heats;
}

// At its most active bound, or else in the middle.
static i64 dividing_value(const Engine *e, View x, const Heat *heat) {
    if (heat->greatest == 0 || !has_role(e, heat->hottest, ROLE_BOUND))
        return (i64)floor_div((i128)lb(e, x) + ub(e, x), 2);
    Meaning bound = meaning_of(e, heat->hottest);
    return view_value(x, bound.var == x.var ? bound.value - 1 : -bound.value);
}

// Keeps the list sorted, the most active first.
static void propose(Proposal *proposals, u32 *count, Proposal proposal) {
    u32 place = *count;
    for (; place && proposals[place - 1].activity < proposal.activity; place--)
        if (place < CANDIDATES)
            proposals[place] = proposals[place - 1];
    if (place < CANDIDATES)
        proposals[place] = proposal;
    *count += *count < CANDIDATES;
}

static u32 list_proposals(Engine *e, Proposal *proposals) {
    Heat *heats = measure_heat(e);
    // Where a better solution is demanded, the best values of the objective are a poor half.
    if (e->objective.exists && !is_literal(e->objective.operand))
        heats[e->objective.operand.view.var >> 1].is_proposed = true;
    u32 count = 0;
    for (i32 term = 0; (u32)term < e->solution_size; term++) {
        Operand x = operand_of(e, term);
        Heat *heat = &heats[x.view.var >> 1];
        if (operand_is_fixed(e, x))
            continue;
        if (is_literal(x)) {
            propose(proposals, &count,
                    (Proposal){term, operand_lb(e, x), literal_activity(e, x.literal)});
        } else if (!heat->is_proposed) {
            heat->is_proposed = true;
            propose(proposals, &count,
                    (Proposal){term, dividing_value(e, x.view, heat), heat->total});
        }
    }
    e->stats.ticks += (e->solution_size + e->bool_count) / 2;
    return count;
}

// How much follows from the atom. One that fails leaves nothing for a second worker to do.
static double consequences(Engine *e, Atom atom) {
    u32 level = e->level, trail_size = e->trail_size;
    double count = suppose(e, atom) ? e->trail_size - trail_size : 0;
    backtrack(e, level);
    return count;
}

static void choose_split(Engine *e, int32_t *term, int64_t *value) {
    Proposal proposals[CANDIDATES];
    u32 count = list_proposals(e, proposals);
    double best = -1;
    for (u32 i = 0; i < count && (!i || e->stats.ticks < e->propagation_limit.deadline); i++) {
        Operand x = operand_of(e, proposals[i].term);
        assert(operand_lb(e, x) <= proposals[i].value && proposals[i].value < operand_ub(e, x));
        Atom below = le_atom(x, proposals[i].value);
        double score = consequences(e, below) * consequences(e, negate_atom(below));
        if (score > best)
            best = score, *term = proposals[i].term, *value = proposals[i].value;
    }
}

Outcome engine_choose_split(Engine *e, const Assumption *cube, uint32_t count, int32_t *term,
                            int64_t *value) {
    ENTER(e);
    *term = -1;
    settle_at_root(e);
    if (e->has_open_bounds || e->limit_reached)
        return OUTCOME_OK;
    e->propagation_limit.deadline =
        deadline(e->stats.ticks, LOOK_AHEAD_TICKS + 8 * (u64)e->bool_count);
    if (enter_cube(e, cube, count))
        choose_split(e, term, value);
    e->propagation_limit = NO_PROPAGATION_LIMIT;
    backtrack(e, 0);
    return OUTCOME_OK;
}
