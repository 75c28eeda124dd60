// From the constraints on each pair of variables to its matrix and its two arcs.
#include <stdlib.h>

#include "adaptive/relations/api.h"
#include "adaptive/relations/program.h"
#include "adaptive/relations/triangles.h"
#include "engine/search/search.h"
#include "lower/terms.h"

typedef struct {
    PairConstraint *items; // null while they are only counted
    size_t count;
} PairConstraints;

// Everything is in scratch memory until it is known to fit.
typedef struct {
    ValueList *lists;
    Program *program;
    RelationArc *arcs; // those of relation r are 2r and 2r + 1
    bool *is_indirect;
    u32 count;
} Draft;

static ValueList *list_values(Engine *e, u32 most, Recovery *result) {
    const Network *network = e->network;
    ValueList *lists = SCRATCH(e, ValueList, network->variable_count);
    for (u32 variable = 0; variable < network->variable_count; variable++) {
        Operand x = network->variables[variable];
        i64 size = operand_size(e, x);
        bool is_wide = size > most || (!is_literal(x) && !is_narrow(e, x.view));
        result->wide_variables += is_wide && size > 1;
        if (is_wide || size < 2)
            continue;
        i64 *values = SCRATCH(e, i64, (size_t)size);
        for (i64 i = 0; i < size; i++)
            values[i] = operand_next_value(e, x, i ? values[i - 1] + 1 : operand_lb(e, x));
        lists[variable] = (ValueList){values, (u32)size, words_for((u32)size), 0, 0};
        e->stats.ticks += (u64)size;
    }
    return lists;
}

static void add_constraint(PairConstraints *found, PairConstraint constraint) {
    if (found->items)
        found->items[found->count] = constraint;
    found->count++;
}

static u32 sole_variable(const Dependencies *all, Term term) {
    Scope scope = dependency_of(all, term).scope;
    return scope.second == NONE ? scope.first : NONE;
}

static void add_clique(const Dependencies *all, u32 row, PairConstraints *found) {
    TermArray items = array_argument(all->model, constraint_at(all->model, row), 0);
    for (u32 i = 0; i < items.count && found->count <= MAX_RELATIONS; i++) {
        u32 x = sole_variable(all, items.terms[i]);
        for (u32 j = 0; j < i && x != NONE; j++) {
            u32 y = sole_variable(all, items.terms[j]);
            Scope scope = x < y ? (Scope){x, y} : (Scope){y, x};
            if (y != NONE && y != x)
                add_constraint(found,
                               (PairConstraint){scope, row, {items.terms[i], items.terms[j]}});
        }
    }
}

// A row that defines a Boolean rules nothing out. It comes in if a row that does needs it.
static void find_constraints(const Dependencies *all, PairConstraints *found) {
    for (u32 index = 0; index < all->row_count && found->count <= MAX_RELATIONS; index++) {
        const ScopedRow *row = &all->rows[index];
        const Constraint *c = constraint_at(all->model, index);
        if (row->scope.second == NONE) {
            if (c->kind == KIND_ALL_DIFFERENT && is_unconditional(c) && !c->is_removed)
                add_clique(all, index, found);
        } else if (row->defines == NONE ||
                   (is_unconditional(c) && !(traits_of(c->kind) & OF_LITERALS))) {
            add_constraint(found, (PairConstraint){row->scope, index, {NONE, NONE}});
        }
    }
}

static int compare(i64 left, i64 right) {
    return (left > right) - (left < right);
}

static int by_pair(const void *a, const void *b) {
    const PairConstraint *left = a, *right = b;
    const i64 keys[][2] = {{left->scope.first, right->scope.first},
                           {left->scope.second, right->scope.second},
                           {left->row, right->row},
                           {left->items[0], right->items[0]},
                           {left->items[1], right->items[1]}};
    int order = 0;
    for (u32 i = 0; i < sizeof keys / sizeof *keys && !order; i++)
        order = compare(keys[i][0], keys[i][1]);
    return order;
}

// Compiles the constraints on the pair at `*next`, and moves on to the next pair.
static bool compile_pair(Engine *e, Draft *draft, PairConstraints found, size_t *next) {
    const PairConstraint *first = &found.items[*next];
    u32 count = 0;
    for (; *next < found.count && !memcmp(&found.items[*next].scope, &first->scope, sizeof(Scope));
         ++*next)
        count++;
    poll_stop(e);
    return compile_program(e, draft->program, first, count);
}

static bool fits(Engine *e, Draft *draft, PairConstraints found, u64 most_words, u64 deadline) {
    u64 words = 0, ticks = 0;
    for (size_t next = 0; next < found.count;) {
        const ValueList *x = &draft->lists[found.items[next].scope.first];
        const ValueList *y = &draft->lists[found.items[next].scope.second];
        if (compile_pair(e, draft, found, &next)) {
            words += x->count * y->words + y->count * x->words;
            ticks += draft->program->cost * x->count * y->count;
        }
        if (words > most_words || e->stats.ticks + ticks > deadline)
            return false;
    }
    return true;
}

static RelationArc new_arc(const Draft *draft, const Word *rows, u32 from, u32 to) {
    const ValueList *values = &draft->lists[to];
    u32 fewest = values->count;
    for (size_t value = 0; value < draft->lists[from].count; value++)
        fewest = (u32)min64(fewest, count_bits(rows + value * values->words, values->words));
    return (RelationArc){rows, from, to, draft->count, 0, values->count - fewest};
}

static void set_value(const Engine *e, const Draft *draft, u32 variable, i64 value) {
    Link link = link_of(model_of(e), (Term)e->network->terms[variable]);
    value -= link.offset;
    draft->program->all->values[link.parent] = link.scale == 1 ? value : value / link.scale;
}

static void tabulate_pair(Engine *e, Draft *draft, Scope scope) {
    const ValueList *x = &draft->lists[scope.first], *y = &draft->lists[scope.second];
    Word *forth = SCRATCH(e, Word, (size_t)x->count * y->words);
    Word *back = SCRATCH(e, Word, (size_t)y->count * x->words);
    for (u32 i = 0; i < x->count; i++) {
        set_value(e, draft, scope.first, x->values[i]);
        for (u32 j = 0; j < y->count; j++) {
            set_value(e, draft, scope.second, y->values[j]);
            if (run_program(e, draft->program)) {
                add_bit(forth + (size_t)i * y->words, j);
                add_bit(back + (size_t)j * x->words, i);
            }
        }
        poll_stop(e);
    }
    RelationArc *arcs = &draft->arcs[2 * (size_t)draft->count];
    arcs[0] = new_arc(draft, forth, scope.first, scope.second);
    arcs[1] = new_arc(draft, back, scope.second, scope.first);
    draft->is_indirect[draft->count] = draft->program->is_indirect;
    draft->count += arcs[0].most_conflicts > 0;
}

static int by_target_then_conflicts(const void *a, const void *b) {
    const RelationArc *left = a, *right = b;
    if (left->to != right->to)
        return compare(left->to, right->to);
    if (left->most_conflicts != right->most_conflicts)
        return compare(right->most_conflicts, left->most_conflicts);
    return compare(left->from, right->from);
}

static void *keep(Engine *e, const void *items, size_t count, size_t item_size) {
    return memcpy(allocate(e, count, item_size), items, count * item_size);
}

static Relations *keep_draft(Engine *e, const Draft *draft) {
    u32 arc_count = 2 * draft->count;
    Relations *all = ALLOCATE(e, Relations, 1);
    *all = (Relations){.lists = ALLOCATE(e, ValueList, e->network->variable_count),
                       .arcs = keep(e, draft->arcs, arc_count, sizeof(RelationArc)),
                       .count = draft->count,
                       .is_indirect = keep(e, draft->is_indirect, draft->count, sizeof(bool))};
    qsort(all->arcs, arc_count, sizeof(RelationArc), by_target_then_conflicts);
    u32 *places = SCRATCH(e, u32, arc_count);
    for (u32 index = 0; index < arc_count; index++) {
        RelationArc *arc = &all->arcs[index];
        ValueList *list = &all->lists[arc->to];
        if (!list->arc_count) {
            *list = draft->lists[arc->to];
            list->values = keep(e, list->values, list->count, sizeof(i64));
            list->first_arc = index;
        }
        list->arc_count++;
        arc->rows =
            keep(e, arc->rows, (size_t)draft->lists[arc->from].count * list->words, sizeof(Word));
        places[2 * arc->relation + (arc->from > arc->to)] = index;
    }
    for (RelationArc *arc = all->arcs; arc < all->arcs + arc_count; arc++)
        arc->reverse = places[2 * arc->relation + (arc->from < arc->to)];
    return all;
}

static Relations *recover(Engine *e, const RecoveryLimits *limits, Recovery *result) {
    u64 last_tick = deadline(e->stats.ticks, limits->ticks);
    Draft draft = {.lists = list_values(e, (u32)min64(limits->values, MAX_VALUES), result)};
    Dependencies all = find_dependencies(e, draft.lists);
    PairConstraints found = {0};
    find_constraints(&all, &found);
    if (found.count > MAX_RELATIONS)
        return NULL;
    found = (PairConstraints){SCRATCH(e, PairConstraint, found.count), 0};
    find_constraints(&all, &found);
    qsort(found.items, found.count, sizeof(PairConstraint), by_pair);
    e->stats.ticks += 20 * found.count;
    draft.program = new_program(e, &all);
    if (!fits(e, &draft, found, limits->words, last_tick))
        return NULL;
    draft.arcs = SCRATCH(e, RelationArc, 2 * found.count);
    draft.is_indirect = SCRATCH(e, bool, found.count);
    for (size_t next = 0; next < found.count;) {
        Scope scope = found.items[next].scope;
        if (compile_pair(e, &draft, found, &next))
            tabulate_pair(e, &draft, scope);
        if (e->stats.ticks > last_tick)
            return NULL;
    }
    return keep_draft(e, &draft);
}

Outcome engine_recover_relations(Engine *e, const RecoveryLimits *limits, Recovery *result) {
    ENTER(e);
    assert(!e->relations);
    settle_at_root(e);
    e->relations = recover(e, limits, result);
    release_arena(&e->context.scratch);
    result->too_large = !e->relations;
    if (e->relations) {
        result->relations = e->relations->count;
        result->has_triangles = find_triangles(e, limits->triangles);
    }
    return OUTCOME_OK;
}

void engine_describe_relations(const Engine *e, RelationSummary *summaries) {
    const Relations *all = e->relations;
    for (const RelationArc *arc = all->arcs; arc < all->arcs + 2 * (size_t)all->count; arc++) {
        if (arc->from > arc->to)
            continue;
        const u32 *starts = all->triangle_starts + arc->relation;
        summaries[arc->relation] =
            (RelationSummary){starts[1] - starts[0], all->is_indirect[arc->relation],
                              has_value_literals(e, e->network->variables[arc->from]) &&
                                  has_value_literals(e, e->network->variables[arc->to])};
    }
}
