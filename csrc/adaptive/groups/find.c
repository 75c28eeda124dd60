// Looks at each constraint from the top down, so that a group takes in those below it.
#include "adaptive/groups/groups.h"
#include "adaptive/groups/transcribe.h"
#include "lower/terms.h"
#include "model/definitions.h"

enum { MAX_SHAPES = 1024, SLOT_COUNT = 2 * MAX_SHAPES, TICKS_PER_GROUP = 200 };

typedef struct {
    bool *is_nonlinear; // per root: something in its cone is
    bool *is_inner;     // per root: it lies inside a group
    bool *defines;      // per constraint
    Shape **slots;      // a hash table
} Finder;

static bool reads_nonlinear(Engine *e, const Finder *f, const Constraint *c) {
    bool is_nonlinear = c->kind != KIND_LINEAR;
    EACH_BODY_TERM (term, model_of(e), c) {
        is_nonlinear |= f->is_nonlinear[root_of(model_of(e), term)];
        e->stats.ticks++;
    }
    return is_nonlinear;
}

// Null if there are too many.
static Shape *shape_for(Engine *e, Finder *f, const Formula *formula) {
    u32 slot = (u32)(hash_formula(formula) % SLOT_COUNT);
    while (f->slots[slot] && !same_formula(&f->slots[slot]->formula, formula))
        slot = (slot + 1) % SLOT_COUNT;
    if (f->slots[slot] || e->shapes->count == MAX_SHAPES)
        return f->slots[slot];
    Shape *shape = ALLOCATE(e, Shape, 1);
    shape->formula = *formula;
    shape->formula.operations = ALLOCATE(e, Operation, formula->count);
    for (u32 i = 0; i < formula->count; i++)
        shape->formula.operations[i] = formula->operations[i];
    return f->slots[slot] = e->shapes->items[e->shapes->count++] = shape;
}

// weight * term + offset. False if the term is a literal, or a number could be too large.
static bool view_for(const Engine *e, i64 weight, Term term, i64 offset, View *view) {
    Operand x = realized_operand(e, term);
    Range bounds = bounds_of(model_of(e), root_of(model_of(e), term));
    i128 reach = max128(abs128(bounds.low), abs128(bounds.high)) * x.view.scale;
    reach += abs128(x.view.offset) + x.view.scale;
    if (is_literal(x) || !weight || reach > FORMULA_LIMIT ||
        reach * abs128(weight) + abs128(offset) > FORMULA_LIMIT)
        return false;
    View side = weight < 0 ? minus(x.view) : x.view;
    i64 factor = (i64)abs128(weight);
    *view = (View){factor * side.scale, factor * side.offset + offset, side.var};
    return true;
}

static void list_variable(const Engine *e, Group *group, Term term) {
    Operand x = realized_operand(e, term);
    if (!is_literal(x))
        group->variables[group->variable_count++] = x.view.var;
}

static bool add_group(Engine *e, Finder *f, const Constraint *c, const Cut *cut) {
    Transcript transcript;
    e->stats.ticks += TICKS_PER_GROUP;
    if (!transcribe(model_of(e), cut, &transcript))
        return false;
    i128 bound = (i128)(c->kind == KIND_LINEAR ? c->bound : 0) - transcript.constant;
    bool fits = abs128(bound) <= FORMULA_LIMIT;
    View inputs[] = {constant_view(0), constant_view(0)}, rest[MAX_SUMMANDS];
    for (u32 i = 0; i < INPUT_COUNT; i++) {
        Link input = transcript.inputs[i];
        fits &= !input.scale || view_for(e, input.scale, input.parent, input.offset, &inputs[i]);
    }
    for (u32 i = 0; i < cut->rest_count; i++)
        fits &= view_for(e, cut->rest[i].weight, cut->rest[i].term, 0, &rest[i]);
    Shape *shape = fits ? shape_for(e, f, &transcript.formula) : NULL;
    if (!shape)
        return false;
    Group *group = allocate(e, 1, sizeof(Group) + cut->rest_count * sizeof(View));
    *group = (Group){.next = shape->groups,
                     .constraint = c,
                     .inputs = {inputs[0], inputs[1]},
                     .bound = (i64)bound,
                     .variables = ALLOCATE(e, Var, INPUT_COUNT + cut->inner_count),
                     .rest_count = cut->rest_count};
    for (u32 i = 0; i < cut->rest_count; i++)
        group->rest[i] = rest[i];
    for (u32 i = 0; i < INPUT_COUNT && cut->inputs[i] != NONE; i++)
        list_variable(e, group, cut->inputs[i]);
    for (u32 i = 0; i < cut->inner_count; i++)
        list_variable(e, group, cut->inner[i]);
    shape->groups = group;
    return true;
}

static void consider(Engine *e, Finder *f, const Constraint *c) {
    const Model *m = model_of(e);
    bool is_candidate = c->kind == KIND_LINEAR ? c->count <= MAX_SUMMANDS && !c->breaks_symmetry &&
                                                     (c->comparison != NOT_EQUAL || c->is_reified)
                                               : is_arithmetic(m, c);
    Cut cut;
    if (is_candidate && reads_nonlinear(e, f, c) && find_cut(m, c, &cut, &e->stats.ticks) &&
        add_group(e, f, c, &cut))
        for (u32 i = 0; i < cut.inner_count; i++)
            f->is_inner[cut.inner[i]] = true;
    poll_stop(e);
}

Outcome engine_find_groups(Engine *e, uint64_t ticks, uint32_t *shape_count) {
    ENTER(e);
    assert(!e->shapes);
    const Model *m = model_of(e);
    u64 last_tick = deadline(e->stats.ticks, ticks);
    e->shapes = ALLOCATE(e, Shapes, 1);
    e->shapes->items = ALLOCATE(e, Shape *, MAX_SHAPES);
    Finder f = {SCRATCH(e, bool, m->terms.size), SCRATCH(e, bool, m->terms.size),
                SCRATCH(e, bool, m->constraints.size), SCRATCH(e, Shape *, SLOT_COUNT)};
    bool has_nonlinear = false;
    for (u32 i = 0; i < m->definitions.count; i++) {
        Term root = m->definitions.order[i];
        const Constraint *c = definition_of(m, root);
        f.defines[index_of(m, c)] = true;
        if (is_arithmetic(m, c) && (has_nonlinear || c->kind != KIND_LINEAR))
            has_nonlinear |= f.is_nonlinear[root] = reads_nonlinear(e, &f, c);
    }
    if (!has_nonlinear)
        return OUTCOME_OK;
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (!f.defines[index] && c->kind == KIND_LINEAR && e->stats.ticks < last_tick)
            consider(e, &f, c);
    }
    for (u32 i = m->definitions.count; i-- && e->stats.ticks < last_tick;)
        if (!f.is_inner[m->definitions.order[i]])
            consider(e, &f, definition_of(m, m->definitions.order[i]));
    *shape_count = e->shapes->count;
    return OUTCOME_OK;
}
