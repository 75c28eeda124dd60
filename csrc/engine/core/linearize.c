#include <stdlib.h>

#include "engine/core/statements.h"

enum { LONG_SUM = 16 }; // terms; a longer one keeps only its wide variables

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
    const Engine *e = l->engine;
    suggest_case(l, literal_atom(negate(literal)));
    bool applies = is_true(e, literal) || (l->takes_open_conditions && !is_false(e, literal));
    if (applies)
        provided(l, literal_atom(literal));
    return applies;
}

bool is_stated(const Linearization *l, View x) {
    return l->column_of[UNKNOWN_INTEGER][x.var >> 1];
}

void state_product(Linearization *l, i128 a, i128 b) {
    l->is_void |= !add_checked_product(&l->constant, a, b);
}

void state_operand(Linearization *l, i128 coefficient, Operand x) {
    state_product(l, coefficient, x.view.offset);
    DraftTerm term = {0, {view_of_var(x.view.var), x.literal}, NONE};
    l->is_void |= !add_checked_product(&term.coefficient, coefficient, x.view.scale) ||
                  abs128(term.coefficient) > INT64_MAX;
    if (!l->is_void && (is_literal(x) || x.view.var >> 1 != VAR_ZERO))
        SCRATCH_PUSH(l->engine, l->terms, term);
}

u32 column_for(Linearization *l, UnknownKind kind, u32 subject) {
    u32 *known = &l->column_of[kind][subject >> 1];
    if (!*known) {
        SCRATCH_PUSH(l->engine, l->unknowns, (Unknown){kind, subject & ~1U, false, false});
        *known = l->unknowns.size;
    }
    return *known - 1;
}

u32 fresh_column(Linearization *l) {
    SCRATCH_PUSH(l->engine, l->unknowns, (Unknown){.kind = UNKNOWN_FRESH});
    return l->unknowns.size - 1;
}

void state_column(Linearization *l, i128 coefficient, u32 column) {
    SCRATCH_PUSH(l->engine, l->terms, (DraftTerm){.coefficient = coefficient, .column = column});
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
        if (term->column != NONE) {
            terms[count++] = (WideMonomial){term->coefficient, term->column};
            continue;
        }
        if (folds && fold_term(l, *term))
            continue;
        bool of_literal = is_literal(term->x);
        u32 subject = of_literal ? term->x.literal : term->x.view.var;
        if (of_literal && (subject & 1))
            state_constant(l, term->coefficient);
        terms[count++] =
            (WideMonomial){subject & 1 ? -term->coefficient : term->coefficient,
                           column_for(l, of_literal ? UNKNOWN_LITERAL : UNKNOWN_INTEGER, subject)};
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
    for (u32 side = 0; side <= (relation == EXACTLY_ZERO) && !l->is_void; side++) {
        alternative.rows[side] =
            new_integer_row(e, terms, count, side ? -l->constant : l->constant);
        if (alternative.rows[side])
            alternative.rows[side]->premise = l->found.premises.size;
        l->is_void = !alternative.rows[side];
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

static void keep_statement(Linearization *l, u32 needs) {
    Engine *e = l->engine;
    Vicinity *found = &l->found;
    Provenance provenance = {l->first_condition, found->conditions.size - l->first_condition,
                             needs};
    for (u32 i = l->first_condition; i < found->conditions.size; i++)
        provenance.needs |= is_general(e, found->conditions.items[i]) ? 0 : NEEDS_PARTICULAR;
    Alternative *alternatives = SCRATCH(e, Alternative, l->alternatives.size);
    for (u32 i = 0; i < l->alternatives.size; i++) {
        alternatives[i] = l->alternatives.items[i];
        const IntegerRow *row = alternatives[i].rows[0];
        for (u32 j = 0; j < row->count; j++) {
            l->unknowns.items[row->terms[j].column].is_used = true;
            l->unknowns.items[row->terms[j].column].is_near |= !(needs & NEEDS_FAR);
        }
    }
    SCRATCH_PUSH(e, found->premises, (Premise){alternatives, l->alternatives.size, 0, false});
    SCRATCH_PUSH(e, found->provenances, provenance);
    l->first_condition = found->conditions.size;
}

void file_statement(Linearization *l, u32 needs) {
    assert(!l->terms.size);
    if (l->alternatives.size && !l->is_void)
        keep_statement(l, needs);
    l->found.conditions.size = l->first_condition;
    l->alternatives.size = 0;
    l->is_void = false;
}

void end_statement(Linearization *l) {
    bool is_near = !l->is_void && links_seeds(l);
    l->is_void |= !is_near && !l->reach;
    l->reach -= !is_near && l->reach;
    file_statement(l, is_near ? 0 : NEEDS_FAR);
}

// A literal that speaks of an integer is stated in its terms.
void state_atom(Linearization *l, Atom atom) {
    const Engine *e = l->engine;
    if (!atom.is_bound && !has_role(e, atom.subject, ROLE_BOUND | ROLE_EQUALS | ROLE_DIFFERS)) {
        state_operand(l, -1, literal_operand(atom.subject));
        state_constant(l, 1);
        end_alternative(l, AT_MOST_ZERO);
        return;
    }
    Meaning meaning =
        atom.is_bound ? (Meaning){atom.bound, atom.subject, 0} : meaning_of(e, atom.subject);
    View x = view_of_var(meaning.var), value = constant_view(meaning.value);
    if (atom.is_bound || has_role(e, atom.subject, ROLE_BOUND)) {
        state_difference(l, value, 0, x, AT_MOST_ZERO);
    } else if (has_role(e, atom.subject, ROLE_EQUALS)) {
        state_difference(l, value, 0, x, EXACTLY_ZERO);
    } else {
        state_difference(l, value, 1, x, AT_MOST_ZERO);
        state_difference(l, x, 1, value, AT_MOST_ZERO);
    }
}

void provided(Linearization *l, Atom atom) {
    if (atom_is_true(l->engine, atom))
        given(l, atom);
    else if (is_undecided(l->engine, atom))
        state_atom(l, negate_atom(atom));
    else
        l->is_void = true;
}

void note_product(Linearization *l, View x, View y, View result) {
    SCRATCH_PUSH(l->engine, l->products, (Product){{x, y}, result});
}
