#include "engine/core/clause.h"
#include "engine/core/edges.h"
#include "engine/core/propagator.h"
#include "engine/core/statements.h"

enum { LARGE_BOUND = 1 << 16 };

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
        u32 other = l->column_of[UNKNOWN_INTEGER][edge->target >> 1];
        bool is_known = other && other <= column && l->unknowns.items[other - 1].is_used;
        if (is_known || !given_literal(l, edge->enabled))
            continue;
        state_difference(l, view_of_var(source), edge->offset, view_of_var(edge->target),
                         AT_MOST_ZERO);
        end_statement(l);
    }
}

static void state_clause(Linearization *l, const Lit *literals, u32 count) {
    for (u32 i = 0; i < count; i++)
        provided(l, literal_atom(negate(literals[i])));
    end_statement(l);
}

// Each from the watch of its first literal, or of its lesser one.
static void visit_clauses(Linearization *l) {
    Engine *e = l->engine;
    for (Lit literal = 0; literal < 2 * e->bool_count && l->reach; literal++) {
        e->stats.ticks += 1 + e->watches[literal].size;
        VEC_EACH (watch, e->watches[literal]) {
            const Clause *clause =
                watch->clause == BINARY_CLAUSE ? NULL : clause_at(e, watch->clause);
            if (!clause && literal < watch->blocker)
                state_clause(l, (Lit[]){literal, watch->blocker}, 2);
            else if (clause && literal == clause->literals[0] && !clause->learnt)
                state_clause(l, clause->literals, clause->size);
        }
    }
}

static void state_bound(Linearization *l, Operand x, i64 bound, u32 needs) {
    given(l, ge_atom(x, bound));
    state_operand(l, -1, x);
    state_constant(l, bound);
    end_alternative(l, AT_MOST_ZERO);
    file_statement(l,
                   needs | (abs128(bound) < LARGE_BOUND ? NEEDS_SMALL_BOUND : NEEDS_LARGE_BOUND));
}

// The root's bound, the sign and the present bound: a refutation takes the first that will do.
static void state_bounds(Linearization *l, Operand x, u32 needs) {
    const Engine *e = l->engine;
    i64 root = is_literal(x) ? x.view.offset : root_lb(e, x.view), present = operand_lb(e, x);
    i64 sign = min64(present, 1);
    if (root > -VALUE_LIMIT)
        state_bound(l, x, root, needs);
    if (root < sign && 0 <= sign && sign < present)
        state_bound(l, x, sign, needs);
    if (root < present)
        state_bound(l, x, present, needs);
}

static void bound_unknown(Linearization *l, Unknown unknown) {
    const Engine *e = l->engine;
    Operand x = unknown.kind == UNKNOWN_LITERAL ? literal_operand(unknown.subject)
                                                : view_operand(view_of_var(unknown.subject));
    state_bounds(l, x, unknown.is_near ? 0 : NEEDS_FAR);
    state_bounds(l, operand_minus(x), unknown.is_near ? 0 : NEEDS_FAR);
    i128 width = (i128)operand_ub(e, x) - operand_lb(e, x);
    if (0 < width && width < FEW_VALUES)
        suggest_case(l, le_atom(x, operand_lb(e, x) + (i64)(width / 2)));
}

Vicinity survey_vicinity(Engine *e, Survey survey) {
    Linearization l = {.engine = e,
                       .found.open_case = literal_atom(LIT_TRUE),
                       .column_of = {SCRATCH(e, u32, e->int_count), SCRATCH(e, u32, e->bool_count)},
                       .seed_count = survey.seed_count,
                       .reach = survey.reach,
                       .takes_open_conditions = survey.is_thorough};
    bool *visited = SCRATCH(e, bool, e->propagators.size);
    e->stats.ticks += ((u64)e->int_count + e->bool_count + e->propagators.size) / 16;
    for (u32 i = 0; i < survey.seed_count; i++) {
        u32 column = column_for(&l, UNKNOWN_INTEGER, survey.seeds[i]);
        assert(column == i);
        l.unknowns.items[column].is_used = l.unknowns.items[column].is_near = true;
    }
    if (survey.is_thorough)
        visit_clauses(&l);
    for (u32 i = 0; i < l.unknowns.size && (i < survey.seed_count || l.reach); i++) {
        Unknown unknown = l.unknowns.items[i];
        if (unknown.kind != UNKNOWN_INTEGER || !unknown.is_used)
            continue;
        for (Var side = unknown.subject; side <= negate(unknown.subject); side++) {
            visit_edges(&l, side, i);
            visit_propagators(&l, lb_subscriptions(e, side), visited);
        }
        visit_propagators(&l, &integer_of(e, unknown.subject)->on_fixed, visited);
    }
    state_lemmas(&l);
    for (u32 i = 0; i < l.unknowns.size; i++)
        if (l.unknowns.items[i].is_used && l.unknowns.items[i].kind != UNKNOWN_FRESH)
            bound_unknown(&l, l.unknowns.items[i]);
    l.found.column_count = l.unknowns.size;
    return l.found;
}
