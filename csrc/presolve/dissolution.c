// An integer that is used only through its value literals gives way to them: at most one is true,
// and exactly one if each value has a literal. The engine is spared its bounds.
#include "model/origins.h"
#include "model/postsolve.h"
#include "presolve/value_literals.h"

// The least value without a literal, or INT64_MAX. The items are sorted, and in the domain.
static i64 spare_value(const Model *m, Term integer, const ValueLiteral *items, u32 count) {
    i64 value = term_min(m, integer);
    for (u32 i = 0; i < count && items[i].value == value; i++)
        value = term_next_value(m, integer, value + 1);
    return value;
}

static void dissolve(Presolver *p, Term integer, const ValueLiteral *items, u32 count) {
    Model *m = p->model;
    i64 spare = spare_value(m, integer, items, count);
    i64 base = spare == INT64_MAX ? 0 : spare, bound = base;
    // For postsolve: integer = base + the sum of (value - base) * literal.
    WeightedTerm *terms = SCRATCH(m, WeightedTerm, (size_t)count + 1);
    Literal *literals = SCRATCH(m, Literal, count);
    m->origin = NONE;
    for (u32 i = 0; i < count; i++) {
        i64 step = items[i].value - base;
        literals[i] = items[i].literal;
        terms[i] = (WeightedTerm){is_negative(literals[i]) ? step : -step, term_of(literals[i])};
        bound += is_negative(literals[i]) ? step : 0;
        Constraint *source = constraint_at(m, items[i].constraint);
        source->is_removed = true;
        m->origin = join_origins(m, m->origin, source->origin);
    }
    terms[count] = (WeightedTerm){1, integer};
    append_linear(m, terms, count + 1, EQUAL, bound);
    eliminate_defined(m, m->constraints.size - 1, integer);
    append_literals(m, spare == INT64_MAX ? KIND_EXACTLY_ONE : KIND_AT_MOST_ONE, literals, count);
    record(p, DISSOLVED_INTEGER);
}

static bool is_candidate(const Model *m, Term term) {
    return may_eliminate(m, term) && !is_boolean(m, term) && term_min(m, term) >= -AFFINE_LIMIT &&
           term_max(m, term) <= AFFINE_LIMIT;
}

void dissolve_integers(Presolver *p) {
    Model *m = p->model;
    u32 terms = m->terms.size;
    Uses uses = list_uses(m, &m->context);
    m->ticks += 2 * (u64)terms + 2 * (u64)uses.starts[terms];
    VEC(ValueLiteral) items = {0};
    for (Term integer = 0; integer < terms; integer++) {
        if (!use_count(&uses, integer) || !is_candidate(m, integer) || is_out_of_ticks(p))
            continue;
        items.size = 0;
        EACH_USE (index, &uses, integer) {
            ValueLiteral item;
            if (!read_value_literal(m, index, &item) || !item.is_exact ||
                !term_contains(m, integer, item.value))
                break;
            SCRATCH_PUSH(m, items, item);
        }
        if (items.size == use_count(&uses, integer) &&
            have_distinct_values(m, items.items, items.size))
            dissolve(p, integer, items.items, items.size);
    }
}
