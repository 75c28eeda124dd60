#include "lower/terms.h"

#include "engine/core/clause.h"
#include "engine/core/variables.h"

// Within it, scales fit in 32 bits and offsets in 62, however links are chained.
static const i64 AFFINE_LIMIT = ((i64)1 << 30) - 1;

void declare_terms(Engine *e, const TermTable *table) {
    Terms *terms = e->terms = ALLOCATE(e, Terms, 1);
    terms->table = *table;
    terms->links = ALLOCATE(e, Link, table->count);
    terms->roots = ALLOCATE(e, Root, table->count);
    for (i32 term = 0; term < (i32)table->count; term++) {
        Root root = {table->lower[term], table->upper[term], NONE, NONE};
        if (is_set_term(e, term))
            root.lower = root.upper = 0;
        if (root.lower > root.upper)
            exhaust(e);
        if (root.lower < root.upper) {
            if (root.lower >= VALUE_LIMIT || root.upper <= -VALUE_LIMIT)
                refuse(e, "a domain lies at the very end of the 64-bit range");
            root.lower = max64(root.lower, -VALUE_LIMIT);
            root.upper = min64(root.upper, VALUE_LIMIT);
        }
        terms->links[term] = (Link){0, 1, term};
        terms->roots[term] = root;
    }
}

// With path halving.
static Link link_to_root(Terms *terms, i32 term) {
    Link total = {0, 1, term};
    for (Link *link; (link = &terms->links[total.parent])->parent != total.parent;) {
        Link above = terms->links[link->parent];
        *link = (Link){link->scale * above.offset + link->offset, link->scale * above.scale,
                       above.parent};
        total = (Link){total.scale * link->offset + total.offset, total.scale * link->scale,
                       link->parent};
    }
    return total;
}

static bool within_affine_limit(i128 value) {
    return abs128(value) <= AFFINE_LIMIT;
}

// child = scale * parent + offset, for two roots.
static void attach(Terms *terms, i32 child, i128 scale, i32 parent, i128 offset) {
    bool is_copy = abs128(scale) == 1 && offset == 0;
    if (!within_affine_limit(scale) || abs128(offset) > NARROW_LIMIT)
        return;
    Root *root = &terms->roots[parent];
    i128 low = terms->roots[child].lower - offset;
    i128 high = terms->roots[child].upper - offset;
    i128 lower = max128(root->lower, ceil_div(scale > 0 ? low : -high, abs128(scale)));
    i128 upper = min128(root->upper, floor_div(scale > 0 ? high : -low, abs128(scale)));
    bool is_small = within_affine_limit(lower) && within_affine_limit(upper) &&
                    within_affine_limit(scale * lower + offset) &&
                    within_affine_limit(scale * upper + offset);
    if (lower >= upper || !(is_small || is_copy))
        return;
    root->lower = (i64)lower;
    root->upper = (i64)upper;
    terms->links[child] = (Link){(i64)offset, (i32)scale, parent};
}

void unify_terms(Engine *e, i64 a, i32 x, i64 b, i32 y, i64 c) {
    Terms *terms = e->terms;
    if (terms->sealed || !a || !b || !within_affine_limit(a) || !within_affine_limit(b))
        return;
    // Two views that meet in a constraint add inference. bool2int is only a change of type.
    if (!e->settings.simplify && terms->table.kind[x] == terms->table.kind[y])
        return;
    Link left = link_to_root(terms, x);
    Link right = link_to_root(terms, y);
    const Root *roots = terms->roots;
    if (left.parent == right.parent || roots[left.parent].lower == roots[left.parent].upper ||
        roots[right.parent].lower == roots[right.parent].upper)
        return;
    i128 p = (i128)a * left.scale;
    i128 q = (i128)b * right.scale;
    i128 rest = c - (i128)a * left.offset - (i128)b * right.offset;
    // Of two that could be the root, the earlier one is more likely the modeller's own.
    bool left_can = q % p == 0 && rest % p == 0;
    bool right_can = p % q == 0 && rest % q == 0;
    if (left_can && (!right_can || left.parent > right.parent))
        attach(terms, left.parent, -q / p, right.parent, rest / p);
    else if (right_can)
        attach(terms, right.parent, -p / q, left.parent, rest / q);
}

Link resolve_term(Engine *e, i32 term) {
    Link link = link_to_root(e->terms, term);
    const Root *root = &e->terms->roots[link.parent];
    return root->lower == root->upper ? (Link){link.scale * root->lower + link.offset, 0, 0} : link;
}

bool are_equal_terms(Engine *e, i32 x, i32 y, bool opposite) {
    Link left = resolve_term(e, x);
    Link right = resolve_term(e, y);
    if (opposite)
        right = (Link){1 - right.offset, -right.scale, right.parent};
    return left.parent == right.parent && left.scale == right.scale && left.offset == right.offset;
}

static void fix_boolean(Engine *e, Link boolean, bool value) {
    Root *root = &e->terms->roots[boolean.parent];
    root->lower = root->upper = (value - boolean.offset) / boolean.scale;
}

bool equate_terms(Engine *e, i32 x, i32 y, bool opposite) {
    Link left = resolve_term(e, x);
    Link right = resolve_term(e, y);
    bool is_boolean = e->terms->table.kind[x] == KIND_BOOL;
    if (is_boolean && are_equal_terms(e, x, y, !opposite))
        exhaust(e);
    if (!is_boolean || !left.scale == !right.scale)
        unify_terms(e, 1, x, opposite ? 1 : -1, y, opposite);
    else if (left.scale)
        fix_boolean(e, left, right.offset != opposite);
    else
        fix_boolean(e, right, left.offset != opposite);
    return are_equal_terms(e, x, y, opposite);
}

i32 add_terms(Engine *e, u32 count) {
    Terms *terms = e->terms;
    size_t first = terms->table.count;
    if (first + count > INT32_MAX)
        end_with(e, OUTCOME_OUT_OF_MEMORY);
    terms->links = memcpy(ALLOCATE(e, Link, first + count), terms->links, first * sizeof(Link));
    return (i32)first;
}

void seal_terms(Engine *e) {
    Terms *terms = e->terms;
    if (terms->sealed)
        return;
    terms->sealed = true;
    for (i32 term = 0; term < (i32)terms->table.count; term++)
        terms->links[term] = link_to_root(terms, term);
    for (i32 term = 0; term < (i32)terms->table.count; term++) {
        if (terms->table.domain[term] >= 0 && !is_set_term(e, term)) {
            restrict_operand(e, term_operand(e, term), term_ranges(e, term));
            release_scratch(e);
            poll_stop(e);
        }
    }
}

static bool has_two_values(const Root *root) {
    return root->lower + 1 == root->upper && within_affine_limit(root->lower);
}

static bool is_realized(const Root *root) {
    return root->lower == root->upper || root->literal != NONE || root->var != NONE;
}

Operand realized_operand(const Engine *e, i32 term) {
    Link link = e->terms->links[term];
    const Root *root = &e->terms->roots[link.parent];
    if (root->lower == root->upper)
        return view_operand(constant_view(link.scale * root->lower + link.offset));
    bool flips = link.scale < 0;
    i64 scale = flips ? -(i64)link.scale : link.scale;
    if (root->literal == NONE)
        return view_operand((View){scale, link.offset, root->var ^ flips});
    i64 least = link.scale * (flips ? root->upper : root->lower) + link.offset;
    return (Operand){{scale, least, VAR_ZERO}, root->literal ^ flips};
}

Operand term_operand(Engine *e, i32 term) {
    Root *root = &e->terms->roots[e->terms->links[term].parent];
    if (!is_realized(root) && has_two_values(root))
        root->literal = new_literal(e);
    else if (!is_realized(root))
        root->var = new_variable(e, root->lower, root->upper);
    return realized_operand(e, term);
}

View term_view(Engine *e, i32 term) {
    Operand x = term_operand(e, term);
    if (abs128(x.view.offset) >= VALUE_LIMIT)
        refuse(e, "a value lies at the very end of the 64-bit range");
    if (!is_literal(x))
        return x.view;
    if (operand_is_fixed(e, x))
        return constant_view(operand_lb(e, x));
    Root *root = &e->terms->roots[e->terms->links[term].parent];
    if (root->var == NONE)
        root->var = variable_of_literal(e, root->literal);
    if (x.literal == root->literal)
        return (View){x.view.scale, x.view.offset, root->var};
    return (View){x.view.scale, x.view.offset + x.view.scale, negate(root->var)};
}

Lit term_literal(Engine *e, i32 term) {
    Operand x = term_operand(e, term);
    return is_literal(x) ? x.literal : ge_literal(e, x.view, 1);
}

void define_term(Engine *e, i32 term, Lit literal) {
    Link link = e->terms->links[term];
    Root *root = &e->terms->roots[link.parent];
    if (!is_realized(root) && has_two_values(root))
        root->literal = literal ^ (link.scale < 0);
    else
        add_equivalence(e, term_literal(e, term), literal);
}

void realize_terms(Engine *e) {
    seal_terms(e);
    if (e->terms->realized)
        return;
    for (i32 term = 0; term < (i32)e->terms->table.count; term++)
        name_operand(e, term_operand(e, term));
    close_solution_terms(e);
    e->terms->realized = true;
}

Outcome engine_declare(Engine *e, const TermTable *terms) {
    ENTER(e);
    declare_terms(e, terms);
    return OUTCOME_OK;
}

Outcome engine_realize(Engine *e) {
    ENTER(e);
    realize_terms(e);
    return OUTCOME_OK;
}
