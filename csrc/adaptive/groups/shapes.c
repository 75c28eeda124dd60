// A shape is learned once, on a box that holds the root domains of its groups. Those only shrink.
#include "adaptive/groups/groups.h"
#include "engine/core/activity.h"
#include "engine/core/propagate.h"
#include "engine/search/search.h"
#include "lower/terms.h"

enum { MAX_CELLS = 1 << 21, MAX_WIDTH = 1 << 16 };

typedef struct {
    Range sides[INPUT_COUNT];
} Box;

static u64 cells_in(Box box) {
    i64 height = box.sides[0].high - box.sides[0].low + 1;
    i64 width = box.sides[1].high - box.sides[1].low + 1;
    return max64(height, width) > MAX_WIDTH ? UINT64_MAX : (u64)(height * width);
}

// Widens the box, if it is not empty, to hold the group. False if it would grow too large.
static bool take_in(const Engine *e, const Group *group, bool is_empty, Box *box) {
    Box wider;
    for (u32 i = 0; i < INPUT_COUNT; i++) {
        Range own = {root_lb(e, group->inputs[i]), root_ub(e, group->inputs[i])};
        Range other = is_empty ? own : box->sides[i];
        wider.sides[i] = (Range){min64(own.low, other.low), max64(own.high, other.high)};
    }
    if (cells_in(wider) > MAX_CELLS)
        return false;
    *box = wider;
    return true;
}

static bool lies_in(const Engine *e, const Group *group, Box box) {
    Box wider = box;
    return take_in(e, group, false, &wider) && cells_in(wider) == cells_in(box);
}

// False if there is none on which it can be learned.
static bool choose_box(Engine *e, const Shape *shape, Box *box) {
    bool is_empty = true;
    for (const Group *group = shape->groups; group; group = group->next, e->stats.ticks += 2)
        is_empty &= !take_in(e, group, is_empty, box);
    return !is_empty && bound_formula(model_of(e), &shape->formula, box->sides, &(Range){0});
}

void engine_describe_shapes(Engine *e, ShapeSummary *summaries) {
    for (u32 index = 0; index < e->shapes->count; index++) {
        const Shape *shape = e->shapes->items[index];
        ShapeSummary *summary = &summaries[index];
        *summary = (ShapeSummary){.fruitful_calls = shape->yield.fruitful_calls,
                                  .ticks = shape->yield.ticks};
        Box box;
        if (!choose_box(e, shape, &box))
            continue;
        summary->cells = cells_in(box);
        summary->learning_ticks = learning_ticks(&shape->formula, summary->cells);
        for (const Group *group = shape->groups; group; group = group->next) {
            if (!lies_in(e, group, box))
                continue;
            summary->groups++;
            for (u32 i = 0; i < group->variable_count; i++)
                summary->failures += (u64)var_failures(e, group->variables[i]);
        }
    }
}

// enabled -> sign * (formula + rest - bound) <= -gap
static void post_side(Engine *e, Shape *shape, const Grid *grid, const Group *group, i64 sign,
                      i64 gap, Lit enabled) {
    if (is_false(e, enabled))
        return;
    Quadrants **quadrants = &shape->quadrants[sign < 0];
    if (!*quadrants) {
        *quadrants = ALLOCATE(e, Quadrants, 1);
        **quadrants = learn_quadrants(e, grid, sign);
        shape->envelopes[sign < 0] = learn_envelope(e, grid, sign);
    }
    View rest[MAX_SUMMANDS];
    for (u32 i = 0; i < group->rest_count; i++)
        rest[i] = sign < 0 ? minus(group->rest[i]) : group->rest[i];
    if ((*quadrants)->count)
        add_inequality(e, (Inequality){*quadrants,
                                       shape->envelopes[sign < 0],
                                       {group->inputs[0], group->inputs[1]},
                                       rest,
                                       group->rest_count,
                                       sign * group->bound - gap,
                                       enabled,
                                       &shape->yield});
}

// The engine's literal for it, or LIT_FALSE if it has none.
static Lit existing_literal(const Engine *e, Literal literal) {
    Operand x = realized_operand(e, term_of(literal));
    Atom atom = is_negative(literal) ? le_atom(x, 0) : ge_atom(x, 1);
    return atom_is_true(e, atom) ? LIT_TRUE : atom.is_bound ? LIT_FALSE : atom.subject;
}

static void post_group(Engine *e, Shape *shape, const Grid *grid, const Group *group) {
    const Constraint *c = group->constraint;
    Comparison comparison = c->kind == KIND_LINEAR ? c->comparison : EQUAL;
    Lit holds = existing_literal(e, c->enforcement);
    Lit fails = c->is_reified ? existing_literal(e, negation(c->enforcement)) : LIT_FALSE;
    Lit at_most = comparison == NOT_EQUAL ? fails : holds;
    post_side(e, shape, grid, group, 1, 0, at_most);
    if (comparison == AT_MOST)
        post_side(e, shape, grid, group, -1, 1, fails);
    else
        post_side(e, shape, grid, group, -1, 0, at_most);
}

Outcome engine_learn_shape(Engine *e, uint32_t index, uint32_t *groups) {
    ENTER(e);
    Shape *shape = e->shapes->items[index];
    assert(!shape->end_propagator);
    settle_at_root(e);
    Box box;
    if (!choose_box(e, shape, &box))
        return OUTCOME_OK;
    Grid grid = evaluate_grid(e, model_of(e), &shape->formula, box.sides);
    shape->first_propagator = all_propagators(e)->size;
    for (const Group *group = shape->groups; group; group = group->next) {
        u32 before = all_propagators(e)->size;
        if (lies_in(e, group, box))
            post_group(e, shape, &grid, group);
        *groups += all_propagators(e)->size > before;
    }
    shape->end_propagator = all_propagators(e)->size;
    release_arena(&e->context.scratch);
    propagate_root(e);
    return OUTCOME_OK;
}

Outcome engine_promote_shape(Engine *e, uint32_t index) {
    ENTER(e);
    settle_at_root(e);
    const Shape *shape = e->shapes->items[index];
    for (u32 id = shape->first_propagator; id < shape->end_propagator; id++)
        all_propagators(e)->items[id]->priority = PRIORITY_CHEAP;
    return OUTCOME_OK;
}

Outcome engine_withdraw_shape(Engine *e, uint32_t index) {
    ENTER(e);
    settle_at_root(e);
    const Shape *shape = e->shapes->items[index];
    for (u32 id = shape->first_propagator; id < shape->end_propagator; id++)
        all_propagators(e)->items[id]->retired = true;
    unsubscribe_retired(e);
    return OUTCOME_OK;
}
