// Integers that are spelt as Booleans. The Booleans become the integer's own value literals, which
// the engine keeps in step with its bounds for free. There are two spellings:
//   - an exactly-one, and an equation between the integer and a weighted sum of its literals;
//   - a clause or an exactly-one, whose literals each imply another value of the integer.
#include "model/origins.h"
#include "presolve/value_literals.h"

enum { SMALLEST_GROUP = 3, MOST_LOOK_UPS = 4 };

typedef struct {
    ValueLiteral item;
    u32 next; // of the same literal; counted from 1
} Implication;

typedef struct {
    Presolver *presolver;
    VEC(Implication) implications;
    u32 *heads;     // per literal, counted from 1
    bool *is_taken; // per term: it is some integer's value literal
    i64 *weights;   // per term; zero between equations
    u32 *groups;    // per term: the last exactly-ones with it, each counted from 1
    VEC(ValueLiteral) spelling;
} Recogniser;

static void add_implication(Recogniser *r, ValueLiteral item) {
    SCRATCH_PUSH(r->presolver->model, r->implications, (Implication){item, r->heads[item.literal]});
    r->heads[item.literal] = r->implications.size;
    r->is_taken[term_of(item.literal)] |= item.is_exact;
}

// The latest one about this integer, or about any for NONE; null if there is none.
static const ValueLiteral *find_implication(Recogniser *r, Literal literal, Term integer) {
    for (u32 at = r->heads[literal], i = 0; at && i < MOST_LOOK_UPS; i++) {
        const Implication *implication = &r->implications.items[at - 1];
        r->presolver->model->ticks += 2;
        if (integer == NONE || implication->item.integer == integer)
            return &implication->item;
        at = implication->next;
    }
    return NULL;
}

// Direct ones, and those that pass through one binary clause to a value literal.
static void list_implications(Recogniser *r) {
    Model *m = r->presolver->model;
    ValueLiteral item;
    EACH_CONSTRAINT (index, m)
        if (read_value_literal(m, index, &item))
            add_implication(r, item);
    if (!r->implications.size)
        return;
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (c->kind != KIND_CLAUSE || c->count != 2 || !is_unconditional(c))
            continue;
        for (u32 side = 0; side < 2; side++) {
            Literal premise = negation(literals_of(m, c)[!side]);
            const ValueLiteral *known = find_implication(r, literals_of(m, c)[side], NONE);
            if (known && known->is_exact && !r->is_taken[term_of(premise)])
                add_implication(
                    r, (ValueLiteral){known->value, known->integer, premise, index, false});
        }
    }
}

// The spelling's values are distinct, and the group says that one of its literals is true.
static void adopt_spelling(Recogniser *r, u32 group, u32 origin) {
    Model *m = r->presolver->model;
    Term integer = r->spelling.items[0].integer;
    remove_constraint(r->presolver, constraint_at(m, group), FOUND_ENCODING);
    origin = join_origins(m, origin, m->origin);
    VEC(Range) values = {0};
    VEC_EACH (item, r->spelling) {
        if (values.size && VEC_LAST(values).high + 1 == item->value)
            VEC_LAST(values).high++;
        else
            SCRATCH_PUSH(m, values, (Range){item->value, item->value});
        if (item->is_exact)
            continue;
        // The implication stays, for the passes on duplicates and equivalences to find.
        m->origin = join_origins(m, origin, constraint_at(m, item->constraint)->origin);
        enforce(append_linear(m, &(WeightedTerm){1, integer}, 1, EQUAL, item->value), item->literal,
                true);
        r->is_taken[term_of(item->literal)] = true;
    }
    m->origin = origin;
    u32 set = append_set(m, (Ranges){values.items, values.size});
    append_call(m, KIND_MEMBER, (Argument[]){as_term(integer), as_set(set)}, 2);
}

static void try_implications(Recogniser *r, u32 group) {
    Model *m = r->presolver->model;
    const Constraint *c = constraint_at(m, group);
    Term integer = NONE;
    bool is_news = false;
    r->spelling.size = 0;
    for (u32 i = 0; i < c->count; i++) {
        const ValueLiteral *item = find_implication(r, literals_of(m, c)[i], integer);
        if (!item)
            return;
        integer = item->integer;
        is_news |= !item->is_exact;
        SCRATCH_PUSH(m, r->spelling, *item);
    }
    if (is_news && have_distinct_values(m, r->spelling.items, c->count))
        adopt_spelling(r, group, NONE);
}

// The equation's one integer, if it has a unit weight and only free Booleans beside it.
static const WeightedTerm *find_spelt_integer(const Recogniser *r, const Constraint *c) {
    const Model *m = r->presolver->model;
    const WeightedTerm *terms = weighted_terms_of(m, c), *integer = NULL;
    for (u32 i = 0; i < c->count; i++) {
        bool is_literal = is_boolean(m, terms[i].term);
        if (is_literal ? r->is_taken[terms[i].term] : integer || abs128(terms[i].weight) != 1)
            return NULL;
        integer = is_literal ? integer : &terms[i];
    }
    return integer && is_tame(m, c) ? integer : NULL;
}

// Fills in the integer's value under each literal of the group. False if that leaves out one of the
// equation's Booleans, or two values are the same.
static bool spell_equation(Recogniser *r, u32 equation, WeightedTerm integer,
                           const Constraint *group) {
    Model *m = r->presolver->model;
    const Constraint *c = constraint_at(m, equation);
    // Only one literal can have the weight zero.
    if (group->is_removed || group->count > c->count)
        return false;
    const Literal *literals = literals_of(m, group);
    for (u32 i = 0; i < c->count; i++)
        r->weights[weighted_terms_of(m, c)[i].term] = weighted_terms_of(m, c)[i].weight;
    i64 rest = c->bound; // for the integer, while every literal is false
    u32 shared = 0;
    for (u32 i = 0; i < group->count; i++) {
        shared += r->weights[term_of(literals[i])] != 0;
        rest -= is_negative(literals[i]) ? r->weights[term_of(literals[i])] : 0;
    }
    r->spelling.size = 0;
    for (u32 i = 0; i < group->count; i++) {
        i64 step = r->weights[term_of(literals[i])] * (is_negative(literals[i]) ? -1 : 1);
        SCRATCH_PUSH(m, r->spelling,
                     (ValueLiteral){integer.weight * (rest - step), integer.term, literals[i],
                                    equation, false});
    }
    for (u32 i = 0; i < c->count; i++)
        r->weights[weighted_terms_of(m, c)[i].term] = 0;
    m->ticks += 4 * (u64)c->count;
    return shared + 1 == c->count && have_distinct_values(m, r->spelling.items, group->count);
}

static void try_equation(Recogniser *r, u32 equation) {
    Model *m = r->presolver->model;
    Constraint *c = constraint_at(m, equation);
    const WeightedTerm *terms = weighted_terms_of(m, c), *integer = find_spelt_integer(r, c);
    m->ticks += c->count;
    if (!integer)
        return;
    const u32 *groups = r->groups + (size_t)MOST_LOOK_UPS * terms[integer == terms].term;
    for (u32 i = 0; i < MOST_LOOK_UPS && groups[i]; i++) {
        if (spell_equation(r, equation, *integer, constraint_at(m, groups[i] - 1))) {
            c->is_removed = true;
            adopt_spelling(r, groups[i] - 1, c->origin);
            return;
        }
    }
}

static void note_group(Recogniser *r, u32 index) {
    Model *m = r->presolver->model;
    if (!r->groups) {
        r->groups = SCRATCH(m, u32, (size_t)MOST_LOOK_UPS * m->terms.size);
        r->weights = SCRATCH(m, i64, m->terms.size);
    }
    EACH_TERM (term, m, constraint_at(m, index)) {
        u32 *groups = r->groups + (size_t)MOST_LOOK_UPS * term;
        memmove(groups + 1, groups, (MOST_LOOK_UPS - 1) * sizeof(u32));
        groups[0] = index + 1;
        m->ticks += 2;
    }
}

void recognise_encodings(Presolver *p) {
    Model *m = p->model;
    Recogniser r = {.presolver = p,
                    .heads = SCRATCH(m, u32, 2 * (size_t)m->terms.size),
                    .is_taken = SCRATCH(m, bool, m->terms.size)};
    list_implications(&r);
    m->ticks += m->terms.size + 4 * (u64)m->constraints.size;
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (!is_unconditional(c) || c->count < SMALLEST_GROUP)
            continue;
        if (c->kind == KIND_EXACTLY_ONE)
            note_group(&r, index);
        if ((c->kind == KIND_EXACTLY_ONE || c->kind == KIND_CLAUSE) && !is_out_of_ticks(p))
            try_implications(&r, index);
    }
    if (!r.groups)
        return;
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (is_equation(c) && c->count >= SMALLEST_GROUP && !is_out_of_ticks(p))
            try_equation(&r, index);
    }
}
