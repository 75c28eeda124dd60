#include "engine/core/vicinity.h"

#include <stdlib.h>

#include "engine/core/edges.h"
#include "engine/core/propagator.h"

enum {
    FEW_VALUES = 64, // are tried one by one
    LONG_SUM = 16    // terms; a longer one keeps only its wide variables
};

typedef struct {
    u32 subject; // a positive Var or Lit
    bool is_literal, is_used, is_near;
} Column;

typedef struct {
    i128 coefficient;
    Operand x; // with no scale or offset
} DraftTerm;

struct Linearization {
    Engine *engine;
    Vicinity found;
    VEC(Column) columns;
    u32 *column_of[2]; // plus one: per integer, and per Boolean
    u32 seed_count, reach;
    // The statement in the making.
    VEC(DraftTerm) terms;
    i128 constant;
    VEC(Alternative) alternatives;
    u32 first_condition;
    bool is_too_large;
};

static bool has_few_values(const Engine *e, Var x) {
    return (i128)var_root_ub(e, x) - var_root_lb(e, x) < FEW_VALUES;
}

static bool is_undecided(const Engine *e, Atom atom) {
    return !atom_is_true(e, atom) && !atom_is_true(e, negate_atom(atom));
}

void given(Linearization *l, Atom condition) {
    assert(atom_is_true(l->engine, condition));
    SCRATCH_PUSH(l->engine, l->found.conditions, condition);
}

void suggest_case(Linearization *l, Atom atom) {
    if (is_undecided(l->engine, atom) && !is_undecided(l->engine, l->found.open_case))
        l->found.open_case = atom;
}

bool given_literal(Linearization *l, Lit literal) {
    suggest_case(l, literal_atom(negate(literal)));
    if (is_true(l->engine, literal))
        given(l, literal_atom(literal));
    return is_true(l->engine, literal);
}

bool is_stated(const Linearization *l, View x) {
    return l->column_of[0][x.var >> 1];
}

void state_product(Linearization *l, i128 a, i128 b) {
    l->is_too_large |= !add_checked_product(&l->constant, a, b);
}

void state_operand(Linearization *l, i128 coefficient, Operand x) {
    state_product(l, coefficient, x.view.offset);
    DraftTerm term = {0, {view_of_var(x.view.var), x.literal}};
    l->is_too_large |= !add_checked_product(&term.coefficient, coefficient, x.view.scale) ||
                       abs128(term.coefficient) > INT64_MAX;
    if (!l->is_too_large && (is_literal(x) || x.view.var >> 1 != VAR_ZERO))
        SCRATCH_PUSH(l->engine, l->terms, term);
}

static u32 column_for(Linearization *l, u32 subject, bool is_literal) {
    u32 *known = &l->column_of[is_literal][subject >> 1];
    if (!*known) {
        SCRATCH_PUSH(l->engine, l->columns, (Column){subject & ~1U, is_literal, false, false});
        *known = l->columns.size;
    }
    return *known - 1;
}

// In an inequality, a term that cannot creep may stand at its least value.
static bool fold_term(Linearization *l, DraftTerm term) {
    const Engine *e = l->engine;
    Operand x = term.coefficient < 0 ? operand_minus(term.x) : term.x;
    if (!is_literal(x) && !has_few_values(e, x.view.var))
        return false;
    given(l, ge_atom(x, operand_lb(e, x)));
    state_product(l, abs128(term.coefficient), operand_lb(e, x));
    return true;
}

static int by_column(const void *a, const void *b) {
    const WideMonomial *left = a, *right = b;
    return (left->column > right->column) - (left->column < right->column);
}

// Over the columns, each once and in rising order. Returns their number.
static u32 collect_terms(Linearization *l, bool folds, WideMonomial *terms) {
    u32 count = 0, distinct = 0;
    VEC_EACH (term, l->terms) {
        if (folds && fold_term(l, *term))
            continue;
        bool of_literal = is_literal(term->x);
        u32 subject = of_literal ? term->x.literal : term->x.view.var;
        if (of_literal && (subject & 1))
            state_constant(l, term->coefficient);
        terms[count++] = (WideMonomial){subject & 1 ? -term->coefficient : term->coefficient,
                                        column_for(l, subject, of_literal)};
    }
    qsort(terms, count, sizeof(WideMonomial), by_column);
    for (u32 i = 0; i < count; i++) {
        if (distinct && terms[distinct - 1].column == terms[i].column)
            terms[distinct - 1].coefficient += terms[i].coefficient;
        else
            terms[distinct++] = terms[i];
    }
    return distinct;
}

void end_alternative(Linearization *l, SumIs relation) {
    Engine *e = l->engine;
    WideMonomial *terms = SCRATCH(e, WideMonomial, l->terms.size);
    u32 count = collect_terms(l, relation == AT_MOST_ZERO && l->terms.size > LONG_SUM, terms);
    Alternative alternative = {0};
    for (u32 side = 0; side <= (relation == EXACTLY_ZERO) && !l->is_too_large; side++) {
        alternative.rows[side] =
            new_integer_row(e, terms, count, side ? -l->constant : l->constant);
        if (alternative.rows[side])
            alternative.rows[side]->premise = l->found.premises.size;
        l->is_too_large = !alternative.rows[side];
        for (u32 i = 0; i < count; i++)
            terms[i].coefficient = -terms[i].coefficient;
    }
    SCRATCH_PUSH(e, l->alternatives, alternative);
    e->stats.ticks += 2 * (u64)l->terms.size;
    l->terms.size = 0;
    l->constant = 0;
}

static bool links_seeds(const Linearization *l) {
    VEC_EACH (alternative, l->alternatives)
        if (alternative->rows[0]->count > 1 &&
            alternative->rows[0]->terms[1].column < l->seed_count)
            return true;
    return false;
}

static bool is_general(const Engine *e, Atom condition) {
    return !condition.is_bound || condition.bound <= var_root_lb(e, condition.subject) ||
           abs128(condition.bound) <= 1 || has_few_values(e, condition.subject);
}

static void keep_statement(Linearization *l, bool is_near) {
    Engine *e = l->engine;
    Vicinity *found = &l->found;
    Provenance provenance = {l->first_condition, found->conditions.size - l->first_condition,
                             is_near, true};
    for (u32 i = l->first_condition; i < found->conditions.size; i++)
        provenance.is_general &= is_general(e, found->conditions.items[i]);
    Alternative *alternatives = SCRATCH(e, Alternative, l->alternatives.size);
    for (u32 i = 0; i < l->alternatives.size; i++) {
        alternatives[i] = l->alternatives.items[i];
        const IntegerRow *row = alternatives[i].rows[0];
        for (u32 j = 0; j < row->count; j++) {
            l->columns.items[row->terms[j].column].is_used = true;
            l->columns.items[row->terms[j].column].is_near |= is_near;
        }
    }
    SCRATCH_PUSH(e, found->premises, (Premise){alternatives, l->alternatives.size, 0, false});
    SCRATCH_PUSH(e, found->provenances, provenance);
    l->first_condition = found->conditions.size;
}

static void clear_statement(Linearization *l) {
    l->found.conditions.size = l->first_condition;
    l->alternatives.size = 0;
    l->is_too_large = false;
}

void end_statement(Linearization *l) {
    assert(!l->terms.size);
    if (l->alternatives.size && !l->is_too_large) {
        bool is_near = links_seeds(l);
        if (is_near || l->reach)
            keep_statement(l, is_near);
        l->reach -= !is_near && l->reach;
    }
    clear_statement(l);
}

static void visit_propagators(Linearization *l, const Subscriptions *subscriptions, bool *visited) {
    l->engine->stats.ticks += subscriptions->size;
    VEC_EACH (subscription, *subscriptions) {
        const Propagator *propagator = subscription->propagator;
        if (propagator->type->linearize && !visited[propagator->id])
            propagator->type->linearize(l->engine, propagator, l);
        visited[propagator->id] = true;
    }
}

// An edge is stored with both of its ends, and is taken from the one that comes first.
static void visit_edges(Linearization *l, Var source, u32 column) {
    l->engine->stats.ticks += edges_from(l->engine, source)->size;
    VEC_EACH (edge, *edges_from(l->engine, source)) {
        u32 other = l->column_of[0][edge->target >> 1];
        bool is_known = other && other <= column && l->columns.items[other - 1].is_used;
        if (is_known || !given_literal(l, edge->enabled))
            continue;
        state_difference(l, view_of_var(source), edge->offset, view_of_var(edge->target),
                         AT_MOST_ZERO);
        end_statement(l);
    }
}

static void state_bound(Linearization *l, Operand x, i64 bound, bool is_near) {
    given(l, ge_atom(x, bound));
    state_operand(l, -1, x);
    state_constant(l, bound);
    end_alternative(l, AT_MOST_ZERO);
    keep_statement(l, is_near);
    clear_statement(l);
}

// The root's bound, the sign and the present bound: a refutation takes the first that will do.
static void state_bounds(Linearization *l, Operand x, bool is_near) {
    const Engine *e = l->engine;
    i64 root = is_literal(x) ? x.view.offset : root_lb(e, x.view), present = operand_lb(e, x);
    i64 sign = min64(present, 1);
    if (root > -VALUE_LIMIT)
        state_bound(l, x, root, is_near);
    if (root < sign && 0 <= sign && sign < present)
        state_bound(l, x, sign, is_near);
    if (root < present)
        state_bound(l, x, present, is_near);
}

static void bound_column(Linearization *l, Column column) {
    const Engine *e = l->engine;
    Operand x = column.is_literal ? literal_operand(column.subject)
                                  : view_operand(view_of_var(column.subject));
    state_bounds(l, x, column.is_near);
    state_bounds(l, operand_minus(x), column.is_near);
    i128 width = (i128)operand_ub(e, x) - operand_lb(e, x);
    if (0 < width && width < FEW_VALUES)
        suggest_case(l, le_atom(x, operand_lb(e, x) + (i64)(width / 2)));
}

Vicinity survey_vicinity(Engine *e, const Var *seeds, u32 count, u32 reach) {
    Linearization l = {.engine = e,
                       .found.open_case = literal_atom(LIT_TRUE),
                       .column_of = {SCRATCH(e, u32, e->int_count), SCRATCH(e, u32, e->bool_count)},
                       .seed_count = count,
                       .reach = reach};
    bool *visited = SCRATCH(e, bool, e->propagators.size);
    e->stats.ticks += ((u64)e->int_count + e->bool_count + e->propagators.size) / 16;
    for (u32 i = 0; i < count; i++) {
        u32 column = column_for(&l, seeds[i], false);
        assert(column == i);
        l.columns.items[column].is_used = l.columns.items[column].is_near = true;
    }
    for (u32 i = 0; i < l.columns.size && (i < count || l.reach); i++) {
        Column column = l.columns.items[i];
        if (column.is_literal || !column.is_used)
            continue;
        for (Var side = column.subject; side <= negate(column.subject); side++) {
            visit_edges(&l, side, i);
            visit_propagators(&l, lb_subscriptions(e, side), visited);
        }
        visit_propagators(&l, &integer_of(e, column.subject)->on_fixed, visited);
    }
    for (u32 i = 0; i < l.columns.size; i++)
        if (l.columns.items[i].is_used)
            bound_column(&l, l.columns.items[i]);
    l.found.column_count = l.columns.size;
    return l.found;
}
