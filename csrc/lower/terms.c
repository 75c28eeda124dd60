#include "lower/terms.h"

#include "engine/core/clause.h"
#include "engine/core/variables.h"

void declare_terms(Engine *e, const Model *m) {
    size_t count = m->terms.size;
    e->terms = ALLOCATE(e, Terms, 1);
    e->terms->model = m;
    e->terms->roots = memset(ALLOCATE(e, Realization, count), 0xff, count * sizeof(Realization));
    for (Term term = 0; term < count; term++) {
        if (is_variable(m, term) && m->terms.items[term].holes != NONE) {
            restrict_operand(e, term_operand(e, term), set_at(m, m->terms.items[term].holes));
            release_scratch(e);
            poll_stop(e);
        }
    }
}

static bool has_two_values(const TermRecord *root) {
    return root->lower + 1 == root->upper && abs128(root->lower) <= AFFINE_LIMIT;
}

static bool is_realized(const Engine *e, Term root) {
    Realization realization = e->terms->roots[root];
    return realization.literal != NONE || realization.var != NONE ||
           !is_variable(model_of(e), root);
}

Operand realized_operand(const Engine *e, Term term) {
    Link link = link_of(model_of(e), term);
    assert(is_realized(e, link.parent));
    const TermRecord *root = &model_of(e)->terms.items[link.parent];
    if (root->lower == root->upper || root->is_eliminated)
        return view_operand(
            constant_view(root->is_eliminated ? 0 : link.scale * root->lower + link.offset));
    Realization realization = e->terms->roots[link.parent];
    bool flips = link.scale < 0;
    i64 scale = flips ? -(i64)link.scale : link.scale;
    if (realization.literal == NONE)
        return view_operand((View){scale, link.offset, realization.var ^ flips});
    i64 least = link.scale * (flips ? root->upper : root->lower) + link.offset;
    return (Operand){{scale, least, VAR_ZERO}, realization.literal ^ flips};
}

static void realize(Engine *e, Term root) {
    const TermRecord *record = &model_of(e)->terms.items[root];
    if (is_realized(e, root))
        return;
    if (has_two_values(record))
        e->terms->roots[root].literal = new_literal(e);
    else
        e->terms->roots[root].var = new_variable(e, record->lower, record->upper);
}

Operand term_operand(Engine *e, Term term) {
    require(e, !root_record(model_of(e), term)->is_eliminated);
    realize(e, root_of(model_of(e), term));
    return realized_operand(e, term);
}

View term_view(Engine *e, Term term) {
    Operand x = term_operand(e, term);
    if (abs128(x.view.offset) >= VALUE_LIMIT)
        refuse(e, "a value lies at the very end of the 64-bit range");
    if (!is_literal(x))
        return x.view;
    if (operand_is_fixed(e, x))
        return constant_view(operand_lb(e, x));
    Realization *root = &e->terms->roots[root_of(model_of(e), term)];
    if (root->var == NONE)
        root->var = variable_of_literal(e, root->literal);
    if (x.literal == root->literal)
        return (View){x.view.scale, x.view.offset, root->var};
    return (View){x.view.scale, x.view.offset + x.view.scale, negate(root->var)};
}

Lit term_literal(Engine *e, Term term) {
    Operand x = term_operand(e, term);
    return is_literal(x) ? x.literal : ge_literal(e, x.view, 1);
}

void define_literal(Engine *e, Literal defined, Lit literal) {
    defined = root_literal(model_of(e), defined);
    if (is_realized(e, term_of(defined)))
        add_equivalence(e, lowered_literal(e, defined), literal);
    else
        e->terms->roots[term_of(defined)].literal = literal ^ is_negative(defined);
}

void realize_terms(Engine *e) {
    for (Term term = 0; term < model_of(e)->terms.size; term++) {
        realize(e, root_of(model_of(e), term));
        name_operand(e, realized_operand(e, term));
    }
    close_solution_terms(e);
}
